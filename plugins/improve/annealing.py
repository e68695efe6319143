"""Simulated annealing by random moves, with a short tabu list."""

import math
from statistics import fmean
from typing import Literal

import numpy as np
from pydantic import Field

from antloom import (
    Array,
    Batch,
    Bound,
    Component,
    Move,
    Random,
    Search,
    Size,
    Solution,
    Struct,
    Trails,
    compiled,
    stop_array,
)
from antloom.plugins.features import FLEETS
from antloom.plugins.fitting import fitted
from antloom.plugins.improve.moves import plan_relocation, plan_reversal, plan_swap

_STOPS_A_CALL = 10_000_000
_DRAWS_A_MOVE = 20  # at most, since a solution may have hardly any neighbours
_INVERSION, _SWAP = 0, 1


class _Walk(Struct):
    move: Move
    batch: Batch
    trails: Trails
    random: Random
    accept: Bound
    neighbours: int
    uniform: bool
    deposit: float
    tabu: Array  # the costs of the last neighbours, which stand for the solutions themselves
    proposed: int
    judged: int
    accepted: int
    gain: float  # since the best solution
    tour: Array

    @compiled
    def run(self, moves: int, temperature: float) -> None:
        """Judge so many neighbours. A draw that is tabu, or breaks a constraint, is none."""
        move, routes, tolerance = self.move, self.move.routes, self.move.network.tolerance
        judged = 0
        for _ in range(_DRAWS_A_MOVE * moves):
            if not (self._plan_uniform_move() if self.uniform else self._plan_move_beside()):
                continue
            rise = move.cost_change()
            gain = move.gain(-rise - tolerance)  # any less is the penalty of a new violation
            if gain == -np.inf or self._is_tabu(routes.cost + rise):
                continue
            if routes.cost - gain < self.accept(routes.cost, temperature, self.random):
                move.apply()
                self.accepted += 1
                self.gain += gain
                if self.gain > tolerance:
                    self.gain = 0.0
                    self._keep_best()
            judged += 1
            if judged == moves:
                break
        self.judged += judged

    @compiled
    def _keep_best(self) -> None:
        routes = self.move.routes
        self.batch.store(routes)
        if self.deposit > 0 and routes.cost > 0:
            tour = self.tour[: routes.write(self.tour)]
            self.trails.deposit(tour, self.deposit / routes.cost, 1.0)

    @compiled
    def _is_tabu(self, cost: float) -> bool:
        for earlier in self.tabu:
            if abs(cost - earlier) < self.move.network.tolerance:
                return True
        if len(self.tabu) > 0:
            self.tabu[self.proposed % len(self.tabu)] = cost
            self.proposed += 1
        return False

    @compiled
    def _plan_uniform_move(self) -> bool:
        """A swap of any two customers, an insertion anywhere, or an inversion in any route."""
        move, routes, random = self.move, self.move.routes, self.random
        customers, kind = move.network.size - 1, random.below(3)
        if kind == _INVERSION:
            return self._plan_uniform_inversion()
        u = 1 + random.below(customers)
        if kind == _SWAP:
            return self._plan_swap(u, 1 + random.below(customers))
        # A position follows a customer, or the depot at the start of a route.
        v = 1 + random.below(customers + routes.slots)
        if v <= customers:
            return self._plan_insertion(u, routes.route_of[v], v, routes.next[v])
        route = v - customers - 1
        return routes.size[route] > 0 and self._plan_insertion(u, route, 0, routes.first[route])

    @compiled
    def _plan_uniform_inversion(self) -> bool:
        routes, random = self.move.routes, self.random
        route = random.below(routes.slots)
        size = routes.size[route]
        if routes.slots == 0 or size < 2:
            return False
        first, second = random.below(size), random.below(size - 1)
        second += int(second >= first)
        start = end = routes.first[route]
        for position in range(max(first, second)):
            end = routes.next[end]
            if position < min(first, second):
                start = end
        plan_reversal(self.move, start, end)
        return True

    @compiled
    def _plan_move_beside(self) -> bool:
        """An inversion, swap or insertion that puts u next to v, unless it is plainly of no use."""
        move, routes, random = self.move, self.move.routes, self.random
        u, kind = 1 + random.below(move.network.size - 1), random.below(3)
        if self.neighbours > 0:
            v = move.network.neighbours[u, random.below(self.neighbours)]
        else:
            v = 1 + random.below(move.network.size - 1)
        home, route, is_after = routes.route_of[u], routes.route_of[v], random.below(2) == 0
        if min(home, route) < 0:
            return False
        if kind == _INVERSION:
            return u != v and route == home and self._plan_inversion(u, v)
        beside = routes.next[v] if is_after else routes.previous[v]
        if u == v or u == beside:  # noqa: SIM109
            return False
        if kind == _SWAP:
            return self._plan_swap(u, beside or v)
        before, after = (v, beside) if is_after else (beside, v)
        return self._plan_insertion(u, route, before, after)

    @compiled(inline=True)
    def _may_overload(self, a: int, b: int) -> bool:
        """Whether a move on these routes can be of use although it leaves one overloaded."""
        violation = self.move.routes.violation
        return bool(a == b or violation[a] + violation[b] > 0)

    @compiled
    def _plan_swap(self, u: int, v: int) -> bool:
        move, route_of = self.move, self.move.routes.route_of
        if min(route_of[u], route_of[v]) < 0:
            return False
        overload = move.load_violation_instead(u, v) + move.load_violation_instead(v, u)
        if u == v or not (overload == 0 or self._may_overload(route_of[u], route_of[v])):
            return False
        plan_swap(move, u, v)
        return True

    @compiled
    def _plan_insertion(self, u: int, route: int, before: int, after: int) -> bool:
        routes = self.move.routes
        if u == before or u == after or min(route, routes.route_of[u]) < 0:  # noqa: SIM109
            return False
        if self._may_overload(routes.route_of[u], route) or not routes.load_violation_with(
            u, route
        ):
            plan_relocation(self.move, u, route, before, after)
            return True
        return False

    @compiled
    def _plan_inversion(self, u: int, v: int) -> bool:
        """Of the segment between two customers of a route, with one of them or with both."""
        move, routes, way = self.move, self.move.routes, self.random.below(3)
        u, v = (u, v) if move.position[u] < move.position[v] else (v, u)
        start = routes.next[u] if way == 0 else u
        end = routes.previous[v] if way == 1 else v
        if start != end:
            plan_reversal(move, start, end)
        return bool(start != end)


