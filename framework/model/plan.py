"""Routes as people read them: costs, loads and times worked out by walking each route."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from antloom.model.problem import Floats, Problem
from antloom.model.timing import Break, Journey, Past, Stay


@dataclasses.dataclass(frozen=True, kw_only=True)
class Route(Sequence[int]):
    """One vehicle's visits, in order. It acts as a sequence of stops, without its start and end.

    The vehicle leaves as late as it can without finishing later or missing a window.

    Attributes:
        stops: The positions in the problem of its customers, its waypoints, and a depot wherever
            it reloads.
        depot: Where the route starts.
        distance: The distance driven.
        departure: When the route begins: the vehicle leaves its depot, or starts to load there.
        duration: From departure to the end: travel, service and waiting.
        load: What the vehicle holds when it leaves the depot; a tuple if loads have dimensions.
        arrivals: When it reaches each stop, before any waiting.
        loads: What it holds when it leaves each stop.
        vehicle: Its place in the fleet, as in `Problem.first_vehicles`.
        vehicle_type: Its place in `Problem.vehicle_types`.
        starts: When service starts at each stop.
        breaks: The driver's breaks, in order. One on the way comes before the next arrival.
        figures: What variants tell of each stop, by name, such as "amounts". Each is also an
            attribute.
    """

    stops: tuple[int, ...]
    depot: int
    distance: float
    departure: float
    duration: float
    load: Any
    arrivals: tuple[float, ...]
    loads: tuple[Any, ...]
    vehicle: int = 0
    vehicle_type: int = 0
    starts: tuple[float, ...] = ()
    breaks: tuple[Break, ...] = ()
    figures: Mapping[str, tuple[float, ...]] = dataclasses.field(default_factory=dict, hash=False)

    def __getattr__(self, name: str) -> Any:
        figures = vars(self).get("figures", {})  # an earlier release's pickle has none
        if name == "figures" or name in figures:
            return figures.get(name, figures)
        raise AttributeError(f"'Route' object has no attribute '{name}'")

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[int]: ...
    def __getitem__(self, index: Any) -> Any:
        return self.stops[index]

    def __iter__(self) -> Iterator[int]:
        return iter(self.stops)

    def __len__(self) -> int:
        return len(self.stops)


@dataclasses.dataclass(frozen=True)
class Assigned:
    """A route's stops, with its vehicle's place in the fleet and that vehicle's type."""

    stops: list[int]
    vehicle: int
    vehicle_type: int
    amounts: Sequence[float] | None = None
    past: Past | None = None


@dataclasses.dataclass(frozen=True, kw_only=True)
class Plan:
    """Checked routes.

    Attributes:
        routes: The routes that have customers.
        cost: The whole objective: the sum of `terms`.
        faults: A sentence for every broken rule.
        terms: The cost by term: "distance", "vehicles", "prizes", and each component that adds one.
        unserved: The customers that are left out.
        reasons: For those of them that have a simple one, why.
        self_checked: The plugins' rules that were checked only by the code that the search uses,
            because they have no `faults` or `route_cost` of their own.
    """

    routes: tuple[Route, ...]
    cost: float
    faults: tuple[str, ...]
    terms: Mapping[str, float] = dataclasses.field(default_factory=dict, hash=False)
    unserved: tuple[int, ...] = ()
    reasons: Mapping[int, str] = dataclasses.field(default_factory=dict, hash=False)
    self_checked: tuple[str, ...] = ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "terms" not in state:  # release 1 pickled it
            state |= from_release_1(state["routes"], state["cost"])
        self.__dict__.update(state)

    @property
    def feasible(self) -> bool:
        """Whether no rule is broken."""
        return not self.faults

    @property
    def distance(self) -> float:
        """The distance that all routes drive."""
        return sum(route.distance for route in self.routes)


