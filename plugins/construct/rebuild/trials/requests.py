"""Who waits for a position, who is left out, and what that costs."""

import numpy as np

from antloom import Array, FleetRoutes, compiled
from antloom.plugins.construct.rebuild.trials.trial import Trial


class RequestTrial(Trial):
    """`removed` holds requests: a customer, a shipment's pickup, or a group's first member."""

    routes: FleetRoutes
    prize_factor: float  # the factor on prizes in `value`
    miss_price: float  # of leaving out a required customer, where that is allowed
    lost: float  # the prizes of the requests that are left out
    missed: int  # and the required customers among them
    prize: Array  # of each request
    required: Array
    _is_pending: Array
    seed: int  # the customer at which the move began, served or not
    prize_noise: float  # a further factor on prizes, by which this move inserts
    forced: int  # so many more requests are inserted at any price

    inflation = (0.0, 1.0)  # prizes count this much more at first, and until which phase

    def set_phase(self, phase: float) -> None:
        more, until = self.inflation
        self.prize_factor = 1 + more * max(0.0, 1 - phase / until)

    @compiled(inline=True)
    def value(self) -> float:
        charges = self.penalty * self.violation + self.miss_price * self.missed
        return self.routes.cost + self.prize_factor * self.lost + charges

    @compiled(inline=True)
    def _is_served(self, request: int) -> bool:
        routes, member = self.routes, self.routes.types.next_member[request]
        while member != request and routes.route_of[member] < 0:
            member = routes.types.next_member[member]
        return bool(routes.route_of[member] >= 0)

    @compiled(inline=True)
    def _count_as_left(self, request: int, times: int) -> None:
        self.lost += times * self.prize[request]
        self.missed += times * self.required[request]

    @compiled(inline=True)
    def _queue(self, request: int) -> None:
        if not self._is_pending[request]:
            self._is_pending[request] = True
            self.removed[self.removed_count] = request
            self.removed_count += 1

    @compiled(inline=True)
    def invite(self, stop: int) -> bool:
        """Give a request that is left out another chance."""
        request = self.routes.types.request[stop]
        if self._is_pending[request] or self._is_served(request):
            return False
        self._count_as_left(request, -1)
        self._queue(request)
        return True

    @compiled(inline=True)
    def served(self) -> None:
        """The first pending request has been inserted."""
        self.inserted_count += 1
        self.forced -= 1

    @compiled(inline=True)
    def is_short_of_routes(self) -> bool:
        return self.routes.used < self.routes.types.min_vehicles

    @compiled(inline=True)
    def _may_miss(self) -> bool:
        return self.routes.types.allow_unserved

    @compiled(inline=True)
    def worth(self, stop: int) -> float:
        if self.required[stop] > 0:
            return float(self.miss_price * self.required[stop] if self._may_miss() else np.inf)
        if self.forced > 0 or self.is_short_of_routes():
            return self.most_penalty * 1e-3  # which any breach of a rule exceeds
        return float(self.prize_noise * self.prize_factor * self.prize[stop])

    @compiled(inline=True)
    def leave_out(self) -> bool:
        request = self.removed[self.inserted_count]
        if self.required[request] > 0 and not self._may_miss():
            return False
        self._count_as_left(request, 1)
        self.inserted_count += 1
        return True

    @compiled(inline=True)
    def _clear_pending(self) -> None:
        for request in self.removed[: self.removed_count]:
            self._is_pending[request] = False
