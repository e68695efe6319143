"""The hooks of `rebuild`. Their argument `rebuild` is the step itself, with its parameters."""

# mypy: disable-error-code="empty-body"

import inspect
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from antloom import Bound, PluginError, Random, Search, Solution, Struct, hookspec
from antloom.plugins.construct.rebuild.annealing import Annealer, Moves, Penalty, Stage, Worker
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.construct.rebuild.trials.trial import Trial

_FEW_MOVES = {"count": 25}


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


def _instance_of(kind: Any, wanted: str) -> Callable[[Any], None]:
    def check(result: Any) -> None:
        if not isinstance(result, kind):
            raise PluginError(f"It returned {result!r:.60}, but must return {wanted}.")

    return check


def _check_selector(result: Any) -> None:
    _require_method(result, "choose", "self, random", "a Struct with choose and update")
    _require_method(result, "update", "self, chosen, outcome, cost", "a Struct with update, too")


def _check_temperature(result: Any) -> None:
    if not (isinstance(result, int | float) and 0 <= result < math.inf):
        raise PluginError(f"It returned {result!r:.60}, but a temperature is a number, 0 or more.")


@hookspec(check=_function_of("data, trial, seed, count, random"), tested_in=_FEW_MOVES)
def remove(search: Search, step: str, rebuild: Settings) -> Bound:
    """Choose the customers that a move removes.

    Return `bind(function, ...)`, where `function(data, trial, seed, count, random)` calls
    `trial.remove(stop)` for about `count` customers, usually near the customer `seed`. It reads the
    solution in `trial.routes`. It need not handle undoing, penalties, shipments or threads.
    """


@hookspec(check=_function_of("data, trial, limit"), tested_in=_FEW_MOVES)
def insert(search: Search, step: str, rebuild: Settings, trial: Trial, random: Random) -> Bound:
    """Choose where the removed customers are inserted.

    Return `bind(function, ...)`, where `function(data, trial, limit)` places or leaves out each of
    `trial.pending()`, and returns True. It returns False to abandon the move, which it may do as
    soon as `trial.value()` cannot stay below `limit`. Bind a `positions_for(search, trial, random)`
    to find the positions; [the tutorial](operators.md#an-insertion) has an example.
    """


@hookspec(check=_check_selector, tested_in=_FEW_MOVES | {"remove": ["strings", "random"]})
def select(search: Search, step: str, names: Sequence[str]) -> Struct:
    """Choose one of several removal operators, or insertion operators, for each move.

    Return a `Struct` with two compiled methods. `choose(random)` returns an index into `names`.
    `update(chosen, outcome, cost)` is called after the move. Its `outcome` is rejected (0),
    accepted (1), an improvement (2) or a new best (3), and `cost` is the solution's cost after the
    move.
    """


@hookspec(check=_function_of("data, trial, customers, random"), tested_in=_FEW_MOVES)
def focus(search: Search, step: str, rebuild: Settings) -> Bound:
    """Choose the seed: the customer near which a move removes.

    Return `bind(function, ...)`, where `function(data, trial, customers, random)` returns one of
    `customers` as the seed.
    """


@hookspec(check=_check_temperature, tested_in=_FEW_MOVES)
def cool(search: Search, step: str, rebuild: Settings, stage: Stage) -> float:
    """Return the temperature at a stage, in units of cost. This hook is not compiled."""


@hookspec(check=_function_of("data, trial, random"), tested_in=_FEW_MOVES)
def adjust_ruin(search: Search, step: str, rebuild: Settings, trial: Trial) -> Bound:
    """Change the ruined routes, between a move's removal and its insertion.

    Return `bind(function, ...)`, where `function(data, trial, random)` returns whether it changed
    anything. After it removes or transfers stops, it must call `trial.settle(random)`.
    """


@hookspec(check=_instance_of(Moves, "a Moves"), tested_in=_FEW_MOVES)
def make_moves(search: Search, step: str, rebuild: Settings, worker: Worker) -> Moves:
    """Create a kind of move for one worker. This hook is called once for each thread."""


@hookspec(check=_instance_of(Penalty, "a Penalty"), tested_in=_FEW_MOVES)
def penalise(search: Search, step: str, worker: Worker) -> Penalty:
    """Create one worker's penalty for violations. This hook is called once for each thread."""


@hookspec(check=_instance_of(Iterator, "a generator: use yield"), tested_in=_FEW_MOVES)
def run_phase(search: Search, step: str, annealer: Annealer) -> Iterator[list[Solution]]:
    """Run one phase of the search, as a generator, until `annealer.budget.is_over`.

    Yield once per iteration, with the solutions found in that iteration. If the component has a
    parameter `share`, it sets the phase's share of the budget.
    """
