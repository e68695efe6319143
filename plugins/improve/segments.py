"""Moves whole clusters of stops, which no removal of a few customers can."""

import math
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from antloom import Array, Batch, Component, Move, Random, Search, Solution, Struct, compiled
from antloom.plugins.features import EVERYTHING

# An arc is long from this many median arcs on, and such arcs must make up this share of the length.
_LONG_ARC, _LONG_SHARE = 12, 0.3
_LEAST_ROUTE_SIZE, _MOST_ROUTES = 30, 30
_LONGEST_REST = 16
_STAGES = 20


class _Stretch(NamedTuple):
    """Consecutive segments of a route and the stops beside them. Without any, `first` is 0."""

    route: Any  # all five are 64-bit integers, as one type must serve every stretch
    before: Any
    first: Any
    last: Any
    after: Any


class _Shuffler(Struct):
    move: Move
    batch: Batch
    random: Random
    ends: Array  # a row for each segment
    other_end: Array
    near: Array  # for each segment, the others by distance
    best_cost: float

    def __init__(self, search: Search) -> None:
        super().__init__(
            move=Move(search),
            batch=Batch(search),
            random=Random(search.rng),
            ends=np.zeros((0, 2), np.int64),
            other_end=np.zeros(search.network.size, np.int64),
            near=np.zeros((0, 0), np.int64),
            best_cost=0.0,
        )
        self.rest = self.resting = 0

    @compiled
    def anneal(self, moves: int, temperature: float) -> None:
        move, routes = self.move, self.move.routes
        for _ in range(moves):
            self._plan()
            floor = temperature * math.log(self.random.uniform())
            if move.gain(floor) > floor:
                move.apply()
                if routes.cost < self.best_cost and self._is_feasible():
                    self.best_cost = routes.cost - move.network.tolerance
                    self.batch.store(routes)

    @compiled(inline=True)
    def _is_feasible(self) -> bool:
        violation = 0.0
        for one in self.move.routes.violation[: self.move.routes.slots]:
            violation += one
        return violation == 0

    @compiled
    def _plan(self) -> None:
        """Two stretches change places. One may be empty; if they overlap, one turns round."""
        move, routes, random = self.move, self.move.routes, self.random
        segment, count = random.below(len(self.ends)), len(self.ends)
        to_end = random.uniform() < 0.2
        a = self._stretch(segment, to_end, False)
        other = self.near[segment, int(count * random.uniform() ** 2)]
        b = self._stretch(other, to_end, random.uniform() < 0.4)
        if random.uniform() < 0.02 and routes.used < routes.fleet:
            b = _Stretch(routes.empty_route(), 0, 0, 0, 0)
        move.begin()
        if a.route != b.route:
            self._put(b, a)
            move.tail(a.after)
            self._put(a, b)
            move.tail(b.after)
            return
        if self._place(b.before) < self._place(a.before):
            a, b = b, a
        if a.first == 0 or self._place(a.last) <= self._place(b.before):
            self._put(b, a)
            if (a.last or a.before) != b.before:
                move.piece(a.after, b.before)
            self._either_way(a)
            move.tail(b.after)
        else:
            self._put(_Stretch(a.route, 0, a.last, a.first, 0), a)
            move.tail(a.after)

    @compiled(inline=True)
    def _place(self, stop: int) -> int:
        return -1 if stop == 0 else int(self.move.position[stop])

    @compiled
    def _put(self, stretch: _Stretch, instead_of: _Stretch) -> None:
        self.move.rebuild(instead_of.route)
        self.move.head(instead_of.before)
        self._either_way(stretch)

    @compiled
    def _either_way(self, stretch: _Stretch) -> None:
        if self.random.uniform() < (0.5 if self.move.reversible else 0.1):
            self.move.piece(stretch.last, stretch.first)
        else:
            self.move.piece(stretch.first, stretch.last)

    @compiled
    def _stretch(self, segment: int, to_end: bool, is_empty: bool) -> _Stretch:
        routes, first, last = self.move.routes, self.ends[segment, 0], self.ends[segment, 1]
        if self._place(first) > self._place(last):
            first, last = last, first
        route, before = np.int64(routes.route_of[first]), np.int64(routes.previous[first])
        if is_empty and self.random.below(2) == 0:
            return _Stretch(route, before, 0, 0, first)
        if is_empty:
            return _Stretch(route, last, 0, 0, np.int64(routes.next[last]))
        while routes.next[last] != 0 and (to_end or self.random.uniform() < 0.65):
            last = self.other_end[routes.next[last]]
        return _Stretch(route, before, first, last, np.int64(routes.next[last]))


