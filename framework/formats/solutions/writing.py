"""Writes a result as CVRPLIB's `.sol`, as JSON, or as a table with a row for each stop."""

import codecs
import csv
import io
from collections.abc import Callable

from antloom.formats.solutions import vroom_writing as vroom
from antloom.formats.solutions.geojson import geojson, require_geographic
from antloom.formats.solutions.rows import plan_rows
from antloom.formats.solutions.sheets import workbook
from antloom.formats.solutions.vehicles import MOST_VEHICLES_LISTED, numbered
from antloom.model.problem import Problem
from antloom.model.result import Result
from antloom.model.vehicles import are_told_apart
from antloom.roads.measuring import Roads
from antloom.text.atomic import require_suffix, write_atomically
from antloom.text.files import FilePath
from antloom.text.spreadsheet import as_text
from antloom.text.wording import rounded


def write_result(
    path: FilePath, problem: Problem, result: Result, *, roads: Roads | None = None
) -> None:
    """Write a `.sol`, `.json`, `.csv`, `.xlsx`, `.geojson` or `.vroom.json` file, by its name.

    With `roads`, the last two have each route's way along the roads.
    """
    if drawing := _DRAWINGS.get(format_of(path)):
        content: str | bytes = drawing(
            problem, result, roads.lines(problem, result) if roads else ()
        )
    else:
        content = _WRITERS[format_of(path)](problem, result)
    write_atomically(path, content)


def format_of(path: FilePath) -> str:
    return (
        vroom.SUFFIX if str(path).lower().endswith(vroom.SUFFIX) else require_suffix(path, SUFFIXES)
    )


def require_fit(path: FilePath, problem: Problem) -> None:
    """Raise InputError if the format cannot hold a plan for this problem."""
    if format_of(path) == ".geojson":
        require_geographic(problem)
    elif format_of(path) == vroom.SUFFIX:
        vroom.require_expressible(problem)


def _sol(problem: Problem, result: Result) -> str:
    routes = [(number, route.stops) for number, route in numbered(problem, result.routes)]
    if are_told_apart(problem) and (size := problem.first_vehicles[-1]) <= MOST_VEHICLES_LISTED:
        idle = set(range(1, size + 1)).difference(number for number, _ in routes)
        routes = sorted([*routes, *((number, ()) for number in idle)])
    lines = [" ".join([f"Route #{number}:", *map(str, stops)]) for number, stops in routes]
    lines.append(f"Cost {rounded(result.cost)}")
    if not result.feasible:
        lines.append("Feasible no")
    return "\n".join(lines) + "\n"


def _json(problem: Problem, result: Result) -> str:
    return result.to_json() + "\n"


def _csv(problem: Problem, result: Result) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    for row in plan_rows(problem, result):
        writer.writerow(as_text(cell) if isinstance(cell, str) else cell for cell in row)
    # Without the mark, Excel reads UTF-8 as its own code page.
    return codecs.BOM_UTF8 + text.getvalue().encode(errors="replace")


_WRITERS: dict[str, Callable[[Problem, Result], str | bytes]] = {
    ".sol": _sol,
    ".json": _json,
    ".csv": _csv,
    ".xlsx": workbook,
}
_DRAWINGS = {".geojson": geojson, vroom.SUFFIX: vroom.vroom_answer}
SUFFIXES = (*_WRITERS, *_DRAWINGS)
