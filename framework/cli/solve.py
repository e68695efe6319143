"""`antloom solve`."""

import atexit
import contextlib
import gc
import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import antloom
from antloom.cli import options, problem_flags
from antloom.cli.console import show, tell
from antloom.cli.options import OUTPUT, PLUGINS, SEARCH, option
from antloom.errors import InputError
from antloom.search.signals import interrupts_deferred, terminate_like_interrupt
from antloom.text.atomic import require_suffix, require_writable
from antloom.text.files import fault

if TYPE_CHECKING:
    from antloom.model.problem import Problem
    from antloom.model.result import Result

Recipe = Annotated[
    str,
    option(
        "--recipe",
        panel=SEARCH,
        metavar="NAME|FILE",
        help="The algorithm, as a recipe's name or file. 'antloom recipes' lists the names.",
    ),
]
Seed = Annotated[
    int, option("--seed", panel=SEARCH, metavar="N", help="The random seed; 1 by default.")
]
MaxStalled = Annotated[
    int | None,
    option(
        "--max-stalled",
        panel=SEARCH,
        metavar="N",
        help="Stop after this many iterations with no improvement.",
    ),
]
TargetCost = Annotated[
    float | None,
    option(
        "--target-cost",
        panel=SEARCH,
        metavar="COST",
        help="Stop at a feasible solution with this cost or less.",
    ),
]
Initial = Annotated[
    Path | None, option("--initial", panel=SEARCH, metavar="FILE", help="A solution to start from.")
]
Now = Annotated[
    str | None,
    option(
        "--now",
        panel=SEARCH,
        metavar="TIME",
        help="Replan the rest of the day from this time, such as 11:00. Give the current plan with "
        "--initial.",
    ),
]
OutOfService = Annotated[
    list[str] | None,
    option(
        "--out-of-service",
        panel=SEARCH,
        metavar="VEHICLE",
        help="A vehicle that can do no more work, given by name or by route number. Requires "
        "--now. Repeatable.",
    ),
]
Out = Annotated[
    list[Path] | None,
    option(
        "--out",
        panel=OUTPUT,
        metavar="FILE",
        help="Write the solution to a .sol, .json, .csv, .xlsx, .geojson or .vroom.json file. "
        "Repeatable.",
    ),
]
Plot = Annotated[
    list[Path] | None,
    option(
        "--plot",
        panel=OUTPUT,
        metavar="FILE",
        help="Plot the routes and the convergence in a .png, .svg or .pdf file, or write an "
        "interactive .html page. Repeatable.",
    ),
]
TraceFiles = Annotated[
    list[Path] | None,
    option(
        "--trace",
        panel=OUTPUT,
        metavar="FILE",
        help="Write the statistics of each iteration to a .csv file, or plot them and the "
        "pheromone in a .png, .svg or .pdf file. Repeatable.",
    ),
]
Verify = Annotated[
    bool,
    option("--verify", panel=PLUGINS, help="Check every solution after every step of the recipe."),
]
Debug = Annotated[
    bool,
    option(
        "--debug",
        panel=PLUGINS,
        help="Run as plain Python, so that print and debuggers work. This is very slow.",
    ),
]


@options.with_flags(*problem_flags.FLAGS)
def solve(
    instance: options.Instance,
    recipe: Recipe = "default",
    overrides: options.Overrides = None,
    seed: Seed = 1,
    time_limit: options.TimeLimit = None,
    max_iterations: options.MaxIterations = None,
    max_stalled: MaxStalled = None,
    target_cost: TargetCost = None,
    threads: options.Threads = 1,
    initial: Initial = None,
    now: Now = None,
    out_of_service: OutOfService = None,
    out: Out = None,
    plot: Plot = None,
    trace: TraceFiles = None,
    as_json: options.AsJson = False,
    plugin_files: options.PluginFiles = None,
    no_installed_plugins: options.NoInstalledPlugins = False,
    verify: Verify = False,
    debug: Debug = False,
    **flags: Any,
) -> None:
    """Find routes for a problem.

    Exits with 0 if the solution is feasible, 1 if it is not, 2 on bad input and 130 if interrupted.
    """
    atexit.register(gc.freeze)  # or a last sweep of the compiler's objects delays the exit
    # What plugins print must not get into the JSON.
    printing = contextlib.redirect_stdout(sys.stderr if as_json else sys.stdout)
    with terminate_like_interrupt():
        from antloom.cli.progress import ProgressLine
        from antloom.formats.solutions.writing import require_fit
        from antloom.recipe import parse_overrides
        from antloom.recipe.remarks import idle_parts

        _require_outputs(
            out or [], plot or [], trace or [], [instance, *problem_flags.input_files(flags)]
        )
        with printing:
            plugins = options.load_plugins(plugin_files, no_installed_plugins)
            problem = problem_flags.load_problem(instance, plugins, flags)
            for path in out or []:
                require_fit(path, problem)
            search = _search(problem, initial or _own_plan(instance), now, out_of_service or [])
            try:
                with ProgressLine(live=not debug) as progress:
                    result = search(
                        recipe=recipe,
                        overrides=parse_overrides(overrides or []),
                        seed=seed,
                        time_limit=time_limit,
                        max_iterations=max_iterations,
                        max_stalled=max_stalled,
                        target_cost=target_cost,
                        threads=threads,
                        observers=[progress],
                        plugins=plugins,
                        verify=verify,
                        debug=debug,
                        trace=bool(trace),
                    )
            except antloom.Interrupted as interruption:
                result = interruption.result
            with warnings.catch_warnings(action="ignore"):  # the search has told of them
                ran = antloom.Recipe.load(result.recipe, plugins=plugins)
            tell(*(f"Warning: {remark}" for remark in idle_parts(ran.algorithm, result)))
        roads = problem_flags.roads_of(flags)
        try:
            is_changed = bool(overrides) or recipe != "default"
            _deliver(problem, result, recipe, out or [], as_json, roads, in_full=is_changed)
        finally:
            for path in plot or []:
                from antloom.plots import plot_result

                plot_result(path, problem, result, roads=roads)
        for path in trace or []:
            _write_trace(path, problem, result)
    if result.stopped_by == "interrupt":
        tell("Interrupted. This is the best solution found so far.")
        raise typer.Exit(130)
    if not result.feasible:
        raise typer.Exit(1)


