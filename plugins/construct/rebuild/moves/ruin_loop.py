"""The compiled loop of ruin-and-recreate moves."""

import numpy as np

from antloom import Array, Bound, Network, PluginError, Random, Struct, compiled
from antloom.plugins.construct.rebuild.annealing.parts import ACCEPTED, IMPROVED, NEW_BEST, REJECTED
from antloom.plugins.construct.rebuild.moves.choice import Choice
from antloom.plugins.construct.rebuild.trials.trial import Trial

_STILL_PENDING = (
    "An insertion returned True, but customers are still pending. Call positions.place() or "
    "trial.leave_out() for each."
)


class RuinLoop(Struct):
    network: Network
    trial: Trial
    focus: Bound
    removals: Choice
    adjustments: Bound
    adjusted: Array  # for each adjustment, the moves in which it acted, by outcome
    insertions: Choice
    accept: Bound
    random: Random
    outcomes: Array
    removed: int
    large: float  # the fraction of moves that make a large removal
    large_factor: float
    gives_up_early: bool  # whether an insertion can only raise the cost
    stop_factors: Array

    @compiled
    def run(self, moves: int, temperature: float, customers: Array) -> None:
        trial, random = self.trial, self.random
        for _ in range(moves):
            seed, former = self.focus(trial, customers, random), trial.value()
            limit = self.accept(former, temperature * self.stop_factors[seed], random)
            is_capped = trial.violation <= trial.most_violation and not trial.is_soft
            most = trial.most_violation if is_capped else np.inf
            may_be_strict = trial.broken == 0 and not trial.is_soft
            seed = trial.begin(
                seed, may_be_strict and random.uniform() < trial.strict_share, random
            )
            removal, insertion = self.removals.draw(random), self.insertions.draw(random)
            is_large = self.large > 0 and random.uniform() < self.large
            count = int(self.large_factor * self.removed) if is_large else self.removed
            if seed != 0:
                self.removals.operators(removal, trial, seed, count, random)
            trial.settle(random)
            acted = self.adjustments(trial, random)
            may_fall = not self.gives_up_early or (trial.has_requests and trial.breaching > 0)
            bound = max(limit, 1e300) if may_fall else limit
            is_whole = self.insertions.operators(insertion, trial, bound)
            if is_whole and trial.inserted_count < trial.removed_count:
                raise PluginError(_STILL_PENDING)
            outcome = REJECTED
            if is_whole and trial.finish() and trial.value() < limit and trial.violation <= most:
                outcome = IMPROVED if trial.value() < former - self.network.tolerance else ACCEPTED
                outcome = NEW_BEST if trial.keep() else outcome
            else:
                trial.undo()
            self.outcomes[outcome] += 1
            self.removals.report(removal, outcome, trial.routes.cost)
            self.insertions.report(insertion, outcome, trial.routes.cost)
            for k in range(len(self.adjusted) if acted else 0):
                self.adjusted[k, outcome] += acted >> k & 1
            trial.adapt_penalty()
