"""A tour search for long routes."""

import numpy as np
from pydantic import Field

from antloom import Array, Component, Random, Search, Solution
from antloom.plugins.features import EVERYTHING
from antloom.plugins.improve.ring import Ring

# One window in so many is of long arcs from the whole tour, not of one place.
_COARSE = 4
_FEWEST_NODES = 8
# The most of a time limit for a first solution's routes, which other steps improve faster.
_FIRST_SHARE = 0.03


class _Memory:
    def __init__(self, search: Search) -> None:
        self.random = Random(search.rng)
        self.polished: set[int] = set()
        self.visits = np.zeros(search.problem.size)  # the windows that each stop has been in
        self.calls = 0


class IteratedLinKernighan(Component):
    """Reorder long routes by Lin-Kernighan and Or-opt moves, with double-bridge kicks between them.

    It works on one window of a route at a time. A window is either the arcs around one place, or
    long arcs from the whole route. The rest of the route is contracted to fixed arcs, so a reversal
    is fast however long the route is. The step minimises distance. It does nothing with reloads or
    waypoints, or if the direction of a route matters, as with time windows.
    """

    name = "iterated_lk"
    handles = EVERYTHING

    shortest: int = Field(
        80, ge=8, le=100_000, description="Routes with fewer stops than this are left unchanged."
    )
    window: int = Field(
        400,
        ge=8,
        le=3000,
        description="The number of stops in a window, the part of a route that is optimised at one "
        "time.",
    )
    kicks: float = Field(
        1.5,
        ge=0,
        le=100,
        description="The number of double-bridge kicks per stop of a window. A solution with "
        "several routes gets a tenth as many.",
    )
    resume: float = Field(
        0.9,
        ge=0,
        le=1,
        description="If the solution has several routes, the step pauses after its first call "
        "until this fraction of the budget is used.",
    )

    def improve(self, search: Search, solution: Solution) -> Solution:
        if search.warming:
            Ring(np.ones((8, 8)), np.full(8, -1), Random(search.rng), 1.0).improve(0)
        is_long = np.diff(np.flatnonzero(solution.tour == 0)) > self.shortest
        if not (search.reversible and is_long.any()) or search.problem.repeatable:
            return solution
        memory, is_tour = search.state(lambda: _Memory(search)), solution.route_count == 1
        memory.calls += 1
        if not is_tour and memory.calls > 1 and (search.share or 1) < self.resume:
            return solution
        routes, types = solution.routes, solution.vehicle_types
        is_first = memory.calls == 1 and not is_tour
        until = (search.share or 0) + (_FIRST_SHARE if is_first else 1)
        for k in np.flatnonzero(is_long):
            if (search.share or 0) > until:
                break
            if is_tour or hash(tuple(routes[k])) not in memory.polished:
                depot = search.problem.vehicle_types[types[k]].start
                kicks = self.kicks if is_tour else self.kicks / 10
                tour = self._improved(search, memory, np.array([depot, *routes[k]]), kicks)
                routes[k] = np.roll(tour, -int(np.argmax(tour == depot)))[1:].tolist()
                memory.polished.add(hash(tuple(routes[k])))
        return min(solution, search.solution(routes, types))

    def _improved(self, search: Search, memory: _Memory, tour: Array, kicks: float) -> Array:
        """After windows enough to hold each stop about twice."""
        is_small = len(tour) <= self.window
        for turn in range(1 if is_small else _COARSE + 2 * len(tour) // self.window):
            if search.halted:
                break
            if is_small:
                is_free = np.ones(len(tour), np.bool_)
            elif turn % _COARSE == _COARSE - 1:
                is_free = _long_arcs(search, tour, self.window // 3)
            else:
                is_free = _arcs_of_one_place(search, tour, self.window, memory.visits)
            tour = _reordered(search, tour, is_free, kicks, memory.random)
        return tour


def _long_arcs(search: Search, tour: Array, count: int) -> Array:
    lengths = search.problem.distance(tour, np.roll(tour, -1))
    keys = -lengths * search.rng.random(len(tour))
    return np.isin(np.arange(len(tour)), np.argpartition(keys, count)[:count])


def _arcs_of_one_place(search: Search, tour: Array, count: int, visits: Array) -> Array:
    centre = tour[np.argmin(visits[tour] + search.rng.random(len(tour)))]
    is_near = np.zeros(len(tour), np.bool_)
    is_near[np.argpartition(search.problem.distance(centre, tour), count)[:count]] = True
    visits[tour[is_near]] += 1
    return is_near | np.roll(is_near, -1)


def _reordered(search: Search, tour: Array, is_free: Array, kicks: float, random: Random) -> Array:
    """The tour, improved by changes to the arcs that leave the marked places."""
    shift = int(np.argmax(is_free)) + 1  # then no fixed arc runs over the array's end
    tour, is_free = np.roll(tour, -shift), np.roll(is_free, -shift)
    places = np.flatnonzero(is_free | np.roll(is_free, 1))
    if len(places) < _FEWEST_NODES:
        return tour
    nodes, fixed = tour[places], np.flatnonzero(~is_free[places])
    partner = np.full(len(nodes), -1)
    partner[fixed], partner[fixed + 1] = fixed + 1, fixed
    costs = search.problem.distance(nodes[:, None], nodes)
    costs = np.minimum(costs, min(search.network.blocked, 1e7 * search.network.reach), dtype=float)
    # Sums of very long arcs are noisy, and a gain that is only noise could be found for ever.
    ring = Ring(costs, partner, random, max(search.network.tolerance, 1e-13 * costs.max()))
    ring.improve(int(kicks * len(nodes)))

    order = ring.order
    is_fixed = partner[order] == np.roll(order, -1)
    jumps = places[np.roll(order, -1)] - places[order]
    counts = np.where(is_fixed, abs(jumps), 1)
    within = np.arange(len(tour)) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.asarray(
        tour[np.repeat(places[order], counts) + within * np.repeat(np.sign(jumps), counts)]
    )
