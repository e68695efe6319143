"""How a TSPLIB or VRPLIB file's coordinates give distances."""

import math
from typing import Any

import numpy as np

from antloom.formats.draft import Draft
from antloom.model.metrics import nearest, up
from antloom.model.problem import Floats

# Each EDGE_WEIGHT_TYPE's metric and rounding.
WEIGHT_TYPES = {
    "EUC_2D": ("euclidean", "nearest"),
    "EUC_3D": ("euclidean", "nearest"),
    "EXACT_2D": ("euclidean", "exact"),
    "EXACT_3D": ("euclidean", "exact"),
    "CEIL_2D": ("euclidean", "up"),
    "CEIL_3D": ("euclidean", "up"),
    "FLOOR_2D": ("euclidean", "exact"),
    "FLOOR_3D": ("euclidean", "exact"),
    "MAN_2D": ("manhattan", "exact"),
    "MAN_3D": ("manhattan", "exact"),
    "MAX_2D": ("maximum", "exact"),
    "MAX_3D": ("maximum", "exact"),
    "GEO": ("tsplib_geo", "exact"),
    "ATT": ("tsplib_att", "exact"),
    "EXPLICIT": ("euclidean", "exact"),
}
# Programs disagree on whether EUC_2D rounds, so the files that antloom writes say it in a COMMENT.
ROUNDING_COMMENTS = {
    "exact": "Distances are not rounded.",
    "nearest": "Distances are rounded to the nearest whole number.",
}


def _down(distance: Any) -> Any:
    return np.floor(distance + 1e-9)


# LKH-3 multiplies a distance by SCALE before these rules, and divides the cost by it.
_SCALED_RULES = {"EUC": nearest, "CEIL": up, "FLOOR": _down}


def takes_scale(kind: str) -> bool:
    return kind.partition("_")[0] in ("EXACT", *_SCALED_RULES)


def weight_rounding(
    draft: Draft, kind: str, points: Floats, *, is_tsp: bool, scale: float, comment: str
) -> str:
    """The name of the file's rounding. One that has no name is left with the draft."""
    family = kind.partition("_")[0]
    stated = next((rule for rule, text in ROUNDING_COMMENTS.items() if text in comment), None)
    if family in ("EXACT", "CEIL", "FLOOR") or scale != 1 or stated:
        draft.follows_catalogue = False
    if (family, scale) == ("FLOOR", 10):
        return "dimacs"
    if family == "FLOOR" or (family in _SCALED_RULES and scale != 1):
        draft.scaled_rounding = _SCALED_RULES[family], scale
        return "exact"
    if family == "EUC" and stated:
        return stated
    if family not in ("EUC", "MAN", "MAX") or (points == np.floor(points)).all():
        return WEIGHT_TYPES[kind][1]
    # TSPLIB rounds whatever the coordinates; the literature on vehicle routing does not.
    if (
        is_tsp
        and np.isfinite(points).all()
        and np.ptp(points, axis=0).max() >= math.sqrt(len(points))
    ):
        return "nearest"
    if is_tsp:
        reason = "The stops lie less than a unit apart, so distances are not rounded"
        draft.notes.append(f"{reason}. --rounding nearest follows TSPLIB.")
    return "exact"
