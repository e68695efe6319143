"""The rows under a table's header, with each column matched to its role."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antloom.errors import InputError
from antloom.formats.draft import Draft
from antloom.formats.tables.columns import Columns
from antloom.formats.tables.headers import Column, Headings, Match
from antloom.model.problem import Floats
from antloom.text.cells import Notation, UnreadableError
from antloom.text.files import quoted
from antloom.text.grid import Cell, Grid, Record, cell_text, loose_key
from antloom.text.wording import listed

_PLACES = ("x", "y", "lat", "lon")
TOTAL = re.compile(r"(grand |sub)?totals?:?|sum(me)?:?", re.IGNORECASE)


class Body:
    """A table's stops, to be read a column at a time.

    Attributes:
        rows: A row for each stop.
        roles: The column that has each role.
        columns: All that have a heading.
    """

    def __init__(
        self, grid: Grid, headings: Headings, draft: Draft, rows_are: str = "stops"
    ) -> None:
        self.draft = draft
        self.header, *rows = grid.rows[headings.find_header(grid).place :]
        self.rows = [row for row in rows if not self._is_comment(row)]
        self.columns = Columns(self.header, self.rows, headings, draft)
        self.roles, self.ignore = self.columns.roles, self.columns.ignore
        self.dimensions = self.columns.dimensions
        self.chosen, self.flag = headings.chosen, headings.flag
        if not self.rows:
            message = f"there are no {rows_are} under the header. Is the file cut off?"
            raise draft.fault(self.header.line, message)
        numeric = [
            key
            for key, column in self.roles.items()
            if headings.roles[column.role].content not in ("label", "mark")
        ]
        self._notation = Notation((c for role in numeric for c in self.cells(role)), grid.separator)
        if self._ends_with_totals():
            draft.notes.append(f"Line {self.rows.pop().line} holds totals, and is not a stop.")
        draft.require_size(len(self.rows), None)
        if grid.separator:
            self._require_aligned(grid.separator)
        self.lines = [row.line for row in self.rows]

    def cells(self, role: str) -> list[Cell]:
        position = self.roles[role].position
        return [row.cell(position) for row in self.rows]

    def texts(self, role: str) -> list[str]:
        return self.texts_of(self.roles[role])

    def optional_texts(self, role: str) -> list[str]:
        return self.texts(role) if role in self.roles else [""] * len(self.rows)

    def texts_of(self, column: Column) -> list[str]:
        return [cell_text(row.cell(column.position)) for row in self.rows]

    def rows_labelled(self, label: str) -> list[int]:
        """The rows with this name or id."""
        columns = [self.texts(role) for role in ("name", "id") if role in self.roles]
        key = loose_key(label)
        return [k for texts in columns for k, text in enumerate(texts) if loose_key(text) == key]

    def number(self, role: str, stop: int, cell: Cell) -> float:
        try:
            return self._notation.number(cell, below_thousand=role.endswith(("lat", "lon")))
        except UnreadableError as error:
            raise self.fault(role, stop, str(error)) from None

    def numbers(self, role: str) -> Floats:
        """NaN stands for an empty cell."""
        cells = enumerate(self.cells(role))
        return np.array([np.nan if c == "" else self.number(role, stop, c) for stop, c in cells])

    def without_gaps(self, role: str, values: Floats) -> Floats:
        if (empty := np.isnan(values)).any():
            raise self.fault(role, int(empty.argmax()), "is empty. Fill it in, or remove the row.")
        return values

    def plugin_data(self, column: Column, depots: Sequence[int]) -> NDArray[Any]:
        """Numbers if all filled cells are, else text. An empty one is then NaN, or 0 at a depot."""
        cells = [row.cell(column.position) for row in self.rows]
        try:
            values = np.array([np.nan if c == "" else self._notation.number(c) for c in cells])
        except UnreadableError:
            values = np.array([np.nan])
        if np.isnan(values).all():
            return np.array([cell_text(cell) for cell in cells])
        values[[depot for depot in depots if cells[depot] == ""]] = 0
        if empty := [str(self.lines[stop]) for stop in np.flatnonzero(np.isnan(values))]:
            found = f"The column {quoted(column.heading)} has empty cells, which are read as NaN"
            self.draft.notes.append(f"{found}: line{'s' * (len(empty) > 1)} {listed(empty)}.")
        return values

    def fault(self, role: str, stop: int, complaint: str) -> InputError:
        column = self.roles[role]
        value = cell_text(self.rows[stop].cell(column.position))
        where = f"{quoted(value) if value else 'the cell'} in column {quoted(column.heading)}"
        return self.draft.fault(self.lines[stop], f"{where} {complaint}")

    def append(self, cells: dict[str, Cell]) -> None:
        """Add a stop that the file does not have, from its cells by role."""
        cells = {"pair": cells.get("id", ""), **cells} if self._is_named_by_pair else cells
        by_position = {c.position: cells[role] for role, c in self.roles.items() if role in cells}
        row = [by_position.get(position, "") for position in range(len(self.header.cells))]
        self.rows.append(Record(self.header.line, row))
        self.lines.append(self.header.line)

    @property
    def _is_named_by_pair(self) -> bool:
        pair = self.roles.get("pair")
        return bool(pair and pair.match is Match.NONE and not self.roles.keys() & {"id", "name"})

    def _is_comment(self, row: Record) -> bool:
        filled = [cell_text(cell) for cell in row.cells if cell != ""]
        return len(filled) == 1 and filled[0].startswith("# ")

    def _ends_with_totals(self) -> bool:
        """A stop may be called Total, but then it has a place of its own, which is not a sum."""
        *stops, foot = self.rows
        if not (stops and TOTAL.fullmatch(next(cell_text(c) for c in foot.cells if c != ""))):
            return False
        for role in self.roles.keys() & _PLACES:
            try:
                *values, total = map(self._notation.number, self.cells(role))
            except UnreadableError:
                continue
            if not math.isclose(sum(values), total, rel_tol=1e-3):
                return False
        return True

    def _require_aligned(self, separator: str) -> None:
        """A row of another length has its values under the wrong headings."""
        width = max(k for k, cell in enumerate(self.header.cells) if cell != "") + 1
        needed = (
            max(column.position for column in [*self.roles.values(), *self.columns.claimed]) + 1
        )
        usual = max(len(self.header.cells), min(len(row.cells) for row in self.rows))
        for row in self.rows:
            # Values hold commas and spaces so often that any overhang is suspect.
            overhang = row.cells[width if separator in ", " else len(self.header.cells) :]
            if len(row.cells) < needed:
                advice = "Give a cell for each, even if empty; is the file cut off?"
            elif any(overhang) or (separator == "," and len(row.cells) > usual):
                advice = f"Put quotation marks round a value that holds {separator!r}."
            else:
                continue
            found = f"{quoted(separator.join(map(cell_text, row.cells)))} has {len(row.cells)}"
            raise self.draft.fault(row.line, f"{width} cells are expected, but {found}. {advice}")