def _search(
    problem: "Problem", initial: Path | None, now: str | None, out_of_service: list[str]
) -> Callable[..., "Result"]:
    from antloom.formats.solutions.reading import read_solution
    from antloom.text.wording import listed

    if now is None and out_of_service:
        raise InputError("--out-of-service needs --now, the time from which the vehicle is out.")
    if initial is None:
        if now is not None:
            raise InputError("--now needs --initial, the plan that the day has followed so far.")
        return partial(antloom.solve, problem)
    stored = read_solution(initial, problem)
    tell(*stored.remarks())
    if now is not None:
        return partial(antloom.replan, problem, stored.routes, now, out_of_service=out_of_service)
    served = {stop for route in stored.routes for stop in route}
    if new := [
        problem.names[k] for k in problem.customers if problem.required[k] and k not in served
    ]:
        tell(f"These stops are added to the initial plan: {listed(new)}.")
    return partial(antloom.solve, problem, initial=stored.routes)


def _own_plan(instance: Path) -> Path | None:
    """The problem's own file, if it is in VROOM's form and its vehicles have steps."""
    from antloom.formats.solutions.vroom_reading import has_steps

    if not has_steps(instance):
        return None
    tell("The search starts from the vehicles' steps.")
    return instance


def _require_outputs(
    out: list[Path], plot: list[Path], trace: list[Path], inputs: list[Path]
) -> None:
    """Find out before the search, not after it, that its result could not be kept."""
    from antloom.formats.solutions.writing import SUFFIXES as OUT_SUFFIXES
    from antloom.plots.routes import RESULT_SUFFIXES, SUFFIXES
    from antloom.text.workbook import split_sheet

    outputs = [
        *((path, OUT_SUFFIXES) for path in out),
        *((path, RESULT_SUFFIXES) for path in plot),
    ]
    for name in trace:
        if any(name.resolve() == other.resolve() for other, _ in outputs):
            raise fault(name, None, "another output has this name. Give the trace its own.")
    for path, suffixes in [*outputs, *((path, (".csv", *SUFFIXES)) for path in trace)]:
        require_suffix(path, suffixes)
        require_writable(path)
        with contextlib.suppress(OSError):  # a file that is not there is not overwritten
            if any(path.samefile(split_sheet(source)[0]) for source in inputs):
                raise fault(path, None, "this would overwrite the input. Choose another name.")


def _write_trace(path: Path, problem: "Problem", result: "Result") -> None:
    from antloom.formats.traces import write_trace
    from antloom.plots import plot_trace

    assert result.trace is not None
    if path.suffix.lower() == ".csv":
        write_trace(path, result.trace)
    else:
        plot_trace(path, problem, result)


def _deliver(
    problem: "Problem",
    result: "Result",
    recipe: str,
    out: list[Path],
    as_json: bool,
    roads: Any,
    in_full: bool,
) -> None:
    from antloom.cli.summary import (
        change_summary,
        failure_summary,
        operator_summary,
        phase_summary,
        plan_summary,
        search_summary,
    )
    from antloom.formats import write_result

    # Files come first, in case stdout is a closed pipe; a full disk must not lose the summary.
    try:
        with interrupts_deferred():
            for path in out:
                write_result(path, problem, result, roads=roads)
    finally:
        if as_json:
            show([result.to_json()])
        else:
            show(
                [
                    *plan_summary(problem, result),
                    search_summary(recipe, result),
                    *phase_summary(result, in_full=in_full),
                    *(operator_summary(result) if in_full else ()),
                    *change_summary(problem, result),
                ]
            )
    if not result.feasible:
        tell(*failure_summary(result))
