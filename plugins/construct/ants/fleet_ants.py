"""Ants with a fixed number of vehicles, which may leave customers out: the ants of MACS-VRPTW."""

from typing import ClassVar

import numpy as np
from pydantic import Field

from antloom import (
    Ant,
    Array,
    Batch,
    Bound,
    Component,
    Network,
    Random,
    Routes,
    Search,
    Size,
    Solution,
    Struct,
    Transition,
    Visibility,
    compiled,
    stop_array,
)
from antloom.plugins.construct.ants.weights import Weigher
from antloom.plugins.construct.unserved import Unserved
from antloom.plugins.features import FLEETS
from antloom.plugins.fitting import fitted


class _FleetColony(Struct):
    network: Network
    weigher: Weigher
    routes: Routes
    pool: Unserved
    batch: Batch
    random: Random
    by_demand: Array
    missed: Array  # IN: how often each customer has been left out
    options: Array
    weights: Array

    def __init__(self, search: Search, weigher: Weigher) -> None:
        n = search.network.size
        super().__init__(
            network=search.network,
            weigher=weigher,
            routes=Routes(search),
            pool=Unserved(n),
            batch=Batch(search),
            random=Random(search.rng),
            by_demand=1 + np.argsort(-search.network.demand[1:n], kind="stable"),
            missed=np.zeros(n),
            options=stop_array(n),
            weights=np.zeros(n),
        )
        self.vehicles, self.fewest_left = 0, n

    @compiled
    def build(self, vehicles: int, counts_missed: bool) -> int:
        """Store a solution, and return how many customers these vehicles could not serve."""
        routes = self.routes
        self.weigher.refresh()
        routes.clear()
        self.pool.fill()
        while self.pool.count > 0 and routes.slots < vehicles:
            route = routes.add_route()
            self._drive(route, routes.slots < vehicles)
            routes.refresh(route)
        for stop in self.by_demand:
            if routes.route_of[stop] < 0:
                self._insert(stop, 0)
        # A solution serves everyone, so the rest get routes beyond the ant's vehicles.
        left, extra = 0, routes.slots
        for stop in self.by_demand:
            if routes.route_of[stop] < 0:
                left += 1
                self.missed[stop] += counts_missed
                if not self._insert(stop, extra):
                    route = routes.add_route()
                    routes.append(stop, route)
                    routes.refresh(route)
        self.batch.store(routes)
        return left

    @compiled
    def _drive(self, route: int, may_return: bool) -> None:
        """Build one route. With a vehicle to spare, the depot is a choice like any customer."""
        network, routes = self.network, self.routes
        i, clock, load, driven = 0, network.ready[0], 0.0, 0.0
        while True:
            j = self._choose(route, Ant(clock, load, driven), may_return and i != 0)
            if j == 0:
                break
            self.weigher.tread(i, j)
            routes.append(j, route)
            self.pool.remove(j)
            clock = max(clock + network.duration(i, j), network.ready[j]) + network.service[j]
            i, load, driven = j, load + network.demand[j], driven + network.distance(i, j)
        if i != 0:
            self.weigher.tread(i, 0)

    @compiled
    def _choose(self, route: int, ant: Ant, may_return: bool) -> int:
        weigher, end, count = self.weigher, self.routes.end(route), 0
        for stop in self.pool.stops[: self.pool.count]:
            self.options[count] = stop
            count += int(self.routes.fits(end, stop))
        if count == 0:
            return 0
        self.options[count] = 0
        count += int(may_return)
        for k in range(count):
            i, j = end.stop, self.options[k]
            visibility = weigher.visibility(self.network, i, j, ant)
            if self.missed[j] > 0 and 0 < visibility < 1:
                visibility = 1 / max(1.0, 1 / visibility - self.missed[j])
            self.weights[k] = weigher.weight(i, j, weigher.trails.values[i, j], visibility)
        chosen = weigher.transition.choose(self.weights[:count], self.random)
        return int(self.options[min(max(chosen, 0), count - 1)])

    @compiled
    def _insert(self, stop: int, first_route: int) -> bool:
        """At the cheapest feasible position in the routes from this one on, if there is one."""
        network, routes = self.network, self.routes
        least, position = np.inf, (0, 0, 0)
        for route in range(first_route, routes.slots):
            before, after = 0, int(routes.first[route])
            has_position = routes.load_violation_with(stop, route) == 0
            while has_position:
                added = network.cost(before, stop) + network.cost(stop, after)
                added -= routes.gap_cost(route, before)
                if added < least and routes.path_violation_with(stop, route, before, after) == 0:
                    least, position = added, (route, before, after)
                has_position = after != 0
                before, after = after, int(routes.next[after])
        if least < np.inf:
            routes.insert(stop, *position)
        return bool(least < np.inf)


class FleetAnts(Component):
    """Each ant builds a solution with a limited number of vehicles, as in MACS-VRPTW.

    The limit is the best solution's number of vehicles minus `fewer` (Gambardella et al. 1999). The
    customers that an ant leaves out are inserted in order of decreasing demand, each at its
    cheapest feasible position. If some still do not fit, the ant's solution is discarded. However,
    if `fewer` is above 0 or no feasible solution is known, it is kept and they get extra routes.

    With `fewer` above 0, IN(j) counts how often customer j did not fit. A visibility eta below 1
    then becomes 1 / max(1, 1/eta - IN(j)), so that ants prefer such customers. The counts are reset
    when an ant serves more customers than any ant before it.
    """

    dense_trails: ClassVar[bool] = True
    handles = FLEETS

    count: Size = Field(10, description="The number of ants in each iteration.")
    fewer: int = Field(
        0,
        ge=0,
        le=100,
        description="How many fewer vehicles an ant may use than the best solution does.",
    )

    def construct(  # type: ignore[override]
        self, search: Search, visibility: Visibility, transition: Transition, local_update: Bound
    ) -> list[Solution]:
        colony = search.state(
            lambda: _FleetColony(search, Weigher(search, visibility, transition, local_update))
        )
        best, size = search.best, search.network.size
        vehicles = min(search.problem.first_vehicles[-1], size)
        if best is not None:
            vehicles = min(vehicles, best.route_count) - self.fewer
        if vehicles != colony.vehicles:
            colony.vehicles, colony.fewest_left = vehicles, size
        keeps_all = self.fewer > 0 or best is None or not best.feasible
        built: list[Solution] = []
        for _ in range(search.size(self.count) if vehicles > 0 else 0):
            if (built or best) and search.halted:
                break
            left = colony.build(vehicles, self.fewer > 0)
            colony.weigher.raise_if_invalid()
            [solution] = colony.batch.take()
            if keeps_all or left == 0:
                built.append(solution)
            if left < colony.fewest_left:
                colony.fewest_left = left
                colony.missed.fill(0)
        if self.fewer and built:
            search.record("left_out", colony.fewest_left)
        return fitted(search, built)
