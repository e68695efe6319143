"""A report's plots. Each draws on the axes that it is given, and says whether it had any data."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from antloom.experiments.analysis.record import Run
from antloom.experiments.analysis.statistics import Analysis, Comparison
from antloom.experiments.analysis.trade_off import Point
from antloom.model.problem import Floats
from antloom.plots.course import Clock

_FINDINGS = {
    "better": ("#0072b2", "o"),
    "worse": ("#d55e00", "s"),
    "no clear difference": ("#666666", "D"),
    "too little data": ("#aaaaaa", "X"),
}
_POINTS_ON_A_CURVE = 120
_MOST_DOTS = 100


def effects(axes: Axes, comparisons: Sequence[Comparison]) -> bool:
    """Each difference with its confidence interval."""
    if not (shown := [one for one in comparisons if one.difference is not None]):
        return False
    baselines = {one.baseline for one in shown}
    is_one = len(baselines) == 1
    labels = [
        one.variant if is_one else f"{one.variant} \N{EM DASH} against {one.baseline}"
        for one in shown
    ]
    _label_rows(axes, labels)
    for row, one in enumerate(shown):
        colour, marker = _FINDINGS[one.finding]
        if one.interval:
            axes.plot(one.interval, [row, row], color=colour, linewidth=2)
        axes.plot(one.difference or 0, row, color=colour, marker=marker)
    axes.axvline(0, color="black", linewidth=0.8, zorder=1)
    against = f" against {textwrap.shorten(baselines.pop(), 60)}" if is_one else ""
    axes.set_xlabel(f"Change in gap{against}\n(points, with 95% interval; left is better)")
    found = [name for name in _FINDINGS if any(one.finding == name for one in shown)]
    keys = [Line2D([], [], color=_FINDINGS[name][0], marker=_FINDINGS[name][1]) for name in found]
    axes.legend(keys, found, loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False)
    return True


def boxes(axes: Axes, analysis: Analysis, names: Sequence[str]) -> bool:
    """The gaps of all feasible runs of each variant."""
    gaps = {name: [run.gap for run in _solved(analysis, name)] for name in names}
    if not (gaps := {name: values for name, values in gaps.items() if values}):
        return False
    _label_rows(axes, list(gaps))
    for row, values in enumerate(gaps.values()):
        axes.boxplot(
            np.array(values),
            positions=[row],
            orientation="horizontal",
            widths=0.6,
            whis=(0, 100) if len(values) > 10 * _MOST_DOTS else 1.5,
            patch_artist=True,
            manage_ticks=False,
            boxprops={"facecolor": "#cfe3f1"},
            medianprops={"color": "black"},
            flierprops={"markersize": 3},
        )
    axes.set_xlabel("Gap of a run, %")
    return True


def convergence(axes: Axes, analysis: Analysis, names: Sequence[str], by: Clock) -> bool:
    """The mean gap, from the moment that all of a variant's runs have a solution."""
    labels = []
    lines: list[Line2D] = []
    for name in names:
        if (curve := mean_curve(analysis, name, by)) is not None:
            style = ("-", "--", ":")[len(lines) // 10 % 3]
            lines += axes.plot(*curve, linestyle=style, marker="o", markevery=[-1], markersize=4)
            labels.append(_wrapped(name, 32))
    if not lines:
        return False
    axes.set(xscale="log", xlabel=by.capitalize(), ylabel="Mean gap, %")
    if (top := axes.dataLim.ymax) > 10 * max(0.5, axes.dataLim.ymin):
        axes.set_yscale("symlog", linthresh=1, linscale=0.5)
        axes.set_yticks([y for y in (0, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500) if y <= top])
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set_ylim(axes.dataLim.ymin * 0.8 - 0.05, top * 1.2)
    axes.xaxis.set_major_formatter("{x:g}")
    digits = "25" if axes.dataLim.xmax < 1000 * axes.dataLim.xmin else ""
    axes.xaxis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:e}"[0] in digits else "")
    axes.grid()
    axes.legend(lines, labels, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    return True


def step_times(axes: Axes, seconds: dict[str, dict[str, float]]) -> bool:
    """Stacked bars of the mean time of each step."""
    if not seconds:
        return False
    _label_rows(axes, list(seconds))
    steps = list(dict.fromkeys(step for times in seconds.values() for step in times))
    palette = mpl.colormaps["tab20"]([*range(0, 20, 2), *range(1, 20, 2)])
    left, bars = np.zeros(len(seconds)), []
    for k, step in enumerate(steps):
        widths = np.array([times.get(step, 0) for times in seconds.values()])
        bars.append(axes.barh(range(len(seconds)), widths, 0.7, left, color=palette[k % 20])[0])
        left = left + widths
    axes.set(xlabel="Mean seconds in a run", xlim=(0, 1.03 * left.max() or 1))
    labels = [_wrapped(step, 16) for step in steps]
    axes.legend(
        bars, labels, loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, fontsize=9
    )
    return True


def trade_off(axes: Axes, labels: Sequence[str], points: Sequence[Point]) -> bool:
    """Every plan, by variant. The non-dominated ones are ringed, and joined by steps."""
    if not points:
        return False
    variants = list(dict.fromkeys(point.variant for point in points))
    keys = []
    for k, variant in enumerate(variants):
        own = [point.values for point in points if point.variant == variant]
        keys += axes.plot(*zip(*own, strict=True), "os^D"[k // 10 % 4], markersize=5)
    front = [point.values for point in points if not point.is_dominated]
    ring: dict[str, Any] = {"marker": "o", "markersize": 12, "fillstyle": "none", "linewidth": 0.8}
    x, y = zip(*front, strict=True)
    keys += axes.step(x, y, where="post", color="black", zorder=1, **ring)
    axes.set(xlabel=labels[0], ylabel=labels[1])
    axes.grid()
    names = [*(_wrapped(name, 36) for name in variants), "non-dominated"]
    axes.legend(keys, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    return True


def mean_curve(analysis: Analysis, name: str, by: Clock) -> tuple[Floats, Floats] | None:
    """Moments, evenly spread on a logarithmic scale, and the mean gap at each."""
    cells = [
        [_gaps_over(run, by) for run in cell if run.gap is not None and run.history]
        for cell in analysis.runs(name)
    ]
    if not (cells := list(filter(None, cells))):
        return None
    start = max(1e-6 if by == "seconds" else 1, *(at[0] for cell in cells for at, _ in cell))
    end = max(start, *(getattr(run, by) or 0 for run in _solved(analysis, name)))
    moments = np.geomspace(start, end, _POINTS_ON_A_CURVE)
    if by == "iterations":
        moments = np.unique(moments.round())
    by_instance = [
        np.mean([gaps[np.searchsorted(at[1:], moments, "right")] for at, gaps in cell], axis=0)
        for cell in cells
    ]
    return moments, np.mean(by_instance, axis=0)


def _gaps_over(run: Run, by: Clock) -> tuple[Floats, Floats]:
    seconds, iterations, costs = np.array(run.history, float).T
    gaps = (100 + (run.gap or 0)) * costs / (run.cost or math.inf) - 100 * bool(run.cost)
    return seconds if by == "seconds" else iterations, gaps


def _label_rows(axes: Axes, labels: Sequence[str]) -> None:
    """A row for each, the first on top."""
    wrapped = [_wrapped(label, 48) for label in labels]
    axes.set_yticks(range(len(labels)), wrapped, parse_math=False, usetex=False)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.grid(axis="x")


def _wrapped(label: str, width: int) -> str:
    return textwrap.fill(label, width, max_lines=3, placeholder=" …")


def _solved(analysis: Analysis, name: str) -> list[Run]:
    return [run for cell in analysis.runs(name) for run in cell if run.gap is not None]
