"""Reads the layouts that have no keywords: Solomon's, Cordeau's, Li and Lim's and others."""

import itertools
import math
import re

import numpy as np

from antloom.formats.benchmarks.pairs import read_pairs
from antloom.formats.draft import Draft
from antloom.text.blocks import Block, Row, as_number, whole_number
from antloom.text.files import quoted

_SOLOMON_FLEET = re.compile(
    r"^[^\S\n]*(?:VEHICLES?[^\S\n]+)?NUMBER[^\S\n]+CAPACITY[^\S\n]*$", re.IGNORECASE | re.MULTILINE
)
# OR-Library writes "no limit" as this.
_NO_LIMIT = 999_999
# The first number of a file in Cordeau's layout.
_MULTI_DEPOT, _MULTI_DEPOT_WINDOWS = 2, 6


def is_solomon(start: str) -> bool:
    return bool(_SOLOMON_FLEET.search(start))


def is_bare_numbers(start: str) -> bool:
    words = start.lstrip().partition("\n")[0].split()
    return bool(words) and not any(math.isnan(as_number(word)) for word in words)


def read_solomon(text: str, draft: Draft) -> None:
    block = Block(draft.path, "Solomon's layout", 1, text)
    rows = list(block.rows())
    fleet = next(k for k, row in enumerate(rows) if is_solomon(" ".join(row.words))) + 1
    if fleet > 1 and not rows[0].words[0].upper().startswith("VEHICLE"):
        draft.fields["name"] = " ".join(rows[0].words)
    stops = list(itertools.dropwhile(_is_heading, rows[fleet + 1 :]))
    if not stops:
        raise draft.fault(rows[-1].line, "the file ends before the depot's row. Is it cut off?")

    [[vehicles, capacity]] = block.table([rows[fleet]], "vehicles, capacity").tolist()
    draft.put("vehicles", vehicles, rows[fleet].line)
    draft.put("capacity", capacity, rows[fleet].line)
    table = block.table(stops, "id, x, y, demand, ready, due, service")
    lines = [row.line for row in stops]
    ids = _ids(stops, draft)
    order = np.argsort(ids) if max(ids) - min(ids) == len(ids) - 1 else np.arange(len(ids))
    table, lines = table[order], [lines[k] for k in order]
    draft.put("names", [ids[k] for k in order], lines)
    draft.put("coordinates", table[:, 1:3], lines)
    draft.put("demands", table[:, 3], lines)
    draft.put("time_windows", table[:, 4:6], lines)
    draft.put("service_times", table[:, 6], lines)


def read_bare_numbers(text: str, draft: Draft) -> None:
    """The layouts differ in the widths of their rows."""
    rows = list(Block(draft.path, "the file", 1, text).rows())
    widths = [len(row.words) for row in rows[:2]]
    if widths == [3, 9]:
        _read_li_lim(Block(draft.path, "Li and Lim's layout", 1, text), rows, draft)
    elif widths == [4, 2] and next((len(w) for _, w in rows[1:] if len(w) != 2), 0) >= 7:
        _read_cordeau(Block(draft.path, "Cordeau's layout", 1, text), rows, draft)
    elif widths == [4, 2]:
        _read_or_library(Block(draft.path, "OR-Library's layout", 1, text), rows, draft)
    elif widths in ([2, 1], [1, 1]):
        _read_taillard(Block(draft.path, "Taillard's layout", 1, text), rows, draft)
    else:
        found = f"{quoted(' '.join(rows[0].words))} does not begin a known layout"
        advice = "A table of stops needs a header row, such as: name, x, y, demand."
        raise draft.fault(rows[0].line, f"{found}. {advice}")


def _read_or_library(block: Block, rows: list[Row], draft: Draft) -> None:
    head, depot, *customers = rows
    [[_, capacity, limit, service]] = block.table(
        [head], "customers, capacity, route limit, service time"
    ).tolist()
    _require_count(head, customers, draft)
    table = block.table(customers, "x, y, demand")
    lines = [row.line for row in rows[1:]]
    draft.put("coordinates", np.vstack([block.table([depot], "x, y"), table[:, :2]]), lines)
    draft.put("demands", np.append(0, table[:, 2]), lines)
    draft.put("capacity", capacity, head.line)
    draft.put("service_times", np.full(len(lines), service), head.line)
    if limit not in (0, _NO_LIMIT):
        draft.put("max_length", limit, head.line)


