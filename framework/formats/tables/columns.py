"""Gives each role to one column, by its heading and by what it holds."""

import re
from collections.abc import Callable

from antloom.errors import suggestion
from antloom.formats.draft import Draft
from antloom.formats.tables.headers import Column, Headings, Match, words_of
from antloom.formats.tables.measures import measure_of
from antloom.formats.tables.roles import LOAD_ROLES, RULE_WORDS, Content
from antloom.text.cells import clock_minutes, is_numeric
from antloom.text.dates import date_of, stamp_of
from antloom.text.files import quoted
from antloom.text.grid import Cell, Record, cell_text, loose_key

_DASH = re.compile(r"[-\u2013\u2014]|\bto\b")
_SAMPLE = 200


class Columns:
    """A table's columns that have a heading.

    Attributes:
        roles: The column that has each role. Further dimensions of a load are "demand 2" and so on.
        claimed: The columns that plugins asked for.
        ignored: The others.
        place: A column of ids that gave way to a unique one, since orders share a place.
    """

    def __init__(
        self, header: Record, rows: list[Record], headings: Headings, draft: Draft
    ) -> None:
        self.roles: dict[str, Column] = {}
        self.claimed: list[Column] = []
        self.ignored: list[Column] = []
        self.place: Column | None = None
        self._header, self._rows, self._headings, self._draft = header, rows, headings, draft
        columns = [next(filter(self._fits, readings)) for readings in headings.columns(header)]
        for column in sorted(columns, key=lambda column: column.match):
            self._assign(column)
        self._prefer_unique_id()
        for role, heading in headings.chosen.items():
            found = {loose_key(c.heading) for c in self.roles.values() if c.role == role}
            wanted = [] if not heading or loose_key(heading) in found else headings.parts(role)
            for one in (one for one in wanted if loose_key(one) not in found):
                advice = suggestion(one, [column.heading for column in columns])
                message = (
                    f"--column {headings.prefix}{role}: no column is headed {quoted(one)}. {advice}"
                )
                raise draft.fault(header.line, message)

    def dimensions(self, role: str) -> list[str]:
        """The keys in `roles` of a role's columns, from left to right."""
        keys = [key for key, column in self.roles.items() if column.role == role]
        return sorted(keys, key=self.roles.__getitem__)

    def ignore(self, role: str) -> None:
        if column := self.roles.pop(role, None):
            self.ignored.append(column)

    def unused(self) -> list[Column]:
        used = {column.position for column in self.roles.values()}
        return sorted(column for column in self.ignored if column.position not in used)

    def report(self, title: str = "Columns used") -> None:
        """Tell the user which were used, and warn of ignored ones that look like rules."""
        columns = [*self.roles.values(), *(c._replace(role="") for c in self.claimed)]
        used = [
            column.heading
            + ("" if column.role in ("", column.data_name) else f" (as {column.role})")
            for column in sorted({c.position: c for c in columns}.values())
        ]
        ignored = ", ".join(column.heading for column in self.unused())
        self._draft.notes.append(f"{title}: {', '.join(used)}. Ignored: {ignored or 'none'}.")
        if suspects := [quoted(c.heading) for c in self.unused() if self._may_be_rule(c)]:
            self._draft.warn(
                f"The plan takes no account of what may be a rule: {', '.join(suspects)}. To use "
                f"a column, give --column {self._headings.prefix}ROLE=HEADING; the roles are "
                f"{', '.join(self._headings.roles)}."
            )
        for column in self.unused():
            self._warn_of_dates(column)

    def report_all(self, table: str) -> None:
        """The same for a table in which any column may be a rule."""
        used = ", ".join(
            c.heading + f" (as {c.role})" * (c.role not in "_".join(words_of(c.heading)))
            for c in sorted(self.roles.values())
        )
        self._draft.notes.append(f"Columns of {table}: {used}.")
        if ignored := [quoted(c.heading) for c in self.unused() if self._sample(c)]:
            self._draft.warn(
                f"The plan takes no account of these columns of {table}: {', '.join(ignored)}. To "
                f"use one, give --column {self._headings.prefix}ROLE=HEADING; the roles are "
                f"{', '.join(self._headings.roles)}."
            )

    def _is_further_dimension(self, column: Column, rival: Column) -> bool:
        """A lesser heading is one only if the capacity asks for more dimensions."""
        if column.role not in LOAD_ROLES:
            return False
        if Match.CHOSEN in (column.match, rival.match):
            return column.match == rival.match and len(self._headings.parts(column.role)) > 1
        others = [measure_of(self.roles[key]) for key in self.dimensions(column.role)]
        is_new = measure_of(column) not in ("", *others)
        is_equal = column.match == rival.match and (all(others) or column.role == "capacity")
        return is_new and (is_equal or len(others) < self._draft.dimensions)

    def _assign(self, column: Column) -> None:
        rival = self.roles.get(column.role)
        if column.match > Match.SPELLING and self._draft.claimed(column.data_name):
            self.claimed.append(column)
        elif column.role and rival is None:
            self.roles[column.role] = column
        elif rival and self._is_further_dimension(column, rival):
            self.roles[f"{column.role} {len(self.dimensions(column.role)) + 1}"] = column
        elif rival and rival.match == column.match and column.role not in ("id", "name", "kind"):
            both = f"{quoted(rival.heading)} and {quoted(column.heading)}"
            advice = f"Choose one, as in {self._headings.flag(column.role, rival)}."
            message = f"the columns {both} could each give the {column.role}. {advice}"
            raise self._draft.fault(self._header.line, message)
        else:
            self.ignored.append(column)

    def _fits(self, column: Column) -> bool:
        """A guess needs most cells to agree. The odd one out is then reported as a mistake."""
        if column.match in (Match.CHOSEN, Match.SPELLING, Match.NONE):
            return True
        content = self._headings.roles[column.role].content
        if not column.match.is_guess:  # "Opening hours" is no opening time in hours
            return content not in ("number", "time") or not _mostly(
                _is_window, self._sample(column)
            )
        if content in ("label", "mark"):
            return column.role not in ("id", "name") or self._is_unique(column)
        return _mostly(_TESTS[content], self._sample(column))

    def _is_unique(self, column: Column) -> bool:
        return len({row.cell(column.position) for row in self._rows}) == len(self._rows)

    def _prefer_unique_id(self) -> None:
        first = self.roles.get("id")
        if first and first.match is not Match.CHOSEN and not self._is_unique(first):
            for other in (c for c in self.ignored if c.role == "id" and self._is_unique(c)):
                self.ignored.remove(other)
                self.roles["id"], self.place = other, first
                self.ignored.append(first)
                return

    def _warn_of_dates(self, column: Column) -> None:
        dates = {date_of(cell_text(row.cell(column.position))) for row in self._rows} - {None}
        if len(dates) > 1:
            self._draft.warn(
                f"The column {quoted(column.heading)} has {len(dates):,} dates, but is ignored, so "
                "all rows are planned as one day. If they are days of service, keep one day's rows."
            )

    def _may_be_rule(self, column: Column) -> bool:
        cells = [cell for cell in self._sample(column) if cell_text(cell) != "0"]
        if _mostly(lambda cell: ":" in str(cell) and (_is_clock(cell) or _is_window(cell)), cells):
            return True
        role = self._headings.roles.get(column.role)
        lost_its_role = role is not None and role.content in ("time", "window")
        return bool(cells) and (
            lost_its_role or not RULE_WORDS.isdisjoint(words_of(column.heading))
        )

    def _sample(self, column: Column) -> list[Cell]:
        return [cell for row in self._rows if (cell := row.cell(column.position)) != ""][:_SAMPLE]


