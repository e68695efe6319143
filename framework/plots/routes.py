"""Pictures of routes and of a search's convergence."""

import io
import itertools
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from antloom.checking import as_routes
from antloom.errors import InputError
from antloom.formats.solutions.itinerary import vehicle_title
from antloom.model.metrics import SPHERICAL
from antloom.model.plan import Assigned
from antloom.model.problem import Floats, Problem
from antloom.model.result import Result
from antloom.plots.colours import colour_of
from antloom.roads.measuring import Roads
from antloom.text.atomic import require_suffix, write_atomically
from antloom.text.files import FilePath, printable
from antloom.text.wording import counted, figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

SUFFIXES = (".png", ".svg", ".pdf")
RESULT_SUFFIXES = (*SUFFIXES, ".html")

_MOST_STOPS_NAMED = 40
_LONGEST_NAME = 24
_MOST_IN_LEGEND = 12
# A marker for each vehicle type, with the size at which they look equally large.
_MARKERS = (
    ("o", 3),
    ("^", 3.8),
    ("D", 2.7),
    ("v", 3.8),
    ("P", 3.8),
    ("*", 5),
    ("p", 3.5),
    (">", 3.8),
)


def plot_result(
    path: FilePath, problem: Problem, result: Result, *, roads: Roads | None = None
) -> None:
    """Draw the routes beside the best cost over time, as `.png`, `.svg` or `.pdf`.

    An `.html` file is a page to explore, with a map and a timeline for each vehicle. With
    `roads`, its routes follow the roads.
    """
    suffix = require_suffix(path, RESULT_SUFFIXES)
    if suffix == ".html":
        from antloom.plots.page import page

        write_atomically(path, page(problem, result, roads.lines(problem, result) if roads else ()))
        return
    from matplotlib.figure import Figure

    picture = Figure(figsize=(12, 6.5), layout="constrained")
    routes_axes, history_axes = picture.subplots(1, 2, width_ratios=(3, 2))
    draw_routes(routes_axes, problem, result.routes)
    _draw_convergence(history_axes, result)
    picture.suptitle(_title(problem, result), parse_math=False, usetex=False)
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        picture.savefig(content, format=suffix[1:], dpi=150)
    write_atomically(path, content.getvalue())


def draw_routes(axes: "Axes", problem: Problem, routes: Sequence[Sequence[int]]) -> None:
    """Draw routes on Matplotlib axes, with their vehicles, depots, reloads and who is left out.

    Routes are as `check` takes them: a plan's own, or lists of stops in the order of the fleet's
    vehicles. Without coordinates, the layout follows the distances.
    """
    driven = [route for route in as_routes(problem, routes) if route.stops]
    if strangers := [s for route in driven for s in route.stops if not 0 <= s < problem.size]:
        raise InputError(f"There is no stop {strangers[0]}: they are 0 to {problem.size - 1}.")
    points = _lay_out(axes, problem)
    thickness = float(np.clip(18 / np.sqrt(problem.size), 0.3, 1.6))
    lines = _draw_trips(axes, problem, driven, points, thickness)
    _draw_legs(axes, problem, driven, points, thickness)
    marks = _draw_marks(axes, problem, driven, points, thickness)
    if problem.size <= _MOST_STOPS_NAMED:
        _draw_names(axes, problem, points, range(problem.size))
    elif 1 < len(problem.depots) <= _MOST_STOPS_NAMED:
        _draw_names(axes, problem, points, problem.depots)
    keys = lines if len(driven) <= _MOST_IN_LEGEND else _type_keys(problem, driven)
    if keys or len(marks) > 1 or not driven:
        _draw_legend(axes, [*keys, *marks])


def _draw_trips(
    axes: "Axes", problem: Problem, routes: Sequence[Assigned], points: Floats, thickness: float
) -> list["Line2D"]:
    """A line through each route's customers, broken where it reloads."""
    customers = points.copy()
    customers[list(problem.depots)] = np.nan
    lines = []
    for k, route in enumerate(routes):
        marker, size = _MARKERS[route.vehicle_type % len(_MARKERS)]
        lines += axes.plot(
            *customers[route.stops].T,
            color=colour_of(k),
            linewidth=thickness,
            marker=marker,
            markersize=size * thickness,
            markeredgewidth=0,
            label=_label(problem, route),
        )
    return lines


def _draw_legs(
    axes: "Axes", problem: Problem, routes: Sequence[Assigned], points: Floats, thickness: float
) -> None:
    """The ways from and to depots."""
    from matplotlib.collections import LineCollection

    legs, colours, depots = [], [], set(problem.depots)
    for k, route in enumerate(routes):
        kind = problem.vehicle_types[route.vehicle_type]
        path = [kind.start, *route.stops] + [kind.end] * (not kind.open)
        for origin, target in itertools.pairwise(path):
            if origin in depots or target in depots:
                legs.append(points[[origin, target]])
                colours.append(colour_of(k))
            if origin in depots and problem.size <= _MOST_STOPS_NAMED:
                _draw_arrow(axes, points[origin], points[target], colour_of(k))
    # At full strength, they would hide the routes near a depot.
    faintness = float(np.clip(3 / np.sqrt(len(legs) / len(depots) or 1), 0.08, 0.7))
    axes.add_collection(
        LineCollection(
            legs,
            colors=colours,
            linewidths=0.7 * thickness,
            linestyles="--",
            alpha=faintness,
            zorder=1,
        )
    )


