"""Constructions that start with a route for each customer, and join routes end to end."""

from typing import Any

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
    Transition,
    Visibility,
    compiled,
    plane_coordinates,
    stop_array,
)
from antloom.plugins.construct.ants.weights import Weigher, resting_visibility
from antloom.plugins.construct.depot_legs import way_back, way_out
from antloom.plugins.features import FLEETS
from antloom.plugins.fitting import fitted

_WORK_A_CALL = 1_000_000
# The ends of other routes that an end tries, and up to how many ends all pairs are measured.
_FAR_ENDS, _MOST_MEASURED = 30, 600


def _arcs(search: Search, stops: Array, near: Array) -> tuple[Array, Array]:
    """The origins and targets of the arcs between stops and their neighbours, each once."""
    n = search.network.size
    i, j = np.repeat(stops.astype(np.int64), near.shape[1]), near.ravel().astype(np.int64)
    arcs = np.minimum(i, j) * n + np.maximum(i, j)
    if not search.reversible:
        arcs = np.concatenate([arcs, np.maximum(i, j) * n + np.minimum(i, j)])
    arcs.sort()
    arcs = arcs[np.diff(arcs, prepend=-1) > 0]
    return (arcs // n).astype(np.uint32), (arcs % n).astype(np.uint32)


def _nearest_among(search: Search, stops: Array) -> Array:
    count = min(len(stops), _FAR_ENDS)
    if len(stops) <= _MOST_MEASURED:
        apart = search.problem.distance(stops[:, None], stops)
        return np.asarray(stops[np.argpartition(apart, count - 1, axis=1)[:, :count]])
    from scipy.spatial import KDTree

    points = plane_coordinates(search.problem)[stops]
    return np.asarray(stops[KDTree(points).query(points, count)[1]])


class _Merger(Struct):
    """Joins routes by arcs, choosing each time among the first few feasible arcs of a list."""

    move: Move
    batch: Batch
    origins: Array
    targets: Array
    weights: Array
    order: Array
    cursor: int
    window: Array
    window_weights: Array
    held: int
    fewest_routes: bool

    def __init__(self, search: Search, neighbours: int, window: int, **more: Any) -> None:
        n = search.network.customers + 1
        near = search.network.neighbours[1:n, :neighbours].astype(np.int64)
        origins, targets = _arcs(search, np.arange(1, n), near)
        super().__init__(
            move=Move(search),
            batch=Batch(search),
            origins=origins,
            targets=targets,
            weights=np.zeros(len(origins)),
            order=np.arange(len(origins)),
            cursor=0,
            window=np.zeros(min(window, len(origins) + 1), np.int64),
            window_weights=np.zeros(min(window, len(origins) + 1)),
            held=0,
            fewest_routes=search.problem.objective == "vehicles",
            **more,
        )
        self.singles = stop_array(2 * n - 1)
        self.singles[1::2] = np.arange(1, n)
        self.lacks_arcs = near.shape[1] < n - 2

    def solutions(self, search: Search, count: int) -> list[Solution]:
        self.weigh()
        self.order = np.argsort(-self.weights, kind="stable")
        built: list[Solution] = []
        while len(built) < count and not (built and search.halted):
            self._start(self.singles)
            while not self._merge():
                if search.best and search.halted:
                    return built
            if self.lacks_arcs:
                self._join_far_ends(search)
            built += self.batch.take()
        return fitted(search, built)

    def _join_far_ends(self, search: Search) -> None:
        """In a cluster larger than a list of neighbours, no listed arc leads out."""
        listed = self.origins, self.targets, self.weights, self.order
        routes, former = self.move.routes, search.network.size
        while 1 < routes.used < former and not (search.best and search.halted):
            former, is_used = routes.used, routes.size[: routes.slots] > 0
            ends = np.union1d(
                *(end[: routes.slots][is_used] for end in (routes.first, routes.last))
            )
            self.origins, self.targets = _arcs(search, ends, _nearest_among(search, ends))
            self.weights, self.cursor = np.zeros(len(self.origins)), 0
            self.weigh()
            self.order = np.argsort(-self.weights, kind="stable")
            while not self._merge():
                pass
        self.origins, self.targets, self.weights, self.order = listed

    def weigh(self) -> None:
        raise NotImplementedError

    def choose(self) -> int:
        """An index into the window."""
        raise NotImplementedError

    @compiled
    def _start(self, singles: Array) -> None:
        self.move.load(singles)
        self.cursor = self.held = 0

    @compiled
    def _merge(self) -> bool:
        """Go on for a while; when no arc is left, store the solution and say so."""
        routes, work = self.move.routes, 0
        while work < _WORK_A_CALL:
            work += 1
            if self.held < len(self.window) and self.cursor < len(self.order):
                self._hold_if_feasible(self.order[self.cursor])
                self.cursor += 1
            elif self.held == 0:
                self.batch.store(routes)
                return True
            else:
                arc = self.window[self.choose()]
                self._plan(arc)
                self.move.apply()
                merged, held = routes.route_of[self.origins[arc]], self.held
                work += routes.size[merged] + held
                self.held = 0
                for arc in self.window[:held]:
                    origin, target = self.origins[arc], self.targets[arc]
                    if routes.route_of[origin] == merged or routes.route_of[target] == merged:
                        self._hold_if_feasible(arc)
                    else:
                        self._hold(arc)
        return False

    @compiled
    def _hold(self, arc: int) -> None:
        self.window[self.held], self.window_weights[self.held] = arc, self.weights[arc]
        self.held += 1

    @compiled
    def _hold_if_feasible(self, arc: int) -> None:
        move = self.move
        # While there are too many routes, a join is worth making even at a loss.
        floor = -move.network.tolerance
        if self.fewest_routes or move.routes.used > move.routes.fleet:
            floor = -move.network.reach * move.network.price * move.network.size
        if self._plan(arc) and move.gain(floor) > floor and self._has_room(arc):
            self._hold(arc)

    @compiled(inline=True)
    def _has_room(self, arc: int) -> bool:
        """A join that spares a forbidden depot leg gains even if it overloads the vehicle."""
        routes = self.move.routes
        a, b = routes.route_of[self.origins[arc]], routes.route_of[self.targets[arc]]
        load = routes.join_loads(routes.route_load[a], routes.route_load[b])
        return routes.has_room_for(load)

    @compiled
    def _plan(self, arc: int) -> bool:
        """Plan the join, if the arc leads from the end of one route to the start of another."""
        move, routes, i, j = self.move, self.move.routes, self.origins[arc], self.targets[arc]
        a, b = routes.route_of[i], routes.route_of[j]
        i_is_last, j_is_first = routes.next[i] == 0, routes.previous[j] == 0
        if (
            a == b
            or not (i_is_last or (move.reversible and routes.previous[i] == 0))
            or not (j_is_first or (move.reversible and routes.next[j] == 0))
        ):
            return False
        move.begin()
        move.rebuild(a)
        move.piece(routes.first[a] if i_is_last else routes.last[a], i)
        move.piece(j, routes.last[b] if j_is_first else routes.first[b])
        move.rebuild(b)
        return True


class _BySaving(_Merger):
    shape: float

    @compiled
    def weigh(self) -> None:
        network = self.move.network
        for arc in range(len(self.weights)):
            i, j = self.origins[arc], self.targets[arc]
            spared = network.cost(i, 0) + network.cost(0, j)
            spared -= network.distance(i, 0) - way_back(network, i)  # 0 unless a leg is forbidden
            spared -= network.distance(0, j) - way_out(network, j)
            self.weights[arc] = spared - self.shape * network.cost(i, j)

    @compiled
    def choose(self) -> int:
        return 0


class SavingsMerge(Component):
    """Join routes in decreasing order of the saving s = d(i,0) + d(0,j) - shape d(i,j).

    This is the savings algorithm (Clarke and Wright 1964), which starts with one route for each
    customer. A `shape` well above 1 joins nearby customers first. That gives compact routes with
    spare capacity: the solution costs more, but is easier to improve.
    """

    handles = FLEETS

    neighbours: int = Field(
        100,
        ge=1,
        le=100,
        description="The number of nearest customers with which joins are tried for each customer.",
    )
    shape: float = Field(
        1,
        ge=0,
        le=10,
        description="The route shape parameter: the weight of the new arc's length, d(i,j), in the "
        "saving. 1 gives the classic saving.",
    )

    def construct(self, search: Search) -> list[Solution]:  # type: ignore[override]
        def build() -> list[Solution]:
            merger = _BySaving(search, self.neighbours, 1, shape=self._shape(search))
            return merger.solutions(search, 1)

        return search.state(build)[:]

    def _shape(self, search: Search) -> float:
        return self.shape


class _ByWeight(_Merger):
    weigher: Weigher
    random: Random

    @compiled
    def weigh(self) -> None:
        weigher = self.weigher
        weigher.refresh()
        for arc in range(len(self.weights)):
            i, j = self.origins[arc], self.targets[arc]
            visibility = resting_visibility(weigher.visibility, weigher.network, i, j)
            self.weights[arc] = weigher.weight(i, j, weigher.trails.get(i, j), visibility)

    @compiled
    def choose(self) -> int:
        chosen = self.weigher.transition.choose(self.window_weights[: self.held], self.random)
        chosen = min(max(chosen, 0), self.held - 1)
        self.weigher.tread(self.origins[self.window[chosen]], self.targets[self.window[chosen]])
        return chosen


class SavingsAnts(Component):
    """Each ant builds a solution by joining routes, starting with one route for each customer.

    At each step, the transition rule chooses among the k feasible joins of highest weight. With the
    visibility `saving`, this is the savings-based ant system (Reimann et al. 2002). The weights are
    computed once per iteration, so a local update takes effect only in the next iteration.
    """

    handles = FLEETS

    count: Size = Field("n", description="The number of solutions built in each iteration.")
    choices: Size = Field(
        "n/4",
        description="The number of feasible joins, k, among which an ant chooses at each step.",
    )
    neighbours: int = Field(
        100,
        ge=1,
        le=100,
        description="The number of nearest customers with which joins are tried for each customer.",
    )

    def construct(  # type: ignore[override]
        self, search: Search, visibility: Visibility, transition: Transition, local_update: Bound
    ) -> list[Solution]:
        merger = search.state(
            lambda: _ByWeight(
                search,
                self.neighbours,
                search.size(self.choices),
                weigher=Weigher(search, visibility, transition, local_update),
                random=Random(search.rng),
            )
        )
        built = merger.solutions(search, search.size(self.count))
        merger.weigher.raise_if_invalid()
        return built
