"""Reads routes from a solution file: CVRPLIB's `.sol`, a `.tour`, or antloom's own forms."""

import bisect
import re
import shlex
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from antloom.formats.solutions.matching import Mention, matched_stops
from antloom.formats.solutions.rows import END, START, UNSERVED
from antloom.formats.solutions.tours import is_tour, read_tour, stated_length
from antloom.formats.solutions.vehicles import Deliveries, in_fleet_order, is_mixed
from antloom.model.problem import Problem
from antloom.model.result import FORMAT_VERSION
from antloom.text.blocks import Block, number
from antloom.text.files import FilePath, decode, fault, printable, quoted, read_bytes
from antloom.text.grid import SEPARATORS, Grid, cell_text, loose_key, preview, split_text
from antloom.text.json_objects import is_json, line_of, parse_object
from antloom.text.spreadsheet import as_text
from antloom.text.wording import listed
from antloom.text.workbook import is_workbook, read_sheets, sheet_named, split_sheet

_ROUTE = re.compile(r"route ?#? ?(\d{0,15}) ?:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost ?[:= ] ?(\S+)", re.IGNORECASE)
_STOP_COLUMNS = ("stop", "id", "name")


class Solution(NamedTuple):
    """What a file of routes holds.

    Attributes:
        routes: Without the `strangers`.
        stated_cost: As it is written there.
        strangers: The visits to stops that the problem does not have.
        moved: How many visits have another position in the problem than the file gives.
    """

    routes: list[list[int]]
    stated_cost: str | None = None
    strangers: Sequence[Mention] = ()
    moved: int = 0

    def require_known(self, path: FilePath) -> None:
        if self.strangers:
            found = f"the problem has no stop {listed(quoted(one.label) for one in self.strangers)}"
            advice = "Remove such visits; was the plan made for other orders?"
            raise fault(path, self.strangers[0].line, f"{found}. {advice}")

    def remarks(self) -> Iterator[str]:
        if self.strangers:
            names = listed(quoted(one.label) for one in self.strangers)
            yield f"Warning: The problem lacks these stops of the plan, which are dropped: {names}."
        if self.moved:
            yield f"The plan's stops are matched by id or name; {self.moved:,} have moved."


def read_routes(path: FilePath, problem: Problem | None = None) -> list[list[int]]:
    """The routes in a solution file. A stop is its position in the problem, counted from 0.

    Give the problem if you have it. Stops are then matched by id or name, where the file has
    those, so the problem's rows may have been sorted since. For a mixed fleet the routes come in
    the order of the vehicles, with `[]` for an idle one, as `check` takes them. A `.tour` file
    needs the problem unless its ids count from 1, the first being the depot.
    """
    solution = read_solution(path, problem)
    solution.require_known(path)
    return solution.routes


def read_solution(path: FilePath, problem: Problem | None = None) -> Solution:
    path, sheet = split_sheet(path)
    if is_workbook(data := read_bytes(path)):
        return _read_table(_routes_sheet(read_sheets(data, path), sheet, path), path, problem)
    text = decode(data, path).text
    if is_tour(text):
        return Solution(read_tour(text, path, problem), stated_length(text))
    if is_json(text):
        return _read_json(text, path, problem)
    for separator in SEPARATORS:
        if _header(preview(text, separator)) is not None:
            return _read_table(split_text(text, separator, path), path, problem)
    return _read_sol(text, path, problem)


def _routes_sheet(grids: list[Grid], name: str | None, path: FilePath) -> Grid:
    if name:
        return sheet_named(grids, name, path)
    if len(plans := [grid for grid in grids if _header(grid) is not None]) > 1:
        found = f"the sheets {', '.join(quoted(grid.sheet) for grid in plans)} each hold routes"
        raise fault(
            path, None, f"{found}. Choose one, as in {shlex.quote(f'{path}:{plans[0].sheet}')}."
        )
    return (plans or grids)[0]


def _read_sol(text: str, path: FilePath, problem: Problem | None) -> Solution:
    routes, labels, cost = [], [], None
    for line, words in Block(path, "the solution", 1, text).rows():
        content = " ".join(words)
        if route := _ROUTE.fullmatch(content):
            routes.append([_stop(word, path, line) for word in route[2].replace(",", " ").split()])
            labels.append(route[1])
        elif stated := _COST.fullmatch(content):
            number(cost := stated[1], path, line, "the cost")
        elif re.match(r"route\b|route ?#?\d|[-+\d]", content, re.IGNORECASE):
            advice = "Write each route on one line, as in 'Route #1: 4 2 7'."
            raise fault(path, line, f"{quoted(content)} is not a route. {advice}")
    if not routes and cost is None:
        raise fault(path, None, "there are no routes. A line should read like 'Route #1: 4 2 7'.")
    if problem and is_mixed(problem) and all(labels):
        first = min(1, *map(int, labels)) if labels else 1  # some programs count from 0
        routes = in_fleet_order(routes, [int(label) - first for label in labels])
    return Solution(routes, cost)


