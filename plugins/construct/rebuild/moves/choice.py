"""Calls one operator of a list, or all of them in turn, from compiled code."""

from collections.abc import Sequence
from typing import Any

from antloom import Array, Bound, Random, Struct, bind, compiled
from antloom.plugins.construct.rebuild.trials.trial import Trial


class Choice(Struct):
    """A list of removal or insertion operators, with their selector and outcome counts."""

    operators: Any
    selector: Any
    outcomes: Array  # for each operator, the number of moves with each outcome

    @compiled(inline=True)
    def draw(self, random: Random) -> int:
        return int(min(max(self.selector.choose(random), 0), len(self.outcomes) - 1))

    @compiled(inline=True)
    def report(self, chosen: int, outcome: int, cost: float) -> None:
        self.outcomes[chosen, outcome] += 1
        self.selector.update(chosen, outcome, cost)


class OnlyChoice(Struct):
    @compiled(inline=True)
    def choose(self, random: Random) -> int:
        return 0

    @compiled(inline=True)
    def update(self, chosen: int, outcome: int, cost: float) -> None:
        pass


@compiled(inline=True)
def _removal(data: Any, chosen: int, trial: Trial, seed: int, count: int, random: Random) -> None:
    if chosen == 0:
        data.first(trial, seed, count, random)
    else:
        data.rest(chosen - 1, trial, seed, count, random)


@compiled(inline=True)
def _last_removal(
    data: Any, chosen: int, trial: Trial, seed: int, count: int, random: Random
) -> None:
    data.first(trial, seed, count, random)


@compiled(inline=True)
def _insertion(data: Any, chosen: int, trial: Trial, limit: float) -> bool:
    return bool(data.first(trial, limit) if chosen == 0 else data.rest(chosen - 1, trial, limit))


@compiled(inline=True)
def _last_insertion(data: Any, chosen: int, trial: Trial, limit: float) -> bool:
    return bool(data.first(trial, limit))


def by_place(hook: str, operators: Sequence[Bound]) -> Bound:
    """Return a function that calls one of the operators. Its first argument is the index."""
    some, last = (_removal, _last_removal) if hook == "remove" else (_insertion, _last_insertion)
    if len(operators) == 1:
        return bind(last, first=operators[0])
    return bind(some, first=operators[0], rest=by_place(hook, operators[1:]))


@compiled(inline=True)
def _each(data: Any, trial: Trial, random: Random) -> int:
    has_acted = 1 if data.first(trial, random) else 0
    return int(has_acted + 2 * data.rest(trial, random))


@compiled(inline=True)
def _none(data: Any, trial: Trial, random: Random) -> int:
    return 0


def in_turn(adjustments: Sequence[Bound]) -> Bound:
    """Return a function that calls every adjustment. Bit k of its result is 1 if the kth acted."""
    if not adjustments:
        return bind(_none)
    return bind(_each, first=adjustments[0], rest=in_turn(adjustments[1:]))
