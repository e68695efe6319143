"""A report's parts, as plain text. Each format escapes that text in its own way."""

from collections.abc import Sequence
from typing import NamedTuple

NONE = "\N{EN DASH}"


class Strong(str):
    """A cell that stands out, such as the best of its row."""


class Table(NamedTuple):
    """`alignment` has an l or an r for each column."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    alignment: str


class Picture(NamedTuple):
    caption: str
    svg: bytes
    small: bool = False


class Listing(NamedTuple):
    caption: str
    text: str


class Bullets(NamedTuple):
    items: Sequence[str]


Block = str | Bullets | Table | Picture | Listing


class Section(NamedTuple):
    heading: str
    blocks: Sequence[Block]


def decimal(value: float | None, *, signed: bool = False) -> str:
    """Two decimals, and no minus before a zero."""
    return NONE if value is None else f"{value:{'+' if signed else ''}z.2f}"


def probability(value: float) -> str:
    return "< 0.001" if value < 0.001 else f"{value:.3f}"


def span(counts: Sequence[int]) -> str:
    """Such as '5', or '2 to 3'."""
    least, most = min(counts, default=0), max(counts, default=0)
    return str(most) if least == most else f"{least} to {most}"
