"""How an iteration's solutions change the trails. C is a solution's cost, C* the best so far."""

import heapq
import math
from collections.abc import Iterable
from typing import ClassVar

import numpy as np
from pydantic import Field

from antloom import Array, Component, Network, Search, Size, Solution, Trails, compiled

# An arc counts as at least this share of a short one, so that Q/d stays finite.
_SHORTEST = 1e-3


def _inverse_cost(search: Search, solution: Solution) -> float:
    return 1 / max(solution.cost, search.network.tolerance)


def _lay(search: Search, weighted: Iterable[tuple[float, Solution | None]]) -> None:
    for weight, solution in weighted:
        if solution is not None:
            search.trails.deposit(solution.tour, weight * _inverse_cost(search, solution), 1.0)


def _pull_best_arcs(search: Search, rate: float) -> None:
    if (best := search.best) is not None:
        search.trails.deposit(best.tour, rate * _inverse_cost(search, best), 1 - rate)


class _Evaporating(Component):
    rho: float = Field(
        0.1,
        ge=0,
        le=1,
        description="The evaporation rate, rho: the fraction of a trail that each update removes.",
    )


class AllAnts(_Evaporating):
    """Every ant deposits pheromone: tau = (1 - rho) tau + the sum of 1/C over the ants + e/C*.

    An ant deposits on the arcs of its own solution, whose cost is C. The term e/C* goes to the arcs
    of the best solution so far. This is the ant system, or with e above 0 the elitist ant system
    (Dorigo et al. 1996).
    """

    elitists: Size | None = Field(
        None,
        description="The number of elitist ants, e: the weight of the extra deposit on the best "
        "solution so far. Off: there is no extra deposit.",
    )

    def global_update(self, search: Search) -> None:
        search.trails.evaporate(self.rho)
        _lay(search, ((1, ant) for ant in search.ants))
        if self.elitists:
            _lay(search, [(search.size(self.elitists), search.best)])


class AntDensity(_Evaporating):
    """Every ant deposits a fixed amount: tau = (1 - rho) tau + Q for each ant that used the arc.

    The cost of the ant's solution has no effect. This is the ant-density form of the ant system
    (Dorigo et al. 1996).
    """

    q: float = Field(
        1,
        gt=0,
        le=1000,
        description="The amount of pheromone, Q, that an ant deposits on each of its arcs.",
    )

    def global_update(self, search: Search) -> None:
        search.trails.evaporate(self.rho)
        for ant in search.ants:
            search.trails.deposit(ant.tour, self.q, 1.0)


@compiled
def _lay_by_length(trails: Trails, network: Network, tour: Array, q: float) -> None:
    for k in range(1, len(tour)):
        i, j = tour[k - 1], tour[k]
        is_laid = trails.symmetric and tour[k - 2] == 0  # if it goes back the way that it came
        if j != 0 or not (is_laid or network.open_routes):
            length = max(network.distance(i, j), _SHORTEST * network.scale)
            trails.set(i, j, trails.get(i, j) + q / length)


class AntQuantity(_Evaporating):
    """Deposit more on short arcs: tau = (1 - rho) tau + Q/d(i,j) for each ant that used the arc.

    This is the ant-quantity form of the ant system (Dorigo et al. 1996).
    """

    q: float = Field(
        1,
        gt=0,
        le=1000,
        description="The deposit constant, Q. An ant deposits Q/d(i,j) on each of its arcs.",
    )

    def global_update(self, search: Search) -> None:
        search.trails.evaporate(self.rho)
        for ant in search.ants:
            _lay_by_length(search.trails, search.network, ant.tour, self.q)


class BestSoFar(_Evaporating):
    """Update only the arcs of the best solution so far: tau = (1 - rho) tau + rho / C*.

    This is the global update of the ant colony system (Dorigo and Gambardella 1997).
    """

    def global_update(self, search: Search) -> None:
        _pull_best_arcs(search, self.rho)


