"""A study's stored runs, with their gaps."""

import dataclasses
import json
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from antloom.errors import InputError, suggestion
from antloom.experiments.storage.design import Design, InstanceEntry, VariantEntry
from antloom.experiments.storage.store import Outcome, RunKey, Setup, Store
from antloom.formats.solutions.vehicles import StoredRoute
from antloom.model.result import Improvement


@dataclasses.dataclass(frozen=True, kw_only=True)
class Run:
    """One run of a study: one variant on one instance with one seed.

    Attributes:
        recipe: The variant's name.
        instance: The instance's name.
        seed: The random seed.
        cost: The cost of the run's solution, or None if the run failed.
        feasible: Whether the run found a feasible solution.
        gap: The percentage above the best-known cost or, if there is none, above the study's best
            cost. None if the run is infeasible or leaves more customers unserved than another run.
            With the objective "longest", the gap compares the duration of the longest route.
        seconds: The time for set-up and search, not counting compilation.
        iterations: The number of iterations completed.
        stopped_by: Why the search ended, as in `Result`.
        error: Why the run failed, if it did.
        sweep: The run's value of each parameter that a sweep varies.
    """

    recipe: str
    instance: str
    seed: int
    cost: float | None
    feasible: bool
    gap: float | None
    seconds: float | None
    iterations: int | None
    stopped_by: str | None
    error: str | None
    sweep: Mapping[str, Any] = dataclasses.field(default_factory=dict, hash=False)
    _outcome: Outcome = dataclasses.field(repr=False, compare=False)

    @property
    def routes(self) -> list[list[int]]:
        """Each vehicle's customers, in order. With a mixed fleet, each list has a `vehicle`."""
        routes = list(json.loads(self._outcome.routes))
        vehicles = json.loads(self._outcome.plan).get("vehicles")
        return list(map(StoredRoute, routes, vehicles)) if vehicles else routes

    @property
    def terms(self) -> dict[str, float]:
        """The cost of each term, as in `Result`. Empty if stored by antloom 0.2 or earlier."""
        return dict(json.loads(self._outcome.plan).get("terms", {}))

    @property
    def amounts(self) -> dict[str, float]:
        """Each cost term whose price a sweep varies, evaluated at a price of 1."""
        return dict(json.loads(self._outcome.plan).get("amounts", {}))

    @property
    def history(self) -> list[Improvement]:
        """The improvements of the best feasible cost during the run."""
        return [Improvement(*point) for point in json.loads(self._outcome.history)]

    @property
    def step_seconds(self) -> dict[str, float]:
        """The seconds spent in each step."""
        return dict(json.loads(self._outcome.step_seconds))

    @property
    def skipped(self) -> dict[str, str]:
        """The reason for each operator that did not run, by the operator's path."""
        return dict(json.loads(self._outcome.parts).get("skipped", {}))

    @property
    def caveats(self) -> dict[str, str]:
        """Notes on what limits a comparison of an operator with others, by the operator's path."""
        return dict(json.loads(self._outcome.parts).get("caveats", {}))


class _Rank(NamedTuple):
    """What counts in a run, in the order in which it does."""

    unserved: int
    vehicles: int
    longest: float
    cost: float


