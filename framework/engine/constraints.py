"""The base classes of constraints, which summarise segments of a route (Vidal et al. 2014)."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from antloom.engine.network import Leg, Network
from antloom.errors import PluginError
from antloom.jit.function import Compiled, compiled, uncompiled
from antloom.jit.struct import Struct

# Added to every positive violation, so that no saving in cost can outweigh a very small one.
SMALLEST_VIOLATION = 1e-3


class Constraint(Struct):
    """A constraint or cost term of a route, evaluated from summaries of the route's segments.

    A segment is a sequence of consecutive stops. Its summary is a number or a (named) tuple of
    numbers, and must have the same types in `stop` and `join`. Subclasses define `stop`, `join` and
    at least one of the following, each `@compiled`. Here `route` is the summary of a whole route.

    - `violation(route, vehicle)` makes the rule a constraint.
    - `cost(route, vehicle)` makes it a term of the objective. The cost must be 0 or more.
    - `span(route, vehicle)` measures a route for `objective: longest`, which minimises the largest
      span.

    A route starts and ends with its depot, which is stop 0 unless there are several depots.

    Attributes:
        order_free: Set it if the result depends only on which customers share the route, as with a
            capacity. Checks are then faster. `join` must ignore `leg`, and joining the depot's
            summary to another summary must leave that one unchanged.
        reversible: Set it if a route and its reverse get the same result when arcs are symmetric.
        rising: Set it if adding a customer never lowers the route's `cost`. The search then skips
            positions whose arcs alone cost too much, which is several times faster.
        priced: Set it if any route that breaks the rule has such expensive arcs that a search for
            cheap routes may ignore the rule. Every `Solution` is still checked against it.
    """

    constant = True
    priced: ClassVar[bool] = False
    order_free: ClassVar[bool] = False
    reversible: ClassVar[bool] = False
    rising: ClassVar[bool] = False
    present: ClassVar[bool] = True

    def stop(self, stop: int) -> Any:
        """Return the summary of a segment that consists of one stop."""
        raise NotImplementedError

    def join(self, left: Any, right: Any, leg: Leg) -> Any:
        """Return the summary of segment `left`, followed by the arc `leg` and segment `right`."""
        raise NotImplementedError

    def violation(self, route: Any, vehicle: int) -> float:
        """Return how far a route breaks the constraint, given the summary of the whole route.

        The result is 0 or less if the constraint holds, and about 1 for each stop too many.
        `vehicle` is the index of the route's type in `Problem.vehicle_types`.
        """
        raise NotImplementedError


class WholeRoute(Struct):
    """A constraint or cost term that reads all the stops of a route.

    It is simpler to write than a `Constraint`, but slower. Subclasses define `violation`, `cost` or
    `span` as for a `Constraint`, but each takes `(stops, vehicle)`: the route's stops without its
    start and end, and its vehicle type.

    Attributes:
        rising: Set it if adding a customer never lowers the route's `cost`, as for a `Constraint`.
    """

    constant = True
    rising: ClassVar[bool] = False


class Verdict(NamedTuple):
    """The violation, cost and span of one route under a group of rules."""

    violation: float
    cost: float
    span: float


def gives(rule: Any, method: str) -> bool:
    return isinstance(getattr(type(rule), method, None), Compiled)


@compiled
def counted(violation: float) -> float:
    return 0.0 if violation <= 0 else violation + SMALLEST_VIOLATION


def example_summary(constraint: Constraint, network: Network) -> Any:
    """Return a sample summary, after checking that `stop` and `join` give the same types."""
    last = network.customers
    with uncompiled():
        single = constraint.stop(last)
        joined = constraint.join(constraint.stop(0), single, network.leg(0, last))
    single, joined = _as_compiled(single), _as_compiled(joined)
    if _types(single) != _types(joined):
        raise PluginError(
            f"stop() gives {single!r} but join() gives {joined!r}. The types must be the same: "
            "write 0.0, not 0, for a float."
        )
    return single


def _as_compiled(value: Any) -> Any:
    if isinstance(value, tuple):
        return getattr(type(value), "_make", tuple)(map(_as_compiled, value))
    if isinstance(value, float | np.floating):
        return float(value)
    if isinstance(value, int | np.integer) and not isinstance(value, bool):
        return int(value)
    raise PluginError(f"A summary holds only floats and integers, in tuples; this has {value!r}.")


def _types(value: Any) -> Any:
    return (type(value), *map(_types, value)) if isinstance(value, tuple) else type(value)
