"""What a study shows, in sentences."""

from collections.abc import Iterator, Sequence

from antloom.errors import suggestion
from antloom.experiments.analysis.reference import Standing, standings
from antloom.experiments.analysis.scores import PENALTY
from antloom.experiments.analysis.statistics import Analysis, Comparison, instances_needed
from antloom.experiments.report.changed_parts import changed_parts
from antloom.experiments.report.document import decimal, probability
from antloom.experiments.storage.design import Reference
from antloom.text.wording import counted, figure

_MOST_NAMED = 12


def verdict(analysis: Analysis, reference: Reference | None = None) -> list[str]:
    sentences = [*_completeness(analysis), *_idle_steps(analysis), *changed_parts(analysis)]
    sentences += [*analysis.design.remarks, *_trade_off(analysis)]
    if reference := reference or analysis.design.reference:
        sentences += _against_published(analysis, reference)
    if compares_variants(analysis) or not reference:
        sentences += _findings(analysis.comparisons)
        sentences += _conflict(analysis)
        effects = _findings([one for one in analysis.factor_effects if _is_clear(one)])
        sentences += (f"In the factorial design as a whole: {one}" for one in effects)
    return sentences or ["There is nothing to compare: no two variants share an instance."]


def compares_variants(analysis: Analysis) -> bool:
    """Whether all variants get the same instances, as a fair comparison of them all needs."""
    return len({frozenset(variant.instances) for variant in analysis.design.variants}) == 1


def is_miss(standing: Standing, reference: Reference) -> bool:
    return bool(standing.matches) and standing.gap > standing.published_gap + reference.tolerance


def _completeness(analysis: Analysis) -> Iterator[str]:
    runs, missing = analysis.record.runs, analysis.record.missing
    if missing:
        yield f"The study is unfinished: {len(runs):,} of {len(runs) + missing:,} runs are done."
    failed = sum(run.error is not None for run in runs)
    infeasible = sum(not run.feasible for run in runs) - failed
    if failed or infeasible:
        yield (
            f"Of {counted(len(runs), 'run')}, {failed:,} failed and {infeasible:,} found no "
            f"feasible solution. The tests count each as {PENALTY} points worse than the worst "
            "other run on its instance; tables of costs and gaps leave them out."
        )
    if short := sum(run.feasible and run.gap is None for run in runs):
        yield (
            f"To serve customers counts before cost: {counted(short, 'run')} left out more than "
            f"the best on the same instance. The tests count each as {PENALTY} points worse than "
            "the worst other run; tables of costs and gaps leave them out."
        )
    if any(instance.longest_route for instance in analysis.design.instances):
        yield (
            "Where the longest route counts first, gaps and tests are of its duration, against "
            "the study's least. Costs, and the curves over time, do not rank those runs."
        )


def _trade_off(analysis: Analysis) -> Iterator[str]:
    trade_off = analysis.trade_off
    if any(variant.sweep for variant in analysis.design.variants):
        yield "Each setting of the sweep is another problem, with its own best cost and gaps."
    for term in (
        term for term in trade_off.terms if trade_off.known and term not in trade_off.known
    ):
        advice = suggestion(term, trade_off.known)
        yield f"There is no trade-off, since no plan has the term '{term}'. {advice}"
    for instance, points in list(trade_off.points.items())[:_MOST_NAMED]:
        front = list(dict.fromkeys(one.values for one in points if not one.is_dominated))
        ends = [" and ".join(map(figure, values)) for values in (front[0], front[-1])]
        found = f"{len(front)} plans are non-dominated, from {ends[0]} to {ends[1]}"
        found = found if front[1:] else f"one plan is best in both, with {ends[0]}"
        yield f"In {' and '.join(trade_off.labels)} on {instance}, {found}."


def _idle_steps(analysis: Analysis) -> Iterator[str]:
    """Or else a step whose condition never held would pass for one that makes no difference."""
    runs = [run for run in analysis.record.runs if run.iterations]
    started = {run.recipe for run in runs}
    recipes = [recipe for name, recipe in analysis.record.recipes.items() if name in started]
    steps = [item for recipe in recipes for item in recipe.get("steps", {}).items()]
    ran = {name for run in runs for name in run.step_seconds}
    for name in dict.fromkeys(name for name, step in steps if step.get("enabled", True)):
        if name not in ran:
            yield f"The step '{name}' never ran, so the study says nothing of its worth."


def _against_published(analysis: Analysis, reference: Reference) -> Iterator[str]:
    judged = [one for one in standings(analysis.record, reference) if one.matches]
    if not judged:
        yield "No finished run has a published figure with the same recipe and instance."
        return
    misses = [one for one in judged if is_miss(one, reference)]
    yield (
        f"{len(judged) - len(misses)} of {counted(len(judged), 'published mean gap')} "
        f"reached, to within {reference.tolerance:g} point."
    )
    for miss in misses:
        ours = "no feasible run on an instance" if miss.gap == float("inf") else f"{miss.gap:.2f}%"
        where = f" on {miss.set}" if miss.set else ""
        yield f"Missed: {miss.variant}{where}, with {ours} against {miss.published_gap:.2f}%."


def _conflict(analysis: Analysis) -> Iterator[str]:
    tests = {"ANOVA": analysis.anova, "Friedman's test": analysis.ranking}
    hints = [name for name, t in tests.items() if t and t.p_value is not None and t.p_value < 0.05]
    if hints and not any(map(_is_clear, analysis.comparisons)):
        yield (
            f"{' and '.join(hints)} below {'have' if hints[1:] else 'has'} p < 0.05. Take that "
            "only as a reason to run more instances: it does not show which variant is better."
        )


def _is_clear(comparison: Comparison) -> bool:
    return comparison.finding in ("better", "worse")


def _findings(comparisons: Sequence[Comparison]) -> Iterator[str]:
    clear = sorted(filter(_is_clear, comparisons), key=lambda one: -abs(one.difference or 0))
    for one in clear[:_MOST_NAMED]:
        count = one.wins if one.finding == "better" else one.losses
        corrected = probability(one.p_holm)
        yield (
            f"'{one.variant}' is {one.finding} than '{one.baseline}', on {count} of "
            f"{one.instances} instances: {_size(one)}, p {'' if '<' in corrected else '= '}"
            f"{corrected}."
        )
    if len(clear) > _MOST_NAMED:
        yield f"The tables show {len(clear) - _MOST_NAMED} more clear differences."
    if unclear := [one for one in comparisons if one.finding == "no clear difference"]:
        yield f"No clear difference, which does not prove that there is none: {_listed(unclear)}."
    if scant := [one for one in comparisons if one.finding == "too little data"]:
        yield (
            f"Too little data for a verdict on {_listed(scant)}. With "
            f"{counted(len(comparisons), 'comparison')} it takes at least "
            f"{instances_needed(len(comparisons))} instances, and there "
            f"{'is' if (most := max(one.instances for one in scant)) == 1 else 'are'} {most}; "
            "more seeds do not make up for that."
        )


def _size(comparison: Comparison) -> str:
    low, high = (decimal(end, signed=True) for end in comparison.interval or (None, None))
    return f"{decimal(comparison.difference, signed=True)} points of gap (95%: {low} to {high})"


def _listed(comparisons: Sequence[Comparison]) -> str:
    if len(comparisons) > _MOST_NAMED:
        return counted(len(comparisons), "comparison")
    by_baseline: dict[str, list[str]] = {}
    for one in comparisons:
        by_baseline.setdefault(one.baseline, []).append(f"'{one.variant}'")
    return "; ".join(f"{', '.join(names)} against '{to}'" for to, names in by_baseline.items())
