"""Tests on a study's gaps. The unit is the instance: seeds are averaged, never counted as data."""

import dataclasses
import itertools
import math
import warnings
from collections.abc import Iterator, Sequence
from functools import cached_property
from statistics import fmean
from typing import Literal, NamedTuple

import numpy as np
from scipy import stats

from antloom.experiments.analysis.record import Run, StudyRecord
from antloom.experiments.analysis.scores import scores
from antloom.experiments.analysis.trade_off import TradeOff
from antloom.model.problem import Floats

LEVEL = 0.05
_MOST_VARIANTS_IN_ALL_PAIRS = 4
# Gaps that differ by less than this are one cost, summed in another order.
_DECIMALS = 9

Finding = Literal["better", "worse", "no clear difference", "too little data"]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Comparison:
    """A paired test of a variant against a baseline, on the runs that both have finished.

    Attributes:
        variant: The name of the variant that is tested.
        baseline: The name of the variant that it is compared with.
        instances: The number of instances in the comparison.
        difference: The mean of the variant's gap minus the baseline's gap, in percentage points.
            None if there are no instances.
        interval: The 95% confidence interval of `difference`, from Student's t distribution. None
            with fewer than two instances.
        wins: The number of instances on which the variant is better.
        losses: The number of instances on which the variant is worse.
        p_value: The p-value of the two-sided Wilcoxon signed-rank test.
        p_holm: The p-value after Holm's correction for the study's other comparisons.
        finding: "better", "worse", "no clear difference" or "too little data".
    """

    variant: str
    baseline: str
    instances: int
    difference: float | None
    interval: tuple[float, float] | None
    wins: int
    losses: int
    p_value: float
    p_holm: float
    finding: Finding


class Contrast(NamedTuple):
    """A weighted sum of variants' gaps."""

    variant: str
    baseline: str
    weights: dict[str, float]


class Ranking(NamedTuple):
    """Friedman's mean ranks. With two variants there is no test; Wilcoxon's serves."""

    instances: int
    ranks: dict[str, float]
    statistic: float | None
    p_value: float | None


class Anova(NamedTuple):
    """One-way analysis of variance. Each pair is between and within variants."""

    squares: tuple[float, float]
    freedom: tuple[int, int]
    statistic: float
    p_value: float


