"""Pheromone on arcs."""

from typing import Any

import numpy as np

from antloom.engine.arrays import Array
from antloom.engine.network import Network
from antloom.jit.function import compiled
from antloom.jit.struct import Struct

# A matrix for 5,000 stops takes 200 MB, and an ant colony keeps three such matrices.
MAX_DENSE_STOPS = 5001
CANDIDATE_ARCS = 30
# The lowest trail, relative to the initial level. Further evaporation would lead to denormal
# numbers, which are very slow.
_FAINTEST = 1e-30


class Trails(Struct):
    """The pheromone trails on all arcs or, on a large problem, on the arcs to near neighbours.

    Attributes:
        values: All stored trails, for changing them together with numpy. If `dense` is set,
            `values[i, j]` is the trail from i to j.
        initial: The initial level of the trails, tau0.
        symmetric: Whether an arc and its reverse share a trail. They do when every route is as good
            as its reverse, unless the recipe asks for directed trails.
        dense: Whether every arc has a trail of its own.
        frozen: Whether the recipe has switched trails off, so that `set` does nothing.
    """

    constant = True
    values: Array
    initial: float
    symmetric: bool
    dense: bool
    frozen: bool
    _neighbours: Array

    def __init__(self, network: Network, *, dense: bool, symmetric: bool, frozen: bool) -> None:
        neighbours = network.neighbours[:, :CANDIDATE_ARCS]
        # A sparse row has a column for each neighbour, two for the arcs to and from the depot, and
        # one that all other arcs share.
        width = network.size if dense else neighbours.shape[1] + 3
        super().__init__(
            values=np.ones((network.size, width)),
            initial=1.0,
            symmetric=symmetric,
            dense=dense,
            frozen=frozen,
            _neighbours=neighbours,
        )

    def reset(self, level: float) -> None:
        """Set every trail, and `initial`, to this level."""
        self.values.fill(level)
        self.initial = level

    def evaporate(self, rate: float) -> None:
        """Evaporate the trail on every arc: tau = (1 - rate) tau."""
        np.maximum(self.values * (1 - rate), _FAINTEST * self.initial, out=self.values)

    @compiled
    def _cell(self, i: int, j: int) -> tuple[int, int]:
        if self.dense:
            return i, j
        width = self._neighbours.shape[1]
        if i == 0 or j == 0:
            return max(i, j), width + int(i == 0)
        for k in range(width):
            if self._neighbours[i, k] == j:
                return i, k
        return i, width + 2

    @compiled
    def get(self, i: int, j: int) -> Any:
        """The trail from i to j."""
        return self.values[self._cell(i, j)]

    @compiled
    def set(self, i: int, j: int, trail: float) -> None:
        """Set the trail from i to j, and the trail from j to i if `symmetric` is set."""
        self._set_one_way(i, j, trail)
        if self.symmetric:
            self._set_one_way(j, i, trail)

    @compiled
    def _set_one_way(self, i: int, j: int, trail: float) -> None:
        row, column = self._cell(i, j)
        if not self.frozen and (self.dense or column < self.values.shape[1] - 1):
            self.values[row, column] = trail

    @compiled(inline=True)
    def _stop(self, entry: int) -> int:
        """The stop for an entry of a tour. In a typed tour, vehicle types stand for stop 0."""
        return entry if entry < len(self.values) else 0

    @compiled
    def deposit(self, tour: Array, amount: float, keep: float = 1.0) -> None:
        """Update each arc of a `Solution.tour` once: tau = keep * tau + amount."""
        for k in range(1, len(tour)):
            i, j = self._stop(tour[k - 1]), self._stop(tour[k])
            back_the_same_way = self.symmetric and j == 0 and self._stop(tour[k - 2]) == 0
            if not back_the_same_way:
                self.set(i, j, keep * self.get(i, j) + amount)
