"""What the once-an-arc hooks hand over."""

import inspect
from typing import ClassVar, NamedTuple, TypeVar

from antloom.engine.arrays import Array
from antloom.engine.network import Network
from antloom.engine.random import Random
from antloom.engine.trails import Trails
from antloom.jit.function import compiled
from antloom.jit.struct import Bound, Struct
from antloom.jit.writes import unshared, writes

T = TypeVar("T")


def has_scratch(rule: Struct) -> bool:
    """Whether its compiled code writes to its data."""
    return writes(rule, (Network, Trails))


def own_copy(rule: T) -> T:
    """For one more thread: the rule itself, unless it has scratch."""
    return unshared(rule, (Network, Trails))


class Ant(NamedTuple):
    """The state of a route being built, on leaving its last stop.

    Attributes:
        clock: The time.
        load: The demand served so far.
        distance: The distance driven so far.
    """

    clock: float
    load: float
    distance: float


class Visibility(Struct):
    """A visibility rule as a `construct` step gets it: `visibility(network, i, j, ant)`.

    Attributes:
        dynamic: Whether it looks at the ant. If not, its values can be kept.
        source: Its component and plugin, for messages. Every rule that a step gets has one.
    """

    dynamic: ClassVar[bool] = True
    source: str
    rule: Bound

    @staticmethod
    def of(rule: Bound) -> "Visibility":
        takes_ant = len(inspect.signature(rule.__call__).parameters) > 3
        return (Visibility if takes_ant else _StaticVisibility)(rule=rule)

    @compiled(inline=True)
    def __call__(self, network: Network, i: int, j: int, ant: Ant) -> float:
        return float(self.rule(network, i, j, ant))


class _StaticVisibility(Visibility):
    dynamic = False

    @compiled(inline=True)
    def __call__(self, network: Network, i: int, j: int, ant: Ant) -> float:
        return float(self.rule(network, i, j))


class Transition(Struct):
    """How an ant chooses among arcs. Subclasses give both methods, each `@compiled`."""

    source: str

    def weight(self, trail: float, visibility: float) -> float:
        """An arc's weight. Its `trail` is a multiple of the initial level, so it has no unit."""
        raise NotImplementedError

    def choose(self, weights: Array, random: Random) -> int:
        """The index of the arc to take. There is at least one."""
        raise NotImplementedError


class NoLocalUpdate(Bound):
    active = False
    source = "none"

    @compiled
    def __call__(self, trail: float, initial: float) -> float:
        return trail
