"""Turns a table with a whole shipment in each row into one with a row for each stop."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from antloom.formats.draft import Draft
from antloom.formats.tables.actions import is_link_heading
from antloom.formats.tables.body import TOTAL
from antloom.formats.tables.headers import Column, Headings, Match, words_of
from antloom.text.files import quoted
from antloom.text.grid import Cell, Grid, Record, cell_text
from antloom.text.wording import listed

_SIDES = ("pickup", "delivery")
# The words for each end, the surer ones first: "from" and "to" may also be a window's.
_VOCABULARIES = (
    (
        "pick up|pickup|pu|origin|orig|source|src|collection|collect|sender|shipper",
        "drop off|dropoff|drop|delivery|deliver|do|destination|dest|dst|receiver|consignee",
    ),
    ("from|start", "to|end"),
)
_TIMES = ("ready", "due", "window", "service")
_PLACES = ({"lat", "lon"}, {"x", "y"})


class _Part(NamedTuple):
    """A column, with the end that it describes if it has one, and what is left of its heading."""

    column: Column
    side: str | None
    heading: str
    role: str


def one_row_for_each_stop(grid: Grid, headings: Headings, draft: Draft) -> Grid | None:
    """None unless the header places both ends: by coordinates, or else by names."""
    if headings.chosen.keys() & {"lat", "lon", "x", "y"}:
        return None
    place = headings.find_header(grid).place
    columns = [readings[0] for readings in headings.columns(grid.rows[place])]
    for vocabulary in _VOCABULARIES:
        parts = [_part(column, vocabulary, headings) for column in columns]
        if _places_both_ends(parts):
            shared = [p.column.heading for p in parts if not p.side and p.role in _TIMES]
            both = f" Both have the times in {listed(map(quoted, shared))}." * bool(shared)
            draft.notes.append(f"Each row is a shipment, with a pickup and a delivery.{both}")
            return grid._replace(rows=list(_rows(parts, grid.rows[place:], draft)))
    return None


def _part(column: Column, vocabulary: tuple[str, str], headings: Headings) -> _Part:
    stem, bracket = re.split(r"(?=[(\[])|$", column.heading, maxsplit=1)
    words = " ".join(words_of(stem))
    for side, pattern in zip(_SIDES, vocabulary, strict=True):
        if (rest := re.sub(rf"^({pattern})\b|\b({pattern})$", "", words, count=1)) == words:
            continue
        if column.match is Match.CHOSEN:
            return _Part(column, side, column.heading, column.role)
        heading = f"{rest.strip() or 'location'} {bracket}".strip()
        [[reading, *_]] = headings.columns(Record(0, [heading]))
        return _Part(column, side, heading if reading.role else column.heading, reading.role)
    return _Part(column, None, column.heading, column.role)


def _places_both_ends(parts: list[_Part]) -> bool:
    roles = [{part.role for part in parts if part.side == side} for side in _SIDES]
    if any(all(own >= axes for own in roles) for axes in _PLACES):
        return True
    has_axes = any(part.role in axes for part in parts for axes in _PLACES)
    named = {p.side for p in parts if p.role == "name" and len(words_of(p.column.heading)) > 1}
    return not has_axes and named >= set(_SIDES)


def _rows(parts: list[_Part], rows: list[Record], draft: Draft) -> Iterator[Record]:
    """The two ends' columns for one role become one. Two more columns tell and pair the ends."""
    merged: dict[object, list[_Part]] = {}
    for part in parts:
        is_merged = part.side and part.role
        key: object = (part.role, part.heading.partition("(")[2]) if is_merged else part
        if part.side in {other.side for other in merged.get(key, ())}:
            key = (part.role, part.heading)
        merged.setdefault(key, []).append(part)
    # An end's own name comes before a name that both share.
    groups = sorted(merged.values(), key=lambda group: group[0].side is None)
    header, *body = rows
    labels = [
        p.column for p in parts if not p.side and (p.role == "id" or is_link_heading(p.column))
    ]
    groups = [g for g in groups if g[0].role not in ("id", "kind") and g[0].column not in labels]
    yield Record(header.line, ["id", "type", *(group[0].heading for group in groups)])
    if body[1:] and TOTAL.fullmatch(next(cell_text(cell) for cell in body[-1].cells if cell != "")):
        draft.notes.append(f"Line {body.pop().line} holds totals, and is not a shipment.")
    taken: set[str] = set()
    for number, row in enumerate(body, 1):
        label = cell_text(row.cell(labels[0].position)) if labels else str(number)
        if len(row.cells) > len(header.cells) and any(row.cells[len(header.cells) :]):
            raise draft.fault(
                row.line, "the row has more cells than the header. Check its quotation marks."
            )
        sides = [side for side in _SIDES if _has_end(parts, side, row)]
        if not sides and not cell_text(row.cells[0]).startswith("# "):
            raise draft.fault(row.line, "the row has neither a pickup nor a delivery.")
        if not label or label in taken:
            label = f"{label} line {row.line}".strip()
        taken.add(label)
        for side in sides:
            cells = [_cell(group, side, row) for group in groups]
            yield Record(row.line, [label, side, *cells])


def _has_end(parts: list[_Part], side: str, row: Record) -> bool:
    places = ("name", "lat", "lon", "x", "y")
    return any(
        row.cell(p.column.position) != "" for p in parts if p.side == side and p.role in places
    )


def _cell(group: list[_Part], side: str, row: Record) -> Cell:
    for part in group:
        if part.side in (None, side):
            cell = row.cell(part.column.position)
            is_repeated = part.role == "prize" and not part.side and side == "delivery"
            return 0.0 if is_repeated and cell != "" else cell
    return ""
