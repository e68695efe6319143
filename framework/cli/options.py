"""The options that several commands share, and what they load."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from antloom.extension.registry import Registry

Command = Callable[..., None]


def option(*names: str, panel: str, metavar: str | None = None, help: str, **more: Any) -> Any:
    """An option in a panel of the help. The help text states any default worth knowing."""
    return typer.Option(
        *names, metavar=metavar, help=help, rich_help_panel=panel, show_default=False, **more
    )


PROBLEM, SEARCH, OUTPUT, PLUGINS = "Problem", "Search", "Output", "Plugins"

Instance = Annotated[
    Path,
    typer.Argument(
        metavar="INSTANCE",
        help="The problem: a CSV, xlsx, JSON, VRPLIB or TSPLIB file, or a file in a classic "
        "benchmark format such as Solomon's.",
        show_default=False,
    ),
]
Overrides = Annotated[
    list[str] | None,
    option(
        "--set",
        panel=SEARCH,
        metavar="PATH=VALUE",
        help="Change a value in the recipe, as in transition.beta=3. Repeatable.",
    ),
]
TimeLimit = Annotated[
    float | None,
    option(
        "--time-limit",
        panel=SEARCH,
        metavar="SECONDS",
        help="The time limit for set-up and search. One-time compilation does not count.",
    ),
]
MaxIterations = Annotated[
    int | None,
    option("--max-iterations", panel=SEARCH, metavar="N", help="Stop after this many iterations."),
]
Threads = Annotated[
    int,
    option(
        "--threads",
        panel=SEARCH,
        metavar="N",
        help="The number of threads for one run; 1 by default.",
    ),
]

PluginFiles = Annotated[
    list[Path] | None,
    option(
        "--plugin",
        panel=PLUGINS,
        metavar="FILE",
        help="Load components from a Python file. Repeatable.",
    ),
]
NoInstalledPlugins = Annotated[
    bool,
    option(
        "--no-installed-plugins", panel=PLUGINS, help="Do not load installed third-party plugins."
    ),
]
AsJson = Annotated[
    bool, option("--json", panel=OUTPUT, help="Print one JSON object in place of the summary.")
]


def load_plugins(files: list[Path] | None, no_installed: bool) -> "Registry":
    from antloom.extension.registry import Registry

    return Registry(files or (), installed=not no_installed)


def with_flags(*flags: inspect.Parameter) -> Callable[[Command], Command]:
    """Show typer a command's `**flags` as these options, after the command's arguments."""

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command)
        own = list(signature.parameters.values())[:-1]
        arguments = [one for one in own if one.default is one.empty]
        parameters = [*arguments, *flags, *own[len(arguments) :]]
        vars(command)["__signature__"] = signature.replace(parameters=parameters)
        command.__annotations__ |= {flag.name: flag.annotation for flag in flags}
        return command

    return decorate
