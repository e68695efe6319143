"""Which figures a report has, each with its name and caption, and their files."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from antloom.errors import InputError, suggestion
from antloom.experiments.analysis.record import Run
from antloom.experiments.analysis.statistics import Analysis
from antloom.experiments.analysis.trade_off import Point
from antloom.experiments.report import figures
from antloom.experiments.report.document import decimal
from antloom.experiments.report.tables import step_seconds
from antloom.model.problem import Problem
from antloom.plots import SUFFIXES, draw_routes
from antloom.plots.course import Clock
from antloom.plots.rendering import plain_text, rendered, styled
from antloom.text.atomic import write_atomically
from antloom.text.files import FilePath, fault
from antloom.text.wording import figure as as_figure

# More than these would be unreadable, and slow to draw. The tables have everything.
_MOST_ROWS = 40
_MOST_CURVES = 20
_MOST_MAPS = 24
_MOST_TRADE_OFFS = 12
_MOST_STOPS_MAPPED = 40_000
_WIDTH = 9


class Exhibit(NamedTuple):
    """`name` is safe in a file's name. `heading` is that of the report's section."""

    name: str
    heading: str
    caption: str
    figure: Figure


class _Plot(NamedTuple):
    """The items are variants or comparisons, of which a report shows at `most` so many."""

    heading: str
    caption: str
    items: Sequence[Any]
    draw: Callable[[Axes, Sequence[Any]], bool]
    most: int = _MOST_ROWS


def _plots(analysis: Analysis) -> dict[str, _Plot]:
    def curves(by: Clock, caption: str) -> _Plot:
        def draw(axes: Axes, names: Sequence[str]) -> bool:
            return figures.convergence(axes, analysis, names, by)

        return _Plot("Convergence", caption, analysis.names, draw, _MOST_CURVES)

    def trade_off(instance: str, points: Sequence[Point]) -> _Plot:
        def draw(axes: Axes, shown: Sequence[Point]) -> bool:
            return figures.trade_off(axes, analysis.trade_off.labels, shown)

        return _Plot(
            "Trade-off", f"{instance}; lower is better in both.", points, draw, len(points)
        )

    first, *others = list(analysis.trade_off.points.items())[:_MOST_TRADE_OFFS] or [("", [])]
    corrected = "Intervals are uncorrected; p-values have Holm's correction."
    return {
        "effects": _Plot("Effects", corrected, analysis.comparisons, figures.effects),
        "factors": _Plot(
            "Effects", "Main effects and interactions.", analysis.factor_effects, figures.effects
        ),
        "spread": _Plot(
            "Spread",
            "Medians and quartiles of feasible runs.",
            analysis.names,
            lambda axes, names: figures.boxes(axes, analysis, names),
        ),
        "convergence-seconds": curves(
            "seconds", "Each curve starts when all its feasible runs have a solution."
        ),
        "convergence-iterations": curves(
            "iterations", "The same by iterations, whose work differs from recipe to recipe."
        ),
        "step-times": _Plot(
            "Time per step",
            "Where the time goes.",
            list(step_seconds(analysis).items()),
            lambda axes, items: figures.step_times(axes, dict(items)),
        ),
        "trade-off": trade_off(*first),
        **{f"trade-off-{k}": trade_off(*one) for k, one in enumerate(others, 2)},
    }


def draw_plot(axes: Axes, analysis: Analysis, name: str) -> None:
    """On a user's axes, with all its items."""
    if name not in (known := _plots(analysis)):
        raise InputError(f"There is no plot '{name}'. {suggestion(str(name), known)}")
    with plain_text():
        if not known[name].draw(axes, known[name].items):
            raise InputError(f"The study has no data for the plot '{name}'.")


def plots(analysis: Analysis) -> Iterator[Exhibit]:
    """Those that have data. Call this and `maps` within `styled`."""
    for name, (heading, caption, items, draw, most) in _plots(analysis).items():
        if figure := _drawn(draw, items[:most]):
            caption += f" Only the first {most} of {len(items)} are drawn." * (len(items) > most)
            yield Exhibit(name, heading, caption, figure)


def best_runs(analysis: Analysis) -> Iterator[tuple[str, Run, str]]:
    """For each instance with a feasible run: its checksum, the best run, and who found that."""
    for checksum in analysis.record.instances:
        runs = [run for name in analysis.names for run in analysis.record.runs_of(name, checksum)]
        if solved := [run for run in runs if run.gap is not None]:
            best = min(solved, key=lambda run: analysis.scores[run.recipe, checksum][run.seed])
            yield checksum, best, f"{best.recipe}, seed {best.seed}; gap {decimal(best.gap)}%."


def maps(analysis: Analysis) -> Iterator[Exhibit]:
    """The best routes of the first few instances."""
    record, stops = analysis.record, 0
    names: set[str] = set()
    for checksum, best, found in best_runs(analysis):
        drawing = record.maps[checksum]
        if not drawing or len(names) == _MOST_MAPS or stops >= _MOST_STOPS_MAPPED:
            continue
        problem = Problem(**json.loads(drawing))
        stops += problem.size
        name = "routes-" + re.sub(r"[^A-Za-z0-9]+", "-", best.instance[:60]).strip("-")
        while name.lower() in names:
            name += f"-{len(names) + 1}"
        names.add(name.lower())
        figure = _map(problem, best, record.instances[checksum].scale)
        yield Exhibit(name, "Best routes", found, figure)


def effect_file(analysis: Analysis, kind: str) -> bytes:
    with styled():
        if (figure := _drawn(figures.effects, analysis.comparisons)) is None:
            raise InputError("There is no effect to plot: no two variants have runs to compare.")
        return rendered(figure, kind)


def write_figures(folder: FilePath, analysis: Analysis, kind: str) -> list[Path]:
    if f".{kind}" not in SUFFIXES:
        raise InputError(f"The figures' format is {kind!r}; it must be png, svg or pdf.")
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise fault(folder, None, f"no folder can be made here: {reason}.") from None
    paths = []
    with styled():
        for source in (plots, maps):
            for exhibit in source(analysis):
                paths.append(Path(folder, f"{exhibit.name}.{kind}"))
                write_atomically(paths[-1], rendered(exhibit.figure, kind))
    return paths


def _drawn(draw: Callable[[Axes, Sequence[Any]], bool], items: Sequence[Any]) -> Figure | None:
    figure = Figure(figsize=(_WIDTH, 4.5), layout="constrained")
    axes = figure.subplots()
    if not draw(axes, items):
        return None
    if axes.yaxis_inverted():  # labelled rows, which set the height
        rows = [label.get_text().count("\n") + 1 for label in axes.get_yticklabels()]
        figure.set_figheight(1.3 + len(rows) * (0.16 + 0.16 * max(rows)) + _legend_height(axes))
    else:  # the legend stands beside the plot
        figure.set_figheight(max(figure.get_figheight(), 0.8 + _legend_height(axes)))
    return figure


def _legend_height(axes: Axes) -> float:
    """In inches."""
    legend = axes.get_legend()
    return legend.get_window_extent().height / axes.figure.dpi if legend else 0.0


def _map(problem: Problem, run: Run, scale: float) -> Figure:
    figure = Figure(figsize=(4.4, 4.4))
    axes = figure.add_axes((0, 0, 1, 0.93))
    draw_routes(axes, problem, run.routes)
    if legend := axes.get_legend():
        legend.remove()
    axes.set_axis_off()
    axes.set_title(f"{run.instance[:30]}: {as_figure((run.cost or 0) / scale)}")
    return figure