def _read_taillard(block: Block, rows: list[Row], draft: Draft) -> None:
    if len(rows) < 3:
        raise draft.fault(rows[-1].line, "the file ends before the depot's row. Is it cut off?")
    head, capacity, depot, *customers = rows
    _require_count(head, customers, draft)
    table = block.table(customers, "id, x, y, demand")
    ids = _ids(customers, draft)
    order = np.argsort(ids)
    table, lines = table[order], [depot.line, *(customers[k].line for k in order)]
    draft.put("names", ["depot" if 0 in ids else 0, *sorted(ids)], lines)
    draft.put("coordinates", np.vstack([block.table([depot], "x, y"), table[:, 1:3]]), lines)
    draft.put("demands", np.append(0, table[:, 3]), lines)
    draft.put("capacity", block.table([capacity], "capacity").item(), capacity.line)


def _read_li_lim(block: Block, rows: list[Row], draft: Draft) -> None:
    head, *stops = rows
    [[vehicles, capacity, speed]] = block.table([head], "vehicles, capacity, speed").tolist()
    table = block.table(stops, "id, x, y, amount, ready, due, service, pickup, delivery")
    ids, lines = _ids(stops, draft), [row.line for row in stops]
    draft.put("vehicles", vehicles, head.line)
    draft.put("capacity", capacity, head.line)
    draft.put("speed", speed or 1, head.line)  # the published files have 0 or 1
    draft.put("names", ids, lines)
    draft.put("coordinates", table[:, 1:3], lines)
    draft.put("time_windows", table[:, 4:6], lines)
    draft.put("service_times", table[:, 6], lines)
    read_pairs(draft, ids, table[:, [3, 7, 8]], lines, "Correct the row; is the file cut off?")


def _read_cordeau(block: Block, rows: list[Row], draft: Draft) -> None:
    """A row of limits for each depot, then the customers, then the depots."""
    head = rows[0]
    kind, each, customers, depots = (
        whole_number(word, draft.path, head.line, "a number of the header") for word in head.words
    )
    if kind not in (_MULTI_DEPOT, _MULTI_DEPOT_WINDOWS):
        found = f"this is Cordeau's layout of type {kind}, which is not supported"
        raise draft.fault(head.line, f"{found}. Types 2 and 6, with several depots, are.")
    stops = rows[1 + depots :]
    if len(stops) != customers + depots:
        found = f"this promises {customers:,} customers and {depots:,} depots, but"
        found += f" {len(stops):,} stops follow"
        raise draft.fault(head.line, f"{found}. Correct the numbers; is the file cut off?")
    limits = block.table(rows[1 : 1 + depots], "longest duration, capacity").tolist()
    # The days on which a stop may be visited lie between its demand and its window.
    timed = kind == _MULTI_DEPOT_WINDOWS
    cut = [Row(line, words[:5] + (words[7:][-2:] if timed else [])) for line, words in stops]
    table = block.table(cut, "id, x, y, service, demand" + ", ready, due" * timed)
    lines = [row.line for row in stops]
    draft.put("names", _ids(stops, draft), lines)
    draft.put("coordinates", table[:, 1:3], lines)
    draft.put("service_times", table[:, 3], lines)
    draft.put("demands", table[:, 4], lines)
    if timed:
        draft.put("time_windows", table[:, 5:], lines)
    fleet = [
        {"count": each, "start": customers + k, "capacity": capacity, "max_duration": limit or None}
        for k, (limit, capacity) in enumerate(limits)
    ]
    draft.put("fleet", fleet, head.line)


def _is_heading(row: Row) -> bool:
    return row.words[0].upper().startswith("CUST") or all(
        math.isnan(as_number(word)) for word in row.words
    )


def _ids(rows: list[Row], draft: Draft) -> list[int]:
    ids = [whole_number(words[0], draft.path, line, "the id") for line, words in rows]
    draft.require_distinct(ids, [row.line for row in rows], "id")
    return ids


def _require_count(head: Row, customers: list[Row], draft: Draft) -> None:
    stated = whole_number(head.words[0], draft.path, head.line, "the number of customers")
    if stated != len(customers):
        found = f"this promises {stated:,} customers, but {len(customers):,} follow"
        raise draft.fault(head.line, f"{found}. Correct the number; is the file cut off?")
