"""A base class of `Trial`: the pending requests, the unserved ones, and what those cost.

A request is a customer, a shipment's pickup, or a group's first member.

During fleet minimisation, required requests may be absent (unserved) until there is room for them.
A request's worth grows with the total time that it has been absent, so the search learns to leave
out the requests that are easy to insert (Christiaens and Vanden Berghe 2020).
"""

from typing import Any

import numpy as np

from antloom import Array, Network, Random, Search, Struct, Trait, compiled, stop_array
from antloom.plugins.construct.rebuild.trials.relaxed import RelaxedRoutes

# The fraction of moves that start near an absent request, and the number of its neighbours from
# which the seed is drawn.
_AT_ABSENT, _NEAR = 0.75, 40
_MOST_RECALLED = 3  # the most additional absent requests that a move tries to insert


class Requests(Struct):
    # Whether stops can be unserved, the problem has groups, shipments or repeatable stops, or there
    # is a minimum number of routes.
    has_requests: Trait
    has_absences: Trait
    network: Network
    routes: RelaxedRoutes
    most_penalty: float
    removed: Array
    removed_count: int
    inserted_count: int
    prize: Array  # for each request, its prize
    required: Array  # for each request, its required customers, weighted by importance
    lost: float  # the total prize of the unserved requests
    missed: int  # the required customers among the unserved requests
    may_miss: bool
    miss_price: float
    insists: bool  # while true, every request must be served
    prize_factor: float  # the factor on prizes in `value`
    prize_noise: float  # an extra factor on prizes, used only in this move's insertion
    forced: int  # how many more requests are inserted even if their prize does not cover the cost
    breaching: int  # how many more are inserted even if they break a rule; later ones may repair it
    seed: int  # the customer at which the move began, served or not
    fewest_routes: int
    is_elsewhere: Array  # for each stop, whether it is outside the current subproblem
    # The worth that an absent request gains per move; 0 outside fleet minimisation.
    wait_price: float
    absent_count: int
    _absent: Array
    _waited: Array  # for each request, the worth that it has gained while absent
    _is_pending: Array
    _invited: int  # the absent request at which this move starts

    def __init__(self, search: Search, routes: RelaxedRoutes, **fields: Any) -> None:
        problem, n = search.problem, search.network.size
        types, ties = routes.types, {"optional", "groups", "shipments", "reloads", "waypoints"}
        is_leader = (types.request == np.arange(n)) | (types.partner > 0)
        counted = types.importance * (types.required & is_leader)
        is_minimised = problem.objective == "vehicles" and not problem.allow_unserved
        has_absences = is_minimised and search.constraints.general
        super().__init__(
            has_requests=has_absences or problem.features & ties or problem.min_vehicles,
            has_absences=has_absences,
            network=search.network,
            routes=routes,
            removed=stop_array(n),
            prize=np.bincount(types.request, types.prize, n),
            required=np.bincount(types.request, counted, n).astype(np.int64),
            may_miss=False,
            insists=False,
            fewest_routes=problem.min_vehicles,
            is_elsewhere=np.zeros(n, np.bool_),
            _absent=stop_array(n),
            _waited=np.zeros(n),
            _is_pending=np.zeros(n, np.bool_),
            **dict.fromkeys(("removed_count", "inserted_count", "missed", "absent_count"), 0),
            **dict.fromkeys(("forced", "breaching", "seed", "_invited"), 0),
            **dict.fromkeys(("lost", "miss_price", "wait_price"), 0.0),
            **dict.fromkeys(("prize_factor", "prize_noise"), 1.0),
            **fields,
        )

    @compiled(inline=True)
    def pending(self) -> Array:
        """The customers that wait for a position. An insertion may reorder them in place."""
        return self.removed[self.inserted_count : self.removed_count]

    @compiled(inline=True)
    def worth(self, stop: int) -> float:
        """The most that inserting a pending customer should cost; infinite if it must be served."""
        if not self.has_requests or self.insists or self.breaching > 0:
            return np.inf
        if self.required[stop] > 0:
            price = self.miss_price * self.required[stop] + self._waited[stop]
            return float(price if self.may_miss else np.inf)
        if self.forced > 0 or self.is_short_of_routes():
            return self.most_penalty * 1e-3  # less than the penalty for breaking any rule
        return float(self.prize_noise * self.prize_factor * self.prize[stop])

    @compiled(inline=True)
    def leave_out(self) -> bool:
        """Leave the first pending customer unserved, if that is allowed. Return whether it is."""
        if not self.has_requests:
            return False
        request = self.removed[self.inserted_count]
        if self.insists or (self.required[request] > 0 and not self.may_miss):
            return False
        self._count_as_left(request, 1)
        self.inserted_count += 1
        return True

    @compiled(inline=True)
    def served(self) -> None:
        # Record that the first pending request has been inserted.
        self.inserted_count += 1
        if self.has_requests:
            self.forced, self.breaching = self.forced - 1, self.breaching - 1

    @compiled
    def invite(self, stop: int) -> bool:
        """Make an unserved customer pending, so that this move tries it. Return whether it did."""
        request = self.routes.types.request[stop]
        if self._is_pending[request] or self.is_elsewhere[request] or self._is_served(request):
            return False
        self._count_as_left(request, -1)
        self._queue(request)
        return True

    @compiled(inline=True)
    def is_short_of_routes(self) -> bool:
        return self.has_requests and self.routes.used < self.fewest_routes

    @compiled(inline=True)
    def _is_served(self, request: int) -> bool:
        routes, member = self.routes, self.routes.types.next_member[request]
        while member != request and routes.route_of[member] < 0:
            member = routes.types.next_member[member]
        return bool(routes.route_of[member] >= 0)

    @compiled(inline=True)
    def _count_as_left(self, request: int, times: int) -> None:
        self.lost += times * (self.prize[request] + self._waited[request])
        self.missed += times * self.required[request]

    @compiled(inline=True)
    def _queue(self, request: int) -> None:
        if self.has_requests:
            if self._is_pending[request]:
                return
            self._is_pending[request] = True
        self.removed[self.removed_count] = request
        self.removed_count += 1

    @compiled
    def _count_left_out(self) -> None:
        self.lost, self.missed, self.absent_count = 0.0, 0, 0
        for stop in range(1, self.network.customers + 1):
            self._waited[stop] = 0.0
            is_own = self.routes.types.request[stop] == stop and not self.is_elsewhere[stop]
            if is_own and not self._is_served(stop):
                self._count_as_left(stop, 1)

    @compiled
    def _near_absent(self, seed: int, random: Random) -> int:
        """While requests are absent, usually return a seed near one of them instead of `seed`."""
        if self.absent_count == 0 or random.uniform() >= _AT_ABSENT:
            return seed
        seed = self._absent[random.below(self.absent_count)]
        seed = (self.routes.types.partner[seed] if random.below(2) else 0) or seed
        self._invited = self.routes.types.request[seed]
        near = self.network.neighbours[seed, :_NEAR]
        return int(near[int(len(near) * random.uniform() ** 2)])

    @compiled
    def _recall_absent(self, random: Random) -> None:
        if self._invited != 0:
            self.invite(self._invited)
            self._invited = 0
        for _ in range(min(self.absent_count, _MOST_RECALLED)):
            self.invite(self._absent[random.below(self.absent_count)])

    @compiled
    def _let_absent_wait(self) -> None:
        """Update the absent requests after a move, whether kept or undone, and raise their worth.

        The worth in `_waited` counts as part of the lost prizes.
        """
        count = 0
        for request in self._absent[: self.absent_count]:
            if not self._is_pending[request]:
                self._absent[count] = request
                count += 1
        for request in self.removed[: self.removed_count]:
            if self.required[request] > 0 and not self._is_served(request):
                self._absent[count] = request
                count += 1
        self.absent_count = count
        for request in self._absent[:count]:
            self._waited[request] += self.wait_price
        self.lost += count * self.wait_price