def _draw_marks(
    axes: "Axes", problem: Problem, routes: Sequence[Assigned], points: Floats, thickness: float
) -> list["Line2D"]:
    """Depots, a ring round those where a vehicle reloads, and the customers on no route."""
    visited = {stop for route in routes for stop in route.stops}
    depots = list(problem.depots)
    marks = axes.plot(*points[depots].T, "ks", markersize=8, label="Depot", zorder=3)
    if reloads := [stop for stop in depots if stop in visited]:
        marks += axes.plot(
            *points[reloads].T, "ko", markersize=14, fillstyle="none", label="Reload"
        )
    for field in (one for one in problem.declared_fields if one.of == "waypoints"):
        places = points[list(problem.declared[field.name])].T
        marks += axes.plot(
            *places, "k^", markersize=8, fillstyle="none", label=field.title, zorder=3
        )
    if left := [stop for stop in problem.customers if stop not in visited]:
        marks += axes.plot(
            *points[left].T,
            "kx",
            markersize=max(2, 4 * thickness),
            markeredgewidth=0.8 * thickness,
            label=f"{len(left):,} not served",
        )
    return marks


def _label(problem: Problem, route: Assigned) -> str:
    label = f"Route {route.vehicle + 1}"
    if vehicle := vehicle_title(problem, route.vehicle):
        label += f": {_short(vehicle)}"
    if reloads := sum(stop in problem.depots for stop in route.stops):
        label += f", {counted(reloads, 'reload')}"
    return label


def _type_keys(problem: Problem, routes: Sequence[Assigned]) -> list["Line2D"]:
    """For a legend that has no room for every route: the marker of each vehicle type."""
    from matplotlib.lines import Line2D

    used = Counter(route.vehicle_type for route in routes)
    if len(problem.vehicle_types) == 1 or len(used) > _MOST_IN_LEGEND:
        return []
    keys = []
    for k, count in sorted(used.items()):
        marker, size = _MARKERS[k % len(_MARKERS)]
        label = f"{_short(problem.vehicle_types[k].name)}: {counted(count, 'route')}"
        keys.append(Line2D([], [], color="grey", marker=marker, markersize=1.6 * size, label=label))
    return keys


def _draw_legend(axes: "Axes", keys: Sequence["Line2D"]) -> None:
    labels = [str(key.get_label()) for key in keys]
    columns = int(np.clip(115 // (max(map(len, labels)) + 7), 2, 6))
    legend = axes.legend(
        keys,
        labels,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=columns,
        fontsize=8,
        markerscale=0.8,
        frameon=False,
    )
    for text in legend.get_texts():
        text.set(parse_math=False, usetex=False)


def _lay_out(axes: "Axes", problem: Problem) -> Floats:
    """Where each stop goes, with the axes set up to match."""
    aspect = 1.0
    if problem.coordinates is None:
        from antloom.model.geometry import plane_coordinates

        points = plane_coordinates(problem)
        axes.set(xticks=[], yticks=[], xlabel="Positions estimated from the distances")
    elif problem.metric in SPHERICAL:
        north, east = problem.coordinates[:, :2].T
        home = east[problem.depot]  # measured from here, routes may cross the date line
        points = np.column_stack([home + (east - home + 180) % 360 - 180, north])
        aspect = 1 / max(np.cos(np.radians(north.mean())), 0.1)
        axes.set(xlabel="Longitude", ylabel="Latitude")
        axes.ticklabel_format(useOffset=False)
    else:
        points = problem.coordinates[:, :2]
    axes.set_aspect(aspect, adjustable="datalim")
    axes.margins(0.1)
    return points


def _draw_arrow(axes: "Axes", start: Floats, end: Floats, colour: str) -> None:
    """Show which way round a route goes."""
    tail, tip = (tuple(start + share * (end - start)) for share in (0.5, 0.6))
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": 0, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", tip, tail, arrowprops={**style, "mutation_scale": 14})


def _draw_names(axes: "Axes", problem: Problem, points: Floats, stops: Iterable[int]) -> None:
    backing = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 1}
    for stop in stops:
        is_depot = stop in problem.depots
        axes.annotate(
            _short(problem.names[stop]),
            tuple(points[stop]),
            xytext=(0, 11 if is_depot else 6),
            horizontalalignment="center",
            textcoords="offset points",
            fontsize=8,
            bbox=backing if is_depot else None,
            parse_math=False,
            usetex=False,
            in_layout=False,
        )


def _short(name: str) -> str:
    return printable(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")


def _draw_convergence(axes: "Axes", result: Result) -> None:
    axes.set(xlabel="Seconds", ylabel="Best feasible cost")
    axes.spines[["top", "right"]].set_visible(False)
    if not result.history:
        remark = "No search was needed" if result.feasible else "No feasible solution was found"
        axes.text(0.5, 0.5, remark, ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    seconds = [point.seconds for point in result.history]
    costs = [point.cost for point in result.history]
    axes.step([*seconds, max(result.seconds, seconds[-1])], [*costs, costs[-1]], where="post")
    axes.plot(seconds[-1], costs[-1], "o", color="C0")
    axes.set_xlim(left=0)
    axes.ticklabel_format(useOffset=False, scilimits=(-4, 9))
    axes.grid(alpha=0.3)
    if result.best_known is not None:
        label = f"Best known, {figure(result.best_known)}"
        axes.axhline(result.best_known, color="grey", linestyle="--", linewidth=1, label=label)
        axes.legend(loc="upper right")


def _title(problem: Problem, result: Result) -> str:
    title = f"cost {figure(result.cost)} with {counted(len(result.routes), 'route')}"
    if result.unserved:
        title += f", {len(result.unserved):,} not served"
    if result.gap is not None:
        title += f", gap {round(result.gap, 2) + 0:.2f}%"
    if not result.feasible:
        title += ", NOT feasible"
    return f"{printable(problem.name[:60])}: {title}" if problem.name else title
