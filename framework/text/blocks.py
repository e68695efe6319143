"""Runs of numbers separated by white space, as the benchmark formats have them."""

import dataclasses
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from antloom.model.problem import Floats
from antloom.model.validation import MAX_STOPS
from antloom.text.files import FilePath, fault, quoted

# Text is split a piece at a time: a list of every word of a large matrix would fill the memory.
_PIECE = re.compile(r".{1,1000000}\S*", re.DOTALL)
_FILLED_LINE = re.compile(r"\S.*")


class Row(NamedTuple):
    line: int
    words: list[str]


def as_number(word: str) -> float:
    """The number, or NaN if the word is none."""
    try:
        return math.nan if "_" in word else float(word)
    except ValueError:
        return math.nan


def number(word: str, path: FilePath, line: int, what: str) -> float:
    if math.isnan(value := as_number(word)):
        advice = "Write decimals with a point" if "," in word else "Write a number there"
        raise fault(path, line, f"{quoted(word)} in {what} is not a number. {advice}.")
    return value


def whole_number(word: str, path: FilePath, line: int, what: str) -> int:
    value = number(word, path, line, what)
    if not (value.is_integer() and 0 <= value < 2**53):
        raise fault(path, line, f"{what} is {quoted(word)}; it must be a whole number, 0 or more.")
    return int(value)


@dataclasses.dataclass(frozen=True)
class Block:
    """A segment of a file, with the title that messages call it by and its first line's number."""

    path: FilePath
    title: str
    line: int
    text: str

    def rows(self) -> Iterator[Row]:
        """The lines that are not empty."""
        line, position = self.line, 0
        for count, match in enumerate(_FILLED_LINE.finditer(self.text)):
            line += self.text.count("\n", position, match.start())
            position = match.end()
            if count > MAX_STOPS + 100:  # the rest is room for a header
                message = f"{self.title} is over the limit of {MAX_STOPS:,} stops."
                raise fault(self.path, line, message)
            yield Row(line, match[0].split())

    def table(self, rows: list[Row], columns: str) -> Floats:
        """The rows as numbers. `columns` names them, with commas between."""
        width = columns.count(",") + 1
        for line, words in rows:
            if len(words) != width:
                found = f"{quoted(' '.join(words))} has {len(words)} values"
                wanted = f"a row of {self.title} needs {width}: {columns}"
                advice = "Is the file cut off?" if line == rows[-1].line else "Correct the row."
                raise fault(self.path, line, f"{found}, but {wanted}. {advice}")
        values = [number(w, self.path, line, self.title) for line, words in rows for w in words]
        return np.array(values, np.float64).reshape(len(rows), width)

    def numbers(self) -> Floats:
        """Every number, however the lines are wrapped. A word that is no number gives NaN."""
        pieces = [np.empty(0)]
        for piece in _PIECE.finditer(self.text):
            words = piece[0].split()
            pieces.append(np.fromiter(map(as_number, words), np.float64, len(words)))
        return np.concatenate(pieces)

    def word_at(self, index: int) -> tuple[int, str]:
        """The line and the text of one of `numbers`."""
        for count, match in enumerate(re.finditer(r"\S+", self.text)):
            if count == index:
                return self.line + self.text.count("\n", 0, match.start()), match[0]
        raise IndexError(index)
