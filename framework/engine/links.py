"""The first layer of `Routes`: the routes as linked lists, with the cost of each arc."""

from typing import Any

from antloom.engine.arrays import Array
from antloom.engine.fleet import Fleet
from antloom.engine.network import Network
from antloom.jit.function import compiled
from antloom.jit.struct import Struct, Trait


class Links(Struct):
    has_types: Trait
    network: Network
    types: Fleet
    next: Array
    previous: Array
    route_of: Array
    cost_after: Array
    first: Array
    last: Array
    size: Array
    cost_before: Array
    vehicle: Array
    slots: int
    _listed: Array

    @compiled(inline=True)
    def type_of(self, route: int) -> int:
        """The vehicle type of a route."""
        return int(self.vehicle[route]) if self.has_types else 0

    @compiled(inline=True)
    def arc(self, route: int, before: int, after: int) -> float:
        """The amount that the arc from `before` to `after` adds to this route's `length`."""
        network = self.network
        if self.has_types:
            is_none = before == 0 and after == 0
            return 0.0 if is_none else network.length_of(self.vehicle[route], before, after)
        # `cost_into` reads the depot's arcs from one row, which stays in the processor's cache. A
        # column of the matrix would not.
        return network.cost_into(0, before) if after == 0 else network.cost(before, after)

    @compiled(inline=True)
    def connect(self, route: int, before: int, after: int) -> float:
        cost = self.arc(route, before, after)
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
    def after(self, route: int, before: int) -> Any:
        """The stop that follows `before` in this route."""
        return self.next[before] if before else self.first[route]

    @compiled
    def write(self, tour: Array) -> int:
        """Write the routes into `tour` in the form of `Solution.typed_tour`; return its length."""
        length = 0
        for route in range(self.slots):
            if self.size[route] > 0:
                tour[length] = self.network.size + self.vehicle[route] if self.has_types else 0
                length += 1 + self.write_route(route, tour[length + 1 :], 0, 0)
        tour[length] = 0
        return length + 1

    @compiled
    def write_route(self, route: int, stops: Array, before: int, added: int) -> int:
        """Write a route's stops into `stops`, and return how many were written.

        Unless `added` is 0, that stop is written too, directly after `before`. The route itself
        does not change.
        """
        count, last, stop = 0, 0, self.first[route]
        while True:
            if added != 0 and last == before:
                stops[count] = added
                count += 1
            if stop == 0:
                return count
            stops[count] = stop
            count, last, stop = count + 1, stop, self.next[stop]

    @compiled(inline=True)
    def stops_of(self, route: int) -> Array:
        """A route's stops, in a shared buffer that the next method call may overwrite."""
        return self._listed[: self.write_route(route, self._listed, 0, 0)]
