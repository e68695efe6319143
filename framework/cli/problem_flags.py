"""The flags that describe a problem, declared once for every command that reads one."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from antloom.cli.console import tell
from antloom.cli.options import PROBLEM, option
from antloom.errors import InputError

if TYPE_CHECKING:
    from antloom.extension.registry import Registry
    from antloom.model.problem import Problem
    from antloom.roads.measuring import Roads


def _flag(argument: str, kind: Any, usage: str, help: str) -> inspect.Parameter:
    """`argument` is the name by which `read_problem` takes the value."""
    name, _, metavar = usage.partition(" ")
    annotation = Annotated[
        kind | None, option(name, panel=PROBLEM, metavar=metavar or None, help=help)
    ]
    return inspect.Parameter(
        argument, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None, annotation=annotation
    )


FLAGS = (
    _flag("fleet", Path, "--fleet FILE", "A table with a row for each vehicle type."),
    _flag(
        "capacity",
        str,
        "--capacity Q[,Q...]",
        "The vehicle capacity, with one number for each load dimension. Use inf for no limit.",
    ),
    _flag("vehicles", int, "--vehicles K", "The maximum number of routes."),
    _flag("min_vehicles", int, "--min-vehicles K", "The minimum number of routes."),
    _flag(
        "allow_unserved",
        bool,
        "--allow-unserved",
        "Serve as many customers as possible, and list the unserved ones.",
    ),
    _flag(
        "open_routes",
        bool,
        "--open/--closed",
        "Open routes end at their last customer. Closed routes return to the depot.",
    ),
    _flag(
        "speed",
        float,
        "--speed V",
        "The travel speed, as distance per unit of time. It is per hour if the problem has clock "
        "times or a known time unit.",
    ),
    _flag(
        "max_duration",
        float,
        "--max-duration T",
        "The maximum duration of a route, including travel, service and waiting.",
    ),
    _flag("max_distance", float, "--max-distance D", "The maximum distance of a route."),
    _flag(
        "max_length",
        float,
        "--max-length L",
        "The maximum of a route's distance plus its service times (VRPLIB's DISTANCE).",
    ),
    _flag(
        "distances",
        Path,
        "--distances FILE",
        "A matrix of distances; FILE.xlsx:SHEET chooses a sheet.",
    ),
    _flag("durations", Path, "--durations FILE", "A matrix of travel times."),
    _flag(
        "profiles",
        list[str],
        "--profile NAME=FILE,FILE",
        "The distance matrix and the travel time matrix for the vehicle types that have this "
        "profile. Repeatable.",
    ),
    _flag(
        "roads",
        list[str],
        "--roads [PROFILE=]URL",
        "Take the matrices from this OSRM server, and draw routes along its roads. Repeatable.",
    ),
    _flag(
        "columns",
        list[str],
        "--column ROLE=HEADING",
        "The heading of the table column to read for a role such as due or demand, as in "
        "due=Deadline. Repeatable.",
    ),
    _flag(
        "depot",
        str,
        "--depot NAME|LAT,LON",
        "The depot: a stop's name or id, or the coordinates of a depot that is not in the table.",
    ),
    _flag("depots", Path, "--depots FILE", "A table with a row for each depot."),
    _flag(
        "time_unit",
        str,
        "--time-unit s|min|h",
        "The unit of times that are given as plain numbers.",
    ),
    _flag(
        "rounding",
        str,
        "--rounding RULE",
        "How distances are rounded: auto (the default), exact, nearest, dimacs or up.",
    ),
    _flag(
        "objective",
        str,
        "--objective cost|vehicles|longest",
        "What to minimise: the cost; the number of routes and then the cost; or the duration of "
        "the longest route and then the cost.",
    ),
    _flag("vehicle_cost", float, "--vehicle-cost C", "The fixed cost of each route."),
    _flag(
        "lateness_cost",
        float,
        "--lateness-cost C",
        "Allow late service at customers, at this cost per unit of time.",
    ),
    _flag(
        "load_cost",
        float,
        "--load-cost C",
        "The cost of carrying one unit of load over one unit of distance.",
    ),
    _flag(
        "parameters",
        list[str],
        "--parameter NAME.KEY=VALUE",
        "Set a parameter of a plugin's constraint or cost term. Repeatable.",
    ),
    _flag(
        "fields",
        list[str],
        "--field NAME=VALUE",
        "Set a field of a problem variant, such as battery=60 or split_deliveries=on. Repeatable.",
    ),
)
# A matrix belongs to one instance, and a study has many.
_OF_MATRICES = ("distances", "durations", "profiles", "roads")
STUDY_FLAGS = tuple(flag for flag in FLAGS if flag.name not in _OF_MATRICES)


def given(flags: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a command's flags that were given and are meant for `read_problem`."""
    found = {flag.name: flags[flag.name] for flag in FLAGS if flags.get(flag.name) is not None}
    if assignments := found.pop("columns", None):
        found["columns"] = _headings(assignments)
    if assignments := found.pop("parameters", None):
        found["parameters"] = _parameters(assignments)
    if assignments := found.pop("profiles", None):
        found["profiles"] = dict(map(_profile, assignments))
    found |= dict(map(_field, found.pop("fields", ())))
    if "capacity" in found:
        found["capacity"] = _capacity(found["capacity"])
    return found


