"""A trial that does without a vehicle, by letting requests wait until there is room for them.

Fleet minimisation by absences (Christiaens and Vanden Berghe 2020): the longer a request has waited
in all, the more it is worth, so the search comes to leave out those that are easy to place.
"""

import numpy as np

from antloom import Array, Random, Search, compiled, stop_array
from antloom.plugins.construct.rebuild.trials.fleet_trial import FleetTrial

# The share of moves that start at an absent request, and among how many of its neighbours.
_AT_ABSENT, _NEAR = 0.75, 40
_MOST_RECALLED = 3  # other absent requests that a move tries
# In short arcs: what a request is worth at first, and what each move that it waits adds.
_FIRST_WORTH, _WAIT_PRICE = 10, 0.2


class AbsenceTrial(FleetTrial):
    is_lenient: bool  # whether required requests may be absent
    wait_price: float  # what a move's wait adds to a request's worth
    waited: Array  # for each request, what its waits have added
    absent: Array
    absent_count: int
    _owed: float  # the sum of `waited` over the requests that are left out
    _invited: int  # the absent request at which this move starts

    def __init__(self, search: Search) -> None:
        n, network = search.network.size, search.network
        super().__init__(
            search,
            is_lenient=False,
            wait_price=_WAIT_PRICE * network.scale * network.price,
            waited=np.zeros(n),
            absent=stop_array(n),
            absent_count=0,
            _owed=0.0,
            _invited=0,
        )
        self.first_worth = _FIRST_WORTH * network.scale * network.price
        self.usual_prices = self.miss_price, self.penalty

    def allow_absences(self, is_allowed: bool) -> None:
        self.is_lenient = is_allowed
        self.miss_price, self.penalty = self.usual_prices
        if is_allowed:
            self.miss_price, self.penalty = self.first_worth, 1e9 * self.most_penalty

    def allows_absences(self) -> bool:
        return self.is_lenient

    def is_complete(self) -> bool:
        return self.absent_count == 0

    _fleet_load, _fleet_value, _fleet_worth = FleetTrial.load, FleetTrial.value, FleetTrial.worth
    _fleet_begin, _fleet_settle = FleetTrial.begin, FleetTrial.settle
    _fleet_keep, _fleet_undo = FleetTrial.keep, FleetTrial.undo
    _count_lost = FleetTrial._count_as_left  # noqa: SLF001 (its own base)

    @compiled
    def load(self, tour: Array) -> None:
        self._owed, self.absent_count = 0.0, 0
        for stop in range(self.network.size):
            self.waited[stop] = 0.0
        self._fleet_load(tour)

    @compiled(inline=True)
    def value(self) -> float:
        return self._fleet_value() + self._owed

    @compiled(inline=True)
    def _count_as_left(self, request: int, times: int) -> None:
        self._count_lost(request, times)
        self._owed += times * self.waited[request]

    @compiled(inline=True)
    def _may_miss(self) -> bool:
        return self.is_lenient or self.routes.types.allow_unserved

    @compiled(inline=True)
    def worth(self, stop: int) -> float:
        return float(self._fleet_worth(stop) + self.waited[stop])

    @compiled
    def begin(self, seed: int, is_strict: bool, random: Random) -> int:
        if self.absent_count > 0 and random.uniform() < _AT_ABSENT:
            seed = self.absent[random.below(self.absent_count)]
            seed = (self.routes.types.partner[seed] if random.below(2) else 0) or seed
            self._invited = self.routes.types.request[seed]
            near = self.network.neighbours[seed, :_NEAR]
            seed = near[int(len(near) * random.uniform() ** 2)]
        return self._fleet_begin(seed, is_strict and not self.is_lenient, random)

    @compiled
    def settle(self, random: Random) -> None:
        if self._invited != 0:
            self.invite(self._invited)
            self._invited = 0
        for _ in range(min(self.absent_count, _MOST_RECALLED)):
            self.invite(self.absent[random.below(self.absent_count)])
        self._fleet_settle(random)

    @compiled
    def keep(self) -> bool:
        count = 0
        for request in self.absent[: self.absent_count]:
            if not self._is_pending[request]:
                self.absent[count] = request
                count += 1
        for request in self.removed[: self.removed_count if self.is_lenient else 0]:
            if self.required[request] > 0 and not self._is_served(request):
                self.absent[count] = request
                count += 1
        self.absent_count = count
        self._wait()
        return self._fleet_keep()

    @compiled
    def undo(self) -> None:
        self._fleet_undo()
        self._wait()

    @compiled(inline=True)
    def _wait(self) -> None:
        self._owed = 0.0
        for request in self.absent[: self.absent_count]:
            self.waited[request] += self.wait_price
            self._owed += self.waited[request]
