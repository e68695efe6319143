"""Steps run once in an iteration, so they can be plain Python."""

from itertools import permutations
from statistics import fmean

import numpy as np
from pydantic import Field

from antloom import Component, Part, Search, Size, Solution


class ExactOrder(Component):
    """Put each short route into its shortest order, where that makes the solution better."""

    name = "example.exact_order"
    longest: int = Field(6, ge=2, le=8, description="The most customers in such a route.")

    def improve(self, search: Search, solution: Solution) -> Solution:
        for k, route in enumerate(solution.routes):
            if len(route) <= self.longest and not search.halted:
                paths = np.array([(0, *order, 0) for order in permutations(route)])
                lengths = search.problem.distance(paths[:, :-1], paths[:, 1:]).sum(axis=1)
                routes = solution.routes
                routes[k] = paths[lengths.argmin(), 1:-1].tolist()
                # The kernel prices it under every constraint, and solutions sort best first.
                solution = min(solution, search.solution(routes))
        return solution


class NearbyRoutes(Component):
    """One part: the routes that pass nearest to a random customer."""

    name = "example.nearby_routes"
    routes: Size = Field(2, description="How many routes it has.")

    def decompose(self, search: Search, solution: Solution) -> list[Part]:
        customer = search.rng.choice(search.problem.customers)
        away = [search.problem.distance(customer, route).min() for route in solution.routes]
        return [Part(np.argsort(away, kind="stable")[: search.size(self.routes)].tolist())]


class AboveAverage(Component):
    """tau = (1 - rho) tau + the sum of 1/C over the ants that cost no more than the mean."""

    name = "example.above_average"
    rho: float = Field(0.1, ge=0, le=1, description="The rate of evaporation.")

    def global_update(self, search: Search) -> None:
        search.trails.evaporate(self.rho)
        mean = fmean(ant.cost for ant in search.ants) if search.ants else 0.0
        for ant in search.ants:
            if 0 < ant.cost <= mean:
                search.trails.deposit(ant.tour, 1 / ant.cost)


class ForgetBest(Component):
    """tau = tau0 on the arcs of the best solution, so that ants look elsewhere."""

    name = "example.forget_best"

    def perturb(self, search: Search) -> None:
        if search.best is not None:
            search.trails.deposit(search.best.tour, search.trails.initial, keep=0.0)
