"""Completes an initial plan that lacks some customers, by cheapest insertion."""

from collections.abc import Iterator, Sequence

import numpy as np

from antloom.engine.partial import Pricer
from antloom.engine.solution import Solution
from antloom.search.decomposition import Start
from antloom.search.state import Search

# A request is tried in the routes of so many neighbours first.
_NEAR = 20
# Its violation and cost, its route's place, that route's new stops, and its vehicle type.
_Placement = tuple[float, float, int, list[int], int]


def completed(search: Search, start: Start) -> Solution:
    """A customer that fits nowhere goes where it breaks the rules least."""
    problem = search.problem
    served = {stop for route in start.routes for stop in route}
    pairs = [(one.pickup, one.delivery) for one in problem.shipments]
    halves = {stop for pair in pairs if len(served.intersection(pair)) == 1 for stop in pair}
    served -= halves
    tied = {stop for pair in pairs for stop in pair}
    requests = [*pairs, *((stop,) for stop in problem.customers if stop not in tied)]
    missing = [one for one in requests if problem.required[one[0]] and one[0] not in served]
    if not problem.allow_unserved:
        missing += [g[:1] for g in problem.groups if len(g) > 1 and served.isdisjoint(g)]
    if not (missing or halves):
        return search.solution(*start)
    plan = _Plan(
        search, [[s for s in route if s not in halves] for route in start.routes], start[1]
    )
    for request in missing:
        plan.insert(request)
    return search.solution(plan.routes, plan.types)


class _Plan:
    def __init__(
        self, search: Search, routes: list[list[int]], types: Sequence[int] | None
    ) -> None:
        self._pricer, self._neighbours = Pricer(search), search.network.neighbours
        types = self._pricer.best_types(routes) if types is None else types
        self.routes = [route for route in routes if route]
        self.types = [kind for route, kind in zip(routes, types, strict=True) if route]
        self._route_of = {stop: k for k, route in enumerate(self.routes) for stop in route}

    def insert(self, request: Sequence[int]) -> None:
        near = self._neighbours[list(request), :_NEAR].ravel().tolist()
        nearby = sorted({self._route_of[stop] for stop in near if stop in self._route_of})
        best = min(self._placements(request, nearby), default=None)
        if best is None or best[0] > 0:
            best = min(self._placements(request, range(len(self.routes))))
        _, _, k, stops, kind = best
        self.routes[k : k + 1], self.types[k : k + 1] = [stops], [kind]
        self._route_of |= dict.fromkeys(request, k)

    def _placements(self, request: Sequence[int], places: Sequence[int]) -> Iterator[_Placement]:
        pricer, (*first, last) = self._pricer, request
        for kind, (violation, cost) in enumerate(pricer.by_type(request).tolist()):
            if self.types.count(kind) < pricer.counts[kind]:
                yield violation, cost, len(self.routes), list(request), kind
        for k in places:
            route, kind = self.routes[k], self.types[k]
            former = pricer.by_type(route)[kind]
            # A shipment's pickup is tried at each position, and its delivery at each later one.
            for at in range(len(route) + 1 if first else 1):
                stops, earliest = [*route[:at], *first, *route[at:]], at + len(first)
                rises = (pricer.by_position(last, stops, kind) - former)[earliest:]
                rises[:, 0] = np.maximum(rises[:, 0], 0)
                best = int(np.lexsort(rises.T[::-1])[0])
                stops.insert(earliest + best, last)
                yield float(rises[best, 0]), float(rises[best, 1]), k, stops, kind
