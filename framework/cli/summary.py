"""A plan in words and figures, for people."""

import shutil
import textwrap
from collections.abc import Iterator

import numpy as np

from antloom.formats.solutions.itinerary import breaks_on, itinerary, vehicle_title
from antloom.formats.solutions.vehicles import numbered
from antloom.model.plan import Plan, Route
from antloom.model.problem import Problem
from antloom.model.result import Result
from antloom.model.timing import time_spent, times_matter
from antloom.text.wording import counted, figure, listed, moment, span, units_of

# Past this size a list of every stop would only push the totals off the screen.
_MOST_STOPS_LISTED = 2_000
_MOST_FAULTS_LISTED = 10
_MOST_REASONS_LISTED = 20
_NAMED_COLUMNS = ("Vehicle", "Type", "Profile", "From", "To")

_ROUNDINGS = {
    "exact": "distances are not rounded",
    "nearest": "each distance to the nearest whole number",
    "dimacs": "each distance cut to one decimal",
    "up": "each distance up to a whole number",
}
_ENDINGS = {
    "seconds": "at the time limit",
    "iterations": "at the iteration limit",
    "stalled": "when it stalled",
    "cost": "at the target cost",
    "interrupt": "by an interrupt",
    "trivial": "with nothing to decide",
}


def plan_summary(problem: Problem, plan: Plan) -> Iterator[str]:
    """The routes, then the totals."""
    yield f"{problem.name or 'Problem'}: {counted(problem.customer_count, 'customer')}"
    if plan.routes:
        yield ""
        yield from _route_table(problem, plan)
    if plan.unserved and (problem.features & {"optional", "groups"} or plan.feasible):
        yield ""
        yield from _left_out(problem, plan)
    yield from _late_stops(problem, plan)
    yield ""
    verdict = "feasible" if plan.feasible else "NOT feasible"
    yield f"Cost      {figure(plan.cost)} with {counted(len(plan.routes), 'route')}, {verdict}"
    if problem.vehicle_cost and not problem.fleet and len(plan.terms) == 2:
        fixed = figure(problem.vehicle_cost)
        yield f"          distance {figure(plan.distance)}, plus {fixed} for each route"
    elif len(plan.terms) > 1:
        yield " " * 10 + " + ".join(f"{term} {figure(x)}" for term, x in plan.terms.items())
    if problem.objective == "longest" and plan.routes:
        longest = figure(max(route.duration for route in plan.routes))
        yield f"Longest   {longest}: this duration counts before the cost"
    if problem.best_known and (gap := gap_of(problem, plan)) is not None:
        yield f"Gap       {round(gap, 2) + 0:.2f}% to the best known, {figure(problem.best_known)}"
    yield f"Rounding  {problem.rounding}: {_ROUNDINGS[problem.rounding]}"
    units = units_of(problem)
    named = {"length": units.distance, "time": units.time, "load": "/".join(units.load)}
    if known := [f"{what} in {unit}" for what, unit in named.items() if unit.strip("/")]:
        yield f"Units     {', '.join(known)}"
    if plan.self_checked:
        yield f"Checked   only by the plugin's own search code: {', '.join(plan.self_checked)}"


def change_summary(problem: Problem, result: Result) -> Iterator[str]:
    """What planning the rest of the day has changed."""
    if not (changes := result.changes):
        return
    now, kept = _time(problem, changes["now"]), counted(len(changes["kept"]), "visit")
    yield from ("", f"Planned again from {now}. Settled by then: {kept}.")
    if broken := [
        f"{vehicle_title(problem, k) or 'vehicle'} (route {k + 1})"
        for k in changes["out_of_service"]
    ]:
        yield f"- Out of service: {listed(broken)}"
    numbers = {stop: number for number, route in numbered(problem, result.routes) for stop in route}
    for key in ("added", "moved"):
        if stops := [f"{problem.names[stop]} to route {numbers[stop]}" for stop in changes[key]]:
            yield f"- {key.capitalize()}: {listed(stops, _MOST_REASONS_LISTED)}"
    if dropped := [problem.names[stop] for stop in changes["dropped"]]:
        yield f"- No longer served: {listed(dropped, _MOST_REASONS_LISTED)}"
    if not (changes["added"] or changes["moved"] or dropped):
        yield "- Every stop stays with its vehicle."


