"""Lists of values for paths of a recipe, as ablations and grids take them."""

import itertools
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from antloom.errors import InputError
from antloom.recipe import Recipe
from antloom.recipe.document import located

MAX_VARIANTS = 2000


def label(value: Any) -> str:
    """A value as it is written in a recipe."""
    if isinstance(value := located(value, ""), bool) or value is None:
        return "on" if value else "off"
    if isinstance(value, float):
        return f"{value:.10g}"
    return value if isinstance(value, str) else json.dumps(value, default=str).replace('"', "")


def checked_values(recipe: Recipe, path: str, values: Sequence[Any]) -> dict[str, Any]:
    """By label. One that the recipe refuses is the user's mistake, and is raised."""
    if isinstance(values, str | Mapping) or not hasattr(values, "__len__") or not len(values):
        raise InputError(f"{path}: give a list of one or more values, not {values!r}.")
    for value in values:
        Recipe.load(recipe, overrides={path: value})
    return {label(value): value for value in values}


def combinations(factors: Mapping[str, Mapping[str, Any]]) -> Iterator[dict[str, str]]:
    """Every choice of a label for each path."""
    if (count := math.prod(map(len, factors.values()))) > MAX_VARIANTS:
        raise InputError(f"These values make {count:,} variants; the limit is {MAX_VARIANTS:,}.")
    return (dict(zip(factors, one, strict=True)) for one in itertools.product(*factors.values()))


def setting_name(labels: Mapping[str, str]) -> str:
    return ", ".join(f"{path}={value}" for path, value in labels.items())
