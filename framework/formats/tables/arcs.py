"""Reads a matrix that is written as a table, with a row for each arc: from, to and distance."""

from collections.abc import Callable

import numpy as np

from antloom.formats.draft import Draft
from antloom.formats.tables.body import Body
from antloom.formats.tables.headers import Headings
from antloom.formats.tables.matrix_layout import NO_ARC
from antloom.formats.tables.measures import distance_unit, time_unit
from antloom.formats.tables.roles import STOP_ROLES, Role, Roles
from antloom.model.problem import Floats
from antloom.text.cells import clock_minutes
from antloom.text.files import FilePath, quoted
from antloom.text.grid import SEPARATORS, Grid, loose_key, preview, split_text
from antloom.text.wording import counted, listed

_END = "id|name|node|stop|location|loc|index|place|customer|site|point"
_ROLES: Roles = {
    "from": Role(
        "label", "from origin source src start von i", (f"from|origin|source|start {_END}",)
    ),
    "to": Role(
        "label",
        "to destination dest target dst end nach j",
        (f"to|destination|dest|target|end {_END}",),
    ),
    "distances": Role(
        "number",
        "distance dist length entfernung distanz km kilometres kilometers miles metres meters",
        ("distance|dist|length",),
        "cost",
    ),
    "durations": Role(
        "time",
        "duration time traveltime fahrzeit minutes seconds hours min sec",
        ("duration|time|minutes|seconds",),
    ),
}
_HEADINGS = Headings(_ROLES, {}, other_topics={})
_STOP_HEADINGS = Headings(STOP_ROLES, {})
MATRICES = ("distances", "durations")


def is_arc_list(grid: Grid) -> bool:
    """ "from", "to" and "duration" may also be a stop's window and service, so the cells decide."""
    header = _HEADINGS.find_header(grid)
    if not (header.roles >= {"from", "to"} and header.roles.intersection(MATRICES)):
        return False
    columns = [readings[0] for readings in _HEADINGS.columns(grid.rows[header.place])]
    ends = [column.position for column in columns if column.role in ("from", "to")]
    rows = grid.rows[header.place + 1 :][:50]
    if any(clock_minutes(row.cell(end)) is not None for row in rows for end in ends):
        return False
    stop_columns = (one[0] for one in _STOP_HEADINGS.columns(grid.rows[header.place]))
    others = {c.role for c, own in zip(stop_columns, columns, strict=True) if not own.role}
    return "distances" in header.roles or others <= {"", "id"}


def arc_list_in(text: str, path: FilePath) -> Grid | None:
    for separator in SEPARATORS:
        if is_arc_list(preview(text, separator)):
            return split_text(text, separator, path)
    return None


def matrices_in(grid: Grid) -> list[str]:
    return [field for field in MATRICES if field in _HEADINGS.find_header(grid).roles]


class ArcList:
    def __init__(self, grid: Grid, path: FilePath, draft: Draft) -> None:
        self._draft, self._path = draft, path
        self._body = Body(grid, _HEADINGS, draft.for_other_file(path), rows_are="arcs")

    def labels(self) -> dict[str, int]:
        """The stops that it names, in order, each with its first line."""
        body, found = self._body, dict[str, int]()
        for line, *ends in zip(body.lines, body.texts("from"), body.texts("to"), strict=True):
            for end in filter(None, ends):
                found.setdefault(end, line)
        return found

    def matrix(self, field: str) -> Floats:
        """In the order of the draft's stops. An arc that is not listed cannot be driven."""
        body, draft = self._body, self._draft
        if field not in body.roles:
            message = f"there is no column of {field}. Head one {quoted(field[:-1])}."
            raise body.draft.fault(body.header.line, message)
        names = draft.stop_names()
        draft.require_size(len(names), None, matrix=True)
        places, place_of = self._places()
        values = self._values(field)
        matrix = np.full((max(place_of) + 1,) * 2, np.nan)
        for row, ends in enumerate(zip(body.texts("from"), body.texts("to"), strict=True)):
            if not all(ends):
                raise body.fault("to" if ends[0] else "from", row, "is empty. Name a stop.")
            if (
                -1 not in (arc := (places.get(ends[0], -1), places.get(ends[1], -1)))
                and arc[0] != arc[1]
            ):
                if not np.isnan(matrix[arc]) and matrix[arc] != values[row]:
                    raise body.fault(field, row, "differs from an earlier row for the same arc.")
                matrix[arc] = values[row]
        is_given = ~np.isnan(matrix)
        if is_given.any() and not (is_given & is_given.T).any():
            matrix = np.where(is_given, matrix, matrix.T)
            draft.notes.append(f"{self._path} has each arc once, so the way back is the same.")
        np.fill_diagonal(matrix, 0)
        others = [quoted(label) for label in self.labels() if label not in places]
        if gaps := np.isnan(matrix).sum():
            remark = f"{self._path} lacks {counted(gaps, 'arc')}, which cannot be driven."
            misspelt = f" Is one of these names misspelt: {listed(others)}?" * bool(others)
            draft.warn(remark + misspelt)
        elif others:
            draft.notes.append(f"{self._path} also has {counted(len(others), 'other place')}.")
        return np.where(np.isnan(matrix), np.inf, matrix)[np.ix_(place_of, place_of)]

    def _places(self) -> tuple[dict[str, int], list[int]]:
        """The matrix's row for each label that is used, and for each stop."""
        draft, labels = self._draft, self.labels()
        lacking: list[list[str]] = []
        for own in draft.label_choices():
            # Case and spaces do not matter, unless they are all that tells two stops apart.
            key: Callable[[str], str] = (
                loose_key if len({*map(loose_key, own)}) == len({*own}) else str
            )
            rows = {label: row for row, label in enumerate(dict.fromkeys(map(key, own)))}
            listed_keys = set(map(key, labels))
            lacking.append([label for label in own if key(label) not in listed_keys])
            if not lacking[-1]:
                places = {label: rows[key(label)] for label in labels if key(label) in rows}
                return places, [rows[key(label)] for label in own]
        lacking.sort(key=len)
        found = f"no row leads from or to {listed(map(quoted, lacking[0]))}"
        raise self._body.draft.fault(None, f"{found}. Use the stops' names or ids.")

    def _values(self, field: str) -> Floats:
        body, draft, column = self._body, self._draft, self._body.roles[field]
        values, cells = np.empty(len(body.rows)), body.cells(field)
        has_clocks = field == "durations" and any(clock_minutes(c) is not None for c in cells)
        for row, cell in enumerate(cells):
            if cell in NO_ARC:
                values[row] = np.inf
            elif has_clocks and (minutes := clock_minutes(cell)) is not None:
                values[row] = minutes
            elif (value := body.number(field, row, cell)) < 0:
                raise body.fault(field, row, "is negative. Write inf if it cannot be driven.")
            elif has_clocks and 0 < value < np.inf:
                raise body.fault(field, row, "is a bare number among clock times.")
            else:
                values[row] = value
        if field == "distances":
            draft.distance_unit = distance_unit(column)
            return values
        unit = time_unit(column)
        return values * draft.time_factor(1.0 if has_clocks else unit.size if unit else None)
