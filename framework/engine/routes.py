"""A solution that is edited in place."""

from collections.abc import Iterable
from typing import Any, NamedTuple, Self

import numpy as np

from antloom.engine.arrays import Array, stop_array
from antloom.engine.constraints import Verdict
from antloom.engine.context import Context
from antloom.engine.fleet import Fleet
from antloom.engine.judging import Judging
from antloom.engine.verdicts import both
from antloom.jit.function import compiled
from antloom.jit.struct import Table, Trait


class RouteEnd(NamedTuple):
    """A growing route's last stop and summaries, by value so that they stay in registers."""

    route: int
    stop: int
    load: Any
    path: Any


class Routes(Judging):
    """Routes as linked lists with the constraints' summaries, in O(n) memory.

    A position in a route is given as (route, before, after), with 0 for the depot at either end. A
    customer may be in no route. `link` and `unlink` keep links and arcs true in O(1), so edits are
    undone by their opposites; `refresh` then brings a route's violation and surcharge up to date.
    With `by_price=True` it leaves out the constraints that are `priced`.

    Its traits follow from the problem, and what a trait adds is compiled only where it is set.

    Attributes:
        next, previous: A customer's neighbours in its route.
        route_of: A customer's route, or -1.
        cost_after: The cost of the arc that leaves a customer.
        first, last, size, violation: For each route.
        cost_before: The cost of the arc that leaves the depot, for each route.
        length: The sum of each route's arcs.
        slots: Routes are numbered below this; some may be empty.
        used: The number of routes that have customers.
        fleet: The most routes to use. If the objective is the fewest vehicles, `load` lowers it to
            the number in a feasible solution.
        cost: The cost of all routes. It leaves out the prizes of unserved customers.
        types: The `Fleet`: the types' counts and costs, and the stops' prizes and ties.
        has_types: Whether each route has a vehicle type. Arcs are then `length_of`, and 0 stands
            for the route's own start or end. Otherwise arcs are `network.cost`.
        vehicle, in_use: With types: each route's type, and the routes that each type has.
        has_terms: Whether there are cost terms.
        price, terms, span: With types or terms: each route's whole cost, what the terms add to
            that, and its span.
        surcharge: With types or terms: a route's price and its `pressure`, less its length.
    """

    has_terms: Trait
    violation: Array
    length: Array
    price: Array
    terms: Array
    span: Array
    surcharge: Array
    used: int
    fleet: int
    cost: float
    _remembered_load: Table
    _remembered: Table  # on lazy routes, the verdict and the length
    _vehicles: int
    _fewest_routes: bool
    _vacant: int

    def __new__(cls, search: Context, *more: Any, by_price: bool = False, **named: Any) -> Self:
        is_fleet = cls is Routes and search.constraints.general
        return object.__new__(FleetRoutes if is_fleet else cls)  # type: ignore[return-value]

    def __init__(self, search: Context, *, by_price: bool = False, **more: Any) -> None:
        problem, n, rules = search.problem, search.network.size, search.constraints.unshared()
        by_price = by_price and not rules.general  # there, an arc's price may be too low
        paths = rules.unpriced_paths if by_price else rules.paths
        counts = [kind.count for kind in problem.vehicle_types]
        vehicles = n if None in counts else problem.first_vehicles[-1]
        by_route = ("violation", "cost_before", "length", "price", "terms", "span", "surcharge")
        is_lazy = more.pop("is_lazy", False) and paths.present
        super().__init__(
            rules.unpriced_example if by_price else rules.path_example,
            problem.size,
            has_types=more.pop("has_types", problem.fleet is not None),
            has_terms=rules.has_terms,
            has_whole=bool(rules.groups[2]),
            has_reloads="reloads" in problem.features,
            is_lazy=is_lazy,
            network=search.network,
            types=Fleet(problem, search.network),
            loads=rules.loads,
            paths=paths,
            whole=rules.whole,
            judge_loads=rules.judges[0],
            judge_paths=rules.unpriced_judge if by_price else rules.judges[1],
            judge_whole=rules.judges[2],
            next=stop_array(n),
            previous=stop_array(n),
            route_of=np.full(n, -1, np.int32),
            cost_after=np.zeros(n),
            first=stop_array(n + 1),
            last=stop_array(n + 1),
            size=np.zeros(n + 1, np.int32),
            **{name: np.zeros(n + 1) for name in by_route},
            vehicle=np.zeros(n + 1, np.int64),
            in_use=np.zeros(len(counts), np.int64),
            slots=0,
            used=0,
            fleet=vehicles,
            cost=0.0,
            route_load=Table(rules.load_example, n + 1),
            _remembered_load=Table(rules.load_example, n + 1),
            _remembered=Table((Verdict(0.0, 0.0, 0.0), 0.0), n + 1 if is_lazy else 0),
            _pressure=rules.pressure,
            _vehicles=vehicles,
            _fewest_routes=problem.objective == "vehicles" and not problem.allow_unserved,
            _vacant=0,
            _listed=stop_array(n),
            **more,
        )

    @compiled
    def clear(self) -> None:
        """Take every customer out."""
        for stop in range(self.network.size):
            self.route_of[stop] = -1
            if self.is_lazy:
                self._has_prefix[stop] = self._has_suffix[stop] = self._is_block[stop] = False
                self._prefix_end[stop] = self._suffix_start[stop] = 0
        for vehicle in range(len(self.in_use)):
            self.in_use[vehicle] = 0
            start, end = self.network.start_of(vehicle), self.network.end_of(vehicle)
            self.prefix[start], self._suffix[end] = self.paths.stop(start), self.paths.stop(end)
        self.slots = self.used = self._vacant = 0
        self.fleet = self._vehicles
        self.cost = 0.0

    @compiled
    def load(self, tour: Array) -> None:
        """Become the routes of a `Solution.typed_tour`. Customers it lacks are left out.

        With types, a route that follows a plain 0 gets its cheapest free one.
        """
        self.clear()
        size, count, begin, violation = self.network.size, 0, 0, 0.0
        if self.has_types:
            for stop in tour[1:]:
                count += int(stop == 0 or stop >= size)
        for k in range(1, len(tour)):
            if tour[k] == 0 or tour[k] >= size:
                stops, route = tour[begin + 1 : k], self.add_route()
                if self.has_types:
                    self.vehicle[route] = int(tour[begin]) - size
                    if tour[begin] == 0:  # with too many routes, the first would take every vehicle
                        self.vehicle[route] = self.cheapest_type(stops, count <= self.fleet)
                # A tour is read-only, and so of another type than `rewrite` is compiled for.
                for place in range(len(stops)):
                    self._listed[place] = stops[place]
                self.rewrite(route, self._listed[: len(stops)])
                begin, violation = k, violation + self.violation[route]
        if self._fewest_routes and violation == 0 < self.used:
            self.fleet = min(self.fleet, max(self.used, self.types.min_vehicles))

    @compiled
    def add_route(self) -> int:
        """Make a new, empty route and return its number."""
        route = self.slots
        self.slots += 1
        self.first[route] = self.last[route] = self.size[route] = self.vehicle[route] = 0
        self.violation[route] = self.cost_before[route] = self.length[route] = 0.0
        self.price[route] = self.terms[route] = self.span[route] = self.surcharge[route] = 0.0
        self.route_load[route] = self.loads.stop(0)
        return route

    @compiled
    def empty_route(self) -> int:
        """The number of an empty route, whether or not the fleet has room for it."""
        if self.used == self.slots:
            self._vacant = self.add_route()
        while self.size[self._vacant] > 0:
            self._vacant = (self._vacant + 1) % self.slots
        return self._vacant

    @compiled(inline=True)
    def _grow(self, route: int, stops: int, length: float) -> None:
        opened = int(self.size[route] + stops > 0) - int(self.size[route] > 0)
        self.size[route] += stops
        self.length[route] += length
        self.cost += length
        self.used += opened
        if self.has_types:
            self.in_use[self.vehicle[route]] += opened

    @compiled
    def link(self, stop: int, route: int, before: int, after: int) -> None:
        """Put a customer into a position, leaving the summaries stale."""
        if self.is_lazy:
            self._cut(route, before, after)
        cut = self.gap_cost(route, before)
        added = self.connect(route, before, stop) + self.connect(route, stop, after)
        self.route_of[stop] = route
        self._grow(route, 1, added - cut)

    @compiled
    def unlink(self, stop: int) -> None:
        """Take a customer out, leaving the summaries stale."""
        # An index that is known not to be negative compiles to less.
        route, before = max(self.route_of[stop], 0), self.previous[stop]
        if self.is_lazy:
            self._cut(route, stop, self.next[stop])
            self._cut(route, before, stop)
        cut = self.gap_cost(route, before) + self.cost_after[stop]
        self.route_of[stop] = -1
        self._grow(route, -1, self.connect(route, before, self.next[stop]) - cut)

    @compiled
    def rewrite(self, route: int, stops: Array) -> None:
        """Make these the route's stops, and `refresh` it. Any that it loses must go to others."""
        before: Any = np.uint32(0)
        length = 0.0
        for stop in stops:
            length += self.connect(route, before, stop)
            self.route_of[stop], before = route, stop
        length += self.connect(route, before, 0)
        self._grow(route, len(stops) - self.size[route], length - self.length[route])
        self.length[route] = length
        if self.is_lazy:
            self._forget(route, stops)
        self.refresh(route)

    @compiled
    def assign(self, route: int, vehicle: int) -> None:
        """Give a route another type, leaving the summaries stale."""
        former, self.vehicle[route] = self.vehicle[route], vehicle
        if self.size[route] > 0:
            self.in_use[former] -= 1
            self.in_use[vehicle] += 1
            first, last = self.first[route], self.last[route]
            cut = self.cost_before[route] + self.cost_after[last]
            added = self.connect(route, 0, first) + self.connect(route, last, 0)
            while self.network.has_own_lengths and first != last:
                cut += self.cost_after[first]
                added, first = (
                    added + self.connect(route, first, self.next[first]),
                    self.next[first],
                )
            self._grow(route, 0, added - cut)
            if self.is_lazy and self.types.kin[former] != self.types.kin[vehicle]:
                self._forget(route, self.stops_of(route))

    @compiled
    def refresh(self, route: int) -> None:
        """Work out a route's summaries, violation and surcharge anew."""
        if self.loads.present:
            load, stop = self.loads.stop(0), self.first[route]
            while stop != 0:
                load, stop = self.load_with(load, stop), self.next[stop]
            self.route_load[route] = load
        self._summarise(route, 0, 0)

    @compiled(inline=True)
    def remember(self, route: int) -> None:
        """Note a fresh route's state, for `recall`."""
        self._remembered_load[route] = self.route_load[route]
        if self.is_lazy:
            verdict = Verdict(self.violation[route], self.terms[route], self.span[route])
            self._remembered[route] = verdict, self.length[route]

    @compiled(inline=True)
    def recall(self, route: int) -> None:
        """`refresh` a route that is again as it was remembered: O(1) with no ordered constraint."""
        self.route_load[route] = self._remembered_load[route]
        if self.is_lazy:
            verdict, self.length[route] = self._remembered[route]
            self._charge(route, verdict)
        else:
            self._summarise(route, 0, 0)

    @compiled
    def insert(self, stop: int, route: int, before: int, after: int) -> None:
        """Put a customer into a position of a fresh route, and keep it fresh."""
        self.link(stop, route, before, after)
        self.route_load[route] = self.load_with(self.route_load[route], stop)
        self._summarise(route, before, after)

    @compiled
    def _summarise(self, route: int, before: int, after: int) -> None:
        """The head up to `before`, and the tail from `after` on, are as they were."""
        if self.size[route] == 0:
            self._charge(route, Verdict(0.0, 0.0, 0.0))
        elif self.is_lazy:  # the next edit is likely to be near the last
            self._judge(route, self._last_cut[route])
        else:
            if self.paths.present:
                self._extend_prefixes(route, before, self.last[route])
                self._extend_suffixes(route, after, self.first[route])
            self._judge(route, self.last[route])

    @compiled(inline=True)
    def _judge(self, route: int, before: int) -> None:
        """By the head and the tail that meet after this stop."""
        vehicle, load = self.type_of(route), self.route_load[route]
        verdict = Verdict(self.load_violation_in(route, load), 0.0, 0.0)
        if self.has_terms:
            _, cost, span = self.judge_loads(load, vehicle)
            verdict = Verdict(verdict.violation, cost, span)
        if self.has_whole:
            verdict = both(verdict, self.whole_verdict(self.stops_of(route), vehicle))
        if self.paths.present:
            head = self.head(vehicle, before)
            verdict = both(verdict, self.closed(head, vehicle, before, self.after(route, before)))
        if self.has_reloads and self.types.is_barred_somewhere[vehicle]:
            for stop in self.stops_of(route):
                verdict = both(verdict, Verdict(1.0 * self.is_barred(stop, vehicle), 0.0, 0.0))
        self._charge(route, verdict)

    @compiled(inline=True)
    def _charge(self, route: int, verdict: Verdict) -> None:
        self.violation[route] = verdict.violation
        if self.has_types or self.has_terms:
            price = length = self.length[route]
            if self.has_types:
                vehicle = self.vehicle[route]
                price = self.types.fixed_cost[vehicle] + self.types.distance_cost[vehicle] * length
            price = price + verdict.cost if self.size[route] > 0 else 0.0
            surcharge = price - length + (self.pressure(verdict.span) if self.has_terms else 0.0)
            self.cost += surcharge - self.surcharge[route]
            self.terms[route], self.span[route] = verdict.cost, verdict.span
            self.price[route], self.surcharge[route] = price, surcharge

    @compiled(inline=True)
    def end(self, route: int) -> RouteEnd:
        """The end of a route, for `fits`."""
        last = self.last[route]
        return RouteEnd(route, last, self.route_load[route], self.head(self.type_of(route), last))

    @compiled(inline=True)
    def fits(self, end: RouteEnd, stop: int) -> bool:
        """Whether a route is feasible with this customer as its last."""
        if self.has_types:
            return self._type_with_last(stop, end.route) >= 0
        has_room = self.judge_loads(self.load_with(end.load, stop), 0).violation <= 0
        if self.has_whole:
            return has_room and self.path_violation_with(stop, end.route, end.stop, 0) == 0
        path = self.onward(end.path, 0, end.stop, stop)
        return bool(has_room & (self.closed(path, 0, stop, 0).violation == 0))

    @compiled(inline=True)
    def append(self, stop: int, route: int) -> None:
        """Add a last customer in O(1). `refresh` the route before any other kind of edit.

        The route moves to a larger type if it must, and a new one gets its cheapest.
        """
        if self.has_types:
            self._choose_type_for_last(stop, route)
            self.insert(stop, route, self.last[route], 0)
            return
        end = self.end(route)
        self.link(stop, route, end.stop, 0)
        self.route_load[route] = self.load_with(end.load, stop)
        self.prefix[stop] = self.onward(end.path, 0, end.stop, stop)
        self._judge(route, stop)

    @compiled
    def _choose_type_for_last(self, stop: int, route: int) -> None:
        vehicle = self._type_with_last(stop, route)
        if self.size[route] == 0:
            self._listed[0] = stop
            self.assign(route, self.cheapest_type(self._listed[:1], vehicle >= 0))
        elif vehicle >= 0:
            self.assign(route, vehicle)

    @compiled
    def _type_with_last(self, stop: int, route: int) -> int:
        """A type that can serve the route with this stop as its last, or -1."""
        load, own = self.load_with(self.route_load[route], stop), self.vehicle[route]
        is_new, vehicle = self.size[route] == 0, own
        while True:
            is_open = self.is_free(vehicle) or (
                self.used >= self._vehicles if is_new else vehicle == own
            )
            has_room = is_open and self.load_verdict(load, vehicle).violation == 0
            if has_room and self.verdict_with(stop, route, self.last[route], 0, vehicle)[0] == 0:
                return int(vehicle)
            vehicle = (vehicle + 1) % len(self.in_use) if is_new else self.types.sibling[vehicle]
            if vehicle == own:
                return -1


class FleetRoutes(Routes):
    """`Routes` with `has_types`, on any problem.

    `Routes(search)` gives these if the problem has a fleet feature or a cost term.
    """

    def __init__(self, search: Context, **more: Any) -> None:
        super().__init__(search, has_types=True, **more)


class LazyRoutes(Routes):
    """`Routes` for many edits near one place, or on very long routes.

    Summaries are worked out only when a question needs them. Read them with `head` and `tail`.
    """

    def __init__(self, search: Context, *, by_price: bool = False, **more: Any) -> None:
        super().__init__(search, by_price=by_price, is_lazy=True, **more)


def tour_of(routes: Iterable[Iterable[int]]) -> Array:
    """Routes in the form of `Solution.tour`."""
    stops = [0]
    for route in routes:
        stops.extend(route)
        if stops[-1] != 0:
            stops.append(0)
    return np.array(stops, np.uint32)
