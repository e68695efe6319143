"""The best choice of routes from all the good solutions met: set partitioning."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from antloom import Array, Component, Search, Solution
from antloom.plugins.features import EVERYTHING, visit_count
from antloom.plugins.improve.highs import run_solver
from antloom.plugins.subproblems import tour_of, with_distinct_visits

_LEAST_SECONDS = 0.3  # loading SciPy alone may take that long
_LAST_SOLVE = 0.82  # as a share of the budget, which leaves time to refine the result
_NODES = 50


class _Column(NamedTuple):
    merit: float  # the cost of the best solution that had these customers on one route
    path: Array
    vehicle: int
    cost: float | None  # None if it is that of its arcs


class _Pool:
    def __init__(self, search: Search) -> None:
        # A set of customers is known by the sum of random labels.
        self.labels = search.rng.integers(2**63, size=search.network.size, dtype=np.uint64)
        self.labels[search.network.customers + 1 :] = 0
        self.columns: dict[int, _Column] = {}
        self.solved_at = 0

    def add(self, solution: Solution) -> None:
        tour, costs = solution.tour, solution.route_costs
        depots = np.flatnonzero(tour == 0)
        keys = (
            np.add.reduceat(self.labels[tour[:-1]], depots[:-1]).tolist() if len(tour) > 1 else []
        )
        routes = zip(keys, solution.vehicle_types, pairwise(depots.tolist()), strict=True)
        for k, (key, vehicle, (start, end)) in enumerate(routes):
            known = self.columns.get(key + vehicle)
            if known is None or solution.cost < known.merit:
                cost = None if costs is None else costs[k]
                self.columns[key + vehicle] = _Column(
                    solution.cost, tour[start : end + 1], vehicle, cost
                )

    def keep_best(self, count: int) -> list[_Column]:
        self.columns = dict(sorted(self.columns.items(), key=lambda item: item[1].merit)[:count])
        return list(self.columns.values())


class Recombine(Component):
    """Collect the routes of good solutions, and combine them into a cheaper solution.

    From time to time, it solves a set partitioning problem over the pool of routes (Rochat and
    Taillard 1995) with HiGHS. The linear relaxation selects the routes that go into the integer
    program. The step does nothing with `objective: longest`, or if the solution is infeasible or
    leaves out required customers.
    """

    handles = EVERYTHING

    within: float = Field(
        0.02,
        ge=0,
        le=1,
        description="A solution's routes enter the pool if its cost exceeds the best cost by at "
        "most this fraction.",
    )
    pool: int = Field(
        2500, ge=10, le=100_000, description="The maximum number of routes kept in the pool."
    )
    columns: int = Field(
        600, ge=10, le=100_000, description="The maximum number of routes in the integer program."
    )
    times: int = Field(
        1,
        ge=1,
        le=100,
        description="About how many times set partitioning is solved in a run. Without a time or "
        "iteration limit, it is solved this many times in every 1,000 iterations.",
    )
    largest: int = Field(
        250,
        ge=1,
        le=100_000,
        description="The step does nothing on problems with more customers than this.",
    )

    def improve(self, search: Search, solution: Solution) -> Solution:
        if search.warming:
            import scipy.optimize  # noqa: F401 (it takes a good part of a short time limit)
        is_by_cost = search.problem.objective != "longest" and solution.rank[1] == 0
        if visit_count(search.problem) > self.largest or not (solution.feasible and is_by_cost):
            return solution
        pool = search.state(lambda: _Pool(search))
        for ant in search.ants:
            if ant.rank[:2] == (0, 0) and ant.cost <= solution.cost * (1 + self.within):
                pool.add(ant)
        if len(pool.columns) > 2 * self.pool:
            pool.keep_best(self.pool)
        share = search.iteration / 1000 if search.share is None else search.share / _LAST_SOLVE
        if (due := int(share * self.times)) <= pool.solved_at:
            return solution
        pool.solved_at = due
        if search.seconds_left < _LEAST_SECONDS:
            return solution
        pool.add(solution)
        columns = pool.keep_best(self.pool)
        if len(columns) <= 2 * solution.route_count or solution.route_count < 3:
            return solution
        seconds = search.seconds_left / 2
        chosen = run_solver(lambda: _partition(search, columns, solution, self.columns, seconds))
        if chosen is None:
            return solution
        tour = with_distinct_visits(search, tour_of(*(column.path[:-1] for column in chosen)))
        routes = [one[1:].tolist() for one in np.split(tour, np.flatnonzero(tour == 0))[1:-1]]
        return min(solution, search.solution(routes, [column.vehicle for column in chosen]))


def _partition(
    search: Search, columns: list[_Column], best: Solution, most: int, seconds: float
) -> list[_Column] | None:
    """Which routes to take, if a cheaper choice than the best solution's is found."""
    from scipy import optimize, sparse

    problem, unit = search.problem, search.network.scale * search.network.price
    visits, costs = _visits_and_costs(search, columns)
    costs, bound = costs / unit, best.cost / unit
    types = [column.vehicle for column in columns]
    # A row for each type, and one for all routes.
    size = (len(problem.vehicle_types), visits.shape[1])
    by_type = sparse.csc_array((np.ones(len(types)), (types, range(len(types)))), size)
    fleet = sparse.vstack([by_type, sparse.csc_array(by_type.sum(axis=0)[None])]).tocsc()
    fewest = best.route_count if problem.objective == "vehicles" else problem.size
    counts = [*np.diff(problem.first_vehicles), fewest]
    limits = {} if math.isinf(seconds) else {"time_limit": max(seconds, 1e-3)}

    once = np.ones(visits.shape[0])
    relaxed = optimize.linprog(
        costs, fleet, counts, visits, once, options={**limits, "presolve": False}
    )
    if relaxed.status != 0 or relaxed.fun >= bound - 1e-6:
        return None
    reduced = relaxed.lower.marginals
    kept = np.argsort(reduced, kind="stable")[:most]
    kept = kept[reduced[kept] < bound - relaxed.fun]
    rows = sparse.vstack([fleet[:, kept], visits[:, kept], costs[None, kept]])
    least = [*[0] * (len(counts) - 1), problem.min_vehicles, *once, 0]
    solved = optimize.milp(
        costs[kept],
        constraints=optimize.LinearConstraint(rows, least, [*counts, *once, bound - 1e-5]),
        integrality=1,
        bounds=optimize.Bounds(0, 1),
        options={**limits, "node_limit": _NODES},
    )
    return (
        None if solved.x is None else [columns[k] for k in kept[solved.x > 0.5] if k < len(columns)]
    )