class Annealing(Component):
    """Run simulated annealing with random swaps, inversions and insertions.

    It returns the best solution found (SACO, algorithm 2). The recipe's `accept` rule decides on
    each feasible neighbour. A neighbour is tabu if it has the same cost as one of the last `tabu`
    neighbours. A trace records the mean temperature over all levels, and the fraction of the
    feasible neighbours that were accepted.
    """

    handles = FLEETS

    temperature: float = Field(
        0.2,
        gt=0,
        le=10,
        description="The initial temperature, T0, as a fraction of the mean distance from the "
        "depot to a customer. 0.2 gives about 5 on the CMT instances.",
    )
    absolute_temperature: float | None = Field(
        None,
        gt=0,
        le=1000,
        description="The initial temperature, T0, in units of cost. It assumes a mean distance "
        "from the depot of 10 to 100, as in the CMT instances, and is otherwise scaled by a power "
        "of ten. Off: `temperature` sets T0.",
    )
    final: float = Field(
        0.02,
        gt=0,
        lt=1,
        description="The final temperature, as a fraction of the initial temperature.",
    )
    cooling: float = Field(
        0.97,
        gt=0,
        lt=1,
        description="The factor by which the temperature is multiplied after each level.",
    )
    moves: Size = Field(
        "max(4*n, 250)", description="The number of neighbours tried at each temperature level."
    )
    draw: Literal["beside", "uniform"] = Field(
        "beside",
        description="How a move is drawn. `beside`: it puts one customer next to another, and an "
        "inversion is skipped unless both are in the same route. `uniform`: as in the paper, "
        "customers, positions and the route of an inversion are drawn uniformly, and `neighbours` "
        "has no effect.",
    )
    neighbours: int | None = Field(
        10,
        ge=1,
        le=100,
        description="A move puts a customer next to one of this many nearest customers. Off: next "
        "to any customer.",
    )
    tabu: int = Field(
        3, ge=0, le=100, description="The length of the tabu list. 0 turns the list off."
    )
    deposit: float = Field(
        0,
        ge=0,
        le=100,
        description="Each new best solution of an annealing run deposits this value, divided by "
        "its cost, as pheromone on its arcs. 0 turns this off.",
    )

    def improve(self, search: Search, solution: Solution, accept: Bound) -> Solution:
        walk = search.state(lambda: self._walk(search, accept))
        walk.move.load(solution.typed_tour)
        walk.gain, walk.judged, walk.accepted = 0.0, 0, 0
        moves, at_once = search.size(self.moves), max(1, _STOPS_A_CALL // search.network.size)
        hottest, share = self.first_temperature(search.network.reach * search.network.price), 1.0
        temperatures = []
        while share > self.final and not search.halted:
            temperatures.append(share * hottest)
            for done in range(0, moves, at_once):
                walk.run(min(at_once, moves - done), share * hottest)
                if search.halted:
                    break
            share *= self.cooling
        if walk.judged:
            search.record("temperature", fmean(temperatures))
            search.record("acceptance_rate", walk.accepted / walk.judged)
        return min([solution, *fitted(search, walk.batch.take())])

    def first_temperature(self, reach: float) -> float:
        """T0, where the mean customer lies this far from the depot."""
        if self.absolute_temperature is None:
            return self.temperature * reach
        return self.absolute_temperature * 10.0 ** (math.floor(math.log10(reach)) - 1)

    def _walk(self, search: Search, accept: Bound) -> _Walk:
        return _Walk(
            move=Move(search),
            batch=Batch(search),
            trails=search.trails,
            random=Random(search.rng),
            accept=accept,
            neighbours=min(self.neighbours or 0, search.network.neighbours.shape[1]),
            uniform=self.draw == "uniform",
            deposit=self.deposit,
            tabu=np.full(self.tabu, -1.0),
            proposed=0,
            judged=0,
            accepted=0,
            gain=0.0,
            tour=stop_array(2 * search.network.size),
        )