def _profile(assignment: str) -> tuple[str, tuple[Path, ...]]:
    name, _, files = assignment.partition("=")
    if not name or len(paths := files.split(",")) != 2:
        advice = "give its distances and its travel times, as in bike=km.csv,minutes.csv"
        raise InputError(f"--profile {assignment}: {advice}.")
    return name, tuple(map(Path, paths))


def roads_of(flags: Mapping[str, Any], progress: Any = None) -> "Roads | None":
    from antloom.roads.measuring import Roads

    servers = {}
    for assignment in flags.get("roads") or ():
        name, url = (
            assignment.split("=", 1) if "=" in assignment.partition("://")[0] else ("", assignment)
        )
        if name in servers:
            raise InputError(
                "--roads: give each profile once, as in bicycle=http://localhost:5001."
            )
        servers[name] = url
    return Roads(servers, progress=progress, notify=tell) if servers else None


def _capacity(text: str) -> float | list[float]:
    try:
        amounts = [float(part) for part in text.split(",")]
    except ValueError:
        advice = "give a number, or one for each dimension of the loads, as in 1200,8.5"
        raise InputError(f"--capacity {text}: {advice}.") from None
    return amounts if len(amounts) > 1 else amounts[0]


def _parameters(assignments: list[str]) -> dict[str, dict[str, Any]]:
    from antloom.recipe.document import parse

    found: dict[str, dict[str, Any]] = {}
    for assignment in assignments:
        path, _, text = (part.strip() for part in assignment.partition("="))
        name, _, key = path.rpartition(".")
        origin = f"--parameter {assignment}"
        if not (name and key and text):
            raise InputError(f"{origin}: write NAME.KEY=VALUE, as in mylab.fridge.size=3.")
        found.setdefault(name, {})[key] = parse(text, origin, with_lines=False)
    return found


def _field(assignment: str) -> tuple[str, Any]:
    from antloom.recipe.document import parse

    name, _, text = (part.strip() for part in assignment.partition("="))
    if not (name and text) or name in ("path", "plugins", "notify", "roads"):
        raise InputError(f"--field {assignment}: write NAME=VALUE, as in battery=60.")
    return name, parse(text, f"--field {assignment}", with_lines=False)


def _headings(assignments: list[str]) -> dict[str, str]:
    headings: dict[str, str] = {}
    for assignment in assignments:
        role, equals, heading = (part.strip() for part in assignment.partition("="))
        if not equals or role.lower() in headings:
            raise InputError(f"--column {assignment}: give each role once, as in due=Deadline.")
        headings[role.lower()] = heading
    return headings


def input_files(flags: Mapping[str, Any]) -> list[Path]:
    of_profiles = [
        path for _, paths in map(_profile, flags.get("profiles") or ()) for path in paths
    ]
    return [*(value for value in flags.values() if isinstance(value, Path)), *of_profiles]


def load_problem(path: Path, plugins: "Registry", flags: Mapping[str, Any]) -> "Problem":
    """Read a problem as the flags say, and tell the user how it was read."""
    from antloom.cli.progress import BlockBar
    from antloom.formats import read_problem

    with BlockBar() as bar:
        arguments: dict[str, Any] = {**given(flags), "roads": roads_of(flags, bar)}
        return read_problem(path, plugins=plugins, notify=tell, **arguments)
