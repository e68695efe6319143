"""The options that `bench`, `ablate`, `tune` and `report` share."""

import inspect
from pathlib import Path
from typing import Annotated, Any

import typer

from antloom.cli import options, problem_flags
from antloom.cli.options import OUTPUT, PROBLEM, SEARCH, option
from antloom.errors import InputError

STUDY, RUNNING = "Study", "Running"
DEFAULT_STORE = Path("study.db")

Instances = Annotated[
    list[str],
    typer.Argument(
        metavar="INSTANCES...",
        help="Instance files, folders, or benchmark sets such as cmt, solomon, x or 'cmt/CMT1*'.",
        show_default=False,
    ),
]
BaseRecipe = Annotated[
    str, typer.Argument(metavar="RECIPE", help="A recipe's name or file.", show_default=False)
]
Seeds = Annotated[
    int | None, option("--seeds", panel=STUDY, metavar="N", help="Run seeds 1 to N; 5 by default.")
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
Threads = Annotated[
    int | None,
    option(
        "--threads",
        panel=SEARCH,
        metavar="N",
        help="The number of threads for each run; 1 by default.",
    ),
]
InstanceFolder = Annotated[
    Path | None,
    option(
        "--instance-folder",
        panel=PROBLEM,
        metavar="FOLDER",
        help="Read benchmark sets from this folder instead of downloading them. The environment "
        "variable ANTLOOM_INSTANCES does the same.",
    ),
]
Store = Annotated[
    Path,
    option(
        "--store",
        panel=OUTPUT,
        metavar="FILE",
        help="The SQLite file that stores the runs; study.db by default.",
    ),
]
Reports = Annotated[
    list[Path] | None,
    option(
        "--out",
        panel=OUTPUT,
        metavar="FILE",
        help="Write a report (.html, .md, .tex or .csv) or the effect plot (.svg, .png or .pdf). "
        "Repeatable.",
    ),
]
Reference = Annotated[
    Path | None,
    option(
        "--reference",
        panel=OUTPUT,
        metavar="CSV",
        help="A CSV file of published results, to show beside the study's results.",
    ),
]
Jobs = Annotated[
    int | None,
    option(
        "--jobs",
        panel=RUNNING,
        metavar="N",
        help="The number of runs in parallel; by default as many as the cores allow.",
    ),
]
Scheduler = Annotated[
    str | None,
    option(
        "--scheduler",
        panel=RUNNING,
        metavar="ADDRESS",
        help="Run on the Dask cluster whose scheduler has this address.",
    ),
]
Timeout = Annotated[
    float | None,
    option(
        "--timeout",
        panel=RUNNING,
        metavar="SECONDS",
        help="Treat a run as hung after this time; by default twice its time limit plus 20 "
        "seconds.",
    ),
]
RetryFailed = Annotated[
    bool, option("--retry-failed", panel=RUNNING, help="Repeat the stored runs that failed.")
]


def _shared_flags(
    seeds: Seeds = None,
    time_limit: options.TimeLimit = None,
    max_iterations: options.MaxIterations = None,
    max_stalled: MaxStalled = None,
    threads: Threads = None,
    instance_folder: InstanceFolder = None,
    store: Store = DEFAULT_STORE,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    timeout: Timeout = None,
    retry_failed: RetryFailed = False,
    plugin_files: options.PluginFiles = None,
    no_installed_plugins: options.NoInstalledPlugins = False,
) -> None:
    """Only its signature is used."""


with_shared_flags = options.with_flags(
    *inspect.signature(_shared_flags).parameters.values(), *problem_flags.STUDY_FLAGS
)


def names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def alternatives(
    flag: str, assignments: list[str], separator: str = ","
) -> dict[str, list[Any] | None]:
    """The values of `--flag PATH=a,b,c` by path, typed as in a recipe; None for a bare path."""
    from antloom.recipe.document import parse

    found: dict[str, list[Any] | None] = {}
    for assignment in assignments:
        path, equals, text = (part.strip() for part in assignment.partition("="))
        if path in found or not path:
            raise InputError(f"{flag} {assignment}: give each path once, as PATH=a{separator}b.")
        listed, origin = f"[{text.replace(separator, ', ')}]", f"{flag} {assignment}"
        found[path] = parse(listed, origin, with_lines=False) if equals else None
    return found
