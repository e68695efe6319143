"""A plan as a table, with a header and a row for each visit."""

from collections.abc import Iterator

from antloom.formats.solutions.itinerary import breaks_on, figure_names, itinerary, waypoint_titles
from antloom.formats.solutions.vehicles import numbered
from antloom.model.plan import Plan
from antloom.model.problem import Problem
from antloom.model.timing import times_matter
from antloom.text.wording import moment, rounded

Cell = str | float | None
Row = tuple[Cell, ...]

START, END, BREAK, UNSERVED = "start", "end", "break", "unserved"


def plan_rows(problem: Problem, plan: Plan) -> Iterator[Row]:
    """New columns go last, so that programs which count columns keep working."""
    columns = ["vehicle", "order", "stop", "name", "arrival", *_load_columns(problem)]
    has_breaks = any(map(breaks_on, plan.routes))
    columns += ["type", "action", "note"] * bool(problem.features or has_breaks)
    columns += ["start", "lateness"] * times_matter(problem)
    columns += ["id"] * bool(problem.ids)
    columns += figure_names(plan)
    yield tuple(columns)
    for cells in _visits(problem, plan):
        yield tuple(map(cells.get, columns))


def _load_columns(problem: Problem) -> list[str]:
    count = problem.dimensions
    return ["load"] if count == 1 else [f"load {k + 1}" for k in range(count)]


def _visits(problem: Problem, plan: Plan) -> Iterator[dict[str, Cell]]:
    """Only a problem with more than one plain vehicle type lists its depots and who is left out."""
    names, loads = problem.names, _load_columns(problem)
    actions: dict[int, tuple[str, str | None]] = {
        stop: (title.lower(), None) for stop, title in waypoint_titles(problem).items()
    }
    for one in problem.shipments:
        actions[one.pickup] = "pickup", f"for {names[one.delivery]}"
        actions[one.delivery] = "delivery", f"from {names[one.pickup]}"

    def labels(stop: int) -> dict[str, Cell]:
        return {"stop": stop, "name": names[stop], "id": problem.ids[stop] if problem.ids else None}

    for number, route in numbered(problem, plan.routes):
        kind = problem.vehicle_types[route.vehicle_type].name
        for order, visit in enumerate(itinerary(problem, route)):
            for rest in (one for one in breaks_on(route) if one.after == order - 1):
                yield {
                    "vehicle": number,
                    "type": kind,
                    "action": BREAK,
                    "start": moment(problem, rest.start),
                    "note": f"{rest.name} until {moment(problem, rest.end)}",
                }
            if visit.role in (START, END) and not problem.features:
                continue
            usual = "visit" if visit.role == "customer" else visit.role
            action, note = actions.get(visit.stop, (usual, None))
            yield labels(visit.stop) | {
                **{name: rounded(value) for name, value in visit.figures.items()},
                "vehicle": number,
                "order": order,
                "arrival": moment(problem, visit.arrival),
                "start": moment(problem, visit.start),
                "lateness": rounded(visit.lateness),
                **dict(zip(loads, map(rounded, visit.load), strict=True)),
                "type": kind,
                "action": action,
                "note": note,
            }
    for stop in plan.unserved if problem.features else ():
        yield labels(stop) | {"action": UNSERVED, "note": plan.reasons.get(stop)}
