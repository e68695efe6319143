"""Reads a problem from a file of any known format, told by its content."""

import dataclasses
import os
import re
from collections.abc import Callable, Mapping, Sized
from numbers import Integral
from pathlib import Path
from typing import Any

from antloom.errors import InputError, suggestion
from antloom.formats.benchmarks.classic import (
    is_bare_numbers,
    is_solomon,
    read_bare_numbers,
    read_solomon,
)
from antloom.formats.benchmarks.vrplib import read_vrplib
from antloom.formats.benchmarks.vrplib_parts import is_vrplib
from antloom.formats.completing import complete
from antloom.formats.draft import Depot, Draft
from antloom.formats.problem_json import read_json
from antloom.formats.roads import add_roads
from antloom.formats.tables.sources import Sources
from antloom.model.fields import declared_fields
from antloom.model.metrics import ROUNDINGS
from antloom.model.problem import Problem
from antloom.roads.measuring import Roads
from antloom.text.files import FilePath, decode, quoted, read_bytes
from antloom.text.json_objects import is_json
from antloom.text.units import unit_named
from antloom.text.workbook import is_workbook, split_sheet

# A format shows within this many characters.
_START = 2**16


def read_problem(
    path: FilePath,
    *,
    rounding: str = "auto",
    plugins: Any = (),
    distances: FilePath | None = None,
    durations: FilePath | None = None,
    columns: Mapping[str, str] | None = None,
    depot: Depot | None = None,
    depots: FilePath | None = None,
    roads: Roads | str | Mapping[str, str] | None = None,
    time_unit: str | None = None,
    notify: Callable[[str], object] | None = None,
    **changes: Any,
) -> Problem:
    """Read a table of stops (CSV or xlsx), JSON, VROOM's JSON, VRPLIB or another benchmark.

    Args:
        path: The file. Its content tells its format. `FILE.xlsx:SHEET` chooses a sheet, here and
            for the matrices.
        rounding: "exact", "nearest", "dimacs" or "up". With "auto", a benchmark in the catalogue
            gets its literature's convention, and any other file that of its format.
        plugins: As for `solve`. Their constraints may claim sections and columns as `data`,
            and their variants add fields and formats.
        distances: A file with a matrix of distances, to use in place of the problem's own.
        durations: A file with a matrix of travel times.
        columns: The heading of a table's column for a role, as in `{"due": "Promised"}`. An empty
            heading leaves the role without a column. Other tables' roles are like "fleet.count"
            and "depots.name".
        depot: A stop's position, or its name or id. For a table, also the two coordinates of a
            depot that is not in it, which becomes the last stop.
        depots: A file with a row for each depot, for a table of stops. They follow its last stop.
        roads: A `Roads`, or its servers. The matrices then come from there.
        time_unit: "s", "min" or "h": the unit of times that are plain numbers.
        notify: Called with each remark for people, such as which columns were ignored. One that
            casts doubt on the plan begins with "Warning:".
        changes: Fields of `Problem` that override the file, such as `capacity` or `vehicles`.
            `fleet` may also be the file of a table with a row for each vehicle type, and a
            profile in `profiles` may be a pair of files: its distances and its durations.
            If the file's times are clock times or their unit is known, `speed` is by the hour.

    Raises:
        InputError: The file cannot be used. The message names the line and the cause.
    """
    from antloom.extension.registry import Registry  # slow to import

    registry = Registry.of(plugins)
    _require_known(rounding, changes)
    path, sheet = split_sheet(path)
    data = read_bytes(path)
    draft = Draft(path, registry.index.claims, {"name": Path(path).stem})
    draft.variants = [
        cls() for cls in registry.of_hook("feasibility").values() if hasattr(cls, "fields")
    ]
    draft.depot = int(depot) if isinstance(depot, Integral) and depot is not True else depot
    draft.plain_minutes = _minutes_in(time_unit)
    if roads is not None:
        draft.roads = roads if isinstance(roads, Roads) else Roads(roads, notify=draft.notes.append)
    matrices = {"distances": distances, "durations": durations}
    files = {field: file for field, file in matrices.items() if file is not None}
    sources = Sources(draft, columns or {}, files, changes)
    if isinstance(capacity := changes.get("capacity"), Sized):
        draft.dimensions = len(capacity)
    try:
        if isinstance(changes.get("fleet"), str | os.PathLike):
            sources.open_fleet(changes.pop("fleet"))
        if depots is not None:
            sources.open_depots(depots)
        if is_workbook(data):
            sources.read_workbook(data, sheet)
        elif sheet:
            raise draft.fault(None, f"this is not a workbook, so it has no sheet {quoted(sheet)}.")
        else:
            _read_text(data, draft, sources, registry)
        sources.require_all_used()
        if depot is not None and not draft.is_table:
            changes["depot"] = draft.chosen_depot()
        sources.add_matrices(changes)
        sources.add_fleet(changes)
        sources.settle_stops(changes)
        add_roads(draft, changes)
        problem = complete(draft, data, rounding, changes)
        sources.warn_of_unused_columns(problem)
        return problem
    finally:
        # How the file was read often explains why it was refused.
        if notify is not None:
            for note in draft.notes:
                notify(note)