class StudyRecord:
    """The finished runs of a design, by variant and instance. `Results` is its public face."""

    def __init__(self, design: Design, store: Store) -> None:
        self.design = design
        self.instances = {entry.checksum: entry for entry in design.instances}
        self.labels = _labels(design.instances)
        self.setups: dict[str, Setup] = {v.name: store.setup(v.setup) for v in design.variants}
        self.maps = {checksum: store.map(checksum) for checksum in self.instances}
        outcomes = {variant.name: _outcomes(variant, store) for variant in design.variants}
        self._best = _best_ranks(self.instances, list(outcomes.values()))
        known = {at: x.best_known for at, x in self.instances.items() if x.best_known is not None}
        self.best_costs = {at: rank.cost for at, rank in self._best.items()} | known
        self.cells: dict[tuple[str, str], list[Run]] = {}
        for variant in design.variants:
            for key, outcome in outcomes[variant.name].items():
                run = self._run(variant, key, outcome)
                self.cells.setdefault((variant.name, key.instance), []).append(run)
        self.other_runs = store.count_runs() - len(set().union(*outcomes.values()))

        self.title = design.title
        self.runs: tuple[Run, ...] = tuple(run for cell in self.cells.values() for run in cell)
        self.missing = sum(len(v.instances) * v.seeds for v in design.variants) - len(self.runs)

    @property
    def recipes(self) -> dict[str, Mapping[str, Any]]:
        """Each variant's resolved recipe, limits included, by name. `solve` takes them back."""
        return {name: setup.recipe for name, setup in self.setups.items()}

    def checked_baseline(self, baseline: str | None) -> str | None:
        if baseline is not None and baseline not in self.setups:
            advice = suggestion(baseline, self.setups)
            raise InputError(f"The study has no variant '{baseline}'. {advice}")
        return baseline

    def runs_of(self, variant: str, checksum: str) -> list[Run]:
        return self.cells.get((variant, checksum), [])

    def _gap(self, checksum: str, outcome: Outcome) -> float | None:
        instance = self.instances[checksum]
        rank = _rank(instance, outcome)
        # To serve fewer costs less, so such a cost is not to be compared.
        if rank is None or rank.unserved > self._best[checksum].unserved:
            return None
        value, best = rank.cost, self.best_costs[checksum]
        if instance.longest_route:
            value, best = rank.longest, self._best[checksum].longest
        # Where the best costs nothing, no percentage of it says anything.
        return 100 * (value / best - 1) if best else 100.0 * (value > 0)

    def _run(self, variant: VariantEntry, key: RunKey, outcome: Outcome) -> Run:
        cost = outcome.cost
        return Run(
            recipe=variant.name,
            instance=self.labels[key.instance],
            seed=key.seed,
            cost=cost,
            feasible=bool(outcome.feasible),
            gap=self._gap(key.instance, outcome),
            seconds=outcome.seconds,
            iterations=outcome.iterations,
            stopped_by=outcome.stopped_by,
            error=outcome.error,
            sweep=variant.sweep,
            _outcome=outcome,
        )


def _outcomes(variant: VariantEntry, store: Store) -> dict[RunKey, Outcome]:
    stored, seeds = store.outcomes(variant.setup), range(1, variant.seeds + 1)
    keys = (RunKey(variant.setup, at, seed) for at in variant.instances for seed in seeds)
    return {key: stored[key] for key in keys if key in stored}


def _rank(instance: InstanceEntry, outcome: Outcome) -> _Rank | None:
    if not outcome.feasible or outcome.cost is None:
        return None
    plan = json.loads(outcome.plan)
    vehicles = len(json.loads(outcome.routes)) if instance.fewest_vehicles else 0
    return _Rank(plan.get("unserved", 0), vehicles, plan.get("longest", 0.0), outcome.cost)


def _best_ranks(
    instances: Mapping[str, InstanceEntry], outcomes: Sequence[Mapping[RunKey, Outcome]]
) -> dict[str, _Rank]:
    """Of each instance that has a feasible run."""
    best: dict[str, _Rank] = {}
    for finished in outcomes:
        for key, outcome in finished.items():
            if rank := _rank(instances[key.instance], outcome):
                best[key.instance] = min(rank, best.get(key.instance, rank))
    return best


def _labels(instances: Sequence[InstanceEntry]) -> dict[str, str]:
    """Namesakes are told apart by the start of their checksums."""
    keys = {entry.checksum: (entry.name, entry.family or entry.checksum) for entry in instances}
    count = Counter(name for name, _ in set(keys.values()))
    return {at: name + f" ({key[:6]})" * (count[name] > 1) for at, (name, key) in keys.items()}


def merged(designs: Sequence[Design]) -> Design:
    """The latest variant of a name keeps it; earlier ones get the start of their keys."""
    variants: dict[tuple[str, str], VariantEntry] = {}
    for variant in (variant for design in designs for variant in design.variants):
        is_taken = any(name == variant.name for name, _ in variants)
        name = f"{variant.name} ({variant.setup[:6]})" if is_taken else variant.name
        later = variants.get((variant.name, variant.setup))
        variants[variant.name, variant.setup] = VariantEntry(
            name=later.name if later else name,
            setup=variant.setup,
            instances=tuple(dict.fromkeys((later or variant).instances + variant.instances)),
            seeds=max((later or variant).seeds, variant.seeds),
            sweep=variant.sweep,
        )
    instances = {one.checksum: one for design in reversed(designs) for one in design.instances}
    return Design(
        kind="bench",
        title="All runs in the store",
        variants=tuple(variants.values()),
        instances=tuple(instances.values()),
        reference=next(filter(None, (design.reference for design in designs)), None),
    )