def from_release_1(routes: Sequence[Route], cost: float) -> dict[str, Any]:
    """The fields that its plans lack. They had one vehicle type, and at most two terms."""
    distance = math.fsum(route.distance for route in routes)
    has_fixed = math.isfinite(cost) and not math.isclose(cost, distance, rel_tol=1e-12)
    return {
        "routes": tuple(dataclasses.replace(one, vehicle=k) for k, one in enumerate(routes)),
        "terms": {"distance": distance} | ({"vehicles": cost - distance} if has_fixed else {}),
        "reasons": {},
    }


def walk(problem: Problem, stops: Sequence[int], vehicle_type: int = 0, vehicle: int = 0) -> Route:
    """Drive one route, stop by stop."""
    return walk_all(problem, [Assigned(list(stops), vehicle, vehicle_type)])[0]


def stays_of(problem: Problem, route: Route) -> list[Stay]:
    """The route's own times, at its start, at each stop and at its end."""
    past = Past(0.0, route.departure, route.starts, route.breaks)
    journey = Journey(problem, route.stops, problem.vehicle_types[route.vehicle_type], past)
    return journey.stays(route.departure, route.breaks)


def walk_all(problem: Problem, routes: Sequence[Assigned]) -> list[Route]:
    """Arcs are measured in one go."""
    kinds = [problem.vehicle_types[route.vehicle_type] for route in routes]
    paths = [[kind.start, *one.stops, kind.end] for kind, one in zip(kinds, routes, strict=True)]
    joined = np.fromiter(itertools.chain.from_iterable(paths), np.intp)
    distances = problem.distance(joined[:-1], joined[1:])
    durations = problem.duration(joined[:-1], joined[1:])
    ends, walked = itertools.pairwise(itertools.accumulate(map(len, paths), initial=0)), []
    for (a, b), kind, route in zip(ends, kinds, routes, strict=True):
        usual = distances[a : b - 1], durations[a : b - 1] * kind.pace
        arcs = None if problem.roads_of(kind) else usual
        walked.append(
            _walked(problem, route, Journey(problem, route.stops, kind, route.past, arcs))
        )
    return walked


def _walked(problem: Problem, given: Assigned, journey: Journey) -> Route:
    (first, *stays, last), breaks = journey.best()
    delivered = problem.demands[path := np.array(journey.path)]
    if given.amounts is not None:
        delivered[1:-1] = given.amounts
    load, *loads = _loads(problem, path, delivered)
    route = Route(
        stops=tuple(journey.path[1:-1]),
        depot=journey.path[0],
        distance=float(np.sum(journey.distances)),
        departure=first.arrival,
        duration=last.start - first.arrival,
        load=load,
        arrivals=tuple(stay.arrival for stay in stays),
        loads=tuple(loads),
        vehicle=given.vehicle,
        vehicle_type=given.vehicle_type,
        starts=tuple(stay.start for stay in stays),
        breaks=tuple(breaks),
        figures={} if given.amounts is None else {"amounts": tuple(map(float, given.amounts))},
    )
    for variant in problem.variants:
        if more := variant.figures(problem, route):
            figures = {name: tuple(map(float, values)) for name, values in more.items()}
            route = dataclasses.replace(route, figures={**route.figures, **figures})
    return route


def _loads(problem: Problem, path: NDArray[Any], delivered: Floats) -> list[Any]:
    """On leaving the start and each stop. Shipments stay on board at a reload."""
    nothing = np.zeros((1, *problem.demands.shape[1:]))
    held = []
    # Each trip runs from one depot of the path to the next.
    at_depots = [k for k, stop in enumerate(path.tolist()) if stop in problem.depots]
    for a, b in itertools.pairwise(at_depots):
        trip = path[a + 1 : b]
        # Summed from the far end, so that an emptied vehicle holds exactly 0.
        to_deliver = np.concatenate([delivered[a + 1 : b][::-1].cumsum(0)[::-1], nothing])
        held.append(to_deliver + np.concatenate([nothing, problem.pickups[trip].cumsum(0)]))
    loads = np.concatenate(held)
    if problem.shipments:
        loads[1:] += np.cumsum(problem.shipped[path[1:-1]], 0)
    return list(loads.tolist() if problem.dimensions == 1 else map(tuple, loads.tolist()))
