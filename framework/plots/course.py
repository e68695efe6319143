"""Pictures of the course of a search: its convergence, its trace and its pheromone."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np

from antloom.errors import InputError, suggestion
from antloom.model.geometry import plane_coordinates
from antloom.model.problem import Problem
from antloom.model.result import Result
from antloom.model.trace import Snapshot, Trace
from antloom.plots.rendering import plain_text, rendered, styled
from antloom.plots.routes import SUFFIXES
from antloom.text.atomic import require_suffix, write_atomically
from antloom.text.files import FilePath, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import SubFigure

Clock = Literal["seconds", "iterations"]

_COSTS = ("mean", "iteration_best", "best")
_TITLES = {
    "best": "Cost",
    "entropy": "Entropy of the trails",
    "branching": "\N{GREEK SMALL LETTER LAMDA}-branching factor",
    "diversity": "Diversity of the ants",
    "temperature": "Temperature",
    "acceptance_rate": "Acceptance rate",
}
_PANELS_A_ROW = 3
_MAPS_A_ROW = 4
_MOST_PANELS = 30


def draw_convergence(axes: "Axes", result: Result, by: Clock = "seconds", label: str = "") -> None:
    """Draw a result's best feasible cost against seconds or iterations, as one labelled line."""
    if by not in ("seconds", "iterations"):
        raise InputError(f"'by' is {by!r}; it must be 'seconds' or 'iterations'.")
    column, end = (0, result.seconds) if by == "seconds" else (1, result.iterations)
    points = [(point[column], point.cost) for point in result.history]
    points += [(max(end, at), cost) for at, cost in points[-1:]]
    axes.step(*np.reshape(points, (-1, 2)).T, where="post", label=label)
    axes.set(xlabel=by.capitalize(), ylabel="Best feasible cost")


def draw_trace(axes: "Axes", result: Result, *columns: str) -> None:
    """Draw these figures of a result's trace against the iteration; by default, the costs."""
    from matplotlib.ticker import MaxNLocator

    trace = _trace_of(result)
    known, lines = trace.columns, []
    columns = columns or tuple(_panels(known).get("best", ()))
    for name in columns:
        if name not in known:
            raise InputError(f"The trace has no figure '{name}'. {suggestion(name, known)}")
        points = np.array([(row["iteration"], row[name]) for row in trace.rows if name in row])
        # A line would suggest values in the iterations that have none.
        is_sparse = len(points) == 1 or 2 * len(points) < len(trace.rows)
        style = {"color": "black", "linewidth": 1.6} if name == "best" else {"linewidth": 1}
        lines += axes.plot(*points.T, "." if is_sparse else "-", **style)
    axes.set_xlabel("Iteration")
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    if len(lines) > 1:
        with plain_text():
            axes.legend(lines, list(map(printable, columns)), fontsize="small")


def draw_trails(
    axes: "Axes", problem: Problem, result: Result, iteration: int | None = None, colony: str = ""
) -> None:
    """Draw the strongest pheromone trails on the map, each as dark and wide as it is strong.

    Args:
        axes: Where to draw.
        problem: The problem that was solved.
        result: Its result, with a trace.
        iteration: The snapshot nearest to this is drawn; by default the last.
        colony: Whose trails, if the recipe has several colonies.
    """
    snapshots = _trace_of(result).snapshots
    if not snapshots:
        raise InputError("The trace has no trails, since the search laid no pheromone.")
    if not (own := [one for one in snapshots if one.colony == colony]):
        names = ", ".join(dict.fromkeys(repr(one.colony) for one in snapshots))
        raise InputError(f"The trace has no trails of a colony {colony!r}. It has {names}.")
    wanted = own[-1].iteration if iteration is None else iteration
    _draw_snapshot(axes, problem, min(own, key=lambda one: abs(one.iteration - wanted)))


