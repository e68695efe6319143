"""The tables of a study's own figures."""

from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import fmean

from antloom.experiments.analysis.record import Run
from antloom.experiments.analysis.statistics import Analysis, Anova, Comparison, Ranking
from antloom.experiments.analysis.trade_off import TradeOff
from antloom.experiments.report.document import NONE, Strong, Table, decimal, probability, span
from antloom.text.wording import figure

_MOST_FAILURES = 50


def summary_table(analysis: Analysis) -> Table:
    rows = []
    for name in analysis.names:
        cells = analysis.runs(name)
        gaps = [solved for cell in cells if (solved := _gaps(cell))]
        runs = [run for cell in cells for run in cell]
        rows.append(
            [
                name,
                str(len(cells)),
                span([len(cell) for cell in cells]),
                f"{sum(run.feasible for run in runs)}/{len(runs)}",
                *(decimal(_mean(map(pick, gaps))) for pick in (min, fmean, max)),
                decimal(_mean(run.seconds for run in runs)),
            ]
        )
    header = ["Variant", "Instances", "Seeds", "Feasible", "Best", "Mean", "Worst", "Seconds"]
    caption = "Gap in percent of the best, mean and worst run, averaged over instances."
    return Table(caption, header, rows, "lrrrrrrr")


def comparison_table(caption: str, comparisons: Sequence[Comparison]) -> Table:
    rows = [
        [
            one.variant,
            one.baseline,
            decimal(one.difference, signed=True),
            " to ".join(decimal(end, signed=True) for end in one.interval or [None]),
            f"{one.wins}/{one.instances - one.wins - one.losses}/{one.losses}",
            *(probability(p) if one.instances else NONE for p in (one.p_value, one.p_holm)),
            Strong(one.finding) if one.finding in ("better", "worse") else one.finding,
        ]
        for one in comparisons
    ]
    header = ["Variant", "Against", "Difference", "95% interval", "Won/tied/lost", "p", "Holm's p"]
    return Table(caption, [*header, "Finding"], rows, "llrrrrrl")


def rank_table(ranking: Ranking) -> Table:
    caption = f"Mean ranks over {ranking.instances} instances; 1 is best."
    if ranking.statistic is not None and ranking.p_value is not None:
        caption += f" Friedman's chi-square is {ranking.statistic:.2f}"
        caption += f" (p: {probability(ranking.p_value)})."
        if ranking.instances <= 10:
            caption += " With so few instances that p is only a rough guide."
    ordered = sorted(ranking.ranks.items(), key=lambda item: item[1])
    return Table(caption, ["Variant", "Mean rank"], [[n, decimal(r)] for n, r in ordered], "lr")


def anova_table(anova: Anova) -> Table:
    tests = ([decimal(anova.statistic), probability(anova.p_value)], ["", ""])
    sources = ("Between variants", "Within variants")
    rows = [
        [source, decimal(squares), str(freedom), decimal(squares / freedom), *test]
        for source, squares, freedom, test in zip(sources, *anova[:2], tests, strict=True)
    ]
    caption = (
        "One-way ANOVA of the instances' mean gaps, as some papers give it. It ignores the "
        "pairing, assumes normal gaps, and does not say which variants differ."
    )
    return Table(
        caption, ["Source", "Sum of squares", "df", "Mean square", "F", "p"], rows, "lrrrrr"
    )


def instance_table(analysis: Analysis) -> Table:
    record, rows = analysis.record, []
    for checksum, instance in record.instances.items():
        cells = {name: runs for name in analysis.names if (runs := record.runs_of(name, checksum))}
        means = {name: _mean(_gaps(runs)) for name, runs in cells.items()}
        least = min((mean for mean in means.values() if mean is not None), default=None)
        known = record.best_costs.get(checksum)
        best_cost = NONE if known is None else figure(known / instance.scale)
        lead = [record.labels[checksum], best_cost + "*" * (instance.best_known is None)]
        for name, runs in cells.items():
            costs = [
                r.cost / instance.scale for r in runs if r.gap is not None and r.cost is not None
            ]
            gap = decimal(means[name])
            rows.append(
                [
                    *lead,
                    name,
                    f"{len(costs)}/{len(runs)}",
                    *(figure(pick(costs)) if costs else NONE for pick in (min, fmean, max)),
                    Strong(gap) if len(cells) > 1 and costs and gap == decimal(least) else gap,
                    decimal(_mean(run.seconds for run in runs)),
                ]
            )
            lead = ["", ""]
    header = ["Instance", "Best known", "Variant", "Feasible", "Best", "Mean", "Worst"]
    caption = "Costs by instance."
    if any(instance.best_known is None for instance in record.instances.values()):
        caption += " A star marks the study's own best, where no other is known."
    return Table(caption, [*header, "Mean gap %", "Seconds"], rows, "lrlrrrrrr")


def trade_off_table(trade_off: TradeOff) -> Table:
    rows = [
        [
            "" if place else instance,
            point.variant,
            ", ".join(map(str, point.seeds)),
            *map(figure, point.values),
            "" if point.is_dominated else Strong("yes"),
        ]
        for instance, points in trade_off.points.items()
        for place, point in enumerate(points)
    ]
    caption = (
        "Feasible plans. A plan is non-dominated if no other is better in one term and at least "
        "as good in the other."
    )
    header = ["Instance", "Variant", "Seeds", *trade_off.labels, "Non-dominated"]
    return Table(caption, header, rows, "lllrrl")


def step_seconds(analysis: Analysis) -> dict[str, dict[str, float]]:
    """For each variant, the mean time of each step in a run."""
    means = {}
    for name in analysis.names:
        runs = [run for cell in analysis.runs(name) for run in cell if run.error is None]
        totals: dict[str, float] = {}
        for run in runs:
            for step, seconds in run.step_seconds.items():
                step = step.removeprefix("steps.")
                totals[step] = totals.get(step, 0) + seconds
        if totals:
            means[name] = {step: total / len(runs) for step, total in totals.items()}
    return means


def failure_table(runs: Iterable[Run]) -> Table:
    causes = Counter((run.recipe, run.error) for run in runs if run.error is not None)
    rows = [[name, str(n), error] for (name, error), n in causes.most_common(_MOST_FAILURES)]
    return Table("Runs that failed.", ["Variant", "Runs", "Cause"], rows, "lrl")


def setup_table(analysis: Analysis) -> Table:
    rows = [
        [
            name,
            ", ".join(f"{rule} {_plain(limit)}" for rule, limit in setup.recipe["stop"].items()),
            str(setup.threads),
            ", ".join(
                f"{package} {version}".strip() for package, version in setup.versions.items()
            ),
        ]
        for name, setup in analysis.record.setups.items()
    ]
    return Table("How each variant ran.", ["Variant", "Stops at", "Threads", "Code"], rows, "llrl")


def _plain(limit: float | str) -> str:
    return limit if isinstance(limit, str) else f"{limit:.10g}"


def _gaps(runs: Iterable[Run]) -> list[float]:
    return [run.gap for run in runs if run.gap is not None]


def _mean(values: Iterable[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return fmean(present) if present else None
