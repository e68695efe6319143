"""Builds a chain from the operators that a recipe names."""

import copy
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from antloom import (
    Array,
    Batch,
    Bound,
    Component,
    LazyRoutes,
    PluginError,
    Random,
    Routes,
    Search,
    Solution,
    stop_array,
)
from antloom.plugins.construct.rebuild.hooks import NEW_BEST, REJECTED
from antloom.plugins.construct.rebuild.insertion.operators import GreedyInsertion
from antloom.plugins.construct.rebuild.moves.ruin_recreate import (
    Chain,
    Menu,
    OnlyChoice,
    by_place,
    recreate,
)
from antloom.plugins.construct.rebuild.settings import Settings, how_large
from antloom.plugins.construct.rebuild.trials.absences import AbsenceTrial
from antloom.plugins.construct.rebuild.trials.fleet_trial import FleetTrial
from antloom.plugins.construct.rebuild.trials.relaxed import PricedTrial, can_be_priced
from antloom.plugins.construct.rebuild.trials.trial import Trial

_PENALTY_STEP = 2e-4
# A large problem has no time to work off more violation than this.
_MOST_VIOLATION = 3.0


class Operators(NamedTuple):
    remove: Sequence[Component]
    insert: Sequence[Component]
    select: Component
    focus: Component
    cool: Component


class Builder:
    """Makes whole solutions by greedy insertion, whichever insertions the moves use."""

    def __init__(self, search: Search, settings: Settings) -> None:
        self.search, self.trial = search, _new_trial(search)
        self.random = Random(search.rng)
        self._insert = GreedyInsertion().insert(search, settings, self.trial, self.random)

    def first_solution(self) -> Solution:
        """From no routes at all."""
        search, batch = self.search, Batch(self.search)
        singles = stop_array(2 * search.network.size - 1)
        singles[1::2] = np.arange(1, search.network.size)
        self.trial.load(stop_array(1) if search.constraints.general else singles)
        self.start_afresh()
        batch.store(self.trial.routes)
        return batch.take()[0]

    def start_afresh(self) -> None:
        self.dissolve(-1)

    def dissolve_smallest_route(self) -> None:
        sizes = self.trial.routes.size[: self.trial.routes.slots]
        self.dissolve(int(np.where(sizes > 0, sizes, np.inf).argmin()))

    def dissolve(self, route: int) -> None:
        if not recreate(self.trial, self._insert, self.random, route):
            raise PluginError("A constraint's violation, or a term's cost, is NaN or infinite.")


def _new_trial(search: Search) -> Trial:
    if can_be_priced(search):
        return PricedTrial(search)
    if not search.constraints.general:
        kind = LazyRoutes if search.constraints.unpriced_paths.present else Routes
        return Trial(search, kind(search, by_price=True))
    is_shrunk = search.problem.objective == "vehicles" and not search.problem.allow_unserved
    return AbsenceTrial(search) if is_shrunk else FleetTrial(search)


def new_chain(
    search: Search, settings: Settings, operators: Operators, accept: Bound, builder: Builder
) -> Chain:
    trial, random, large = builder.trial, builder.random, how_large(search)
    offered = {"rebuild": settings, "trial": trial, "random": random}
    # With `allow_unserved` there is always a way to keep every rule.
    step = 0.0 if search.problem.allow_unserved else _PENALTY_STEP
    return Chain(
        network=search.network,
        trial=trial,
        focus=search.call(operators.focus, rebuild=settings),
        removals=_menu(search, operators.remove, operators.select, offered),
        insertions=_menu(search, operators.insert, operators.select, offered),
        accept=copy.deepcopy(accept),
        random=random,
        removed=round(settings.removed),
        larger=settings.bold,
        gives_up_early=search.constraints.rising,
        heat=_spacing(search) ** (settings.local_heat * large)
        if large
        else np.ones(search.network.size),
        strict=settings.strict,
        rise=1 + step * settings.feasible,
        fall=1 - step * (1 - settings.feasible),
        least_penalty=0.0,
        most_violation=_MOST_VIOLATION if large > 0 else np.inf,
    )


def report_outcomes(search: Search, operators: Operators, chains: Sequence[Chain]) -> None:
    """Tell the search how each operator has fared since the last report."""
    for listed, key in ((operators.remove, "removals"), (operators.insert, "insertions")):
        tables = [getattr(chain, key).outcomes for chain in chains]
        outcomes = np.sum(tables, axis=0)
        for operator, row in zip(listed, outcomes, strict=True):
            accepted = row.sum() - row[REJECTED]
            search.tally(operator, ran=row.sum(), accepted=accepted, best=row[NEW_BEST])
        for table in tables:
            table.fill(0)
    search.record("acceptance_rate", 1 - outcomes[:, REJECTED].sum() / max(1, outcomes.sum()))


def names_of(operators: Sequence[Component]) -> list[str]:
    """As in paths: a repeat of `regret` is `regret_2`."""
    names = [one.name for one in operators]
    counts = (names[: k + 1].count(name) for k, name in enumerate(names))
    return [name + f"_{count}" * (count > 1) for name, count in zip(names, counts, strict=True)]


def _menu(
    search: Search, operators: Sequence[Component], select: Component, offered: dict[str, Any]
) -> Menu:
    handed_over = [search.call(one, **offered) for one in operators]
    is_choice = len(operators) > 1
    return Menu(
        operators=by_place(operators[0].hook, handed_over),
        selector=search.call(select, names=names_of(operators)) if is_choice else OnlyChoice(),
        outcomes=np.zeros((len(operators), 4), np.int64),
    )


def _spacing(search: Search) -> Array:
    """How far apart customers lie around each stop, relative to the mean; 0.1 at least."""
    network = search.network
    near = network.neighbours[: network.size, :10]
    arcs = search.problem.distance(np.arange(network.size)[:, None], near)
    totals = np.where(arcs < 3 * network.reach, arcs, network.scale).sum(1)[near].sum(1)
    return np.asarray(0.1 + 0.9 * totals / totals.mean() if totals.any() else np.ones(len(totals)))
