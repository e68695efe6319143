"""The hooks that `rebuild` declares. Its argument `rebuild` is the step, with its parameters."""

# mypy: disable-error-code="empty-body"

import inspect
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from antloom import Bound, PluginError, Random, Search, Struct, hookspec
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.construct.rebuild.trials.trial import Trial

_FEW_MOVES = {"count": 25}

REJECTED, ACCEPTED, IMPROVED, NEW_BEST = range(4)


class Stage(NamedTuple):
    """Where the cooling stands, and the sizes that a temperature may go by.

    Attributes:
        phase: From 0 at the hot start of a cycle to 1 at its cold end.
        effort: The cycle's moves, as a share of the `cycle` that it should have. It may be
            above 1.
        short_arc, mean_arc: The cost of an arc between neighbours, and of one in the solution.
        route_size: The mean number of stops in a route.
        large: 0 up to 250 customers, and 1 from 2,000 on.
        first_cost: The cost of the first solution.
        is_relaxed: Whether the cycle begins with priced loads, which flow at a lower temperature.
    """

    phase: float
    effort: float
    short_arc: float
    mean_arc: float
    route_size: float
    large: float
    first_cost: float
    is_relaxed: bool = False


def _require_method(result: Any, name: str, arguments: str, wanted: str) -> None:
    method = getattr(type(result), name, None) if isinstance(result, Struct) else None
    if not hasattr(method, "py_func"):
        raise PluginError(f"It returned {result!r:.60}, but must return {wanted}.")
    taken = list(inspect.signature(method.py_func).parameters)  # type: ignore[union-attr]
    if len(taken) != len(arguments.split(",")):
        found = f"{method.__qualname__}({', '.join(taken)})"  # type: ignore[union-attr]
        raise PluginError(f"{found} must take ({arguments}).")


def _function_of(arguments: str) -> Callable[[Any], None]:
    return lambda result: _require_method(result, "__call__", arguments, "bind(function, ...)")


def _check_selector(result: Any) -> None:
    _require_method(result, "choose", "self, random", "a Struct with choose and update")
    _require_method(result, "update", "self, chosen, outcome, cost", "a Struct with update, too")


def _check_temperature(result: Any) -> None:
    if not (isinstance(result, int | float) and 0 <= result < math.inf):
        raise PluginError(f"It returned {result!r:.60}, but a temperature is a number, 0 or more.")


@hookspec(check=_function_of("data, trial, seed, count, random"), tested_in=_FEW_MOVES)
def remove(search: Search, step: str, rebuild: Settings) -> Bound:
    """Say which customers a move takes out.

    Return `bind(function, ...)`, where `function(data, trial, seed, count, random)` calls
    `trial.remove(stop)` for about `count` customers, usually near the customer `seed`. It reads the
    solution in `trial.routes`. Undoing, penalties, shipments and threads are not its concern.
    """


@hookspec(check=_function_of("data, trial, limit"), tested_in=_FEW_MOVES)
def insert(search: Search, step: str, rebuild: Settings, trial: Trial, random: Random) -> Bound:
    """Say where the removed customers go.

    Return `bind(function, ...)`, where `function(data, trial, limit)` places or leaves out each of
    `trial.pending()`, and returns True. It returns False to give the move up, as it may once
    `trial.value()` cannot stay below `limit`. Bind a `positions_for(search, trial, random)` to find
    the positions; [the tutorial](tutorial-operators.md#an-insertion) has an example.
    """


@hookspec(check=_check_selector, tested_in=_FEW_MOVES | {"remove": ["strings", "random"]})
def select(search: Search, step: str, names: Sequence[str]) -> Struct:
    """Say how one of several removals, or insertions, is drawn.

    Return a `Struct` with two compiled methods. `choose(random)` gives a place in `names`.
    `update(chosen, outcome, cost)` hears that the move was rejected (0), accepted (1), an
    improvement (2) or a new best (3), and the cost that the solution then has.
    """


@hookspec(check=_function_of("data, trial, customers, random"), tested_in=_FEW_MOVES)
def focus(search: Search, step: str, rebuild: Settings) -> Bound:
    """Say where a move removes.

    Return `bind(function, ...)`, where `function(data, trial, customers, random)` gives one of
    those customers as the seed.
    """


@hookspec(check=_check_temperature, tested_in=_FEW_MOVES)
def cool(search: Search, step: str, rebuild: Settings, stage: Stage) -> float:
    """Give the temperature for the next iteration, in units of cost. It is plain Python."""
