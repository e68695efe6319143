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
    """The last stop and the summaries of a route that is being built.

    They are passed by value, so that they can stay in the processor's registers.
    """

    route: int
    stop: int
    load: Any
    path: Any


class Routes(Judging):
    """A solution that is edited in place: linked lists with the rules' summaries, in O(n) memory.

    A position in a route is given as (route, before, after), where 0 stands for the depot at either
    end. A customer may be in no route.

    `link` and `unlink` update the links and arc costs in O(1), and each undoes the other. They
    leave the route stale: call `refresh` to bring its summaries, violation and surcharge up to
    date.

    `by_price=True` leaves out the constraints that are `priced`, unless the problem needs
    `FleetRoutes`. The traits, such as `has_types`, follow from the problem. The code for a trait is
    compiled only if that trait is set.

    Attributes:
        next, previous: For each customer, the stops after and before it in its route.
        route_of: For each customer, its route, or -1 if it is in none.
        cost_after: For each customer, the cost of the arc that leaves it.
        first, last, size, violation: For each route, its first stop, last stop, number of stops and
            violation.
        cost_before: For each route, the cost of the arc that leaves the depot.
        length: For each route, the sum of its arc costs.
        slots: All route numbers are below this. Some of those routes may be empty.
        used: The number of routes that have customers.
        fleet: The largest number of routes to use. If the objective is the fewest vehicles, loading
            a feasible solution lowers it to that solution's number of routes.
        cost: The cost of all routes, without the prizes of unserved customers.
        types: The `Fleet`, which has the counts and costs of the vehicle types, and the prizes,
            shipments and groups of the stops.
        has_types: Whether each route has a vehicle type. If so, arc costs come from
            `network.length_of`, and 0 stands for the route's own start or end. Otherwise they come
            from `network.cost`.
        vehicle, in_use: The vehicle type of each route, and the number of routes of each type. They
            are kept only with `has_types`.
        has_terms: Whether there are cost terms.
        price, terms, span: For each route, its total cost, the part of that which comes from cost
            terms, and its span. They are kept only with `has_types` or `has_terms`.
        surcharge: For each route, its `price` plus its `pressure` minus its `length`. It is kept
            only with `has_types` or `has_terms`.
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
        # With fleet features or cost terms, an arc's cost may be too low to enforce a rule.
        by_price = by_price and not rules.general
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
            has_repeatable=problem.repeatable,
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
        """Remove all customers and all routes."""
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
        """Replace the routes by those of a `Solution.typed_tour`.

        Customers that are not in the tour are left out. With vehicle types, a route that starts
        with a plain 0 instead of a type gets the cheapest type that has an unused vehicle.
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
                    # With more routes than vehicles, free types are not preferred, because the
                    # first routes would take them all.
                    if tour[begin] == 0:
                        self.vehicle[route] = self.cheapest_type(stops, count <= self.fleet)
                # Copy the stops: a read-only array has a different numba type, for which `rewrite`
                # would be compiled again.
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
        """Return the number of an empty route, even if the fleet has no vehicle left for it."""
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
        """Insert a customer between `before` and `after`. The route is stale until `refresh`."""
        if self.is_lazy:
            self._cut(route, before, after)
        cut = self.gap_cost(route, before)
        added = self.connect(route, before, stop) + self.connect(route, stop, after)
        self.route_of[stop] = route
        self._grow(route, 1, added - cut)

    @compiled
    def unlink(self, stop: int) -> None:
        """Remove a customer from its route. The route is stale until `refresh`."""
        # `max` tells the compiler that the index is not negative, which gives shorter code.
        route, before = max(self.route_of[stop], 0), self.previous[stop]
        if self.is_lazy:
            self._cut(route, stop, self.next[stop])
            self._cut(route, before, stop)
        cut = self.gap_cost(route, before) + self.cost_after[stop]
        self.route_of[stop] = -1
        self._grow(route, -1, self.connect(route, before, self.next[stop]) - cut)

    @compiled
    def rewrite(self, route: int, stops: Array) -> None:
        """Replace a route's stops by `stops`, and `refresh` it.

        The caller must put any customer that the route loses into another route.
        """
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
        """Change a route's vehicle type. The route is stale until `refresh`."""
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
        """Recompute a route's summaries, violation and surcharge."""
        if self.loads.present:
            load, stop = self.loads.stop(0), self.first[route]
            while stop != 0:
                load, stop = self.load_with(load, stop), self.next[stop]
            self.route_load[route] = load
        self._summarise(route, 0, 0)

    @compiled(inline=True)
    def remember(self, route: int) -> None:
        """Save the state of a route that is up to date, for a later `recall`."""
        self._remembered_load[route] = self.route_load[route]
        if self.is_lazy:
            verdict = Verdict(self.violation[route], self.terms[route], self.span[route])
            self._remembered[route] = verdict, self.length[route]

    @compiled(inline=True)
    def recall(self, route: int) -> None:
        """Bring a route up to date after all its edits since `remember` have been undone.

        It replaces `refresh`, and takes O(1) if all rules are order-free.
        """
        self.route_load[route] = self._remembered_load[route]
        if self.is_lazy:
            verdict, self.length[route] = self._remembered[route]
            self._charge(route, verdict)
        else:
            self._summarise(route, 0, 0)

    @compiled
    def insert(self, stop: int, route: int, before: int, after: int) -> None:
        """Insert a customer into a route that is up to date, and keep the route up to date."""
        self.link(stop, route, before, after)
        self.route_load[route] = self.load_with(self.route_load[route], stop)
        self._summarise(route, before, after)

    @compiled
    def _summarise(self, route: int, before: int, after: int) -> None:
        """Update a route whose stops up to `before`, and from `after` on, have not changed."""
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
        """Evaluate a route by joining the prefix of `before` to the suffix of the next stop."""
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
        if self.has_repeatable and self.types.is_barred_somewhere[vehicle]:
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
        """The last stop and the summaries of a route, to pass to `fits`."""
        last = self.last[route]
        return RouteEnd(route, last, self.route_load[route], self.head(self.type_of(route), last))

    @compiled(inline=True)
    def fits(self, end: RouteEnd, stop: int) -> bool:
        """Whether the route is feasible if this customer is added at its end."""
        if self.has_types:
            return self._type_with_last(stop, end.route) >= 0
        has_room = self.judge_loads(self.load_with(end.load, stop), 0).violation <= 0
        if self.has_whole:
            return has_room and self.path_violation_with(stop, end.route, end.stop, 0) == 0
        path = self.onward(end.path, 0, end.stop, stop)
        return bool(has_room & (self.closed(path, 0, stop, 0).violation == 0))

    @compiled(inline=True)
    def append(self, stop: int, route: int) -> None:
        """Add a customer at the end of a route. Call `refresh` before any other kind of edit.

        It takes O(1) unless there are vehicle types or whole-route rules. With vehicle types, the
        route changes to a larger type if necessary, and a new route gets the cheapest type.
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
        """A vehicle type that can serve the route with this stop added at its end, or -1."""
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
    """`Routes` in which each route has a vehicle type (`has_types`). It works on any problem.

    `Routes(search)` returns this class if the problem has a fleet feature, a cost term or a
    `WholeRoute`.
    """

    def __init__(self, search: Context, **more: Any) -> None:
        super().__init__(search, has_types=True, **more)


class LazyRoutes(Routes):
    """`Routes` that compute a summary only when it is needed.

    Use them for many edits close together, or for very long routes. Read the summaries with `head`
    and `tail`.
    """

    def __init__(self, search: Context, *, by_price: bool = False, **more: Any) -> None:
        super().__init__(search, by_price=by_price, is_lazy=True, **more)


def tour_of(routes: Iterable[Iterable[int]]) -> Array:
    """Convert lists of stops to one array in the form of `Solution.tour`."""
    stops = [0]
    for route in routes:
        stops.extend(route)
        if stops[-1] != 0:
            stops.append(0)
    return np.array(stops, np.uint32)
