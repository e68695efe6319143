"""Reads routes from a solution file: CVRPLIB's `.sol`, a `.tour`, or antloom's own forms."""

import bisect
import contextlib
import re
import shlex
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from antloom.formats.solutions.matching import Mention, MentionedRoute, matched_stops
from antloom.formats.solutions.rows import BREAK, END, START, UNSERVED
from antloom.formats.solutions.tours import is_tour, read_tour, stated_length
from antloom.formats.solutions.vehicles import StoredRoute, in_fleet_order
from antloom.formats.solutions.vroom_reading import is_vroom_plan, planned_visits
from antloom.model.plan import Plan
from antloom.model.problem import Problem
from antloom.model.result import FORMAT_VERSION, Result
from antloom.model.timing import Break
from antloom.model.vehicles import are_told_apart
from antloom.text.blocks import Block, as_number, number
from antloom.text.cells import clock_minutes, is_numeric
from antloom.text.files import FilePath, decode, fault, printable, quoted, read_bytes
from antloom.text.grid import SEPARATORS, Grid, cell_text, loose_key, preview, split_text
from antloom.text.json_objects import is_json, line_of, parse_object
from antloom.text.spreadsheet import as_text
from antloom.text.wording import listed
from antloom.text.workbook import is_workbook, read_sheets, sheet_named, split_sheet

_ROUTE = re.compile(r"route ?#? ?(\d{0,15}) ?:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost ?[:= ] ?(\S+)", re.IGNORECASE)
_VEHICLE = re.compile(r"[1-9][0-9]{0,14}")
_STOP_COLUMNS = ("stop", "id", "name")


class Solution(NamedTuple):
    """What a file of routes holds.

    Attributes:
        routes: Without the `strangers`.
        stated_cost: As it is written there.
        strangers: The visits to stops that the problem does not have.
        moved: How many visits have another position in the problem than the file gives.
    """

    routes: Sequence[list[int]]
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
            yield f"The plan's stops are matched by id or name; {self.moved:,} have changed rows."


def read_routes(path: FilePath, problem: Problem | None = None) -> list[list[int]]:
    """The routes in a solution file. A stop is its position in the problem, counted from 0.

    Give the problem if you have it. Stops are then matched by id or name, where the file has
    those, so the problem's rows may have been sorted since. For a mixed fleet the routes come in
    the order of the vehicles, with `[]` for an idle one, as `check` takes them. A `.tour` file
    needs the problem unless its ids count from 1, the first being the depot.
    """
    solution = read_solution(path, problem)
    solution.require_known(path)
    return list(solution.routes)


def routes_of(problem: Problem, plan: Plan | Iterable[Iterable[int]]) -> list[Any]:
    """A plan's routes, with its stops matched to the problem's. Those that it lacks are dropped."""
    if isinstance(plan, Result):
        return list(_read_json(plan.to_json(), "The plan", problem).routes)
    return list(plan.routes if isinstance(plan, Plan) else plan)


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
            words = route[2].replace(",", " ").split()
            routes.append(StoredRoute(_stop(word, path, line) for word in words))
            labels.append(route[1])
        elif stated := _COST.fullmatch(content):
            number(cost := stated[1], path, line, "the cost")
        elif re.match(r"route\b|route ?#?\d|[-+\d]", content, re.IGNORECASE):
            advice = "Write each route on one line, as in 'Route #1: 4 2 7'."
            raise fault(path, line, f"{quoted(content)} is not a route. {advice}")
    if not routes and cost is None:
        raise fault(path, None, "there are no routes. A line should read like 'Route #1: 4 2 7'.")
    if not (problem and labels and all(labels)):
        return Solution(routes, cost)
    first = min(1, *map(int, labels))  # some programs count from 0
    for one, label in zip(routes, labels, strict=True):
        one.vehicle = int(label) - first
    return Solution(in_fleet_order(routes) if are_told_apart(problem) else routes, cost)


def _read_json(text: str, path: FilePath, problem: Problem | None) -> Solution:
    document = parse_object(text, path, newest_format=FORMAT_VERSION)
    if is_vroom_plan(document):
        return _read_vroom(document, path, problem)
    routes: Any = document.get("routes")
    line = line_of("routes", text)
    if not (isinstance(routes, list) and all(isinstance(route, list) for route in routes)):
        raise fault(path, line, '"routes" must be a list of routes, such as [[4, 2], [1, 3]].')
    cost = document.get("cost")
    routes = [[_stop(str(stop).removesuffix(".0"), path, line) for stop in one] for one in routes]
    ids = document.get("stop_ids")
    labels = dict(enumerate(map(str, ids))) if isinstance(ids, list) else {}
    details = document.get("route_details")
    details = [one for one in details if isinstance(one, dict)] if type(details) is list else []
    mixed = are_told_apart(problem) if problem else any(one.get("vehicle_type") for one in details)
    has_vehicles = any("vehicle" in one for one in details)
    vehicles = [one.get("vehicle") for one in details]
    if len(vehicles) != len(routes) or not all(type(k) is int and k >= 0 for k in vehicles):
        if mixed and has_vehicles:
            message = '"route_details" must give each route its "vehicle", counted from 0.'
            raise fault(path, line_of("route_details", text), message)
        has_vehicles = False
    details = details if len(details) == len(routes) else [{}] * len(routes)
    mentioned = [_in_json(*one, labels, path, line) for one in zip(routes, details, strict=True)]
    solution, found = _matched(mentioned, problem, path)
    for route, stated, stops in zip(found, details, routes, strict=True):
        if type(kind := stated.get("vehicle_type")) is int:
            route.vehicle_type = kind
        if hasattr(route, "departure") and len(route) == len(stops):
            route.breaks = _breaks(stated)
        if has_vehicles:
            route.vehicle = stated["vehicle"]
    stated_cost = str(cost) if _is_number(cost) else None
    found = in_fleet_order(found) if mixed and has_vehicles else found
    return solution._replace(routes=found, stated_cost=stated_cost)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _in_json(
    stops: list[int],
    details: dict[str, Any],
    labels: dict[int, str],
    path: FilePath,
    line: int | None,
) -> MentionedRoute:
    def per_stop(values: Any) -> list[Any]:
        is_sound = type(values) is list and len(values) == len(stops)
        return values if is_sound and all(map(_is_number, values)) else [None] * len(stops)

    starts = per_stop(details.get("starts") or details.get("arrivals"))
    amounts = per_stop(details.get("amounts"))
    if details.get("amounts") not in (None, amounts):
        raise fault(path, line, '"amounts" must have a number for each stop of its route.')
    visits = [
        Mention(line, stop, labels.get(stop, ""), "", start, amount)
        for stop, start, amount in zip(stops, starts, amounts, strict=True)
    ]
    departure = details["departure"] if _is_number(details.get("departure")) else None
    on_route = [one.start for one in _breaks(details) if 0 <= one.after <= len(stops)]
    return MentionedRoute(visits, departure, on_route)


