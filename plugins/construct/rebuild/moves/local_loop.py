"""The compiled loop of local moves. Dozens of them take as long as one ruin-and-recreate move."""

from typing import Any

import numpy as np

from antloom import Array, Bound, Network, Random, Struct, Table, compiled
from antloom.plugins.construct.rebuild.annealing import Worker
from antloom.plugins.construct.rebuild.moves.ordered_routes import OrderedRoutes
from antloom.plugins.construct.rebuild.moves.two_way_routes import Joint, TwoWayRoutes
from antloom.plugins.construct.rebuild.trials.relaxed import RelaxedRoutes
from antloom.plugins.construct.rebuild.trials.trial import Trial

# The most stops in the moved string, and in the one swapped for it.
_LONGEST, _LONGEST_RETURNED = 3, 2
_BLOCK = 64  # customers per block; their indices are close, so their arcs stay in the cache
_DRAWS = 256  # each choice takes one byte of a random number
# Out of _DRAWS: the draws that join a customer to the depot, and those that may stay within one
# route.
_AT_DEPOT, _WITHIN = 8, 205


class LocalLoop(Struct):
    """Makes 2-opt, or-opt, 2-opt* and cross-exchange moves. `Joint` explains the stops' names."""

    network: Network
    trial: Trial
    routes: RelaxedRoutes
    copy: TwoWayRoutes
    accept: Bound
    random: Random
    stop_factors: Array
    _rank: Array  # maps a random byte to a neighbour's rank; near neighbours are more likely
    _near_cost: Array  # the costs of the arcs from each stop's neighbours, then of those to them
    _outward: int  # the column of `_near_cost` at which the arcs to the neighbours begin
    _leeway: Array
    _drawn: Table

    def __init__(self, worker: Worker, neighbours: int, leeway: float) -> None:
        search, routes = worker.search, worker.trial.routes
        network, distance = search.network, search.problem.distance
        quantiles = (np.arange(_DRAWS) + 0.5) / _DRAWS
        stops = np.arange(network.size)[:, None]
        near = network.neighbours[: network.size, :neighbours]
        near_cost = distance(stops, near)
        if not network.symmetric:
            near_cost = np.hstack([distance(near, stops), near_cost])
        super().__init__(
            network=network,
            trial=worker.trial,
            routes=routes,
            copy=(OrderedRoutes if worker.profile.has_windows else TwoWayRoutes)(
                search, worker.trial
            ),
            accept=worker.accept,
            random=worker.random,
            stop_factors=worker.stop_factors,
            _rank=(near.shape[1] * quantiles**2).astype(np.uint8),
            _near_cost=(network.price * near_cost)
            .clip(max=np.finfo(np.float32).max)
            .astype(np.float32),
            _outward=near_cost.shape[1] - near.shape[1],
            _leeway=-leeway * np.log(quantiles),
            _drawn=Table((np.uint32(0),) * 3, _BLOCK),
        )

    @compiled
    def run(self, sweeps: int, temperature: float, customers: Array) -> tuple[int, bool]:
        """Draw one move per customer in each sweep.

        Return the number of moves made, and whether the result is a new best solution.
        """
        trial, copy, made = self.trial, self.copy, 0
        copy.assert_shapes()
        copy.take(trial.penalty)
        for start in range(0, len(customers), _BLOCK):
            for _ in range(sweeps):
                for k in range(self._draw(customers[start : start + _BLOCK], temperature)):
                    (u, v, ways), former = self._drawn[k], copy.value
                    self._try(u, v, ways, temperature)
                    made += int(copy.value != former)
        copy.give_back()
        trial.take_stock()
        return made, trial.broken == 0 and trial.note_if_best()

    @compiled
    def _draw(self, block: Array, temperature: float) -> int:
        """Draw a move for each customer of the block into `_drawn`, and return how many are kept.

        A move is kept if its first new arc is not much longer than an arc that it replaces. The
        test avoids branches, for speed.
        """
        count, copy = 0, self.copy
        for u in block:
            bits = self.random.below(1 << 26)
            u_way, v_way, rank = bits & 1, bits >> 1 & 1, self._rank[bits >> 2 & 255]
            v, chance = self.network.neighbours[u, rank], bits >> 10 & 255
            u_route, v_route = copy.route_of[u], copy.route_of[v]
            leeway = temperature * self.stop_factors[u] * self._leeway[bits >> 18]
            leeway += abs(copy.price[u_route] - copy.price[v_route])
            replaced = max(copy.gap[u, u_way], copy.gap[v, v_way])
            column = np.uint32(rank + v_way * self._outward)
            is_near = self._near_cost[u, column] < replaced + leeway
            is_new = (v != copy.beside[u, u_way]) & (u != copy.beside[v, v_way])
            is_wanted = ((u_route != v_route) | (chance < _WITHIN)) & (self.routes.route_of[v] >= 0)
            at_depot = chance < _AT_DEPOT
            self._drawn[count] = np.uint32(u), np.uint32(0 if at_depot else v), np.uint32(bits & 3)
            is_served = self.routes.route_of[u] >= 0 if self.trial.has_requests else True
            count += int(is_served & (at_depot | (is_near & is_new & is_wanted)))
        return count

    @compiled(inline=True)
    def _try(self, u: Any, v: Any, ways: Any, temperature: float) -> None:
        copy, u_way, v_way = self.copy, ways & 1, ways >> 1
        u_route, a = copy.route_of[u], copy.beside[u, u_way]
        v_route, b = copy.route_of[v], copy.beside[v, v_way]
        if v == 0:
            v_route = np.uint32(self.random.below(self.routes.slots))
            b = copy.ends[v_route, v_way]
            if b == 0:
                self.routes.shift[v_route] = self.routes.shift[u_route]
                if self.routes.has_types and not self._opens_like(v_route, u_route):
                    return
        if b == u or (v == a and v != 0) or (v + b == 0 and copy.used >= self.routes.fleet):
            return
        at = Joint(u, u_way, a, u_route, v, v_way, b, v_route)
        limit = (
            self.accept(copy.value, temperature * self.stop_factors[u], self.random) - copy.value
        )
        if copy.is_checked:
            copy.allowed = limit
        # From here on, `limit` is the most that the remaining arcs may add.
        limit -= copy.arc(v_route, v_way, v, u) - copy.gap[u, u_way]
        limit += copy.arc(v_route, v_way, v, b)
        if u_route == v_route:
            self._try_within(at, limit)
            return
        limit += copy.charge[u_route] + copy.charge[v_route]
        if not self._try_tails(at, limit):
            self._try_strings(at, limit)

    @compiled(inline=True)
    def _opens_like(self, empty: Any, route: Any) -> bool:
        """Give an empty route the vehicle type of `route`. Return whether one is available."""
        self.routes.assign(empty, self.routes.vehicle[route])
        self.copy.measure(empty)
        return self.routes.is_free(self.routes.vehicle[route])

    @compiled(inline=True)
    def _charged(self, at: Joint, u_load: Any, v_load: Any) -> float:
        one = self.routes.load_violation_in(at.u_route, u_load)
        return self.copy.penalty * (one + self.routes.load_violation_in(at.v_route, v_load))

    @compiled(inline=True)
    def _try_within(self, at: Joint, limit: float) -> None:
        copy, e, back = self.copy, at.u, at.u_way ^ 1
        if copy.is_checked:  # the move can change every penalty except that for the load
            load = self.routes.load_violation_in(at.u_route, self.routes.route_load[at.u_route])
            limit += copy.charge[at.u_route] - copy.penalty * load
        slack = limit - copy.arc(at.u_route, at.u_way, at.b, at.a)
        if (at.u_way == at.v_way) & (slack > 0) and at.a != at.v:
            slack -= copy.reversal_turning(at)
            if slack > 0 and copy.reversal_fits(at, slack):
                copy.reverse(at)
                return
        for _ in range(_LONGEST):
            f = copy.beside[e, back]
            rise = copy.arc(at.u_route, at.u_way, f, at.a) + copy.arc(at.v_route, at.v_way, e, at.b)
            slack = limit + copy.gap[e, back] - rise
            if slack > 0:
                slack -= self._turning(at, e, np.uint32(0), False)
                if slack > 0 and copy.relocation_fits(at, e, slack):
                    copy.relocate(at, e)
                    return
            if f == 0 or f == at.v or f == at.b:
                return
            e = f

    @compiled(inline=True)
    def _try_tails(self, at: Joint, limit: float) -> bool:
        copy, routes, u_back, v_back = self.copy, self.routes, at.u_way ^ 1, at.v_way ^ 1
        rise = copy.arc(at.u_route, at.u_way, at.b, at.a)
        if rise >= limit or at.a + at.v == 0:
            return False
        with_u = routes.join_loads(copy.load_from(at.u, u_back), copy.load_from(at.v, v_back))
        with_a = routes.join_loads(copy.load_from(at.a, at.u_way), copy.load_from(at.b, at.v_way))
        # A route's multiplier stays with the larger part of that route.
        ahead = copy.count[at.u, u_back] - copy.count[at.a, at.u_way]
        swaps = ahead >= copy.count[at.v, v_back] - copy.count[at.b, at.v_way]
        rise += self._charged(at, with_u if swaps else with_a, with_a if swaps else with_u)
        if rise < limit and at.u_way == at.v_way:
            rise += copy.turning(at.u, 0, u_back) + copy.turning(at.b, 0, at.v_way)
        is_made = rise < limit and copy.tails_fit(at, limit - rise)
        if is_made:
            e, x = copy.ends[at.u_route, at.u_way], copy.ends[at.v_route, v_back]
            copy.exchange(at, e, x if at.b else at.b, False, swaps)
        return bool(is_made)

    @compiled(inline=True)
    def _try_strings(self, at: Joint, limit: float) -> None:
        copy, routes, back, a, b = self.copy, self.routes, at.u_way ^ 1, at.a, at.b
        a_part, b_part = copy.load_from(a, at.u_way), copy.load_from(b, at.v_way)
        e, given = at.u, copy.load_from(at.v, at.v_way ^ 1)
        joined = copy.arc(at.u_route, at.u_way, b, a)
        for _ in range(_LONGEST):
            f, left = copy.beside[e, back], limit + copy.gap[e, back]
            given = routes.join_loads(given, routes.loads.stop(e))
            kept = routes.join_loads(a_part, copy.load_from(f, back))
            rise = copy.arc(at.u_route, at.u_way, f, a) + copy.arc(at.v_route, at.v_way, e, b)
            slack = left - rise - self._charged(at, kept, routes.join_loads(given, b_part))
            if slack > 0 and self._exchanges(at, e, np.uint32(0), False, slack):
                return
            x = b
            for _ in range(_LONGEST_RETURNED):
                if x == 0:
                    break
                h, kept = copy.beside[x, at.v_way], routes.join_loads(kept, routes.loads.stop(x))
                along = joined + copy.arc(at.u_route, at.u_way, f, x)
                turned = copy.arc(at.u_route, at.u_way, x, a) + copy.arc(at.u_route, at.u_way, f, b)
                rise = min(along, turned) + copy.arc(at.v_route, at.v_way, e, h)
                rise -= copy.gap[x, at.v_way]
                rest = routes.join_loads(given, copy.load_from(h, at.v_way))
                slack = left - rise - self._charged(at, kept, rest)
                if slack > 0 and self._exchanges(at, e, x, turned < along, slack):
                    return
                x = h
            if f == 0:
                return
            e = f

    @compiled(inline=True)
    def _exchanges(self, at: Joint, e: Any, x: Any, is_turned: bool, slack: float) -> bool:
        slack -= self._turning(at, e, x, is_turned)
        is_made = slack > 0 and self.copy.strings_fit(at, e, x, is_turned, slack)
        if is_made:
            self.copy.exchange(at, e, x, is_turned, False)
        return bool(is_made)

    @compiled(inline=True)
    def _turning(self, at: Joint, e: Any, x: Any, is_turned: bool) -> float:
        """Return the extra cost of the arcs inside the strings that the move reverses."""
        if self.network.symmetric:
            return 0.0
        is_opposed = at.u_way == at.v_way
        more = self.copy.turning(at.u, e, at.u_way ^ 1) if is_opposed else 0.0
        if x and is_turned != is_opposed:
            more += self.copy.turning(at.b, x, at.v_way)
        return more
