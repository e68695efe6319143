"""Ants that change a source solution in one place (Skinderowicz 2022), extended to routes."""

import numpy as np
from pydantic import Field

from antloom import (
    Ant,
    Array,
    Batch,
    Bound,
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
from antloom.plugins.current import AtCurrent
from antloom.plugins.features import FLEETS
from antloom.plugins.fitting import Fitting

_STEPS_FOR_A_NEW_ARC = 6  # an ant that keeps choosing the source's arcs gives up after so many
_NEAR = 25  # a displaced customer looks for a position beside so many neighbours


class _Colony(Struct):
    network: Network
    weigher: Weigher
    routes: Routes
    batch: Batch
    random: Random
    candidates: int
    new_arcs: int
    ant: int
    visited_by: Array  # for each customer, the last ant that has been there
    options: Array
    weights: Array
    displaced: Array
    displaced_count: int

    def __init__(self, search: Search, weigher: Weigher, candidates: int, new_arcs: int) -> None:
        n = search.network.size
        super().__init__(
            network=search.network,
            weigher=weigher,
            routes=Routes(search),
            batch=Batch(search),
            random=Random(search.rng),
            candidates=candidates,
            new_arcs=new_arcs,
            ant=0,
            visited_by=np.zeros(n, np.int64),
            options=stop_array(n),
            weights=np.zeros(n),
            displaced=stop_array(n),
            displaced_count=0,
        )
        self.fitting = Fitting(search)

    @compiled
    def build(self, source: Array) -> None:
        """Walk from a random customer, and make each chosen customer the next in the route."""
        routes, new_arcs = self.routes, 0
        routes.load(source)
        self.weigher.refresh()
        self.ant, self.displaced_count = self.ant + 1, 0
        i = 1 + self.random.below(self.network.customers)
        self.visited_by[i] = self.ant
        for _ in range(_STEPS_FOR_A_NEW_ARC * self.new_arcs if routes.route_of[i] >= 0 else 0):
            j = self._choose(i)
            if j == 0 or new_arcs == self.new_arcs:
                break
            self.visited_by[j] = self.ant
            is_known = routes.next[i] == j or (self.network.symmetric and routes.previous[i] == j)
            if is_known or self._follow(i, j):
                self.weigher.tread(i, j)
                i, new_arcs = j, new_arcs + (not is_known)
        for stop in self.displaced[: self.displaced_count]:
            self._place(stop)
        self.batch.store(routes)

    @compiled
    def _choose(self, i: int) -> int:
        """One of the candidates that the ant has not visited; 0 if there is none."""
        weigher, count, ant = self.weigher, 0, self._ant_at(i)
        for j in self.network.neighbours[i, : self.candidates]:
            if self.visited_by[j] != self.ant and self.routes.route_of[j] >= 0:
                visibility = weigher.visibility(self.network, i, j, ant)
                self.weights[count] = weigher.weight(i, j, weigher.trails.get(i, j), visibility)
                self.options[count] = j
                count += 1
        if count == 0:
            return 0
        chosen = weigher.transition.choose(self.weights[:count], self.random)
        return int(self.options[min(max(chosen, 0), count - 1)])

    @compiled
    def _ant_at(self, i: int) -> Ant:
        network, routes = self.network, self.routes
        clock, load, driven, last = network.ready[0], 0.0, 0.0, 0
        while self.weigher.visibility.dynamic and last != i:
            stop = int(routes.after(routes.route_of[i], last))
            clock = max(clock + network.duration(last, stop), network.ready[stop])
            clock, load = clock + network.service[stop], load + network.demand[stop]
            driven, last = driven + network.distance(last, stop), stop
        return Ant(clock, load, driven)

    @compiled
    def _follow(self, i: int, j: int) -> bool:
        """Put j behind i. The customers behind it give way until the route is feasible again."""
        routes, route = self.routes, self.routes.route_of[i]
        self._take_out(j)
        former = routes.violation[route]
        routes.insert(j, route, i, routes.next[i])
        while routes.violation[route] > former:
            stop = routes.next[j] or routes.previous[i] or j
            self._take_out(stop)
            self.displaced[self.displaced_count] = stop
            self.displaced_count += 1
            if stop == j:
                return False
        return True

    @compiled(inline=True)
    def _take_out(self, stop: int) -> None:
        route = self.routes.route_of[stop]
        self.routes.unlink(stop)
        self.routes.refresh(route)

    @compiled
    def _place(self, stop: int) -> None:
        """At its cheapest feasible position beside a neighbour, or else in a new route."""
        routes, least, best = self.routes, np.inf, (-1, 0)
        for near in self.network.neighbours[stop, :_NEAR]:
            route = routes.route_of[near]
            if route < 0 or routes.load_violation_with(stop, route) > 0:
                continue
            for before in (routes.previous[near], near):
                after = routes.after(route, before)
                rise = routes.arc(route, before, stop) + routes.arc(route, stop, after)
                rise -= routes.gap_cost(route, before)
                if rise < least and routes.path_violation_with(stop, route, before, after) == 0:
                    least, best = rise, (int(route), int(before))
        if best[0] >= 0:
            routes.insert(stop, best[0], best[1], routes.after(best[0], best[1]))
        else:
            route = routes.empty_route()
            routes.append(stop, route)
            routes.refresh(route)


class FocusedAnts(AtCurrent):
    """Each ant chooses a few new arcs by pheromone, and keeps the rest of the current solution.

    This is the focused ant colony (Skinderowicz 2022). An ant starts at a random customer, and
    chooses each next customer by the recipe's visibility and transition rule. The chosen customer
    is moved to directly after the ant's last one. If the route then violates a constraint, the
    customers that follow are removed and reinserted at their cheapest feasible positions. Trails
    are needed only on the candidate lists, so the step suits problems of any size.
    """

    handles = FLEETS

    count: Size = Field(1, description="The number of solutions built in each iteration.")
    new_arcs: int = Field(
        4,
        ge=1,
        le=1000,
        description="The maximum number of arcs that an ant chooses and that the current solution "
        "does not have.",
    )
    candidates: int = Field(
        16,
        ge=1,
        le=100,
        description="The number of nearest customers among which an ant chooses its next customer.",
    )

    def construct(  # type: ignore[override]
        self, search: Search, visibility: Visibility, transition: Transition, local_update: Bound
    ) -> list[Solution]:
        def make() -> _Colony:
            weigher = Weigher(search, visibility, transition, local_update)
            return _Colony(search, weigher, self.candidates, self.new_arcs)

        colony, source = search.state(make), self._current(search).solution
        built: list[Solution] = []
        while len(built) < search.size(self.count) and not (built and search.halted):
            colony.build(source.typed_tour)
            colony.weigher.raise_if_invalid()
            built += map(colony.fitting, colony.batch.take())
        return built