def gap_of(problem: Problem, plan: Plan) -> float | None:
    if problem.best_known is None or not plan.feasible:
        return None
    return 100 * (plan.cost / problem.best_known - 1)


def search_summary(recipe: str, result: Result) -> str:
    effort = f"{counted(result.iterations, 'iteration')} in {result.seconds:.2f} s"
    ending = _ENDINGS.get(result.stopped_by, f"by {result.stopped_by}")
    return f"Search    {recipe}, seed {result.seed}: {effort}, stopped {ending}"


def phase_summary(result: Result, *, in_full: bool) -> Iterator[str]:
    """The phases that ran; in full, a table of them all."""
    ran = [phase for phase in result.phases if not phase["skipped"]]
    if ran and not in_full:
        yield "Phases    " + ", ".join(f"{one['name']} {one['seconds']:.2f} s" for one in ran)
    elif result.phases:
        rows = [
            {
                "Phase": one["name"],
                "Seconds": "" if one["skipped"] else f"{one['seconds']:.2f}",
                "Gain": "" if one["skipped"] else figure(one["gain"]),
                "Remarks": f"skipped: {one['skipped']}"
                if one["skipped"]
                else ", ".join(f"{key}={value}" for key, value in one["settings"].items()),
            }
            for one in result.phases
        ]
        yield from ("", *map(str.rstrip, _aligned(rows, left=("Phase", "Remarks"))))


def operator_summary(result: Result) -> Iterator[str]:
    """How the operators fared that had a rival for their place."""
    hooks = [_hook_of(path) for path in result.operators]
    rows = [
        {"Operator": path.removeprefix("steps.")}
        | {key.capitalize(): f"{tally[key]:,}" for key in ("ran", "accepted", "best")}
        for (path, tally), hook in zip(result.operators.items(), hooks, strict=True)
        if hooks.count(hook) > 1
    ]
    if rows:
        yield from ("", *_aligned(rows, left=("Operator",)))


def _hook_of(path: str) -> list[str]:
    """The step and its parameter. An operator's own name may hold dots too."""
    return path.removeprefix("steps.").split(".")[:2]


def failure_summary(result: Result) -> Iterator[str]:
    yield "No feasible solution was found. The best attempt has these faults:"
    yield from (f"- {fault}" for fault in result.faults[:_MOST_FAULTS_LISTED])
    if (more := len(result.faults) - _MOST_FAULTS_LISTED) > 0:
        yield f"- and {more:,} more."
    yield "Allow more time or more vehicles, or loosen a limit."


def _left_out(problem: Problem, plan: Plan) -> Iterator[str]:
    served = set(problem.customers).difference(plan.unserved)
    spare = {stop for group in problem.groups if served.intersection(group) for stop in group}
    by_reason: dict[str, list[str]] = {}
    for stop in plan.unserved:
        reason = "Another stop of its group is served." if stop in spare else plan.reasons.get(stop)
        by_reason.setdefault(reason or "", []).append(problem.names[stop])
    lost = 0 if problem.priorities is None else problem.priorities[list(plan.unserved)].sum()
    priority = f", with a priority of {lost:g} in all" * bool(lost)
    yield f"Left out: {counted(len(plan.unserved), 'customer')}{priority}"
    for reason, names in list(by_reason.items())[:_MOST_REASONS_LISTED]:
        yield f"- {listed(names)}{': ' + reason if reason else ''}"
    if more := sum(map(len, list(by_reason.values())[_MOST_REASONS_LISTED:])):
        yield f"- and {more:,} more. --out plan.csv lists them all."


