"""A fleet's breaks: the windows for their starts in one column, and their lengths in another."""

import math
import re
from collections.abc import Sequence
from typing import Any

from antloom.formats.draft import Draft
from antloom.formats.tables.body import Body
from antloom.formats.tables.columns import window_ends, windows_in
from antloom.formats.tables.headers import words_of
from antloom.formats.tables.time_cells import Times, column_times, moments
from antloom.text.files import quoted

WINDOW, LENGTH = "break", "break_duration"
_DAY = 24 * 60


class FleetBreaks:
    """A cell may list several, with semicolons between them.

    Attributes:
        times: For the first break of each row, then the second: its opening, closing and length.
    """

    def __init__(self, body: Body) -> None:
        self._body = body
        if len(found := body.roles.keys() & {WINDOW, LENGTH}) == 1:
            heading = quoted(body.roles[role := found.pop()].heading)
            body.ignore(role)
            body.draft.warn(
                f"The column {heading} is ignored. Breaks need two: 'break window', such as "
                "11:30-13:00 for the start, and 'break length (min)'."
            )
        windows = [windows_in(text) if text else [] for text in body.optional_texts(WINDOW)]
        lengths = [re.split(r"\s*;\s*", x) if x else [] for x in body.optional_texts(LENGTH)]
        for row, (own, lasting) in enumerate(zip(windows, lengths, strict=True)):
            if any(len(window_ends(one)) != 2 for one in own):
                raise body.fault(WINDOW, row, "is not a window. Write it like 11:30-13:00.")
            if len(lasting) == 1:
                lasting *= len(own) or 1
            if len(own) != len(lasting):
                raise body.fault(LENGTH, row, f"must give a length for each of {len(own)} windows.")
        self.times: list[list[Times]] = [
            self._read(windows, lengths, k) for k in range(max(map(len, windows)))
        ]

    def _read(self, windows: list[list[str]], lengths: list[list[str]], k: int) -> list[Times]:
        pairs = [window_ends(own[k]) if k < len(own) else ["", ""] for own in windows]
        ends = moments(self._body, [(WINDOW, [pair[end] for pair in pairs]) for end in (0, 1)])
        return [*ends, column_times(self._body, LENGTH, ["".join(x[k : k + 1]) for x in lengths])]

    def by_row(self, draft: Draft, shifts: Sequence[tuple[float, float] | None]) -> list[Any]:
        """Each type's `breaks`, or None."""
        body = self._body
        rows: list[list[dict[str, Any]]] = [[] for _ in shifts]
        name = "Lunch" if self.times and "lunch" in words_of(body.roles[WINDOW].heading) else None
        for columns in self.times:
            for ends in (one for one in columns[:2] if one.bare and draft.clock_times):
                raise body.fault(WINDOW, ends.bare[0], "is a bare number. Write it like 11:30.")
            values = zip(*(one.in_unit(body, draft).tolist() for one in columns), strict=True)
            for own, shift, (ready, due, length) in zip(rows, shifts, values, strict=True):
                if not math.isnan(length):
                    window = _window(ready, due, shift if draft.clock_times else None)
                    own.append({"time_windows": window, "duration": length, "name": name})
        if self.times:
            draft.notes.append("A break starts within its window, and may end after it.")
        return [own or None for own in rows]


def _window(ready: float, due: float, shift: tuple[float, float] | None) -> tuple[float, float]:
    """In a night shift, a clock time before the shift begins is on the next day."""
    ready, due = 0.0 if math.isnan(ready) else ready, math.inf if math.isnan(due) else due
    if shift and shift[1] > _DAY and due < shift[0]:
        return ready + _DAY * (ready <= due), due + _DAY
    return ready, due
