"""Describes any local-search move as new routes that are made from pieces of the current ones."""

from typing import Any

import numpy as np

from antloom.engine.arrays import Array, stop_array
from antloom.engine.constraints import Verdict
from antloom.engine.context import Context
from antloom.engine.network import Network
from antloom.engine.routes import Routes
from antloom.engine.verdicts import both
from antloom.jit.function import compiled
from antloom.jit.struct import Struct, Table

MAX_PIECES = 256
_VIOLATION_NOISE = 1e-6


class Move(Struct):
    """Plans a local-search move on its `routes`, evaluates it, and applies it.

    To plan a move, call `begin`. Then, for each route that changes, call `rebuild` and add the
    route's new pieces in order with `piece`, `head` and `tail`. A piece is a segment of a current
    route. Every customer of the changed routes must be in exactly one piece.

    Computing the cost of a piece takes O(1), also on asymmetric data, unless
    `network.has_own_lengths` is set. Checking the constraints takes O(1) for the head or tail of a
    route, and linear time for any other piece.

    With vehicle types, a route that breaks a rule may change to a sibling type (see `Fleet`) that
    has an unused vehicle. A new route gets the cheapest type.

    Attributes:
        routes: The solution being edited. Change it only through `load` and `apply`.
        position: For each customer, its index in its route, from 0.
        changed_at: For each route, the value of `moves` when it last changed.
        moves: A counter that increases with every change.
        penalty: The cost that `gain` gives to a unit of violation. By default it outweighs any
            other cost.
        reversible: Whether every route is as good as its reverse.
    """

    routes: Routes
    network: Network
    position: Array
    changed_at: Array
    moves: int
    penalty: float
    reversible: bool
    _forward: Array  # the cost from the route's first customer to this one
    _backward: Array  # the cost of driving that segment in reverse
    _load_before: Table  # the order-free summary up to and including the customer
    _load_after: Table
    _planned: int
    _targets: Array
    _types: Array
    _bounds: Array  # route k has the pieces from _bounds[k] to _bounds[k + 1]
    _starts: Array
    _ends: Array
    _listed: Array

    def __init__(self, search: Context, **more: Any) -> None:
        network, constraints = search.network, search.constraints
        n = network.size
        longest = network.blocked if np.isfinite(network.blocked) else n * network.reach
        fixed_cost = max(kind.fixed_cost for kind in search.problem.vehicle_types)
        super().__init__(
            routes=Routes(search),
            network=network,
            position=np.zeros(n, np.int32),
            changed_at=np.zeros(n + 1, np.int64),
            moves=0,
            penalty=1e4 * (longest * network.price + fixed_cost),
            reversible=constraints.reversible,
            _forward=np.zeros(n),
            _backward=np.zeros(n),
            _load_before=Table(constraints.load_example, n),
            _load_after=Table(constraints.load_example, n),
            _planned=0,
            _targets=np.zeros(MAX_PIECES, np.int64),
            _types=np.zeros(MAX_PIECES, np.int64),
            _bounds=np.zeros(MAX_PIECES + 1, np.int64),
            _starts=stop_array(MAX_PIECES),
            _ends=stop_array(MAX_PIECES),
            _listed=stop_array(2 * n + MAX_PIECES),
            **more,
        )

    @compiled
    def load(self, tour: Array) -> None:
        """Start from the routes of a `Solution.typed_tour`."""
        self.routes.load(tour)
        self._load_before[0] = self._load_after[0] = self.routes.loads.stop(0)
        self.moves += 1
        for route in range(self.routes.slots):
            self._index(route)

    @compiled
    def _index(self, route: int) -> None:
        routes = self.routes
        self.changed_at[route] = self.moves
        stop, position, forward, backward = routes.first[route], 0, 0.0, 0.0
        load = routes.loads.stop(0)
        while stop != 0:
            load = self._load_before[stop] = routes.load_with(load, stop)
            self.position[stop] = position
            self._forward[stop], self._backward[stop] = forward, backward
            forward += routes.cost_after[stop]
            backward += self.network.cost_into(stop, routes.next[stop])
            stop, position = routes.next[stop], position + 1
        stop, load = routes.last[route], routes.loads.stop(0)
        while routes.loads.present and stop != 0:
            load = self._load_after[stop] = routes.load_with(load, stop)
            stop = routes.previous[stop]

    @compiled(inline=True)
    def load_violation_instead(self, stop: int, replacement: int) -> float:
        """The order-free violation of a customer's route if `replacement` takes its place.

        A `replacement` of 0 only removes the customer. With vehicle types the result is always 0.
        """
        routes = self.routes
        if routes.has_types:
            return 0.0  # another type may have room, which only `gain` can tell
        before = self._load_before[routes.previous[stop]]
        load = routes.join_loads(before, self._load_after[routes.next[stop]])
        return routes.load_violation_of(routes.load_with(load, replacement))

    @compiled(inline=True)
    def slack(self, route: int) -> float:
        """An upper bound on what a move can gain on this route, apart from shorter arcs.

        Such a gain comes, for example, from removing a violation.
        """
        routes = self.routes
        slack = self.penalty * routes.violation[route]
        if routes.has_types:
            discount = max(0.0, 1 - routes.types.least_distance_cost) * routes.length[route]
            slack += routes.surcharge[route] + discount
        return float(slack)

    @compiled
    def begin(self) -> None:
        """Start planning a new move, and discard the previous plan."""
        self._planned = 0

    @compiled
    def rebuild(self, route: int) -> None:
        """Start the new contents of this route. The pieces added next belong to it."""
        k = self._planned
        self._targets[k], self._bounds[k + 1] = route, self._bounds[k]
        self._planned = k + 1

    @compiled
    def piece(self, start: int, end: int) -> None:
        """Add the segment between two customers of one route, driven from `start` to `end`.

        The segment is reversed if `end` is before `start` in the current route. Nothing is added if
        either is 0.
        """
        if start != 0 and end != 0:
            k = self._bounds[self._planned]
            self._starts[k], self._ends[k] = start, end
            self._bounds[self._planned] = k + 1

    @compiled
    def head(self, end: int) -> None:
        """Add the segment from the first customer of a route up to and including `end`."""
        if end != 0:
            self.piece(self.routes.first[self.routes.route_of[end]], end)

    @compiled
    def tail(self, start: int) -> None:
        """Add the segment from `start` to the last customer of its route."""
        if start != 0:
            self.piece(start, self.routes.last[self.routes.route_of[start]])

    @compiled
    def orient(self) -> None:
        """Reverse each planned route that is better in the other direction.

        Without vehicle types, it tries only routes that have a reversed or a one-customer piece.
        """
        for k in range(0 if self.reversible else self._planned):
            reversed_pieces = 0
            for piece in range(self._bounds[k], self._bounds[k + 1]):
                start, end = self._starts[piece], self._ends[piece]
                reversed_pieces += int(self.position[start] >= self.position[end])
            if reversed_pieces > 0 or self.routes.has_types:
                violation, cost = self._assess(k)
                self._turn_round(k)
                turned_violation, turned_cost = self._assess(k)
                if turned_cost - cost >= self._worth(violation - turned_violation):
                    self._turn_round(k)

    @compiled
    def _turn_round(self, k: int) -> None:
        low, high = self._bounds[k], self._bounds[k + 1] - 1
        for step in range(high - low + 1):
            a, b = low + step, high - step
            self._starts[a], self._ends[b] = self._ends[b], self._starts[a]

    @compiled
    def most_relief(self) -> float:
        """An upper bound on what the planned move can gain, apart from shorter arcs.

        It does not evaluate the ordered rules.
        """
        relief = 0.0
        for k in range(self._planned):
            route = self._targets[k]
            if self.routes.has_types:
                relief += self.slack(route)
            else:
                relief += self.routes.violation[route] - self._load_verdict(k, 0).violation
        return relief if self.routes.has_types else self._worth(relief)

    @compiled
    def cost_change(self) -> float:
        """The increase in cost that the planned move would cause."""
        change = 0.0
        for k in range(self._planned):
            cost = self._assess(k)[1] if self.routes.has_types else self._length(k, 0)
            change += cost - self._present_cost(k)
        return change

    @compiled
    def gain(self, floor: float) -> float:
        """The planned move's decrease in cost plus penalty, or -inf if it is not above `floor`."""
        routes, relief, saving, used = self.routes, 0.0, 0.0, self.routes.used
        for k in range(self._planned):
            relief += routes.violation[self._targets[k]]
            saving -= self._least_cost(k) - self._present_cost(k)
            used += int(self._bounds[k] < self._bounds[k + 1]) - (routes.size[self._targets[k]] > 0)
        if routes.has_types:
            fewest = routes.types.min_vehicles
            relief += max(0, fewest - routes.used) - max(0, fewest - used)
        for k in range(self._planned):
            if saving + self._worth(relief) <= floor:
                break
            if routes.has_types:
                violation, cost = self._assess(k)
                saving, relief = saving + self._least_cost(k) - cost, relief - violation
            else:
                relief -= self._load_verdict(k, 0).violation
                if saving + self._worth(relief) > floor:
                    relief -= self._ordered_verdict(k, 0).violation
        gain = saving + self._worth(relief)
        return gain if gain > floor else -np.inf

    @compiled(inline=True)
    def _worth(self, relief: float) -> float:
        """Convert a decrease in violation to a gain in cost, ignoring very small changes.

        The large penalty would otherwise turn rounding noise into gains, and a search would cycle.
        """
        return self.penalty * relief if abs(relief) > _VIOLATION_NOISE else 0.0

    @compiled(inline=True)
    def _present_cost(self, k: int) -> float:
        routes, route = self.routes, self._targets[k]
        return float(routes.length[route] + (routes.surcharge[route] if routes.has_types else 0.0))

    @compiled(inline=True)
    def _least_cost(self, k: int) -> float:
        """A lower bound on the cost of the k-th planned route, over all vehicle types."""
        types, length = self.routes.types, self._length(k, -1)
        if self.routes.has_types and self._bounds[k] < self._bounds[k + 1]:
            return types.least_fixed_cost + types.least_distance_cost * length
        return length

    @compiled
    def _length(self, k: int, vehicle: int) -> float:
        """The length of the k-th planned route. A `vehicle` of -1 uses the nearest depots."""
        length, last = 0.0, 0
        for piece in range(self._bounds[k], self._bounds[k + 1]):
            start, end = self._starts[piece], self._ends[piece]
            length += self._arc(vehicle, last, start)
            if self.network.has_own_lengths:
                length += self._walked_length(vehicle, start, end)
            elif self.position[start] <= self.position[end]:
                length += self._forward[end] - self._forward[start]
            else:
                length += self._backward[start] - self._backward[end]
            last = end
        return length + self._arc(vehicle, last, 0)

    @compiled
    def _walked_length(self, vehicle: int, stop: int, end: int) -> float:
        length, ahead = 0.0, self.position[stop] <= self.position[end]
        while stop != end:
            following = self.routes.next[stop] if ahead else self.routes.previous[stop]
            length, stop = length + self._arc(vehicle, stop, following), following
        return length

    @compiled(inline=True)
    def _arc(self, vehicle: int, i: int, j: int) -> float:
        if self.routes.has_types and vehicle >= 0:
            return self.network.length_of(vehicle, i, j)
        return self.network.cost(i, j)

    @compiled
    def _assess(self, k: int) -> tuple[float, float]:
        """The violation and cost of the k-th planned route.

        With vehicle types it also chooses the route's type, so call it for the routes in order.
        """
        routes, route = self.routes, self._targets[k]
        # Only `orient` gets here, and the load is the same in either direction.
        if not routes.has_types:
            return self._ordered_verdict(k, 0).violation, self._length(k, 0)
        own = self._types[k] = routes.vehicle[route]
        if self._bounds[k] == self._bounds[k + 1]:
            return 0.0, 0.0
        surplus = 0.0
        if routes.size[route] == 0:
            own = self._types[k] = routes.cheapest_type(self._listed[: self._list(k, 0)], True)
            surplus = 0.0 if self._is_free(own, k) else 1.0
        best, vehicle = self._verdict(k, own), routes.types.sibling[own]
        is_broken = best.violation > 0
        while is_broken and vehicle != own:
            if self._is_free(vehicle, k):
                verdict = self._verdict(k, vehicle)
                if (verdict.violation, verdict.cost) < (best.violation, best.cost):
                    best, self._types[k], surplus = verdict, vehicle, 0.0
            vehicle = routes.types.sibling[vehicle]
        return best.violation + surplus, best.cost + routes.pressure(best.span)

    @compiled
    def _is_free(self, vehicle: int, k: int) -> bool:
        """Whether this type has a vehicle left once the first k planned routes have theirs."""
        routes, taken = self.routes, 0
        for earlier in range(k):
            route = self._targets[earlier]
            is_changed = routes.size[route] == 0 or routes.vehicle[route] != vehicle
            taken += int(self._types[earlier] == vehicle and is_changed)
        return bool(routes.in_use[vehicle] + taken < routes.types.count[vehicle])

    @compiled
    def _verdict(self, k: int, vehicle: int) -> Verdict:
        routes, types = self.routes, self.routes.types
        if routes.has_repeatable and types.is_barred_somewhere[vehicle]:
            return routes.assess(self._listed[: self._list(k, 0)], vehicle)
        cost = types.fixed_cost[vehicle] + types.distance_cost[vehicle] * self._length(k, vehicle)
        verdict = both(Verdict(0.0, cost, 0.0), self._ordered_verdict(k, vehicle))
        return both(verdict, self._load_verdict(k, vehicle))

    @compiled
    def _load_verdict(self, k: int, vehicle: int) -> Verdict:
        routes, low, high = self.routes, self._bounds[k], self._bounds[k + 1]
        if low == high:
            return Verdict(0.0, 0.0, 0.0)
        load = routes.route_load[self._targets[k]]
        if self._planned > 1:  # within one route the customers stay the same
            load = routes.loads.stop(0)
            for piece in range(low, high):
                load = routes.join_loads(load, self._load(self._starts[piece], self._ends[piece]))
        return routes.load_verdict(load, vehicle)

    @compiled
    def _ordered_verdict(self, k: int, vehicle: int) -> Verdict:
        routes, verdict = self.routes, Verdict(0.0, 0.0, 0.0)
        if self._bounds[k] == self._bounds[k + 1]:
            return verdict
        if routes.paths.present:
            verdict = self._path_verdict(self._bounds[k], self._bounds[k + 1], vehicle)
        if routes.has_whole:
            verdict = both(verdict, routes.whole_verdict(self._listed[: self._list(k, 0)], vehicle))
        return verdict

    @compiled
    def _load(self, start: int, end: int) -> Any:
        routes = self.routes
        if self.position[start] > self.position[end]:
            start, end = end, start
        if routes.previous[start] == 0:
            return self._load_before[end]
        if routes.next[end] == 0:
            return self._load_after[start]
        load = routes.load_with(routes.loads.stop(0), start)
        while start != end:
            start = routes.next[start]
            load = routes.load_with(load, start)
        return load

    @compiled
    def _path_verdict(self, low: int, high: int, vehicle: int) -> Verdict:
        routes, kin = self.routes, self.routes.types.kin
        path, last = routes.head(vehicle, 0), 0
        for piece in range(low, high):
            stop, end = self._starts[piece], self._ends[piece]
            ahead = is_kept = self.position[stop] <= self.position[end]
            if routes.has_types:  # stored summaries are valid only for the same depots and speed
                is_kept &= kin[routes.vehicle[routes.route_of[stop]]] == kin[vehicle]
            if is_kept and piece == low and routes.previous[stop] == 0:
                path, last = routes.head(vehicle, end), end
            elif is_kept and piece == high - 1 and routes.next[end] == 0:
                return routes.closed(path, vehicle, last, stop)
            while last != end:
                path, last = routes.onward(path, vehicle, last, stop), stop
                stop = routes.next[stop] if ahead else routes.previous[stop]
        return routes.closed(path, vehicle, last, 0)

    @compiled
    def _list(self, k: int, count: int) -> int:
        """Write a planned route into `_listed` from `count` on, and return the new count."""
        for piece in range(self._bounds[k], self._bounds[k + 1]):
            stop, end = self._starts[piece], self._ends[piece]
            ahead = self.position[stop] <= self.position[end]
            for _ in range(abs(self.position[end] - self.position[stop]) + 1):
                self._listed[count] = stop
                count += 1
                stop = self.routes.next[stop] if ahead else self.routes.previous[stop]
        return count

    @compiled
    def apply(self) -> None:
        """Apply the planned move to `routes`."""
        routes, count = self.routes, 0
        if routes.has_types:
            self.cost_change()  # called because it also chooses the vehicle types
        for k in range(self._planned):
            count = self._list(k, count) + 1
            self._listed[count - 1] = 0
        self.moves += 1
        start = 0
        for k in range(self._planned):
            route, end = self._targets[k], start
            while self._listed[end] != 0:
                end += 1
            if routes.has_types and routes.vehicle[route] != self._types[k]:
                routes.rewrite(route, self._listed[:0])
                routes.assign(route, self._types[k])
            routes.rewrite(route, self._listed[start:end])
            self._index(route)
            start = end + 1