def plot_trace(path: FilePath, problem: Problem, result: Result) -> None:
    """Draw every figure of a trace, and the trails at several moments: `.png`, `.svg` or `.pdf`."""
    kind, trace = require_suffix(path, SUFFIXES)[1:], _trace_of(result)
    from matplotlib.figure import Figure

    panels = dict(list(_panels(trace.columns).items())[:_MOST_PANELS])
    colonies: dict[str, list[Snapshot]] = {}
    for snapshot in trace.snapshots:
        colonies.setdefault(snapshot.colony, []).append(snapshot)
    heights = [2.8 * max(1, math.ceil(len(panels) / _PANELS_A_ROW)), *[3.3] * len(colonies)]
    with styled():
        figure = Figure(figsize=(13, sum(heights) + 0.3), layout="constrained")
        top, *maps = figure.subfigures(len(heights), squeeze=False, height_ratios=heights).flat
        _draw_panels(top, result, panels)
        for row, snapshots in zip(maps, colonies.values(), strict=True):
            _draw_maps(row, problem, snapshots)
        figure.suptitle(printable(problem.name[:60]))
        write_atomically(path, rendered(figure, kind))


def _trace_of(result: Result) -> Trace:
    if result.trace is None:
        raise InputError("This result has no trace. Ask for one with solve(..., trace=True).")
    return result.trace


def _panels(columns: Sequence[str]) -> dict[str, list[str]]:
    """The costs share a panel, and so do the colonies' versions of a figure."""
    panels: dict[str, list[str]] = {kind: [] for kind in _TITLES}
    for name in columns:
        kind = name.rpartition(".")[2]
        if name not in ("iteration", "seconds"):
            kind = "best" if kind in _COSTS else kind if kind in _TITLES else name
            panels.setdefault(kind, []).append(name)
    # Drawn in this order, the best lies on top.
    panels["best"].sort(key=lambda name: _COSTS.index(name.rpartition(".")[2]))
    return {kind: names for kind, names in panels.items() if names}


def _draw_panels(figure: "SubFigure", result: Result, panels: dict[str, list[str]]) -> None:
    if not panels:
        figure.text(0.5, 0.5, "The search ended before its first iteration did", ha="center")
    across = min(_PANELS_A_ROW, len(panels))
    for place, (kind, names) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(math.ceil(len(panels) / across), across, place)
        draw_trace(axes, result, *names)
        axes.set_title(printable(_TITLES.get(kind, kind)[:40]), loc="left")
        axes.set_xlim(0, 1.02 * result.iterations)
        axes.ticklabel_format(axis="y", useOffset=False)
        if kind != "best" and axes.dataLim.ymin >= 0:
            axes.set_ylim(0, 1.05 * axes.dataLim.ymax or 1)
        axes.grid()


def _draw_maps(figure: "SubFigure", problem: Problem, snapshots: Sequence[Snapshot]) -> None:
    # Trails change most at first, so the moments crowd towards the start.
    count = min(_MAPS_A_ROW, len(snapshots))
    spread = np.linspace(0, 1, count) ** 2 * (len(snapshots) - count)
    for k, skipped in enumerate(spread):
        axes = figure.add_subplot(1, _MAPS_A_ROW, k + 1)
        _draw_snapshot(axes, problem, snapshots[k + round(skipped)])


def _draw_snapshot(axes: "Axes", problem: Problem, snapshot: Snapshot) -> None:
    from matplotlib.collections import LineCollection

    points = plane_coordinates(problem)
    # An arc and its reverse are one line, as strong as the stronger.
    strengths: dict[tuple[int, int], float] = {}
    for i, j, trail in sorted(snapshot.arcs, key=lambda arc: arc[2]):
        strengths[min(i, j), max(i, j)] = trail
    width = float(np.clip(20 / np.sqrt(problem.size), 0.4, 2.5))
    if strengths:
        shares = np.array(list(strengths.values())) / max(strengths.values())
        colours = np.c_[np.tile((0.0, 0.35, 0.65), (len(shares), 1)), 0.05 + 0.85 * shares]
        lines = [points[list(arc)] for arc in strengths]
        axes.add_collection(LineCollection(lines, colors=colours, linewidths=width * shares + 0.1))
    axes.plot(*points.T, ".", color="#333333", markersize=1.5 * width)
    axes.plot(*points[list(problem.depots)].T, "s", color="#d55e00", markersize=6)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    whose = f" of {printable(snapshot.colony[:20])}" if snapshot.colony else ""
    title = f"Trails{whose}, iteration {snapshot.iteration:,}"
    axes.set_title(title, parse_math=False, usetex=False)
