"""Constraints as summaries of segments of route (Vidal et al. 2014), and how they compose."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from antloom.engine.network import Leg, Network
from antloom.errors import PluginError
from antloom.jit.function import Compiled, compiled, uncompiled
from antloom.jit.struct import Struct

# The least a breach counts for, so that no saving in cost can outweigh a very small one.
SMALLEST_VIOLATION = 1e-3


class Constraint(Struct):
    """One rule for a route, told by a summary of any segment of it.

    A summary is a number or a (named) tuple of numbers, of the same types in `stop` and `join`.
    Subclasses give `stop`, `join` and at least one of these, each `@compiled`:

    - `violation(route, vehicle)` makes it a constraint.
    - `cost(route, vehicle)`, 0 or more, makes it a term of the objective.
    - `span(route, vehicle)` is the figure whose largest value `objective: longest` minimises.

    A route starts and ends with its depot, which is stop 0 unless there are several.

    Attributes:
        order_free: The verdict depends only on which customers share the route, as with a
            capacity. Checks are then quicker. `leg` is meaningless, and the depot's summary must
            leave any other unchanged.
        reversible: A route and its reverse get the same verdict when the arcs are symmetric.
        rising: Adding a customer never lowers the route's `cost`. The search then skips positions
            that their arcs alone rule out, which is several times quicker.
        priced: The arcs of a route that breaks it cost so much that a search for cheap routes may
            ignore the rule. Every `Solution` is still judged by it.
    """

    constant = True
    priced: ClassVar[bool] = False
    order_free: ClassVar[bool] = False
    reversible: ClassVar[bool] = False
    rising: ClassVar[bool] = False
    present: ClassVar[bool] = True

    def stop(self, stop: int) -> Any:
        """The summary of one stop."""
        raise NotImplementedError

    def join(self, left: Any, right: Any, leg: Leg) -> Any:
        """The summary of one segment followed, by way of `leg`, by another."""
        raise NotImplementedError

    def violation(self, route: Any, vehicle: int) -> float:
        """How far a route breaks the rule: 0 or less if it holds, about 1 for a stop too many.

        `vehicle` is the place of its type in `Problem.vehicle_types`.
        """
        raise NotImplementedError


class WholeRoute(Struct):
    """A rule that looks at all of a route's stops. It is simpler to write, and slower.

    Subclasses give `violation`, `cost` or `span` as for a `Constraint`, but each takes
    `(stops, vehicle)`: the route without its start and end, and its type of vehicle.

    Attributes:
        rising: As for a `Constraint`.
    """

    constant = True
    rising: ClassVar[bool] = False


class Verdict(NamedTuple):
    """What some rules say of one route."""

    violation: float
    cost: float
    span: float


def gives(rule: Any, method: str) -> bool:
    return isinstance(getattr(type(rule), method, None), Compiled)


@compiled
def counted(violation: float) -> float:
    return 0.0 if violation <= 0 else violation + SMALLEST_VIOLATION


def example_summary(constraint: Constraint, network: Network) -> Any:
    """A summary whose types are those of all the others."""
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
