"""The `rebuild` step, and a first solution for it."""

import numpy as np
from pydantic import Field

from antloom import Bound, Component, Search, Solution, operator, stop_array
from antloom.plugins.construct.merging import SavingsMerge
from antloom.plugins.construct.rebuild import hooks
from antloom.plugins.construct.rebuild.annealer import Annealer
from antloom.plugins.construct.rebuild.assembling import Builder, Operators
from antloom.plugins.construct.rebuild.cooling import Scaled
from antloom.plugins.construct.rebuild.insertion.operators import GreedyInsertion
from antloom.plugins.construct.rebuild.moves.selection import Fixed
from antloom.plugins.construct.rebuild.removal.focus import LongArcs
from antloom.plugins.construct.rebuild.removal.strings import Strings
from antloom.plugins.construct.rebuild.settings import HURRIED, Settings
from antloom.plugins.construct.rebuild.workers import Worker
from antloom.plugins.features import EVERYTHING


class Rebuild(Settings):
    """Ruin and recreate: each move removes some customers, and inserts them again.

    The recipe's `accept` rule judges the result. The temperature falls with the share of the budget
    used. A large budget is spent on several cycles of cooling, whose solutions may then `breed`.
    Constraints may be broken at a penalty that adapts. Each iteration gives the best solution that
    its moves met, and what other steps find is taken up in turn. With its default operators this is
    slack induction by string removals (Christiaens and Vanden Berghe 2020).

    The parameters marked "if large" have no effect up to 250 customers, and their full effect from
    2,000 on.
    """

    handles = EVERYTHING

    remove: tuple[Component, ...] = operator(hooks.remove, (Strings(),), "What a move takes out.")
    insert: tuple[Component, ...] = operator(
        hooks.insert, (GreedyInsertion(),), "How it goes back."
    )
    select: Component = operator(hooks.select, Fixed(), "How one of several is drawn.")
    focus: Component = operator(hooks.focus, LongArcs(), "Where a move removes.")
    cool: Component = operator(hooks.cool, Scaled(), "The cooling schedule.")

    def construct(self, search: Search, accept: Bound) -> list[Solution]:  # type: ignore[override]
        return search.state(lambda: Annealer(search, self, self._operators(), accept)).iterate()

    def compile_ahead(self, search: Search, accept: Bound) -> None:
        Worker(search, self, self._operators(), accept).chain.run(0, 1.0, stop_array(0))

    def _operators(self) -> Operators:
        return Operators(self.remove, self.insert, self.select, self.focus, self.cool)


class SavingsOrInsertion(SavingsMerge):
    """`savings_merge`; but with fleets, ties or cost terms, greedy insertion as in `rebuild`.

    Savings know neither vehicle types nor prizes, and cannot place a shipment or a reload.
    """

    handles = EVERYTHING

    hurried: float | None = Field(
        None,
        ge=0,
        le=10,
        description="The shape with 0.1 ms for a customer or less; from 1 ms on it is `shape`.",
    )

    def _shape(self, search: Search) -> float:
        if self.hurried is None:
            return self.shape
        seconds = max(search.seconds_left / max(1, search.network.customers), HURRIED)
        return float(np.interp(np.log10(seconds / HURRIED), [0, 1], [self.hurried, self.shape]))

    def construct(self, search: Search) -> list[Solution]:  # type: ignore[override]
        if not search.constraints.general:
            return super().construct(search)
        return [Builder(search, Settings()).first_solution()]
