"""A Markov chain of ruin-and-recreate moves."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from antloom import Array, Bound, Network, PluginError, Random, Struct, bind, compiled
from antloom.plugins.construct.rebuild.hooks import ACCEPTED, IMPROVED, NEW_BEST, REJECTED
from antloom.plugins.construct.rebuild.trials.trial import Trial

_LARGER = 2.5  # how much more a large removal takes out
_STILL_PENDING = (
    "An insertion returned True, but customers are still pending. Call positions.place() or "
    "trial.leave_out() for each."
)


class Menu(Struct):
    """The removals or the insertions, how one is drawn, and how each has fared."""

    operators: Any
    selector: Any
    outcomes: Array  # for each operator, its moves by outcome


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
    """A function that calls one of these, and takes its place before their own arguments."""
    some, last = (_removal, _last_removal) if hook == "remove" else (_insertion, _last_insertion)
    if len(operators) == 1:
        return bind(last, first=operators[0])
    return bind(some, first=operators[0], rest=by_place(hook, operators[1:]))


class Chain(Struct):
    network: Network
    trial: Trial
    focus: Bound
    removals: Menu
    insertions: Menu
    accept: Bound
    random: Random
    removed: int
    larger: float  # the share of moves that remove more
    gives_up_early: bool  # whether an insertion can only raise the cost
    heat: Array  # for each stop, the factor on the temperature of a move that starts there
    strict: float  # the share of moves that break no constraint if they can help it
    rise: float  # the penalty's factor after a move that leaves the solution infeasible
    fall: float  # and after one that leaves it feasible
    least_penalty: float
    most_violation: float  # no move may cross this from below

    @compiled
    def run(self, moves: int, temperature: float, customers: Array) -> None:
        trial, random = self.trial, self.random
        for _ in range(moves):
            seed, former = self.focus(trial, customers, random), trial.value()
            limit = self.accept(former, temperature * self.heat[seed], random)
            is_capped = trial.violation <= self.most_violation and not trial.is_soft
            most = self.most_violation if is_capped else np.inf
            is_strict = trial.broken == 0 and not trial.is_soft and random.uniform() < self.strict
            seed = trial.begin(seed, is_strict, random)
            removal = _draw(self.removals, random)
            insertion = _draw(self.insertions, random)
            count = int(_LARGER * self.removed) if random.uniform() < self.larger else self.removed
            if seed != 0:
                self.removals.operators(removal, trial, seed, count, random)
            trial.settle(random)
            bound = limit if self.gives_up_early else max(limit, 1e300)
            is_whole = self.insertions.operators(insertion, trial, bound)
            if is_whole and trial.inserted_count < trial.removed_count:
                raise PluginError(_STILL_PENDING)
            outcome = REJECTED
            if is_whole and trial.finish() and trial.value() < limit and trial.violation <= most:
                outcome = IMPROVED if trial.value() < former - self.network.tolerance else ACCEPTED
                outcome = NEW_BEST if trial.keep() else outcome
            else:
                trial.undo()
            _report(self.removals, removal, outcome, trial.routes.cost)
            _report(self.insertions, insertion, outcome, trial.routes.cost)
            if not trial.is_soft:
                self._adapt_penalty()

    @compiled(inline=True)
    def _adapt_penalty(self) -> None:
        trial = self.trial
        trial.penalty *= self.rise if trial.broken > 0 else self.fall
        # A penalty that has climbed to the top in vain has frozen the search, so it starts again.
        if trial.penalty > trial.most_penalty:
            trial.penalty = self.network.scale * self.network.price
        trial.penalty = max(trial.penalty, self.least_penalty)


@compiled(inline=True)
def _draw(menu: Menu, random: Random) -> int:
    return int(min(max(menu.selector.choose(random), 0), len(menu.outcomes) - 1))


@compiled(inline=True)
def _report(menu: Menu, chosen: int, outcome: int, cost: float) -> None:
    menu.outcomes[chosen, outcome] += 1
    menu.selector.update(chosen, outcome, cost)


@compiled
def recreate(trial: Trial, insert: Bound, random: Random, route: int) -> bool:
    """Insert the customers of a route anew, or all if it is -1."""
    if route < 0:
        trial.remove_all(random)
    else:
        trial.begin(1, False, random)
        while trial.routes.size[route] > 0:
            trial.remove(trial.routes.first[route])
    trial.settle(random)
    is_whole = insert(trial, np.inf) and len(trial.pending()) == 0
    trial.finish()
    trial.keep()
    return bool(is_whole)
