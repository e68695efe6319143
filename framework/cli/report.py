"""`antloom report`."""

from pathlib import Path
from typing import Annotated

import typer

from antloom.cli import studies, study_flags
from antloom.cli.console import show, tell
from antloom.cli.options import OUTPUT, option
from antloom.cli.study_flags import STUDY
from antloom.text.atomic import require_suffix, write_atomically
from antloom.text.files import fault

Store = Annotated[
    Path,
    typer.Argument(
        metavar="STORE", help="The SQLite file that holds the study's runs.", show_default=False
    ),
]
Baseline = Annotated[
    str | None,
    option(
        "--baseline",
        panel=STUDY,
        metavar="NAME",
        help="Compare the study's other variants with the variant of this name.",
    ),
]
Everything = Annotated[
    bool,
    option(
        "--all", panel=STUDY, help="Include all the studies in the store, not only the last one."
    ),
]
Table = Annotated[
    Path | None,
    option(
        "--table",
        panel=OUTPUT,
        metavar="FILE",
        help="Write a .tex table of each variant's costs by instance, for a paper.",
    ),
]
Figures = Annotated[
    Path | None,
    option("--figures", panel=OUTPUT, metavar="FOLDER", help="Write each figure to its own file."),
]
FigureFormat = Annotated[
    str,
    option(
        "--figure-format",
        panel=OUTPUT,
        metavar="KIND",
        help="The file format for --figures: pdf (the default), svg or png.",
    ),
]


def report(
    store: Store,
    out: study_flags.Reports = None,
    reference: study_flags.Reference = None,
    baseline: Baseline = None,
    everything: Everything = False,
    table: Table = None,
    figures: Figures = None,
    figure_format: FigureFormat = "pdf",
) -> None:
    """Report the results of the last study in a store. The study may still be running."""
    from antloom.experiments import Results

    studies.require_reports(out or [], store, reference)
    if table:
        require_suffix(table, [".tex"])
        studies.require_output(table, store, reference)
        if any(table.resolve() == path.resolve() for path in out or []):
            raise fault(table, None, "--out has this name too. Give the table its own.")
    results = Results.load(store, everything=everything)
    for path in out or []:
        results.report(path, baseline=baseline, reference=reference)
    if table:
        write_atomically(table, results.to_latex())
    if figures:
        results.write_figures(figures, figure_format, baseline=baseline)
    show(studies.summary(results, baseline, reference))
    if others := results.record.other_runs:
        tell(f"Runs in the store outside this study: {others:,}. --all shows them.")
