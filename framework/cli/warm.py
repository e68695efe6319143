"""`antloom warm`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import antloom
from antloom.cli import options, problem_flags
from antloom.cli.console import show
from antloom.cli.solve import Recipe
from antloom.errors import InputError

if TYPE_CHECKING:
    from antloom.model.problem import Problem

Examples = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="[PROBLEM]...",
        help="An example of each kind of problem that you will solve. By default, compile for "
        "capacitated problems with and without time windows.",
        show_default=False,
    ),
]
Replanning = Annotated[
    bool | None,
    typer.Option(
        "--replanning/--no-replanning",
        help="Also compile for solve --now. By default this is done for problems with clock times.",
        show_default=False,
    ),
]


@options.with_flags(*problem_flags.FLAGS)
def warm(
    examples: Examples = None,
    recipe: Recipe = "default",
    overrides: options.Overrides = None,
    threads: options.Threads = 1,
    replanning: Replanning = None,
    plugin_files: options.PluginFiles = None,
    no_installed_plugins: options.NoInstalledPlugins = False,
    **flags: Any,
) -> None:
    """Compile the solver in advance, so that solving similar problems needs no compilation."""
    from antloom.jit import cache
    from antloom.recipe import parse_overrides

    if failure := cache.write_failure(cache.code_folder()):
        raise InputError(failure)
    plugins = options.load_plugins(plugin_files, no_installed_plugins)
    changes = parse_overrides(overrides or [])
    given = [(str(one), problem_flags.load_problem(one, plugins, flags)) for one in examples or ()]
    for name, problem in given or _common_kinds():
        antloom.warm(problem, recipe, overrides=changes, threads=threads, plugins=plugins)
        show([f"Warmed: {name}"])
        if problem.clock_times if replanning is None else replanning:
            settings = {"overrides": changes, "threads": threads, "plugins": plugins}
            antloom.warm_replanning(problem, recipe, **settings)
            show([f"Warmed: {name} with --now"])
    show([f"The code is in {cache.code_folder()}"])


def _common_kinds() -> Iterator[tuple[str, "Problem"]]:
    stops = range(9)
    problem = antloom.Problem(
        coordinates=[(k % 3, k // 3) for k in stops], demands=[k % 3 for k in stops], capacity=4
    )
    yield "capacities, up to 1,200 stops or with a matrix", problem
    yield "the same with time windows", problem.replace(time_windows=[(0, 50)] * len(stops))
