"""Runs the phases of `rebuild` one after another, and reports what each has done."""

import itertools
from collections.abc import Iterator, Sequence

from antloom import Bound, Component, Search, Solution
from antloom.plugins.construct.rebuild.annealing import Annealer, Worker
from antloom.plugins.construct.rebuild.annealing.parts import (
    NEW_BEST,
    REJECTED,
    applicable,
    skip_reason,
)
from antloom.plugins.construct.rebuild.annealing.worker import builder_for
from antloom.plugins.construct.rebuild.moves.ruin_recreate import RuinRecreate
from antloom.plugins.construct.rebuild.penalties.adaptive import HardConstraints
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.settings import Settings

_MOST_RESERVED = 0.95  # the largest share of the budget for phases that have a `share`


def new_worker(profile: Profile, rebuild: Settings, accept: Bound) -> Worker:
    # Hard constraints are the fallback when none of the recipe's penalties applies.
    penalties = [*applicable(rebuild.penalty, profile), HardConstraints()]
    return Worker(profile, rebuild, accept, penalties)


class Driver:
    def __init__(self, search: Search, rebuild: Settings, accept: Bound, *, follow: bool) -> None:
        self.search, self.rebuild, self._follow = search, rebuild, follow
        first = search.best or builder_for(Profile(search), rebuild).first_solution()
        profile = Profile(search, first, count := search.size(rebuild.count))
        copies = (search.for_another_thread(accept) for _ in itertools.count())
        rules = itertools.chain([accept], copies)
        self.annealer = Annealer(
            profile, first, count, lambda: new_worker(profile, rebuild, next(rules))
        )
        self.annealer.workers[0].start_from(first)
        self._explain(profile)
        self._compile_early()
        self._have_run: set[int] = set()
        self._iterations = self._passes(applicable(rebuild.phases, profile))

    def iterate(self) -> list[Solution]:
        annealer, best = self.annealer, self.search.best
        is_improved = best is not None and best.beats(annealer.best)
        annealer.improved = best if is_improved and self._follow else None
        annealer.best = best or annealer.best
        for worker in annealer.workers:
            worker.trial.must_beat(best)
        made = annealer.workers[0].moves_made
        found = next(self._iterations) or [annealer.best]
        annealer.best = min(annealer.best, *found)
        annealer.budget.spend(annealer.workers[0].moves_made - made)
        tally_moves(self.search, annealer.workers)
        return found

    def _passes(self, phases: Sequence[Component]) -> Iterator[list[Solution]]:
        """Run the phases in order, and start again if budget is left after the last one."""
        while True:
            self.annealer.budget.begin_pass()
            iterations = self.search.iteration
            for k, phase in enumerate(phases):
                self.annealer.budget.end = _end_of_first(phases[k:], self.annealer.budget.used)
                yield from self._run(phase)
            if self.search.iteration == iterations:
                yield []

    def _run(self, phase: Component) -> Iterator[list[Solution]]:
        search, annealer, start = self.search, self.annealer, self.annealer.start
        annealer.resolved, annealer.skipped = {}, None
        began, best = search.seconds, annealer.best
        for found in search.call(phase, annealer=annealer):
            gain = best.cost - min([best, *found]).cost if best.feasible else 0.0
            seconds = search.seconds - began
            search.tally_phase(phase, seconds=seconds, iterations=1, gain=gain, **annealer.resolved)
            search.skip(phase, None)
            self._have_run.add(id(phase))
            yield list(found)
            began, best = search.seconds, annealer.best
        if id(phase) not in self._have_run:
            search.skip(phase, annealer.skipped or "the earlier phases left it no budget")
        if annealer.start is start:
            annealer.start = annealer.best

    def _explain(self, profile: Profile) -> None:
        """Record why parts are skipped, and add a caveat if there are other kinds of move."""
        search, rebuild = self.search, self.rebuild
        for part in (*rebuild.adjust, *rebuild.moves, *rebuild.penalty):
            search.skip(part, skip_reason(part, profile))
        for phase in rebuild.phases:
            search.skip(phase, skip_reason(phase, profile) or "the search ended before its turn")
            search.tally_phase(phase, seconds=0.0, iterations=0, gain=0.0)
        if len(rebuild.remove) == len(rebuild.insert) == 1:
            search.skip(rebuild.select, "there is only one removal and one insertion")
        kinds = applicable(rebuild.moves, profile)
        others = [kind.name for kind in kinds if not isinstance(kind, RuinRecreate)]
        for part in (*rebuild.remove, *rebuild.insert) if others else ():
            slot = search.path_of(kinds[0]).removeprefix("steps.").partition(".")[0] + ".moves"
            search.caveat(
                part,
                f"The removal and the insertion are only one source of moves, beside "
                f"{' and '.join(others)}. To compare them alone, set {slot}=ruin_recreate.",
            )
        if len(others) == len(kinds):
            for part in (*rebuild.remove, *rebuild.adjust, *rebuild.insert, rebuild.focus):
                search.skip(part, "ruin_recreate is not among the moves")

    def _compile_early(self) -> None:
        """Compile the applicable parts, or all parts for `warm`, before the first move.

        Meanwhile, a second process compiles the main loop.
        """
        annealer, worker = self.annealer, self.annealer.workers[0]
        worker.found()
        parts = (*self.rebuild.moves, *self.rebuild.penalty, *self.rebuild.phases)
        for part in parts if self.search.warming else applicable(parts, annealer.profile):
            if hasattr(part, "warm_up"):
                part.warm_up(annealer)
        if self.search.warming:
            worker.builder.reinsert_all()
            worker.tour(best=False)


def tally_moves(search: Search, workers: Sequence[Worker]) -> None:
    tried = rejected = 0
    for operator, kind in (pair for worker in workers for pair in worker.kinds):
        tried, rejected = tried + kind.outcomes.sum(), rejected + kind.outcomes[REJECTED]
        for part, counts in (*kind.operator_outcomes(), (operator, kind.outcomes)):
            ran = counts.sum()
            search.tally(part, ran=ran, accepted=ran - counts[REJECTED], best=counts[NEW_BEST])
            counts.fill(0)
    search.record("temperature", workers[0].last_temperature)
    search.record("acceptance_rate", 1 - rejected / max(1, tried))


def _end_of_first(phases: Sequence[Component], used: float) -> float:
    """Return the share of the whole budget at which the first of these phases ends.

    A phase without a `share` gets what the later phases do not reserve.
    """
    own, *later = (getattr(phase, "share", None) for phase in phases)
    reserved, left = sum(filter(None, later)), 1 - used
    if own is None:
        return 1 - left * min(reserved, _MOST_RESERVED)
    if None in later:
        return used + left * min(own, _MOST_RESERVED)
    return 1 - left * reserved / (own + reserved) if reserved else 1.0