def _require_known(rounding: str, changes: dict[str, Any]) -> None:
    if rounding not in (roundings := ("auto", *ROUNDINGS)):
        raise InputError(f"Unknown rounding {rounding!r}. {suggestion(rounding, roundings)}")
    fields = [field.name for field in dataclasses.fields(Problem)] + [*declared_fields()]
    for name in changes:
        if name not in fields:
            raise InputError(f"A problem has no field {name!r}. {suggestion(name, fields)}")


def _minutes_in(time_unit: str | None) -> float | None:
    if time_unit is None:
        return None
    if (
        unit := unit_named(str(time_unit).lower(), "time")
    ) is None or not 1 / 60 <= unit.size <= 60:
        raise InputError(f"Unknown time unit {time_unit!r}. Choose from: s, min, h.")
    return unit.size


def _read_by_variant(text: str, draft: Draft, registry: Any) -> bool:
    for variant in draft.variants:
        try:
            fields = variant.read(text)
        except ValueError as error:
            found = re.fullmatch(r"(?:line (\d+): )?(.*)", str(error), re.DOTALL)
            assert found
            raise draft.fault(int(found[1]) if found[1] else None, found[2]) from None
        except Exception as error:
            raise registry.index.blame(variant, error, f"reading {draft.path}") from error
        if fields is not None:
            draft.fields |= fields
            draft.states_rounding = "rounding" in fields
            if (names := fields.get("names")) is not None and len(set(names)) < len(names):
                raise draft.fault(None, "two stops have the same name. Give each its own.")
            return True
    return False


def _read_text(data: bytes, draft: Draft, sources: Sources, registry: Any) -> None:
    text, guessed_encoding = decode(data, draft.path)
    if guessed_encoding:
        guess = f"The file is not valid UTF-8; it was read as {guessed_encoding}."
        draft.notes.append(f"{guess} If names look wrong, save it as UTF-8.")
    if not (start := text.lstrip()[:_START]):
        raise draft.fault(None, "the file is empty.")
    if _read_by_variant(text, draft, registry):
        return
    if is_json(start):
        read_json(text, draft)
    elif is_vrplib(start):
        read_vrplib(text, draft)
    else:
        _read_rows(text, start, draft, sources)
        if not text[-1].isspace():
            doubt = "The last line has no line end. If the file was cut off, its last value"
            draft.notes.append(f"{doubt} may be incomplete.")


def _read_rows(text: str, start: str, draft: Draft, sources: Sources) -> None:
    if is_solomon(start):
        read_solomon(text, draft)
    elif sources.read_text(text, least_roles=2):
        return
    elif is_bare_numbers(start):
        read_bare_numbers(text, draft)
    elif start.lower().startswith("route #"):
        raise draft.fault(None, "this is a solution, but a problem is needed here.")
    elif sources.files and sources.read_text(text, least_roles=1):
        return
    elif not sources.read_matrix_alone(text):
        found = f"{quoted(start.splitlines()[0])} does not begin a known format"
        advice = (
            "A table needs a header row such as 'name, x, y, demand', or --column for other "
            "headings; a matrix needs labels; VRPLIB needs DIMENSION."
        )
        raise draft.fault(None, f"{found}. {advice}")
