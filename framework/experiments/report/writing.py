"""Chooses a report's format, and writes the file."""

import csv
import io
from typing import Any

from antloom.experiments.analysis.record import StudyRecord
from antloom.experiments.analysis.reference import read_reference
from antloom.experiments.analysis.statistics import Analysis
from antloom.experiments.report.contents import sections
from antloom.experiments.report.markup import latex, markdown
from antloom.text.atomic import require_suffix, require_writable, write_atomically
from antloom.text.files import FilePath
from antloom.text.spreadsheet import as_text

SUFFIXES = (".html", ".md", ".tex", ".csv", ".svg", ".png", ".pdf")

_RUN_COLUMNS = ("recipe", "instance", "seed", "cost", "feasible", "seconds", "gap", "iterations")
_OTHER_COLUMNS = ("vehicles", "stopped_by", "error", "set", "rounding", "best_known", "checksum")
_BY_NAME = {"terms": "term", "sweep": "sweep", "amounts": "amount"}  # a run's, and their prefixes


def write_report(
    path: FilePath, record: StudyRecord, baseline: str | None, reference_file: FilePath | None
) -> None:
    suffix = require_suffix(path, SUFFIXES)
    require_writable(path)
    reference = read_reference(reference_file) if reference_file else record.design.reference
    analysis = Analysis(record, baseline)
    content: str | bytes
    if suffix == ".csv":
        content = _runs_as_csv(record)
    elif suffix in (".md", ".tex"):
        render = markdown if suffix == ".md" else latex
        content = render(record.title, sections(analysis, reference, {}))
    elif suffix == ".html":
        from antloom.experiments.report.page import page

        content = page(analysis, reference)
    else:
        from antloom.experiments.report.gallery import effect_file

        content = effect_file(analysis, suffix[1:])
    write_atomically(path, content)


def run_table(record: StudyRecord) -> tuple[list[str], list[list[Any]]]:
    """The columns' names, and a row for each run."""
    keys = {
        field: list(dict.fromkeys(key for run in record.runs for key in getattr(run, field)))
        for field in _BY_NAME
    }
    rows = []
    for (_, checksum), runs in record.cells.items():
        instance = record.instances[checksum]
        for run in runs:
            row = [getattr(run, column) for column in _RUN_COLUMNS]
            row += [None if run.error else len(run.routes), run.stopped_by, run.error]
            row += [instance.set, instance.rounding, instance.best_known, checksum]
            for field, names in keys.items():
                row += map(getattr(run, field).get, names)
            rows.append(row)
    named = [f"{_BY_NAME[field]}.{name}" for field, names in keys.items() for name in names]
    return [*_RUN_COLUMNS, *_OTHER_COLUMNS, *named], rows


def _runs_as_csv(record: StudyRecord) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    columns, rows = run_table(record)
    for row in (columns, *rows):
        writer.writerow(as_text(cell) if isinstance(cell, str) else cell for cell in row)
    return text.getvalue()
