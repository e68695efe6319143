"""The compiled rules that hooks return for use on every arc, such as the transition rule."""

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
    """Whether a rule's compiled code may write to the rule's own data."""
    return writes(rule, (Network, Trails))


def own_copy(rule: T) -> T:
    """Return a rule that another thread can use: a copy if it writes to its data, else itself."""
    return unshared(rule, (Network, Trails))


class Ant(NamedTuple):
    """The state of a route under construction, when the vehicle leaves its last stop so far.

    Attributes:
        clock: The current time.
        load: The demand served so far.
        distance: The distance driven so far.
    """

    clock: float
    load: float
    distance: float


class Visibility(Struct):
    """The rule that gives an arc's heuristic value, as a `construct` step receives it.

    Call it as `visibility(network, i, j, ant)`.

    Attributes:
        dynamic: Whether the value depends on `ant`. If it does not, the values can be cached.
        source: The names of the rule's component and plugin, for messages. Every rule that a step
            receives has this attribute.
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
    """The rule by which an ant chooses its next arc.

    Subclasses define both methods, each `@compiled`.
    """

    source: str

    def weight(self, trail: float, visibility: float) -> float:
        """Return an arc's weight. `trail` is relative to the initial level, so it has no unit."""
        raise NotImplementedError

    def choose(self, weights: Array, random: Random) -> int:
        """Return the index in `weights` of the arc to take. `weights` is never empty."""
        raise NotImplementedError


class NoLocalUpdate(Bound):
    active = False
    source = "none"

    @compiled
    def __call__(self, trail: float, initial: float) -> float:
        return trail