def _visits_and_costs(search: Search, columns: list[_Column]) -> tuple[Any, Array]:
    """A row for each customer or group. After the routes comes a column for each prize forgone."""
    from scipy import sparse

    problem, paths = search.problem, [column.path for column in columns]
    origins, targets = (np.concatenate([path[cut] for path in paths]) for cut in np.s_[:-1, 1:])
    column = np.repeat(np.arange(len(paths)), [len(path) - 1 for path in paths])
    if columns[0].cost is None:
        costs = np.bincount(column, problem.distance(origins, targets)) + problem.vehicle_cost
    else:
        costs = np.array([one.cost for one in columns])
    row_of = np.arange(search.network.size)
    for group in map(list, problem.groups):
        row_of[group] = group[0]
    prizes = np.full(problem.size, np.inf) if problem.prizes is None else problem.prizes
    optional = np.flatnonzero(np.isfinite(prizes))
    rows = np.concatenate([row_of[origins], optional])
    column = np.concatenate([column, len(paths) + np.arange(len(optional))])
    size = (search.network.size, len(paths) + len(optional))
    visits = sparse.csr_array((np.ones(len(rows)), (rows, column)), size)
    customers = np.unique(row_of[1 : search.network.customers + 1])
    return visits[customers].tocsc(), np.concatenate([costs, prizes[optional]])
