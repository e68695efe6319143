"""Numbers and clock times as people and spreadsheets write them."""

import functools
import math
import re
from collections.abc import Iterable

from antloom.text.blocks import as_number
from antloom.text.grid import Cell

# Such as 1,234: a thousand and more in some countries, and a little over one in others.
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(
    r"([-+]?[1-9]\d{0,2}([., '\xa0\u202f\u2019])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?"
)
_CLOCK = re.compile(
    r"(\d{1,3})(?:[:h]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)? ?(?:([ap])\.?m\.?|h|uhr)?", re.IGNORECASE
)


class UnreadableError(ValueError):
    """Its text ends a sentence that begins with the cell's value."""


class Notation:
    """Reads a table's numbers, after learning its decimal mark from those that leave no doubt."""

    def __init__(self, cells: Iterable[Cell], separator: str) -> None:
        marks = {_decimal_mark(cell) for cell in set(cells) if isinstance(cell, str)} - {""}
        if not marks and separator != ";":  # semicolons are the sign of a decimal-comma country
            self._decimal_marks, self._grouping_marks = ".", ""
        elif len(marks) == 1:
            self._decimal_marks = marks.pop()
            # Among decimal commas, 1.234 may yet be a fraction pasted in from elsewhere.
            self._grouping_marks = "," if self._decimal_marks == "." else ""
        else:
            self._decimal_marks = self._grouping_marks = ""

    def number(self, cell: Cell, *, below_thousand: bool = False) -> float:
        if not isinstance(cell, str):
            return cell
        text = cell.replace("\u2212", "-")
        if text.isdecimal():
            return float(text)
        if _EITHER_WAY.fullmatch(text):
            mark = text[-4]
            if below_thousand or mark in self._decimal_marks:
                return float(text.replace(mark, "."))
            if mark in self._grouping_marks:
                return float(text.replace(mark, ""))
            advice = f"Write {text.replace(mark, '')}, or {text}0 for the fraction."
            raise UnreadableError(f"could be a whole number or a fraction. {advice}")
        if grouped := _GROUPED.fullmatch(text):
            return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or ''}")
        if math.isnan(value := as_number(text.replace(",", "."))):
            if text.startswith("="):
                advice = "Open the file in a spreadsheet and save it."
                raise UnreadableError(f"is a formula with no stored result. {advice}")
            raise UnreadableError("is not a number. Write a plain number, with no unit.")
        return value


def is_numeric(cell: Cell) -> bool:
    """Whether it is a number in some notation."""
    if not isinstance(cell, str) or _GROUPED.fullmatch(cell):
        return True
    return not math.isnan(as_number(cell.replace(",", ".").replace("\u2212", "-")))


def _decimal_mark(text: str) -> str:
    if ("." not in text and "," not in text) or _EITHER_WAY.fullmatch(text):
        return ""
    if grouped := _GROUPED.fullmatch(text):
        return grouped[3] or ("," if grouped[2] == "." else ".")
    if not is_numeric(text):
        return ""
    return "," if "," in text else "."


@functools.lru_cache(maxsize=4096)  # a long table repeats a few times of day
def clock_minutes(cell: Cell) -> float | None:
    """Minutes since midnight for a cell such as 8:30, 14h05 or 2 pm; None for any other."""
    if not isinstance(cell, str) or cell.isdecimal():
        return None
    if not (clock := _CLOCK.fullmatch(" ".join(cell.split()))):
        return None
    hours = int(clock[1])
    if half := clock[4]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if half.lower() == "p" else 0)
    return 60 * hours + int(clock[2] or 0) + float(clock[3] or 0) / 60