def _late_stops(problem: Problem, plan: Plan) -> Iterator[str]:
    routes = numbered(problem, plan.routes) if problem.time_windows is not None else ()
    late = [(k, v) for k, route in routes for v in itinerary(problem, route) if v.lateness > 0]
    if late:
        yield from ("", f"Late: {counted(len(late), 'stop')}")
    late.sort(key=lambda pair: -pair[1].lateness)
    for number, visit in late[:_MOST_REASONS_LISTED]:
        late_by = span(problem, visit.lateness)
        yield f"- {problem.names[visit.stop]}, on route {number}: by {late_by}"
    if (more := len(late) - _MOST_REASONS_LISTED) > 0:
        yield f"- and {more:,} more. --out plan.csv lists them all."


def _aligned(rows: list[dict[str, str]], left: tuple[str, ...]) -> list[str]:
    """The titles, then the rows."""
    rows = [{title: title for title in rows[0]}, *rows]
    widths = {title: max(len(row[title]) for row in rows) for title in rows[0]}
    return [
        "  ".join(f"{row[title]:{'<' if title in left else '>'}{n}}" for title, n in widths.items())
        for row in rows
    ]


def _route_table(problem: Problem, plan: Plan) -> Iterator[str]:
    rows = [_figures(problem, number, route) for number, route in numbered(problem, plan.routes)]
    header, *lines = _aligned(rows, left=_NAMED_COLUMNS)
    if problem.size > _MOST_STOPS_LISTED:
        yield from (header, *lines)
        return
    yield f"{header}  Visits"
    room = max(30, shutil.get_terminal_size((100, 0)).columns - len(header) - 2)
    for line, route in zip(lines, plan.routes, strict=True):
        names = [problem.names[stop] for stop in route]
        if "amounts" in route.figures:  # a part of the demand
            parts = zip(route, names, route.amounts, strict=True)
            names = [x + f"({figure(q)})" * (q != problem.demands[k]) for k, x, q in parts]
        shown = (
            f"[{x}]" if k in (*problem.depots, *problem.waypoints) else x
            for k, x in zip(route, names, strict=True)
        )
        visits = (" " if all(map(str.isdecimal, names)) else " > ").join(shown)
        for part in textwrap.wrap(visits, room, break_on_hyphens=False) or [""]:
            yield f"{line}  {part}"
            line = " " * len(header)


def _figures(problem: Problem, number: int, route: Route) -> dict[str, str]:
    types, names = problem.vehicle_types, problem.names
    kind, figures = types[route.vehicle_type], {"Route": str(number)}
    if any(one.ids for one in types):
        figures["Vehicle"] = vehicle_title(problem, route.vehicle)
    elif len(types) > 1:
        figures["Type"] = kind.name
    if any(one.profile for one in types):
        figures["Profile"] = kind.profile or "-"
    if len(problem.depots) > 1:
        figures["From"] = names[kind.start]
    if any(one.end != one.start or one.open != kind.open for one in types):
        figures["To"] = "-" if kind.open else names[kind.end]
    reloads = sum(stop in problem.depots for stop in route)
    figures["Stops"] = str(len(route) - reloads - sum(stop in problem.waypoints for stop in route))
    if "reloads" in problem.features:
        figures["Reloads"] = str(reloads)
    figures["Load"] = "/".join(map(figure, np.ravel(route.load)))
    if problem.pickups.any() or problem.shipments or "reloads" in problem.features:
        figures["Peak"] = "/".join(map(figure, np.ravel(np.max([route.load, *route.loads], 0))))
    figures |= {"Length": figure(route.distance), "Duration": figure(route.duration)}
    if times_matter(problem) or any(one.shift[0] for one in types):
        figures["Leaves"] = _time(problem, route.departure + float(time_spent(problem, kind.start)))
    if any(one.breaks for one in types):
        figures["Breaks"] = ",".join(_time(problem, one.start) for one in breaks_on(route)) or "-"
    return figures


def _time(problem: Problem, time: float) -> str:
    return shown if isinstance(shown := moment(problem, time), str) else figure(shown)
