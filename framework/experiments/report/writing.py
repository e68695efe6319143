"""Chooses a report's format, and writes the file."""

import csv
import io

from antloom.experiments.reference import read_reference
from antloom.experiments.report.contents import sections
from antloom.experiments.report.markup import latex, markdown
from antloom.experiments.results import Results
from antloom.experiments.statistics import Analysis
from antloom.formats.atomic import require_suffix, require_writable, write_atomically
from antloom.formats.spreadsheet import as_text
from antloom.formats.text import FilePath

SUFFIXES = (".html", ".md", ".tex", ".csv", ".svg", ".png", ".pdf")

_RUN_COLUMNS = ("recipe", "instance", "seed", "cost", "feasible", "seconds", "gap", "iterations")
_OTHER_COLUMNS = ("vehicles", "stopped_by", "error", "set", "rounding", "best_known", "checksum")


def write_report(
    path: FilePath, results: Results, baseline: str | None, reference_file: FilePath | None
) -> None:
    suffix = require_suffix(path, SUFFIXES)
    require_writable(path)
    reference = read_reference(reference_file) if reference_file else results._design.reference
    analysis = Analysis(results, baseline)
    content: str | bytes
    if suffix == ".csv":
        content = _runs_as_csv(results)
    elif suffix in (".md", ".tex"):
        render = markdown if suffix == ".md" else latex
        content = render(results.title, sections(analysis, reference, {}))
    elif suffix == ".html":
        from antloom.experiments.report.page import page

        content = page(analysis, reference)
    else:
        from antloom.experiments.report.figures import effect_file

        content = effect_file(analysis, suffix[1:])
    write_atomically(path, content)


def _runs_as_csv(results: Results) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*_RUN_COLUMNS, *_OTHER_COLUMNS])
    for (_, checksum), runs in results._cells.items():
        instance = results._instances[checksum]
        for run in runs:
            row = [getattr(run, column) for column in _RUN_COLUMNS]
            row += [None if run.error else len(run.routes), run.stopped_by, run.error]
            row += [instance.set, instance.rounding, instance.best_known, checksum]
            writer.writerow(as_text(cell) if isinstance(cell, str) else cell for cell in row)
    return text.getvalue()