class CosineRate(Component):
    """Update only the arcs of the best solution so far, with an evaporation rate that rises.

    The update is tau = (1 - rho) tau + rho / C*, as in `best_so_far`. In iteration t, the rate is
    rho(t) = 1 - amplitude cos(pi t / (3 T)). It stays constant from t = T on (trig-ACS, equation
    4).
    """

    amplitude: float = Field(
        0.99,
        ge=0,
        le=1,
        description="The amplitude of the cosine. The evaporation rate rises from 1 - amplitude to "
        "1 - amplitude / 2.",
    )
    period: Size = Field(
        "n", description="The number of iterations, T, during which the evaporation rate rises."
    )

    def global_update(self, search: Search) -> None:
        elapsed = min(1, (search.iteration + 1) / search.size(self.period))
        _pull_best_arcs(search, 1 - self.amplitude * math.cos(math.pi * elapsed / 3))


class RankBased(_Evaporating):
    """The best ants and the best solution so far deposit pheromone, weighted by rank.

    tau = (1 - rho) tau + the sum of (w - r)/C over the ants of rank r < w, plus w/C* on the arcs of
    the best solution so far. The iteration's best ant has rank 1. See Bullnheimer et al. (1999),
    equation 2 of SACO and equation 3.20 of RACS.
    """

    elite: int = Field(
        6,
        ge=1,
        le=100,
        description="The number of solutions that deposit, w: the best solution so far and the "
        "iteration's w - 1 best ants.",
    )

    def global_update(self, search: Search) -> None:
        search.trails.evaporate(self.rho)
        ranked = [search.best, *heapq.nsmallest(self.elite - 1, search.ants)]
        _lay(search, zip(range(self.elite, 0, -1), ranked, strict=False))


class RankedAnts(_Evaporating):
    """Only the iteration's best ants deposit pheromone, weighted by rank.

    tau = (1 - rho) tau + the sum of (sigma - r + 1) Q/C over the ants of rank r <= sigma (CEACO,
    equations 3 and 4). Unlike in `rank_based`, the best solution so far makes no extra deposit.
    """

    sigma: int = Field(6, ge=1, le=100, description="The number of ants that deposit, sigma.")
    q: float = Field(
        1, gt=0, le=1000, description="The deposit constant, Q, which multiplies every deposit."
    )

    def global_update(self, search: Search) -> None:
        search.trails.evaporate(self.rho)
        weights = (self.q * weight for weight in range(self.sigma, 0, -1))
        _lay(search, zip(weights, heapq.nsmallest(self.sigma, search.ants), strict=False))


class MaxMin(Component):
    """One solution deposits, tau = (1 - rho) tau + 1/C, and all trails are kept within bounds.

    The bounds are tau_max = 1/(rho C*) and tau_min = tau_max / spread. This is the MAX-MIN ant
    system (Stützle and Hoos 1997).
    """

    rho: float = Field(
        0.02,
        gt=0,
        le=1,
        description="The evaporation rate, rho: the fraction of a trail that each update removes.",
    )
    spread: Size = Field(
        "2*n",
        description="The ratio of the upper bound on the trails to the lower bound: tau_max / "
        "tau_min.",
    )
    best_every: int = Field(
        5,
        ge=1,
        le=1000,
        description="The best solution so far deposits once in this many iterations. In the other "
        "iterations, the iteration's best ant deposits.",
    )

    def global_update(self, search: Search) -> None:
        if search.best is None:
            return
        trails, by_best = search.trails, (search.iteration + 1) % self.best_every == 0
        trails.evaporate(self.rho)
        _lay(search, [(1, search.best if by_best else min(search.ants, default=search.best))])
        highest = _inverse_cost(search, search.best) / self.rho
        np.clip(trails.values, highest / search.size(self.spread), highest, out=trails.values)


class ReinforceParts(Component):
    """Add the subproblems' trails to the main trails: tau += rate tau_part C_part / C*.

    It acts only after a `decompose` step has improved the solution. tau_part is the arc's trail in
    a subproblem, and C_part is the cost of that subproblem's solution (DSACO, equation 5).
    """

    dense_trails: ClassVar[bool] = True

    rate: float = Field(
        0.1, ge=0, le=1, description="The weight of the subproblems' trails. DSACO calls it R."
    )

    def global_update(self, search: Search) -> None:
        for part in search.parts:
            if search.best is not None and part.trails.dense:
                ratio = part.solution.cost * _inverse_cost(search, search.best)
                arcs = np.ix_(part.stops, part.stops)
                search.trails.values[arcs] += self.rate * ratio * part.trails.values
