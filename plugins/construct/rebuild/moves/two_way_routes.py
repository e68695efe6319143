"""A copy of the routes that can be read in either direction, for local moves.

A direction is called a way: 0 is forwards along a route, and 1 is backwards.
"""

from typing import Any, NamedTuple

import numpy as np

from antloom import Array, Search, Struct, Table, Trait, compiled
from antloom.plugins.construct.rebuild.trials.relaxed import RelaxedRoutes
from antloom.plugins.construct.rebuild.trials.trial import Trial


class Joint(NamedTuple):
    """The stops around a new arc from customer `u` to `v`, where `v` is 0 at an end of `v_route`.

    The edit removes the arcs from `u` to `a` and from `v` to `b`, where `a` follows `u` in `u_way`
    and `b` follows `v` in `v_way`. The moved string runs from `u`, away from `a`, to `e`, and `f`
    comes next. A second string may run from `b`, away from `v`, to `x`, and `h` comes next.
    """

    u: Any
    u_way: Any
    a: Any
    u_route: Any
    v: Any
    v_way: Any
    b: Any
    v_route: Any


class TwoWayRoutes(Struct):
    """The routes that local moves edit. Each edit rewrites the routes that it changes.

    If the two ways of a `Joint` differ, the string that starts at `u` keeps its direction.

    If the cost depends on more than arcs and loads, an edit is first made in the `Routes`, which
    evaluate it exactly. It is undone there unless it adds less than `allowed`.
    """

    is_checked: Trait
    has_surcharge: Trait
    trial: Trial
    allowed: float
    unit: Array  # for each route, the cost per unit of length, including cost terms
    half_fixed: Array
    routes: RelaxedRoutes
    penalty: float
    value: float  # the cost plus the penalties
    used: int
    beside: Array  # for each customer and way, the next stop
    gap: Array  # for each customer and way, the cost of the arc to the next stop
    count: Array  # for each customer and way, the number of customers from it to the depot
    _part: Table  # the load of the customers that `count` counts
    _turning: Array  # the extra cost of driving that part of the route in reverse
    route_of: Array
    ends: Array  # for each route and way, its first customer
    charge: Array
    price: Array  # for each route, the marginal penalty for one more customer
    _value_of: Array
    _listed: Array
    _in_direction: Array

    def __init__(self, search: Search, trial: Trial) -> None:
        n, routes = search.network.size, trial.routes
        has_surcharge = routes.has_types or routes.has_terms
        super().__init__(
            is_checked=has_surcharge or routes.paths.present or routes.has_whole,
            has_surcharge=has_surcharge,
            trial=trial,
            allowed=0.0,
            unit=np.ones(n + 1),
            half_fixed=np.zeros(n + 1),
            routes=routes,
            penalty=0.0,
            value=0.0,
            used=0,
            beside=np.zeros((n, 2), np.uint32),
            gap=np.zeros((n, 2)),
            count=np.zeros((n, 2), np.int32),
            _part=Table(search.constraints.load_example, 2 * n),
            _turning=np.zeros((n, 2)),
            route_of=np.zeros(n, np.uint32),
            ends=np.zeros((n + 1, 2), np.uint32),
            charge=np.zeros(n + 1),
            price=np.zeros(n + 1),
            _value_of=np.zeros(n + 1),
            _in_direction=np.zeros(n + 1, np.uint32),
            _listed=np.zeros(n + 1, np.uint32),
        )

    @compiled(inline=True)
    def assert_shapes(self) -> None:
        """Tell the compiler the array shapes, which saves multiplications and registers."""
        assert self.beside.shape[1] == self.gap.shape[1] == self.count.shape[1] == 2
        assert self.ends.shape[1] == self._turning.shape[1] == 2

    @compiled
    def take(self, penalty: float) -> None:
        routes = self.routes
        routes.empty_route()  # so that an edit can open one
        self.penalty, self.value = penalty, 0.0
        self._part[0] = self._part[1] = routes.loads.stop(0)
        for route in range(routes.slots):
            self._value_of[route] = 0.0
            if self.has_surcharge:
                self.measure(route)
            self._write(np.uint32(route), 0, routes.write_route(route, self._listed, 0, 0), 0)
        self.used = routes.used

    @compiled
    def give_back(self) -> None:
        if not self.is_checked:
            for route in range(self.routes.slots):
                self._restore(route)

    @compiled
    def measure(self, route: Any) -> None:
        routes, types, vehicle = self.routes, self.routes.types, self.routes.type_of(route)
        self.unit[route] = types.distance_cost[vehicle] if routes.has_types else 1.0
        self.half_fixed[route] = types.fixed_cost[vehicle] / 2 if routes.has_types else 0.0
        if routes.size[route] > 0 and routes.length[route] > 0:
            self.unit[route] += routes.terms[route] / routes.length[route]

    @compiled(inline=True)
    def arc(self, route: Any, way: Any, i: Any, j: Any) -> float:
        """Return the cost of the arc from `i` to `j` in a route that is read in direction `way`."""
        i, j = j if way else i, i if way else j
        if not self.has_surcharge:
            return self.routes.network.cost(i, j)
        fixed = self.half_fixed[route] if (i == 0) != (j == 0) else 0.0
        return float(self.unit[route] * self.routes.arc(route, i, j) + fixed)

    @compiled
    def _check(self, route: Any, start: int, end: int, way: Any) -> float:
        """Make the edit in the `Routes`. Return the rise in the route's value."""
        routes, stops = self.routes, self._in_direction[: end - start]
        for k in range(end - start):
            stops[k] = self._listed[end - 1 - k if way else start + k]
        routes.rewrite(route, stops)
        cost = routes.length[route] + routes.surcharge[route]
        return float(cost + self.penalty * routes.violation[route] - self._value_of[route])

    @compiled
    def _restore(self, route: Any) -> None:
        count = self._list(0, self.ends[route, 0], 0, np.uint32(0))
        self.routes.rewrite(route, self._listed[:count])

    @compiled(inline=True)
    def _reorder(self, route: Any, count: int, way: Any) -> None:
        if self.is_checked and not self._check(route, 0, count, way) < self.allowed:
            self._restore(route)
        else:
            self._write(route, 0, count, way)

    @compiled(inline=True)
    def load_from(self, stop: Any, way: Any) -> Any:
        return self._part[2 * stop + way]

    @compiled
    def exchange(self, at: Joint, e: Any, x: Any, is_turned: bool, swaps_routes: bool) -> None:
        """Swap the string from `u` to `e` with that from `b` to `x`, which is empty if `x` is 0."""
        back, v_way, depot = at.u_way ^ 1, at.v_way, np.uint32(0)
        count = self._list(0, self.ends[at.u_route, back] if at.a else depot, back, at.a)
        if x != 0 and is_turned:
            count = self._list(count, x, v_way ^ 1, at.b)
        elif x != 0:
            count = self._list(count, at.b, v_way, x)
        middle = self._list(count, self.beside[e, back], back, depot)
        count = self._list(middle, self.ends[at.v_route, v_way] if at.v else depot, v_way, at.v)
        count = self._list(count, at.u, back, e)
        count = self._list(count, self.beside[x, v_way] if x else at.b, v_way, depot)
        one, other = (at.v_route, at.u_route) if swaps_routes else (at.u_route, at.v_route)
        if self.is_checked:
            rise = self._check(one, 0, middle, back) + self._check(other, middle, count, v_way)
            if not rise < self.allowed or self.trial.is_short_of_routes():
                self._restore(one)
                self._restore(other)
                return
        self._write(one, 0, middle, back)
        self._write(other, middle, count, v_way)

    @compiled
    def reverse(self, at: Joint) -> None:
        """Reverse the segment between `u` and `v`, which are in the same route (2-opt)."""
        way, depot = at.u_way, np.uint32(0)
        first, last = self._in_order(at)
        start = self.ends[at.u_route, way]
        count = self._list(0, start if first else depot, way, first)
        count = self._list(count, last, way ^ 1, self.beside[first, way] if first else start)
        count = self._list(count, self.beside[last, way], way, depot)
        self._reorder(at.u_route, count, way)

    @compiled(inline=True)
    def _in_order(self, at: Joint) -> tuple[Any, Any]:
        """Return `u` and `v`, which are in the same route, in their order along `u_way`."""
        back = at.u_way ^ 1
        return (at.u, at.v) if self.count[at.u, back] < self.count[at.v, back] else (at.v, at.u)

    @compiled
    def relocate(self, at: Joint, e: Any) -> None:
        """Move the string from `u` to `e` so that it lies between `v` and `b` (or-opt)."""
        way, back, count = at.v_way, at.u_way ^ 1, 0
        first, last = (e, at.u) if way == at.u_way else (at.u, e)
        stop = self.ends[at.u_route, way]
        if at.v == 0:
            count = self._list(0, at.u, back, e)
        while stop != 0:
            if stop == first:
                stop = last
            else:
                self._listed[count] = stop
                count += 1
                if stop == at.v:
                    count = self._list(count, at.u, back, e)
            stop = self.beside[stop, way]
        self._reorder(at.u_route, count, way)

    @compiled(inline=True)
    def reversal_turning(self, at: Joint) -> float:
        """Return a reversal's extra cost, beyond the arcs from `v` to `u` and from `b` to `a`."""
        route, way = at.u_route, at.u_way
        if self.routes.network.symmetric:
            return 0.0
        if self._in_order(at)[0] == at.v:
            return self.turning(at.b, at.u, way)
        more = self.arc(route, way, at.u, at.v) - self.arc(route, way, at.v, at.u)
        more += self.arc(route, way, at.a, at.b) - self.arc(route, way, at.b, at.a)
        return self.turning(at.a, at.v, way) + more

    @compiled
    def _list(self, count: int, stop: Any, way: Any, last: Any) -> int:
        """Append the customers from `stop` to `last`, or to the depot, to `_listed`.

        Nothing is appended if `stop` is 0. Return the new length of the list.
        """
        while stop != 0:
            self._listed[count] = stop
            count += 1
            if stop == last:
                break
            stop = self.beside[stop, way]
        return count

    @compiled
    def _write(self, route: Any, start: int, end: int, way: Any) -> None:
        """Replace the route by `_listed[start:end]`, which is in direction `way`."""
        self.assert_shapes()
        routes, network, back = self.routes, self.routes.network, way ^ 1
        self.used += int(end > start) - int(self.ends[route, 0] != 0)
        head = tail = routes.loads.stop(0)
        before: Any = np.uint32(0)
        cost = 0.0
        for k in range(end - start):
            stop, other = self._listed[start + k], self._listed[end - 1 - k]
            gap = self.arc(route, way, before, stop)
            self.beside[before, way], self.beside[stop, back] = stop, before
            self.gap[before, way] = self.gap[stop, back] = gap
            head = self._part[2 * stop + back] = routes.join_loads(head, routes.loads.stop(stop))
            tail = self._part[2 * other + way] = routes.join_loads(tail, routes.loads.stop(other))
            self.count[stop, back] = self.count[other, way] = k + 1
            self.route_of[stop], before, cost = route, stop, cost + gap
        self.ends[route, way] = self._listed[start] if before else 0
        self.ends[route, back] = before
        self.gap[before, way] = self.arc(route, way, before, 0)
        self.beside[before, way] = self.beside[0, way] = 0
        if not network.symmetric:
            self._sum_turning(route)
        violation = routes.load_violation_in(route, head)
        broken = routes.violation[route] if self.is_checked else violation
        self.charge[route] = self.penalty * broken
        self.price[route] = 2 * self.penalty * np.sqrt(violation) if routes.is_relaxed else 0.0
        cost += self.gap[before, way]
        if self.has_surcharge:
            cost = routes.length[route] + routes.surcharge[route]
        cost += self.charge[route]
        self.value += cost - self._value_of[route]
        self._value_of[route] = cost

    @compiled
    def _sum_turning(self, route: Any) -> None:
        for way in range(2):
            before: Any = np.uint32(0)
            stop, more = self.ends[route, way], 0.0
            while stop != 0:
                more += self.arc(route, way, stop, before) - self.gap[stop, way ^ 1]
                self._turning[stop, way ^ 1] = more
                before, stop = stop, self.beside[stop, way]

    @compiled(inline=True)
    def turning(self, first: Any, last: Any, way: Any) -> float:
        """Return the extra cost of reversing the stops from `first` to `last`, or to the depot."""
        return float(self._turning[first, way] - self._turning[last, way])

    # A subclass can override these methods to reject an edit faster than `_check` can.

    @compiled(inline=True)
    def tails_fit(self, at: Joint, slack: float) -> bool:
        return True

    @compiled(inline=True)
    def strings_fit(self, at: Joint, e: Any, x: Any, is_turned: bool, slack: float) -> bool:
        return True

    @compiled(inline=True)
    def reversal_fits(self, at: Joint, slack: float) -> bool:
        return True

    @compiled(inline=True)
    def relocation_fits(self, at: Joint, e: Any, slack: float) -> bool:
        return True