def _breaks(details: dict[str, Any]) -> list[Break]:
    try:
        return [
            Break(int(one["after"]), float(one["start"]), float(one["end"]), str(one["name"]))
            for one in details.get("breaks", ())
        ]
    except (TypeError, ValueError, KeyError):
        return []


def _read_vroom(document: dict[str, Any], path: FilePath, problem: Problem | None) -> Solution:
    if problem is None:
        raise fault(
            path, None, "a plan in VROOM's form knows stops by id, so the problem is needed."
        )
    by_vehicle = planned_visits(document, path, problem)
    solution, found = _matched(list(by_vehicle.values()), problem, path)
    for route, vehicle in zip(found, by_vehicle, strict=True):
        route.vehicle, route.precision = vehicle, 1 / (60 * (problem.unit_minutes or 1 / 60))
    return solution._replace(routes=in_fleet_order(found))


def _matched(
    routes: list[MentionedRoute], problem: Problem | None, path: FilePath
) -> tuple[Solution, list[StoredRoute]]:
    mentions = [one for route in routes for one in route.visits]
    stop_of = dict(zip(mentions, matched_stops(mentions, problem, path), strict=True))
    found = []
    for route in routes:
        known = [(stop, one) for one in route.visits if (stop := stop_of[one]) is not None]
        found.append(stored := StoredRoute(stop for stop, _ in known))
        stored.starts = [one.start for _, one in known if one.start is not None]
        stored.break_starts = route.break_starts
        if route.departure is not None:
            stored.departure = route.departure
        amounts = [one.amount for _, one in known if one.amount is not None]
        if amounts and len(amounts) == len(known):
            stored.amounts = amounts
    strangers = [one for one in mentions if stop_of[one] is None]
    moved = sum(len({one.position, stop} - {None}) == 2 for one, stop in stop_of.items())
    return Solution(found, strangers=strangers, moved=moved), found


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
    mixed = are_told_apart(problem) if problem else {"type", "action"} <= set(headings)
    vehicles: dict[str, dict[float, Mention]] = {}
    routes: defaultdict[str, MentionedRoute] = defaultdict(MentionedRoute)
    for row in grid.rows[place + 1 :]:
        cells = dict(reversed([*zip(headings, map(cell_text, row.cells), strict=False)]))
        vehicle, order, stop, *labels = (
            cells.get(key, "") for key in ("vehicle", "order", *_STOP_COLUMNS)
        )
        vehicle, stop = _plain(vehicle), _plain(stop)
        action, time = cells.get("action", "").lower(), _time(cells, problem)
        if action == START:
            routes[vehicle].departure = time
        if action == BREAK and time is not None:
            routes[vehicle].break_starts.append(time)
        if action in (START, END, BREAK) or (action == UNSERVED and not vehicle):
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
        text = cells.get("amounts")
        amount = number(text, path, row.line, "the column 'amounts'") if text else None
        visits[rank] = Mention(row.line, position, labels[0], labels[1], time, amount)
    if all(map(str.isdecimal, vehicles)):  # so that a fault gives a route the file's number
        vehicles = dict(sorted(vehicles.items(), key=lambda item: float(item[0])))
    for label, visits in vehicles.items():
        routes[label].visits = [visits[rank] for rank in sorted(visits)]
    solution, found = _matched([routes[label] for label in vehicles], problem, path)
    for route, label in zip(found, vehicles, strict=True):
        if _VEHICLE.fullmatch(label):
            route.vehicle = int(label) - 1
        if problem and problem.clock_times:
            route.precision = 1 / (problem.unit_minutes or 1)
    return solution._replace(routes=in_fleet_order(found)) if mixed else solution


def _plain(text: str) -> str:
    """A whole number in plain digits, however a spreadsheet has written it."""
    with contextlib.suppress(ValueError):
        if (value := float(text)).is_integer() and abs(value) < 1e15:
            return str(int(value))
    return text


def _time(cells: dict[str, str], problem: Problem | None) -> float | None:
    """When service starts, if the row says so."""
    if (minutes := clock_minutes(text := cells.get("start", cells.get("arrival", "")))) is not None:
        return minutes / ((problem and problem.unit_minutes) or 1)
    return as_number(text) if is_numeric(text) else None


def _misfit(vehicle: str, kind: str | None, problem: Problem | None) -> str | None:
    """Why a row's vehicle is not one of the fleet's, if it is not."""
    if not _VEHICLE.fullmatch(vehicle):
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
