"""How a problem and a result show themselves in a notebook. Every name is escaped."""

import base64
from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from antloom.model.geometry import plane_coordinates
from antloom.model.problem import Problem
from antloom.model.result import Result
from antloom.plots.course import draw_convergence
from antloom.plots.rendering import rendered, styled
from antloom.text.files import printable
from antloom.text.wording import counted, figure, listed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 20
# A layout from a larger matrix would hold up the cell.
_MOST_STOPS_LAID_OUT = 1000
_LIMITS = ("capacity", "vehicles", "max_distance", "max_length", "max_duration", "vehicle_cost")
_DATA = (
    "demands",
    "pickups",
    "service_times",
    "time_windows",
    "distances",
    "durations",
    "prizes",
    "loading_times",
)
_RULES = ("open_routes", "skills", "groups", "shipments", "allow_unserved")


def problem_html(problem: Problem) -> str:
    facts = [("Customers", f"{problem.customer_count:,}")]
    facts += [("Depots", str(len(problem.depots)))] * (len(problem.depots) > 1)
    facts += [("Vehicle types", str(len(problem.vehicle_types)))] * bool(problem.fleet)
    for key in (*_LIMITS, "best_known"):
        if np.any(value := getattr(problem, key)):
            facts.append((key.replace("_", " ").capitalize(), listed(map(figure, np.ravel(value)))))
    given = [key.replace("_", " ") for key in _DATA if np.any(getattr(problem, key))]
    given += [key.replace("_", " ") for key in _RULES if getattr(problem, key)] + list(problem.data)
    given += [one.name.replace("_", " ") for one in problem.declared_fields]
    facts += [("With", listed(given, 20))] * bool(given)
    facts.append(("Objective", problem.objective))
    parts = [heading(problem.name or "Problem"), table([], facts)]
    if problem.coordinates is not None or 2 < problem.size <= _MOST_STOPS_LAID_OUT:
        parts.append(picture("The stops", lambda axes: _draw_stops(axes, problem), (3.6, 3.6)))
    return "".join(parts)


def result_html(result: Result) -> str:
    title = f"cost {figure(result.cost)}, {counted(len(result.routes), 'route')}"
    title += "" if result.gap is None else f", gap {result.gap:z.2f}%"
    title += ", feasible" if result.feasible else ", NOT feasible"
    story = f"Seed {result.seed}: {counted(result.iterations, 'iteration')} in "
    story += f"{result.seconds:.2f} s, stopped by: {result.stopped_by}."
    rows = [
        (
            str(route.vehicle + 1),
            figure(route.distance),
            figure(route.duration),
            listed(map(str, route), 12),
        )
        for route in result.routes
    ]
    parts = [heading(f"{result.instance or 'Result'}: {title}"), paragraphs([story])]
    parts += [paragraphs([f"Unserved: {listed(map(str, result.unserved))}."])] * bool(
        result.unserved
    )
    parts += [paragraphs(result.faults), table(["Route", "Distance", "Duration", "Stops"], rows)]
    if len(result.history) > 1:
        parts.append(picture("Convergence", lambda axes: draw_convergence(axes, result), (5, 2.6)))
    return "".join(parts)


def heading(text: str) -> str:
    return f"<p><strong>{_text(text)}</strong></p>"


def paragraphs(texts: Sequence[str]) -> str:
    shown = [*texts[:_MOST_ROWS], *_more(len(texts))]
    return "".join(f"<p>{_text(text)}</p>" for text in shown)


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def line(tag: str, cells: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells) + "</tr>"

    head = f"<thead>{line('th', header)}</thead>" * bool(header)
    body = "".join(line("td", row) for row in rows[:_MOST_ROWS])
    return f"<table>{head}<tbody>{body}</tbody></table>{paragraphs(_more(len(rows)))}"


def picture(name: str, draw: Callable[["Axes"], object], inches: tuple[float, float]) -> str:
    from matplotlib.figure import Figure

    with styled():
        canvas = Figure(figsize=inches, layout="constrained")
        draw(canvas.subplots())
        source = "data:image/png;base64," + base64.b64encode(rendered(canvas, "png")).decode()
    return f'<img alt="{escape(name)}" width="{round(96 * inches[0])}" src="{source}">'


def _text(text: str) -> str:
    """A notebook would set what stands between two dollar signs as a formula."""
    return escape(printable(text)).replace("$", "<span>$</span>")


def _more(count: int) -> list[str]:
    return [f"And {count - _MOST_ROWS:,} more."] * (count > _MOST_ROWS)


def _draw_stops(axes: "Axes", problem: Problem) -> None:
    points = plane_coordinates(problem)
    axes.plot(*points.T, ".", markersize=np.clip(60 / np.sqrt(problem.size), 1, 8))
    axes.plot(*points[list(problem.depots)].T, "ks")
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