class Analysis:
    def __init__(self, record: StudyRecord, baseline: str | None = None) -> None:
        self.record, self.design, self._baseline = (
            record,
            record.design,
            record.checked_baseline(baseline),
        )
        self.names = [variant.name for variant in self.design.variants]
        self.scores = scores(record)

    @cached_property
    def comparisons(self) -> list[Comparison]:
        instances = {variant.name: set(variant.instances) for variant in self.design.variants}
        pairs = [(a, b) for a, b in self._pairs() if instances[a] & instances[b]]
        return self._family([Contrast(b, a, {b: 1, a: -1}) for a, b in pairs])

    @cached_property
    def trade_off(self) -> TradeOff:
        return TradeOff(self.record)

    @cached_property
    def factor_effects(self) -> list[Comparison]:
        """In a factorial design: each level's main effect, and each pair's interaction."""
        levels = {one.name: one.levels for one in self.design.variants if one.levels}
        return self._family(list(_factor_contrasts(levels)))

    @cached_property
    def ranking(self) -> Ranking | None:
        if (table := self._complete_table) is None:
            return None
        ranks = stats.rankdata(table, axis=1).mean(axis=0).tolist()
        statistic = p_value = None
        if len(self.names) > 2 and np.ptp(table, axis=1).any():
            statistic, p_value = map(float, stats.friedmanchisquare(*table.T))
        return Ranking(len(table), dict(zip(self.names, ranks, strict=True)), statistic, p_value)

    @cached_property
    def anova(self) -> Anova | None:
        if (table := self._complete_table) is None or not np.ptp(table, axis=0).any():
            return None
        instances, variants = table.shape
        between = instances * float(((table.mean(axis=0) - table.mean()) ** 2).sum())
        within = float(((table - table.mean(axis=0)) ** 2).sum())
        freedom = (variants - 1, variants * (instances - 1))
        return Anova((between, within), freedom, *map(float, stats.f_oneway(*table.T)))

    def table(self, names: Sequence[str]) -> Floats:
        """A row of mean scores for each instance, over the seeds that all these have finished."""
        rows = []
        for checksum in self.record.instances:
            by_seed = [self.scores.get((name, checksum), {}) for name in names]
            if seeds := sorted(set.intersection(*map(set, by_seed))):
                rows.append([fmean(cell[seed] for seed in seeds) for cell in by_seed])
        return np.array(rows, float).reshape(-1, len(names))

    def runs(self, name: str) -> list[list[Run]]:
        """A variant's finished runs, by instance."""
        cells = (self.record.runs_of(name, checksum) for checksum in self.record.instances)
        return [cell for cell in cells if cell]

    @cached_property
    def _complete_table(self) -> Floats | None:
        table = self.table(self.names).round(_DECIMALS)
        return table if min(table.shape) > 1 else None

    def _pairs(self) -> Iterator[tuple[str, str]]:
        """In a sweep, each setting has its own."""
        by_setting: dict[str, list[str]] = {}
        for variant in self.design.variants:
            by_setting.setdefault(repr(variant.sweep), []).append(variant.name)
        for names in by_setting.values():
            is_small = len(names) <= _MOST_VARIANTS_IN_ALL_PAIRS
            if self._baseline is None and self.design.kind == "towards":
                yield from itertools.pairwise(names)
            elif self._baseline is None and self.design.kind == "bench" and is_small:
                yield from itertools.combinations(names, 2)
            else:
                baseline = self._baseline if self._baseline in names else names[0]
                yield from ((baseline, name) for name in names if name != baseline)

    def _family(self, contrasts: Sequence[Contrast]) -> list[Comparison]:
        samples = [
            (self.table(list(one.weights)) @ list(one.weights.values())).round(_DECIMALS)
            for one in contrasts
        ]
        p_values = list(map(_wilcoxon, samples))
        needed = instances_needed(len(contrasts))
        return [
            _comparison(*arguments, needed)
            for arguments in zip(contrasts, samples, p_values, holm(p_values), strict=True)
        ]


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction, which SciPy lacks."""
    adjusted, highest = [1.0] * len(p_values), 0.0
    for rank, k in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        adjusted[k] = highest = max(highest, min(1.0, (len(p_values) - rank) * p_values[k]))
    return adjusted


def instances_needed(comparisons: int) -> int:
    """With fewer, even a win on every instance, whose p is 2 / 2^n, would not be significant."""
    return math.floor(math.log2(2 * max(1, comparisons) / LEVEL)) + 1


def _wilcoxon(differences: Floats) -> float:
    differences = differences[differences != 0]
    if len(differences) < 2:
        return 1.0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of small samples, which `finding` reports
        return float(stats.wilcoxon(differences).pvalue)


def _comparison(
    contrast: Contrast, differences: Floats, p_value: float, p_holm: float, needed: int
) -> Comparison:
    count, interval = len(differences), None
    if count > 1:
        margin = float(stats.t.ppf(1 - LEVEL / 2, count - 1) * differences.std(ddof=1) / count**0.5)
        interval = (float(differences.mean()) - margin, float(differences.mean()) + margin)
    finding: Finding = "too little data" if count < needed else "no clear difference"
    if p_holm < LEVEL:
        # The direction is that of the ranks that were tested; one outlier can turn the mean.
        changes = differences[differences != 0]
        finding = "worse" if stats.rankdata(abs(changes)) @ np.sign(changes) > 0 else "better"
    return Comparison(
        variant=contrast.variant,
        baseline=contrast.baseline,
        instances=count,
        difference=float(differences.mean()) if count else None,
        interval=interval,
        wins=int((differences < 0).sum()),
        losses=int((differences > 0).sum()),
        p_value=p_value,
        p_holm=p_holm,
        finding=finding,
    )


def _factor_contrasts(levels: dict[str, dict[str, str]]) -> Iterator[Contrast]:
    """Each level against its factor's first, averaged over the settings where both exist."""
    by_setting = {tuple(setting.items()): name for name, setting in levels.items()}
    first = next(iter(levels.values()), {})
    if len(first) < 2:
        return
    changes = dict.fromkeys(item for one in by_setting for item in one if item not in first.items())
    pairs = [(a, b) for a, b in itertools.combinations(changes, 2) if a[0] != b[0]]
    singles = [(change,) for factor in first for change in changes if change[0] == factor]
    for group in (*singles, *pairs):
        blocks = []
        for setting in levels.values():
            if all(setting[factor] == first[factor] for factor, _ in group):
                corners = {
                    by_setting.get(tuple((setting | dict(part)).items())): (-1) ** (len(group) - k)
                    for k in range(len(group) + 1)
                    for part in itertools.combinations(group, k)
                }
                blocks += [corners] if None not in corners else []
        if blocks:
            weights = {str(name): x / len(blocks) for block in blocks for name, x in block.items()}
            name = " with ".join(f"{factor}={level}" for factor, level in group)
            baseline = f"{group[0][0]}={first[group[0][0]]}"
            yield Contrast(name, baseline if len(group) == 1 else "the sum of the two", weights)
