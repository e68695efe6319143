"""Arcs' weights from a recipe's visibility and transition, watched for invalid values."""

from typing import Any

import numpy as np

from antloom import (
    Ant,
    Array,
    Bound,
    Network,
    PluginError,
    Search,
    Struct,
    Trails,
    Transition,
    Visibility,
    bind,
    compiled,
)


@compiled(inline=True)
def resting_visibility(visibility: Visibility, network: Network, i: int, j: int) -> float:
    """For an ant that came straight to i, and started service as soon as i was ready."""
    ant = Ant(network.ready[i] + network.service[i], network.demand[i], network.distance(0, i))
    return visibility(network, i, j, ant)


@compiled
def _fill(table: Array, visibility: Visibility, network: Network, may_return: bool) -> None:
    for i in range(network.size):
        for j in range(network.size):
            if i != j and (j != 0 or may_return):
                table[i, j] = resting_visibility(visibility, network, i, j)


@compiled(inline=True)
def _from_table(data: Any, network: Network, i: int, j: int) -> float:
    return float(data.table[i, j])


def tabulated(network: Network, rule: Visibility, may_return: bool) -> tuple[Array, Visibility]:
    """Every arc's resting visibility, and a rule to use in place of this one.

    All rules that ignore the ant get a substitute of one type, so they share one compiled loop.
    """
    table = np.zeros((network.size, network.size))
    _fill(table, rule, network, may_return)
    substitute = rule if rule.dynamic else Visibility.of(bind(_from_table, table=table))
    substitute.source = getattr(rule, "source", "")
    return table, substitute


class Weigher(Struct):
    network: Network
    trails: Trails
    visibility: Visibility
    transition: Transition
    local_update: Bound
    per_initial: float
    bad_origin: int
    bad_target: int
    bad_visibility: float
    bad_weight: float

    def __init__(
        self, search: Search, visibility: Visibility, transition: Transition, local_update: Bound
    ) -> None:
        super().__init__(
            network=search.network,
            trails=search.trails,
            visibility=visibility,
            transition=transition,
            local_update=local_update,
            per_initial=1.0,
            bad_origin=-1,
            bad_target=-1,
            bad_visibility=0.0,
            bad_weight=0.0,
        )
        self.names = search.problem.names

    @compiled
    def refresh(self) -> None:
        self.per_initial = 1 / self.trails.initial

    @compiled(inline=True)
    def weight(self, i: int, j: int, trail: float, visibility: float) -> float:
        weight = self.transition.weight(trail * self.per_initial, visibility)
        if visibility >= 0 and 0 <= weight < np.inf:
            return weight
        self.bad_origin, self.bad_target = i, j
        self.bad_visibility, self.bad_weight = visibility, weight
        return 0.0

    @compiled(inline=True)
    def tread(self, i: int, j: int) -> bool:
        """Apply the local update to an arc, and say whether there is one."""
        return self.tread_towards(i, j, self.trails.initial)

    @compiled(inline=True)
    def tread_towards(self, i: int, j: int, level: float) -> bool:
        """`tread`, with this level in place of tau0."""
        if self.local_update.active:
            self.trails.set(i, j, self.local_update(self.trails.get(i, j), level))
        return self.local_update.active

    def raise_if_invalid(self) -> None:
        if self.bad_origin < 0:
            return
        i, j = self.bad_origin, self.bad_target
        trail = self.trails.get(i, j)
        fault = f"The transition {self.transition.source} gave the weight {self.bad_weight}"
        if not 0 <= self.bad_visibility < np.inf:
            fault = f"The visibility {self.visibility.source} gave {self.bad_visibility}"
        elif not 0 <= trail < np.inf:
            fault = f"The local update {self.local_update.source} left the trail {trail}"
        arc = f"from stop {self.names[i]} to stop {self.names[j]}"
        raise PluginError(f"{fault} {arc}. It must be a finite number, 0 or more.")
