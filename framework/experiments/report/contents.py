"""What a report says, and in which order."""

from collections.abc import Iterator, Mapping, Sequence

from antloom.experiments.analysis.scores import PENALTY
from antloom.experiments.analysis.statistics import Analysis
from antloom.experiments.report import published, tables
from antloom.experiments.report.document import Block, Bullets, Section, Table
from antloom.experiments.report.verdict import compares_variants, verdict
from antloom.experiments.storage.design import Reference
from antloom.text.wording import counted

_PAIRED = "Paired differences in gap, in points; below 0 the variant is better."
_FACTORS = "Main effects and interactions, averaged over the other factors."


def sections(
    analysis: Analysis, reference: Reference | None, extras: Mapping[str, Sequence[Block]]
) -> list[Section]:
    """`extras` holds, by heading, what only some formats show. Empty sections are left out."""
    record = analysis.record
    own: dict[str, Sequence[Block]] = {
        "Verdict": [Bullets(verdict(analysis, reference))],
        "Against published results": (
            [published.standing_table(record, reference)] if reference else []
        ),
        "Trade-off": [tables.trade_off_table(analysis.trade_off)],
        "Summary": [tables.summary_table(analysis)],
        "Effects": [
            tables.comparison_table(_PAIRED, analysis.comparisons),
            tables.comparison_table(_FACTORS, analysis.factor_effects),
        ],
        "Ranks and variance": list(_omnibus(analysis)),
        "Spread": [],
        "Convergence": [],
        "Time per step": [],
        "Instances": [tables.instance_table(analysis)],
        "Published results by instance": (
            list(published.match_tables(record, reference)) if reference else []
        ),
        "Best routes": [],
        "Failures": [tables.failure_table(record.runs)],
        "Method": [*_method(analysis), tables.setup_table(analysis)],
        "Recipes": [],
    }
    filled = (
        Section(heading, [*extras.get(heading, ()), *filter(_has_content, blocks)])
        for heading, blocks in own.items()
    )
    return [section for section in filled if section.blocks]


def _has_content(block: Block) -> bool:
    return not isinstance(block, Table) or bool(block.rows)


def _omnibus(analysis: Analysis) -> Iterator[Block]:
    if analysis.ranking or analysis.anova:
        yield (
            "These tests ask only whether any variants differ at all. Where they disagree with the "
            "verdict, trust the verdict: its tests compare two variants on the same instances, and "
            "are corrected for their number."
        )
    if analysis.ranking:
        yield tables.rank_table(analysis.ranking)
    if analysis.anova:
        yield tables.anova_table(analysis.anova)


def _method(analysis: Analysis) -> Iterator[str]:
    record, instances = analysis.record, analysis.design.instances
    yield (
        "A gap is the percentage by which a cost exceeds the best known or, where none is known, "
        "the study's best. Times leave out compilation. The unit of every test is the instance: "
        "its gaps are averaged over the seeds that the variants compared have all finished. "
        "Intervals are Student's, each at 95% on its own. A finding needs a two-sided Wilcoxon "
        "signed-rank p below 0.05 after Holm's correction within its table."
    )
    if not compares_variants(analysis):
        yield "The variants have different instances, so the summary's rows are not comparable."
    if borrowed := [one for one in instances if one.best_known_rounding]:
        ours, theirs = borrowed[0].rounding, borrowed[0].best_known_rounding
        yield (
            f"On {counted(len(borrowed), 'instance')}, distances are rounded otherwise ({ours}) "
            f"than for the best-known cost ({theirs}), so even an optimum may show a gap."
        )
    if any(one.fewest_vehicles for one in instances):
        yield (
            "Where the fewest vehicles count first, the tests take a run with more than the "
            f"study's fewest as {PENALTY} points worse than the worst run with the fewest."
        )
    if record.other_runs:
        yield (
            f"The store also holds {counted(record.other_runs, 'run')} outside this study; "
            "'antloom report --all' takes them in."
        )
