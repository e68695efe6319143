"""A solution that is edited in place."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from antloom.engine.arrays import Array, stop_array
from antloom.engine.constraints import Constraint, counted
from antloom.engine.context import Context, Specialised
from antloom.engine.network import Leg, Network
from antloom.jit.function import compiled
from antloom.jit.struct import Table


class RouteEnd(NamedTuple):
    """A growing route's last stop and summaries, by value so that they stay in registers."""

    route: int
    stop: int
    load: Any
    path: Any


class Routes(Specialised):
    """Routes as linked lists with the constraints' summaries, in O(n) memory.

    A position in a route is given as (route, before, after), with 0 for the depot at either end. A
    customer may be in no route. `link` and `unlink` keep links and cost true in O(1), so edits are
    undone by their opposites; `refresh` then brings a route's violation up to date. With
    `by_price=True` it leaves out the constraints that are `priced`.

    Attributes:
        next, previous: A customer's neighbours in its route.
        route_of: A customer's route, or -1.
        cost_after: The cost of the arc that leaves a customer.
        first, last, size, violation: For each route.
        cost_before: The cost of the arc that leaves the depot, for each route.
        slots: Routes are numbered below this; some may be empty.
        used: The number of routes that have customers.
        fleet: The most routes to use. If the objective is the fewest vehicles, `load` lowers it to
            the number in a feasible solution.
        cost: The cost of all routes.
    """

    network: Network
    loads: Constraint
    paths: Constraint
    whole: Any
    next: Array
    previous: Array
    route_of: Array
    cost_after: Array
    first: Array
    last: Array
    size: Array
    violation: Array
    cost_before: Array
    slots: int
    used: int
    fleet: int
    cost: float
    route_load: Table  # of each route
    _remembered_load: Table
    prefix: Table  # the path from the depot to each customer; entry 0 is the depot alone
    _suffix: Table  # and from each customer back
    _vehicles: int
    _fewest_routes: bool
    _vacant: int
    _listed: Array

    def __init__(self, search: Context, *, by_price: bool = False, **more: Any) -> None:
        n, constraints = search.network.size, search.constraints
        paths = constraints.unpriced_paths if by_price else constraints.paths
        path_example = constraints.unpriced_example if by_price else constraints.path_example
        counts = [kind.count for kind in search.problem.vehicle_types]
        vehicles = n if None in counts else search.problem.first_vehicles[-1]
        super().__init__(
            network=search.network,
            loads=constraints.loads,
            paths=paths,
            whole=constraints.whole,
            next=stop_array(n),
            previous=stop_array(n),
            route_of=np.full(n, -1, np.int32),
            cost_after=np.zeros(n),
            first=stop_array(n + 1),
            last=stop_array(n + 1),
            size=np.zeros(n + 1, np.int32),
            violation=np.zeros(n + 1),
            cost_before=np.zeros(n + 1),
            slots=0,
            used=0,
            fleet=vehicles,
            cost=0.0,
            route_load=Table(constraints.load_example, n + 1),
            _remembered_load=Table(constraints.load_example, n + 1),
            prefix=Table(path_example, search.problem.size),
            _suffix=Table(path_example, search.problem.size),
            _vehicles=vehicles,
            _fewest_routes=search.problem.objective == "vehicles",
            _vacant=0,
            _listed=stop_array(n),
            **more,
        )

    @compiled
    def clear(self) -> None:
        """Take every customer out."""
        for stop in range(self.network.size):
            self.route_of[stop] = -1
        self._forget_paths()
        self.slots = self.used = self._vacant = 0
        self.fleet = self._vehicles
        self.cost = 0.0

    @compiled(inline=True)
    def _forget_paths(self) -> None:
        self.prefix[0] = self._suffix[0] = self.paths.stop(0)

    @compiled
    def load(self, tour: Array) -> None:
        """Become the routes of a `Solution.typed_tour`. Customers it lacks are left out."""
        self.clear()
        route, violation = 0, 0.0
        for k in range(1, len(tour)):
            if tour[k] == 0:
                self.refresh(route)
                violation += self.violation[route]
            else:
                if tour[k - 1] == 0:
                    route = self.add_route()
                self.link(tour[k], route, tour[k - 1], 0)
        if self._fewest_routes and violation == 0:
            self.fleet = min(self.fleet, self.used)

    @compiled
    def write(self, tour: Array) -> int:
        """Put the routes into `tour`, as in `Solution.typed_tour`, and return its length."""
        tour[0], length = 0, 1
        for route in range(self.slots):
            stop = self.first[route]
            while stop != 0:
                tour[length] = stop
                length += 1
                stop = self.next[stop]
            if self.size[route] > 0:
                tour[length] = 0
                length += 1
        return length

    @compiled
    def add_route(self) -> int:
        """Make a new, empty route and return its number."""
        route = self.slots
        self.slots += 1
        self.first[route] = self.last[route] = self.size[route] = 0
        self.violation[route] = self.cost_before[route] = 0.0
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
    def violation_up_to(self, stop: int) -> float:
        # By the ordered rules, of the part of a route that ends at this customer.
        return counted(self.paths.violation(self.prefix[stop], 0))

    @compiled(inline=True)
    def _arc(self, route: int, before: int, after: int) -> float:
        # The depot's row stays in the processor's cache, and its column would not.
        return self.network.cost_into(0, before) if after == 0 else self.network.cost(before, after)

    @compiled(inline=True)
    def connect(self, route: int, before: int, after: int) -> float:
        cost = self._arc(route, before, after)
        if before == 0:
            self.first[route], self.cost_before[route] = after, cost
        else:
            self.next[before], self.cost_after[before] = after, cost
        if after == 0:
            self.last[route] = before
        else:
            self.previous[after] = before
        return cost

    @compiled
    def gap_cost(self, route: int, before: int) -> Any:
        """The cost of the arc that follows `before` in this route."""
        return self.cost_before[route] if before == 0 else self.cost_after[before]

    @compiled(inline=True)
    def _cut(self, route: int, before: int, after: int) -> None:
        """This arc is about to go."""

    @compiled
    def link(self, stop: int, route: int, before: int, after: int) -> None:
        """Put a customer into a position, leaving the summaries stale."""
        self._cut(route, before, after)
        cut = self.gap_cost(route, before)
        self.cost += self.connect(route, before, stop) + self.connect(route, stop, after) - cut
        self.route_of[stop] = route
        if self.size[route] == 0:
            self.used += 1
        self.size[route] += 1

    @compiled
    def unlink(self, stop: int) -> None:
        """Take a customer out, leaving the summaries stale."""
        # An index that is known not to be negative compiles to less.
        route, before = max(self.route_of[stop], 0), self.previous[stop]
        self._cut(route, stop, self.next[stop])
        self._cut(route, before, stop)
        cut = self.gap_cost(route, before) + self.cost_after[stop]
        self.cost += self.connect(route, before, self.next[stop]) - cut
        self.route_of[stop] = -1
        self.size[route] -= 1
        if self.size[route] == 0:
            self.used -= 1

    @compiled
    def refresh(self, route: int) -> None:
        """Work out a route's summaries and violation anew."""
        load, stop = self.loads.stop(0), self.first[route]
        while self.loads.present and stop != 0:
            load = self.join_loads(load, self.loads.stop(stop))
            stop = self.next[stop]
        self.route_load[route] = load
        self._summarise(route, self.first[route], self.last[route])

    @compiled(inline=True)
    def remember(self, route: int) -> None:
        """Note a fresh route's state, for `recall`."""
        self._remembered_load[route] = self.route_load[route]

    @compiled(inline=True)
    def recall(self, route: int) -> None:
        """`refresh` a route that is again as it was remembered: O(1) with no ordered constraint."""
        self.route_load[route] = self._remembered_load[route]
        self._summarise(route, self.first[route], self.last[route])

    @compiled
    def insert(self, stop: int, route: int, before: int, after: int) -> None:
        """Put a customer into a position of a fresh route, and keep it fresh."""
        self.link(stop, route, before, after)
        self.route_load[route] = self.join_loads(self.route_load[route], self.loads.stop(stop))
        self._summarise(route, stop, stop)

    @compiled
    def _summarise(self, route: int, forward: int, backward: int) -> None:
        """Redo the prefixes from one customer on and the suffixes from another back."""
        if self.size[route] == 0:
            self.violation[route] = 0.0
            return
        if self.paths.present:
            before, after = self.previous[forward], self.next[backward]
            prefix, suffix = self.prefix[before], self._suffix[after]
            while forward != 0:
                prefix = self.extended(prefix, before, forward)
                self.prefix[forward] = prefix
                before, forward = forward, self.next[forward]
            while backward != 0:
                leg = self.network.leg(backward, after)
                suffix = self.paths.join(self.paths.stop(backward), suffix, leg)
                self._suffix[backward] = suffix
                after, backward = backward, self.previous[backward]
        self._judge(route, self.last[route], 0)

    @compiled(inline=True)
    def _judge(self, route: int, before: int, after: int) -> None:
        """By the prefix and the suffix that meet at this arc."""
        violation = self.load_violation_in(route, self.route_load[route])
        violation += self._whole_violation(route, 0, 0)
        self.violation[route] = violation + self.joined_violation(
            self.prefix[before], before, after
        )

    @compiled(inline=True)
    def load_violation_with(self, stop: int, route: int) -> float:
        """The route's order-free violation with this customer added, in whichever position."""
        load = self.join_loads(self.route_load[route], self.loads.stop(stop))
        return self.load_violation_in(route, load)

    @compiled(inline=True)
    def load_violation_in(self, route: int, load: Any) -> float:
        # A subclass may judge each route's load by a measure of its own.
        return self.load_violation_of(load)

    @compiled(inline=True)
    def path_violation_with(self, stop: int, route: int, before: int, after: int) -> float:
        """The rest of the route's violation with this customer in this position."""
        return self._violation_between(stop, route, before, after)

    @compiled(inline=True)
    def _violation_between(self, stop: int, route: int, before: int, after: int) -> float:
        path = self.extended(self.prefix[before], before, stop)
        return self.joined_violation(path, stop, after) + self._whole_violation(route, before, stop)

    @compiled(inline=True)
    def spliced_violation(self, before: int, after: int) -> float:
        # By the ordered rules, of one route up to a stop, and then of another from a stop on.
        return self.joined_violation(self.prefix[before], before, after)

    @compiled(inline=True)
    def end(self, route: int) -> RouteEnd:
        """The end of a route, for `fits`."""
        last = self.last[route]
        return RouteEnd(route, last, self.route_load[route], self.prefix[last])

    @compiled(inline=True)
    def fits(self, end: RouteEnd, stop: int) -> bool:
        """Whether a route is feasible with this customer as its last."""
        load = self.join_loads(end.load, self.loads.stop(stop))
        path = self.extended(end.path, end.stop, stop)
        holds = (self.loads.violation(load, 0) <= 0) & (self.joined_violation(path, stop, 0) == 0)
        return holds and self._whole_violation(end.route, end.stop, stop) == 0

    @compiled(inline=True)
    def append(self, stop: int, route: int) -> None:
        """Add a last customer in O(1). `refresh` the route before any other kind of edit."""
        end = self.end(route)
        self.link(stop, route, end.stop, 0)
        load = self.route_load[route] = self.join_loads(end.load, self.loads.stop(stop))
        path = self.prefix[stop] = self.extended(end.path, end.stop, stop)
        violation = self.load_violation_of(load) + self._whole_violation(route, 0, 0)
        self.violation[route] = violation + self.joined_violation(path, stop, 0)

    @compiled(inline=True)
    def join_loads(self, left: Any, right: Any) -> Any:
        return self.loads.join(left, right, Leg(0, 0, 0.0, 0.0))

    @compiled(inline=True)
    def load_violation_of(self, load: Any) -> float:
        return counted(self.loads.violation(load, 0))

    @compiled(inline=True)
    def has_room_for(self, load: Any) -> bool:
        return self.load_violation_of(load) == 0

    @compiled(inline=True)
    def extended(self, path: Any, last: int, stop: int) -> Any:
        return self.paths.join(path, self.paths.stop(stop), self.network.leg(last, stop))

    @compiled(inline=True)
    def joined_violation(self, path: Any, last: int, rest: int) -> float:
        # Of a path that goes on along the existing route from the stop `rest`.
        whole = self.paths.join(path, self._suffix[rest], self.network.leg(last, rest))
        return self.path_violation_of(whole)

    @compiled(inline=True)
    def path_violation_of(self, path: Any) -> float:
        return self.weighted(counted(self.paths.violation(path, 0)))

    @compiled(inline=True)
    def weighted(self, path_violation: float) -> float:
        # A subclass may weigh the ordered rules against the loads.
        return path_violation

    @compiled(inline=True)
    def _whole_violation(self, route: int, before: int, added: int) -> float:
        """By the functions of a whole route, with a customer added after `before` unless 0."""
        if not self.whole.present:
            return 0.0
        count, last, stop = 0, 0, self.first[route]
        while True:
            if added != 0 and last == before:
                self._listed[count] = added
                count += 1
            if stop == 0:
                return counted(self.whole(self._listed[:count]))
            self._listed[count] = stop
            count, last, stop = count + 1, stop, self.next[stop]


def tour_of(routes: Iterable[Iterable[int]]) -> Array:
    """Routes in the form of `Solution.tour`."""
    stops = [0]
    for route in routes:
        stops.extend(route)
        if stops[-1] != 0:
            stops.append(0)
    return np.array(stops, np.uint32)