class Segments(Component):
    """Cut the routes at their longest arcs, and rearrange the segments by simulated annealing.

    It is meant for a few long routes through clusters, such as villages, where the order of the
    clusters matters more than any single stop. It does nothing on other solutions, or with
    shipments, reloads or waypoints. After a call that gains little or nothing, it skips the next
    call. That pause roughly doubles with each further failure, up to 16 calls.
    """

    handles = EVERYTHING

    cuts: int = Field(
        24, ge=2, le=500, description="The average number of long arcs that are cut in each call."
    )
    splits: int = Field(
        10,
        ge=0,
        le=500,
        description="The average number of additional cuts at random arcs, which let several "
        "vehicles share a cluster.",
    )
    moves: int = Field(
        250, ge=1, le=100_000, description="The number of moves per segment in each call."
    )

    def improve(self, search: Search, solution: Solution) -> Solution:
        if search.problem.shipments or search.problem.repeatable:
            return solution
        tour = solution.tour.astype(np.int64)
        is_suited = len(tour) / _LEAST_ROUTE_SIZE > solution.route_count > 0 and solution.feasible
        if not (search.warming or (is_suited and solution.route_count <= _MOST_ROUTES)):
            return solution
        lengths = np.minimum(search.problem.distance(tour[:-1], tour[1:]), search.network.blocked)
        long_arcs = lengths[lengths > _LONG_ARC * np.median(lengths)]
        if not (search.warming or long_arcs.sum() > _LONG_SHARE * lengths.sum()):
            return solution
        shuffler = search.state(lambda: _Shuffler(search))
        if shuffler.resting > 0:
            shuffler.resting -= 1
            return solution
        arc = self._cut(search, shuffler, tour, lengths) * search.network.price
        shuffler.move.load(solution.typed_tour)
        shuffler.move.penalty = arc * 10 ** search.rng.uniform(-1.5, 0)
        shuffler.best_cost = shuffler.move.routes.cost - search.network.tolerance
        for stage in range(_STAGES):
            moves = -(-self.moves * len(shuffler.ends) // _STAGES)
            shuffler.anneal(moves, 0.3 * arc * 0.01 ** (stage / _STAGES))
            if search.halted:
                break
        found = min([solution, *shuffler.batch.take()])
        has_paid = found.cost < solution.cost - 0.1 * arc
        shuffler.rest = shuffler.resting = (
            0 if has_paid else min(_LONGEST_REST, 2 * shuffler.rest + 1)
        )
        return found

    def _cut(self, search: Search, shuffler: _Shuffler, tour: Array, lengths: Array) -> float:
        """Give the shuffler its segments, and return the mean length of the long arcs."""
        rng = search.rng
        longest = np.argsort(-lengths)[: rng.integers(self.cuts // 2, 3 * self.cuts // 2) + 1]
        is_cut = (tour[:-1] == 0) | (tour[1:] == 0)
        is_cut[longest] = True
        is_cut[rng.integers(len(lengths), size=rng.integers(2 * self.splits + 1))] = True
        firsts, lasts = tour[1:][is_cut], tour[:-1][is_cut]
        ends = shuffler.ends = np.c_[firsts[firsts != 0], lasts[lasts != 0]]
        shuffler.other_end[ends] = ends[:, ::-1]
        apart = search.problem.distance(ends[:, :, None, None], ends).min(axis=(1, 3))
        shuffler.near = np.argsort(apart, axis=1)
        return float(np.minimum(lengths[longest], 3 * search.network.reach).mean())