def window_ends(text: str) -> list[str]:
    """The parts of a text such as 8:00-12:30. An end without a date gets that of the start."""
    if not (date := date_of(text)):
        return [end.strip() for end in _DASH.split(text)]
    for dash in re.finditer(rf"{_DASH.pattern}|/", text):
        start, end = text[: dash.start()].strip(), text[dash.end() :].strip()
        end = end if date_of(end) else f"{date} {end}"
        if stamp_of(start) and stamp_of(end):
            return [start, end]
    return [text]


def windows_in(text: str) -> list[str]:
    """The parts of a text such as "8:00-10:00; 14:00-16:00", or else the text itself."""
    parts = [part for part in re.split(r"[;|&+\n]|,(?= |\d\d?:)| and | or ", text) if part.strip()]
    is_list = parts[1:] and all(len(window_ends(part.strip())) == 2 for part in parts)
    return [part.strip() for part in parts] if is_list else [text]


def _mostly(test: Callable[[Cell], bool], cells: list[Cell]) -> bool:
    return 2 * sum(map(test, cells)) > len(cells)


def _is_clock(cell: Cell) -> bool:
    return clock_minutes(cell) is not None


def _is_time(cell: Cell) -> bool:
    return is_numeric(cell) or _is_clock(cell) or stamp_of(cell_text(cell)) is not None


def _is_window(cell: Cell) -> bool:
    ends = window_ends(windows_in(cell_text(cell))[0])
    return len(ends) == 2 and all(map(_is_time, ends))


_TESTS: dict[Content, Callable[[Cell], bool]] = {
    "number": is_numeric,
    "time": _is_time,
    "window": _is_window,
}