def _read_json(text: str, path: FilePath, problem: Problem | None) -> Solution:
    document = parse_object(text, path, newest_format=FORMAT_VERSION)
    routes: Any = document.get("routes")
    line = line_of("routes", text)
    if not (isinstance(routes, list) and all(isinstance(route, list) for route in routes)):
        raise fault(path, line, '"routes" must be a list of routes, such as [[4, 2], [1, 3]].')
    cost = document.get("cost")
    routes = [[_stop(str(stop).removesuffix(".0"), path, line) for stop in one] for one in routes]
    ids = document.get("stop_ids")
    labels = dict(enumerate(map(str, ids))) if isinstance(ids, list) else {}
    visits = [[Mention(line, stop, labels.get(stop, "")) for stop in one] for one in routes]
    solution = _matched(visits, problem, path)
    routes = solution.routes
    details = document.get("route_details")
    details = [one for one in details if isinstance(one, dict)] if type(details) is list else []
    if len(details) == len(routes):
        routes = [
            _with_amounts(stops, one.get("amounts"), path, line)
            for stops, one in zip(routes, details, strict=True)
        ]
    mixed = is_mixed(problem) if problem else any(one.get("vehicle_type") for one in details)
    if mixed and any("vehicle" in one for one in details):
        vehicles: list[Any] = [one.get("vehicle") for one in details]
        if len(vehicles) != len(routes) or not all(type(k) is int and k >= 0 for k in vehicles):
            message = '"route_details" must give each route its "vehicle", counted from 0.'
            raise fault(path, line_of("route_details", text), message)
        routes = in_fleet_order(routes, vehicles)
    stated_cost = str(cost) if type(cost) in (int, float) else None
    return solution._replace(routes=routes, stated_cost=stated_cost)


def _with_amounts(stops: list[int], amounts: Any, path: FilePath, line: int | None) -> list[int]:
    if amounts is None:
        return stops
    if not (isinstance(amounts, list) and all(type(x) in (int, float) for x in amounts)):
        raise fault(path, line, '"amounts" must have a number for each stop of its route.')
    return Deliveries(stops, amounts)


def _matched(routes: list[list[Mention]], problem: Problem | None, path: FilePath) -> Solution:
    mentions = [one for route in routes for one in route]
    stop_of = dict(zip(mentions, matched_stops(mentions, problem, path), strict=True))
    return Solution(
        [[stop for one in route if (stop := stop_of[one]) is not None] for route in routes],
        strangers=[one for one in mentions if stop_of[one] is None],
        moved=sum(len({one.position, stop} - {None}) == 2 for one, stop in stop_of.items()),
    )


def _header(grid: Grid) -> int | None:
    """The header's place among the rows."""
    for place, row in enumerate(grid.rows):
        headings = {cell_text(cell).lower() for cell in row.cells}
        if headings >= {"vehicle", "order"} and headings.intersection(_STOP_COLUMNS):
            return place
    return None


def _read_table(grid: Grid, path: FilePath, problem: Problem | None) -> Solution:
    """The rows may have been sorted, so `order` decides."""
    if (place := _header(grid)) is None:
        raise fault(path, None, "a table of routes needs the columns vehicle, order, stop.")
    headings = [cell_text(cell).lower() for cell in grid.rows[place].cells]
    mixed = is_mixed(problem) if problem else {"type", "action"} <= set(headings)
    vehicles: dict[str, dict[float, Mention]] = {}
    amounts: dict[int | None, float] = {}  # by line
    for row in grid.rows[place + 1 :]:
        cells = dict(reversed([*zip(headings, map(cell_text, row.cells), strict=False)]))
        vehicle, order, stop, *labels = (
            cells.get(key, "") for key in ("vehicle", "order", *_STOP_COLUMNS)
        )
        action = cells.get("action", "").lower()
        if action in (START, END) or (action == UNSERVED and not vehicle):
            continue
        if mixed and vehicle and (complaint := _misfit(vehicle, cells.get("type"), problem)):
            raise fault(path, row.line, complaint)
        if not vehicle:
            raise fault(path, row.line, "the vehicle is empty. Name one in every row.")
        visits = vehicles.setdefault(vehicle, {})
        if (rank := number(order, path, row.line, "the column 'order'")) in visits:
            message = f"vehicle {quoted(vehicle)} has the order {order} twice. Renumber its stops."
            raise fault(path, row.line, message)
        position = _stop(stop, path, row.line) if stop or not any(labels) else None
        visits[rank] = Mention(row.line, position, *labels)
        if cells.get("amounts"):
            amounts[row.line] = number(cells["amounts"], path, row.line, "the column 'amounts'")
    if all(map(str.isdecimal, vehicles)):  # so that a fault gives a route the file's number
        vehicles = dict(sorted(vehicles.items(), key=lambda item: float(item[0])))
    routes = [[visits[rank] for rank in sorted(visits)] for visits in vehicles.values()]
    solution = _matched(routes, problem, path)
    for k, mentions in enumerate(routes if amounts else ()):
        if all(one.line in amounts for one in mentions):
            solution.routes[k] = Deliveries(
                solution.routes[k], [amounts[one.line] for one in mentions]
            )
    if not mixed:
        return solution
    return solution._replace(routes=in_fleet_order(solution.routes, [int(k) - 1 for k in vehicles]))


def _misfit(vehicle: str, kind: str | None, problem: Problem | None) -> str | None:
    """Why a row's vehicle is not one of the fleet's, if it is not."""
    if not re.fullmatch(r"[1-9][0-9]{0,14}", vehicle):
        return f"{quoted(vehicle)} is not a vehicle. Give its place in the fleet, counted from 1."
    if not (problem and kind):
        return None
    place = bisect.bisect_left(problem.first_vehicles[:-1], int(vehicle)) - 1
    name = problem.vehicle_types[place].name
    if loose_key(kind) in map(loose_key, (name, as_text(name), printable(name))):
        return None
    found = f"vehicle {vehicle} is of type {quoted(name)} in this fleet, not {quoted(kind)}"
    return f"{found}. Correct the row; was the plan made for another fleet?"


def _stop(word: str, path: FilePath, line: int | None) -> int:
    if not re.fullmatch(r"-?[0-9]{1,15}", word):
        advice = "A stop is its position in the problem's file, counted from 0."
        raise fault(path, line, f"{quoted(word)} is not a stop. {advice}")
    return int(word)
