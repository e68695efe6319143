"""How much of one cost term the plans of a study give up for another."""

from collections.abc import Iterator
from typing import NamedTuple

from antloom.experiments.analysis.record import Run, StudyRecord

ROUTES = "routes"  # no term, but the usual thing to trade where there is only one
_DIGITS = 9


class Point(NamedTuple):
    """The runs of one variant whose plans have the same two values."""

    variant: str
    seeds: list[int]
    values: tuple[float, float]
    is_dominated: bool


class TradeOff:
    """It is empty unless the study has a sweep or names two terms.

    Attributes:
        known: What could be on an axis.
        terms: The two that are. Lower is better in both.
        points: By instance, in the order of the first term.
    """

    def __init__(self, record: StudyRecord) -> None:
        design, runs = record.design, [run for run in record.runs if run.gap is not None]
        measures = {id(run): _measures(run) for run in runs if run.terms}
        self._priced = {term for run in runs for term, amount in run.amounts.items() if amount}
        terms = dict.fromkeys(term for values in measures.values() for term in values)
        # Distance first, then what the sweep puts a price on.
        self.known = sorted(
            terms, key=lambda t: (t != "distance", t not in self._priced, t == ROUTES)
        )
        self.terms = design.trade_off or tuple(self.known[:2])
        self.points: dict[str, list[Point]] = {}
        is_asked = design.trade_off or any(variant.sweep for variant in design.variants)
        if is_asked and measures and terms.keys() >= set(self.terms):
            seeds: dict[str, dict[tuple[tuple[float, float], str], list[int]]] = {}
            for run in (run for run in runs if id(run) in measures):
                x, y = (float(f"{measures[id(run)].get(t, 0):.{_DIGITS}g}") for t in self.terms)
                plans = seeds.setdefault(run.instance, {})
                plans.setdefault(((x, y), run.recipe), []).append(run.seed)
            self.points = {instance: list(_points(plans)) for instance, plans in seeds.items()}

    @property
    def labels(self) -> list[str]:
        return [term + " (at a price of 1)" * (term in self._priced) for term in self.terms]


def _measures(run: Run) -> dict[str, float]:
    return {ROUTES: len(run.routes), **run.terms, **run.amounts}


def _points(plans: dict[tuple[tuple[float, float], str], list[int]]) -> Iterator[Point]:
    last = None  # of the points so far that none dominates
    for (values, variant), seeds in sorted(plans.items(), key=lambda item: item[0][0]):
        if last is None or values[1] < last[1]:
            last = values
        yield Point(variant, seeds, values, is_dominated=values != last)
