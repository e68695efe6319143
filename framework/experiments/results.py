"""`Results`: what a study hands back."""

import contextlib
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from antloom.errors import InputError
from antloom.experiments.analysis.record import Run as Run
from antloom.experiments.analysis.record import StudyRecord, merged
from antloom.experiments.storage.store import Store
from antloom.text.files import FilePath, fault

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

    from antloom.experiments.analysis.statistics import Comparison

Plot = Literal[
    "effects",
    "factors",
    "spread",
    "convergence-seconds",
    "convergence-iterations",
    "step-times",
    "trade-off",
]


class Results:
    """The finished runs of a study, as returned by `bench`, `ablate` or `Results.load`.

    A variant is one of the configurations that the study compares, such as a recipe or a recipe
    with one part left out.

    Attributes:
        title: The study's title.
        runs: The finished runs, ordered by variant, instance and seed.
        missing: The number of runs that are not finished.
    """

    def __init__(self, record: StudyRecord) -> None:
        self.record = record
        self.title, self.missing = record.title, record.missing
        self.runs: tuple[Run, ...] = record.runs

    @staticmethod
    def load(store: FilePath, *, everything: bool = False) -> "Results":
        """Load the study that was last run with this store, even if it is not finished.

        Args:
            store: The SQLite file that holds the runs.
            everything: Combine the variants and instances of all the studies in the store.
        """
        with contextlib.closing(Store(Path(store), create=False)) as opened:
            if not (designs := opened.designs()):
                raise fault(store, None, "the store holds no study yet.")
            return Results(StudyRecord(merged(designs) if everything else designs[0], opened))

    def __repr__(self) -> str:
        return f"<Results of {self.title}: {len(self.runs)} runs>"

    def _repr_html_(self) -> str:
        from antloom.experiments.analysis.statistics import Analysis
        from antloom.experiments.report.tables import summary_table
        from antloom.plots import notebook

        summary = summary_table(Analysis(self.record))
        return (
            notebook.heading(self.title)
            + notebook.paragraphs([summary.caption])
            + notebook.table(summary.header, summary.rows)
            + notebook.paragraphs(self.verdict.splitlines())
        )

    @property
    def recipes(self) -> dict[str, Mapping[str, Any]]:
        """Each variant's complete recipe with its limits, by name. `solve` accepts these."""
        return self.record.recipes

    @cached_property
    def verdict(self) -> str:
        """The study's conclusions, as text."""
        from antloom.experiments.analysis.statistics import Analysis
        from antloom.experiments.report.verdict import verdict

        return "\n".join(verdict(Analysis(self.record)))

    def comparisons(self, baseline: str | None = None) -> list["Comparison"]:
        """Return the paired statistical tests between the study's variants.

        With `baseline`, every other variant is compared with that one. Otherwise the kind of study
        determines the pairs.
        """
        from antloom.experiments.analysis.statistics import Analysis

        return Analysis(self.record, baseline).comparisons

    def report(
        self, path: FilePath, *, baseline: str | None = None, reference: FilePath | None = None
    ) -> None:
        """Write a report of the study, or its effect plot, to a file.

        Args:
            path: The file to write. Use `.html`, `.md`, `.tex` or `.csv` for a report, and `.svg`,
                `.png` or `.pdf` for the effect plot.
            baseline: The variant to compare the others with.
            reference: A CSV file of published results, to use instead of the study's own reference.
        """
        from antloom.experiments.report import write_report

        write_report(path, self.record, baseline, reference)

    def to_latex(self) -> str:
        """Return a LaTeX `tabular` of the results by instance, for use with `\\input`.

        It gives each variant's best cost, mean cost, standard deviation and time.
        """
        from antloom.experiments.report.paper_table import paper_table

        return paper_table(self.record)

    def to_dataframe(self) -> "DataFrame":
        """Return a pandas table with a row for each run and the columns of the `.csv` report."""
        from antloom.experiments.report.writing import run_table

        try:
            from pandas import DataFrame
        except ImportError:
            raise InputError("A DataFrame needs pandas: pip install 'antloom[pandas]'") from None
        columns, rows = run_table(self.record)
        frame = DataFrame(rows, columns=columns)
        # Or a column that is empty throughout would hold objects.
        types = dict.fromkeys(("cost", "seconds", "gap", "best_known"), "float64")
        return frame.astype(types | dict.fromkeys(("seed", "iterations", "vehicles"), "Int64"))

    def write_figures(
        self, folder: FilePath, kind: str = "pdf", *, baseline: str | None = None
    ) -> list[Path]:
        """Write each figure of the `.html` report to a file of its own, and return their paths.

        Args:
            folder: The folder for the files. It is created if it does not exist.
            kind: The file format: "pdf", "svg" or "png".
            baseline: The variant to compare the others with.
        """
        from antloom.experiments.analysis.statistics import Analysis
        from antloom.experiments.report.gallery import write_figures

        return write_figures(folder, Analysis(self.record, baseline), kind)

    def draw(self, axes: "Axes", plot: Plot, *, baseline: str | None = None) -> None:
        """Draw one of the report's plots on Matplotlib axes.

        Args:
            axes: The axes to draw on.
            plot: "effects", "factors", "spread", "convergence-seconds", "convergence-iterations",
                "step-times" or "trade-off". The trade-off plot shows the first instance.
            baseline: The variant to compare the others with.
        """
        from antloom.experiments.analysis.statistics import Analysis
        from antloom.experiments.report.gallery import draw_plot

        draw_plot(axes, Analysis(self.record, baseline), plot)
