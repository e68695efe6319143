"""Reads the cells of a column of times: numbers, clock times, or dates with times."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from antloom.formats.draft import Draft
from antloom.formats.tables.body import Body
from antloom.formats.tables.columns import window_ends, windows_in
from antloom.formats.tables.measures import time_unit
from antloom.model.problem import Floats
from antloom.text.blocks import as_number
from antloom.text.cells import UnreadableError, clock_minutes
from antloom.text.dates import Stamp, date_of, stamp_of
from antloom.text.files import quoted
from antloom.text.grid import Cell, cell_text

# A clock time without a colon, as in 0830, 08.30 or 083000.
_DIGITS = re.compile(r"(\d\d?)[.,]?([0-5]\d)([0-5]\d)?")
_PADDED = re.compile(r"0\d[.,]?\d\d|0\d{5}")
_SERIAL_DATES = 36_000, 60_000  # the days from 1900 to the years 2000 and 2064, nearly
_EARLIEST_GUESS = 400  # in a table of bare numbers that only look like clock times


class Times(NamedTuple):
    """A column's values, NaN where empty; and which were clock times, dated or bare numbers."""

    role: str
    values: Floats
    clocks: list[int]
    stamps: dict[int, Stamp]
    bare: list[int]

    def in_unit(self, body: Body, draft: Draft) -> Floats:
        """Once all tables are open, and so the problem's unit and first day are known."""
        values = self.values * draft.time_factor(1.0)
        values[self.bare] = self.values[self.bare] * draft.time_factor()
        for stop, stamp in self.stamps.items():
            try:
                values[stop] = draft.calendar.minutes(stamp)
            except UnreadableError as error:
                raise body.fault(self.role, stop, str(error)) from None
        return values


def window_count(body: Body) -> int:
    """The most windows that a cell lists."""
    return max(len(windows_in(text)) for text in body.optional_texts("window"))


def window_cells(
    body: Body, whole: str, ends: tuple[str, str], place: int | None = None
) -> list[tuple[str, list[Cell]]]:
    """The cells that open and that close the windows, from two columns or from one.

    With a `place`, a cell may list several windows, of which that one is taken.
    """
    if whole not in body.roles or body.roles.keys() >= set(ends):
        body.ignore(whole)
        empty: list[Cell] = [""] * len(body.rows)
        return [
            (role, body.cells(role) if role in body.roles and not place else empty) for role in ends
        ]
    for role in ends:
        body.ignore(role)
    texts = body.texts(whole)
    if place is not None:
        texts = ["".join(windows_in(text)[place : place + 1]) for text in texts]
    pairs = [window_ends(text or "-") for text in texts]
    for stop, pair in enumerate(pairs):
        if len(pair) != 2:
            raise body.fault(whole, stop, "is not one window. Write it like 8:00-12:30.")
    return [(whole, [pair[end] for pair in pairs]) for end in (0, 1)]


def minutes_in(body: Body, role: str) -> float | None:
    unit = time_unit(body.roles[role]) if role in body.roles else None
    return unit.size if unit else None


def is_time_of_day(cell: Cell) -> bool:
    return clock_minutes(cell) is not None or stamp_of(cell_text(cell)) is not None


def moments(body: Body, columns: Sequence[tuple[str, Sequence[Cell]]]) -> list[Times]:
    """Columns of times of day. One leading zero shows that 1800 in any of them is 18:00."""
    unitless = [(role, cells) for role, cells in columns if not minutes_in(body, role)]
    texts = {cell_text(cell) for _, cells in unitless for cell in cells} - {"", "0"}
    is_said = any("hhmm" in body.roles[role].unit for role, _ in columns if role in body.roles)
    is_padded = any(map(_PADDED.fullmatch, texts))
    if body.draft.plain_minutes and not all(map(_DIGITS.fullmatch, texts)):
        is_padded = False
    if not (is_said or is_padded):
        _doubt_bare(body, texts)
        return [column_times(body, role, cells) for role, cells in columns]
    return [
        column_times(
            body, role, _with_colons(body, role, cells) if (role, cells) in unitless else cells
        )
        for role, cells in columns
    ]


def _with_colons(body: Body, role: str, cells: Sequence[Cell]) -> list[Cell]:
    found: list[Cell] = []
    for stop, text in enumerate(map(cell_text, cells)):
        if re.fullmatch(r"\d{3,}|\d\d?[.,]\d\d", text):
            if not (digits := _DIGITS.fullmatch(text)):
                raise body.fault(role, stop, "is not a time of day, as others like 0830 are.")
            text = ":".join(filter(None, digits.groups()))
        found.append(text)
    return found


def _doubt_bare(body: Body, texts: set[str]) -> None:
    """A spreadsheet drops leading zeros. Numbers of minutes would soon have an ending over 59."""
    days = [as_number(text) for text in texts]
    if (
        days
        and not body.draft.plain_minutes
        and _SERIAL_DATES[0] < min(days) <= max(days) < min(min(days) + 31, _SERIAL_DATES[1])
        and any(day % 1 for day in days)
    ):
        found = "the times look like a spreadsheet's own numbers for dates"
        raise body.draft.fault(body.header.line, f"{found}. Format them as dates with times.")
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) <= 4]
    if len(numbers) == len(texts) > 2 and not body.draft.plain_minutes:
        is_alike = all(
            _EARLIEST_GUESS <= n <= 2400 and n % 100 < 60 and n % 5 == 0 for n in numbers
        )
        if is_alike and any(n % 60 for n in numbers):
            body.draft.warn(
                f"Times such as {min(numbers)} are read as plain numbers. If they are clock times, "
                "write them with a colon, or end their headings with (hhmm)."
            )


def column_times(body: Body, role: str, cells: Sequence[Cell] | None = None) -> Times:
    """Clock times, and numbers under a heading with a unit, become minutes."""
    is_duration = cells is None
    if cells is None:
        cells = body.cells(role) if role in body.roles else [""] * len(body.rows)
    times = Times(role, np.full(len(cells), np.nan), [], {}, [])
    unit = minutes_in(body, role)
    for stop, cell in enumerate(cells):
        if cell == "":
            continue
        if (minutes := clock_minutes(cell)) is not None:
            times.clocks.append(stop)
            times.values[stop] = minutes
        elif (stamp := stamp_of(text := cell_text(cell))) and not is_duration:
            times.clocks.append(stop)
            times.stamps[stop] = stamp
            body.draft.calendar.add(stamp)
        elif ":" in text or date_of(text):
            raise body.fault(role, stop, _no_time(body, role, is_duration))
        else:
            times.values[stop] = body.number(role, stop, cell) * (unit or 1)
            if unit is None and times.values[stop] not in (0, np.inf):
                times.bare.append(stop)
    # A workbook gives a date without a time as its midnight.
    if role != "ready" and times.stamps and not any(s.minutes for s in times.stamps.values()):
        raise body.fault(role, min(times.stamps), _no_time(body, role, is_duration))
    return times


def _no_time(body: Body, role: str, is_duration: bool) -> str:
    if is_duration:
        return "is not a length of time. Write it like 15 or 0:15."
    advice = f"To leave out {quoted(body.roles[role].heading)}, give {body.flag(role)}."
    return f"is not a time of day. Write it like 14:30 or 2031-05-06 14:30. {advice}"
