"""Gathers a problem's tables: the stops, and a fleet and matrices from its workbook or others."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from antloom.errors import InputError
from antloom.formats.draft import Draft
from antloom.formats.tables import sheets
from antloom.formats.tables.arcs import MATRICES, ArcList, arc_list_in, is_arc_list, matrices_in
from antloom.formats.tables.body import Body
from antloom.formats.tables.declared import settle_by_fleet, with_declared
from antloom.formats.tables.fleet import FleetTable
from antloom.formats.tables.fleet_roles import FLEET_ROLES, FLEET_TOPICS
from antloom.formats.tables.headers import Column, Headings
from antloom.formats.tables.matrix import read_matrix
from antloom.formats.tables.matrix_layout import is_labelled_twice, own_labels, split_matrix
from antloom.formats.tables.outside import DepotTable, depot_headings
from antloom.formats.tables.roles import STOP_ROLES
from antloom.formats.tables.sheets import Sheet
from antloom.formats.tables.stops import read_stops
from antloom.formats.tables.unused import keep_details, warn_of_unused_columns
from antloom.model.problem import Floats, Problem
from antloom.text.files import FilePath, decode, fault, quoted, read_bytes
from antloom.text.grid import SEPARATORS, TITLE_ROWS, Grid, preview, split_text
from antloom.text.units import factor
from antloom.text.workbook import is_workbook, read_sheets, sheet_named, split_sheet


class Sources:
    """`files` are the matrices that the caller named, by field, and `changes` its other fields."""

    def __init__(
        self,
        draft: Draft,
        columns: Mapping[str, str],
        files: Mapping[str, FilePath],
        changes: Mapping[str, Any],
    ) -> None:
        self.draft, self.files = draft, files
        chosen: dict[str, dict[str, str]] = {"": {}, "fleet": {}, "depots": {}}
        for key, heading in columns.items():
            table, _, role = (
                key.rpartition(".") if key.startswith(("fleet.", "depots.")) else ("", "", key)
            )
            chosen.get(table, chosen[""])[role] = heading
        self.headings = Headings(
            with_declared(STOP_ROLES, draft.declared("stop", "waypoints")), chosen[""]
        )
        self._fleet_headings = Headings(
            with_declared(FLEET_ROLES, draft.declared("vehicle")),
            chosen["fleet"],
            prefix="fleet.",
            other_topics=FLEET_TOPICS,
        )
        self._depot_headings = depot_headings(chosen["depots"])
        self._given = {field for field, value in changes.items() if value is not None}
        self._fleet: FleetTable | None = None
        self._depots: DepotTable | None = None
        self._stops: Body | None = None
        self._taken: list[Sheet] = []
        self._loads: list[Column] = []
        self._books: dict[str, list[Sheet]] = {}
        self._unused: list[Sheet] = []  # of the problem's own workbook
        self._arc_lists: list[tuple[Grid, FilePath]] = []
        self._own_matrix: Grid | None = None  # if a text file is nothing else

    def open_fleet(self, source: FilePath) -> None:
        grid, path = self._open(source, "fleet", sheets.fleet_sheet, self._fleet_headings)
        self._fleet = FleetTable(grid, self._fleet_headings, path, self.draft)

    def open_depots(self, source: FilePath) -> None:
        grid, path = self._open(source, "depots", sheets.depot_sheet, self._depot_headings)
        self._depots = DepotTable(grid, self._depot_headings, path, self.draft)

    def _open(
        self,
        source: FilePath,
        what: str,
        find: Callable[[list[Sheet], FilePath], Sheet | None],
        headings: Headings,
    ) -> tuple[Grid, FilePath]:
        """The table of the fleet or of the depots, and what messages call its file."""
        path, name = split_sheet(source)
        if is_workbook(data := read_bytes(path)):
            book = self._book(path, data)
            sheet = _named(book, name, path) if name else find(book, path)
            if sheet is None and len(book) > 1:
                found = f"none of the sheets {', '.join(one.title for one in book)} has the {what}"
                advice = f"Choose one, as in --{what} {sheets.sheet_argument(path, book[0])}."
                raise fault(path, None, f"{found}. {advice}")
            return self._use(sheet or book[0], what, path)
        text, guessed_encoding = decode(data, path)
        if guessed_encoding:
            guess = f"The file of the {what} is not valid UTF-8; it was read as {guessed_encoding}."
            self.draft.notes.append(f"{guess} If names look wrong, save it as UTF-8.")
        previews = {separator: preview(text, separator) for separator in SEPARATORS}
        separator = _separator(previews, headings, least_roles=2)
        separator = separator or _separator(previews, headings, least_roles=1)
        return split_text(text, separator or ",", path), path

    def require_all_used(self) -> None:
        draft = self.draft
        if self.headings.chosen and not draft.is_table:
            raise draft.fault(None, "--column is for a table of stops, which this is not.")
        if self._depots and not self._stops:
            raise draft.fault(None, "--depots is for a table of stops, which this is not.")
        if self._depot_headings.chosen and not self._depots:
            raise draft.fault(None, "--column names a column of the depots, but there is none.")

    def warn_of_unused_columns(self, problem: Problem) -> None:
        if self._stops:
            warn_of_unused_columns(
                self._stops, problem, self._fleet.labels() if self._fleet else []
            )

    def settle_stops(self, changes: dict[str, Any]) -> None:
        """Once the fleet is known."""
        if self._stops:
            settle_by_fleet(self._stops, changes)
            keep_details(self._stops)

    def add_fleet(self, changes: dict[str, Any]) -> None:
        draft = self.draft
        if "fleet" in self._given and "fleet" in draft.fields and not draft.is_table:
            draft.depots = draft.build({}).depots
        if self._fleet:
            changes["fleet"] = self._fleet.types(self._loads, {**draft.fields, **changes})
        elif self._fleet_headings.chosen:
            raise draft.fault(None, "--column names a column of the fleet, but there is none.")

    def read_workbook(self, data: bytes, name: str | None) -> None:
        draft = self.draft
        book = self._book(draft.path, data)
        self._unused = [one for one in book if not any(one is taken for taken in self._taken)]
        chosen = _named(book, name, draft.path) if name else sheets.stops_sheet(book, draft.path)
        others = [one for one in book if one is not chosen]
        if not self._given & {"fleet", "capacity", "vehicles"}:  # a flag comes first
            sheet = sheets.fleet_sheet(others, draft.path)
            if sheet and self._fleet_headings.find_header(sheet.grid).roles - {"name"}:
                grid, path = self._use(sheet, "fleet", draft.path)
                self._fleet = FleetTable(grid, self._fleet_headings, path, draft)
        if not self._depots and (sheet := sheets.depot_sheet(others, draft.path)):
            grid, path = self._use(sheet, "depots", draft.path)
            self._depots = DepotTable(grid, self._depot_headings, path, draft)
        has_matrix = bool(self.files) or any(sheet.kind == "matrix" for sheet in book)
        if chosen is None and has_matrix:
            chosen = sheets.matrix_sheet(book, "distances", draft.path)
        if chosen is None:
            found = f"no sheet has a header row: {', '.join(sheet.title for sheet in book)}"
            raise draft.fault(None, f"{found}. Add one, such as: name, x, y, demand.")
        if chosen.kind == "matrix":
            self._name_stops(chosen.grid)
            if name:
                self._own_matrix, self._unused = chosen.grid, []
            return
        if len(book) > 1:
            draft.notes.append(f"The stops are from the sheet {chosen.title}.")
        self._take(chosen)
        self._read_stops(chosen.grid, has_matrix=has_matrix)

    def read_text(self, text: str, *, least_roles: int) -> bool:
        """Whether the text is a table of stops that names so many roles, or a labelled matrix."""
        previews = {separator: preview(text, separator) for separator in SEPARATORS}
        if any(map(is_arc_list, previews.values())) and self.read_matrix_alone(text):
            return True
        if any(map(is_labelled_twice, previews.values())) and self.read_matrix_alone(text):
            return True
        if separator := _separator(previews, self.headings, least_roles):
            grid = split_text(text, separator, self.draft.path)
            self._read_stops(grid, has_matrix=bool(self.files))
        return separator is not None

    def read_matrix_alone(self, text: str) -> bool:
        """Whether the text is a labelled matrix, and so a whole problem."""
        try:
            grid = _matrix_grid(text, self.draft.path, text.count("\n") // 4)
        except InputError:  # it is no table at all
            return False
        if is_arc_list(grid) or own_labels(grid):
            self._name_stops(grid)
            self._own_matrix = grid
        return self._own_matrix is not None

    def add_matrices(self, changes: dict[str, Any]) -> None:
        """The caller's files come first; the problem's own workbook gives what they leave open."""
        draft = self.draft
        for field, path in self.files.items():
            changes[field] = self._from_file(field, path)
        if isinstance(profiles := changes.get("profiles"), Mapping):
            changes["profiles"] = {name: self._profile(one) for name, one in profiles.items()}
        if self._own_matrix is not None:
            field = sheets.measure(self._own_matrix) or "distances"
            if field not in changes:
                changes[field] = self._read(field, self._own_matrix, draft.path)
        for grid, path in self._arc_lists:  # one may hold both
            for field in matrices_in(grid):
                if field not in changes and (field == "distances" or "speed" not in changes):
                    changes[field] = ArcList(grid, path, draft).matrix(field)
                    draft.notes.append(f"The {field} are from {path} too.")
        matrices = list(self._unused)
        for field in MATRICES:
            if field in changes or (field == "durations" and "speed" in changes):
                continue
            rest = sheets.own_matrices(matrices, field, needed="coordinates" not in draft.fields)
            if sheet := sheets.matrix_sheet(rest, field, draft.path):
                changes[field] = self._from_sheet(field, sheet, draft.path)
        self._report_unused()

    def _read_stops(self, grid: Grid, *, has_matrix: bool) -> None:
        has_fleet = bool(self._fleet) or "fleet" in self._given
        self._stops, self._loads = read_stops(
            grid,
            self.headings,
            self.draft,
            self._fleet,
            self._depots,
            has_matrix=has_matrix,
            has_fleet=has_fleet,
        )

    def _use(self, sheet: Sheet, what: str, path: FilePath) -> tuple[Grid, FilePath]:
        self._take(sheet)
        verb = "is" if what == "fleet" else "are"
        self.draft.notes.append(f"The {what} {verb} from the sheet {sheet.title} of {path}.")
        return sheet.grid, f"{path}:{sheet.grid.sheet}"

    def _report_unused(self) -> None:
        if others := [sheet.title for sheet in self._unused if sheet.kind == "other"]:
            self.draft.notes.append(f"Sheets ignored: {', '.join(others)}.")
        for sheet in self._unused:
            if sheet.kind != "other":
                what = sheet.kind if sheet.kind in ("stops", "depots") else f"a {sheet.kind}"
                self.draft.warn(f"The sheet {sheet.title} looks like {what}, but is not used.")

    def _name_stops(self, grid: Grid) -> None:
        draft = self.draft
        if is_arc_list(grid):
            labels = [
                (line, name) for name, line in ArcList(grid, draft.path, draft).labels().items()
            ]
        else:
            labels = own_labels(grid) or []
        if not labels:
            advice = "Label its rows and columns, or give it with --distances to a table of stops."
            raise draft.fault(None, f"the matrix does not name its stops. {advice}")
        lines, names = zip(*labels, strict=True)
        draft.require_distinct(names, lines, "label")
        draft.put("names", names, lines)
        draft.is_table = True
        depot = draft.fields["depot"] = draft.chosen_depot() or 0
        advice = " --depot chooses another." if draft.depot is None else ""
        draft.notes.append(
            f"The matrix names the stops. The depot is {quoted(names[depot])}.{advice}"
        )

    def _book(self, path: FilePath, data: bytes) -> list[Sheet]:
        if (key := os.path.realpath(path)) not in self._books:
            grids = read_sheets(data, path)
            self._books[key] = [sheets.classify(grid, self.headings) for grid in grids]
        return self._books[key]

    def _take(self, sheet: Sheet) -> None:
        self._taken.append(sheet)
        self._unused = [other for other in self._unused if other is not sheet]

    def _profile(self, given: Any) -> Any:
        if isinstance(given, list | tuple) and len(given) == len(MATRICES):
            unit = self.draft.distance_unit
            found = {key: self._from_file(key, x) for key, x in zip(MATRICES, given, strict=True)}
            if unit and (own := self.draft.distance_unit):
                found["distances"] = found["distances"] * factor(own, unit)
            self.draft.distance_unit = unit or self.draft.distance_unit
            return found
        return given

    def _from_file(self, field: str, source: FilePath) -> Floats:
        path, name = split_sheet(source)
        if not is_workbook(data := read_bytes(path)):
            size = len(self.draft.stop_names())
            return self._read(field, _matrix_grid(decode(data, path).text, path, size), path)
        book = self._book(path, data)
        if name or len(book) == 1:
            return self._from_sheet(field, _named(book, name or book[0].grid.sheet, path), path)
        if sheet := sheets.matrix_sheet(book, field, path):
            return self._from_sheet(field, sheet, path)
        found = f"none of the sheets {', '.join(sheet.title for sheet in book)} looks like a matrix"
        raise fault(
            path,
            None,
            f"{found}. Choose one, as in --{field} {sheets.sheet_argument(path, book[0])}.",
        )

    def _from_sheet(self, field: str, sheet: Sheet, path: FilePath) -> Floats:
        self._take(sheet)
        self.draft.notes.append(f"The {field} are from the sheet {sheet.title} of {path}.")
        if (said := sheets.measure(sheet.grid)) not in (field, None) and not is_arc_list(
            sheet.grid
        ):
            self.draft.warn(f"The sheet {sheet.title} seems to hold {said}, not {field}.")
        return self._read(field, sheet.grid, f"{path}:{sheet.grid.sheet}")

    def _read(self, field: str, grid: Grid, path: FilePath) -> Floats:
        if is_arc_list(grid):
            self._arc_lists.append((grid, path))
            return ArcList(grid, path, self.draft).matrix(field)
        if field == "distances":
            self.draft.distance_unit = sheets.stated_length(grid)
            return read_matrix(grid, path, self.draft)
        cells = (cell for row in grid.rows[1:TITLE_ROWS] for cell in row.cells[1:])
        clocks = any(
            isinstance(cell, str) and cell.replace(":", "").isdecimal() and ":" in cell
            for cell in cells
        )
        matrix = read_matrix(grid, path, self.draft, clocks=clocks)
        return matrix * self.draft.time_factor(1.0 if clocks else sheets.stated_minutes(grid))


def _matrix_grid(text: str, path: FilePath, size: int) -> Grid:
    return arc_list_in(text, path) or split_matrix(text, path, size)


def _separator(previews: Mapping[str, Grid], headings: Headings, least_roles: int) -> str | None:
    """That under which a header names the most roles, if it names so many."""
    headers = {key: headings.find_header(grid) for key, grid in previews.items()}

    def merit(separator: str) -> tuple[int, ...]:
        rows, header = previews[separator].rows, headers[separator]
        return *header.merit, len(rows[header.place].cells) if rows else 0

    # Spaces also part the words of a title or a heading, so they are the last resort.
    candidates = (max(SEPARATORS[:-1], key=merit), " ")
    return next((one for one in candidates if len(headers[one].roles) >= least_roles), None)


def _named(book: list[Sheet], name: str, path: FilePath) -> Sheet:
    grid = sheet_named([sheet.grid for sheet in book], name, path)
    return next(sheet for sheet in book if sheet.grid is grid)
