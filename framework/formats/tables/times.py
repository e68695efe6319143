"""A table's time windows and service times, in the problem's unit of time."""

from collections.abc import Sequence

import numpy as np

from antloom.formats.tables.body import Body
from antloom.formats.tables.nights import in_the_night, past_midnight
from antloom.formats.tables.outside import DepotTable
from antloom.formats.tables.time_cells import (
    Times,
    column_times,
    minutes_in,
    moments,
    window_cells,
    window_count,
)
from antloom.model.fields import ProblemField
from antloom.model.problem import Floats
from antloom.text.files import quoted
from antloom.text.grid import Cell
from antloom.text.wording import counted


def read_times(body: Body, depots: Sequence[int], depot_table: DepotTable | None) -> None:
    draft = body.draft
    bodies = [body, *([depot_table.body] if depot_table else [])]
    fields = [one for one in draft.declared("stop") if one.unit in ("time", "duration")]
    count = max(map(window_count, bodies))
    tables = [(one, _columns(one, fields, count)) for one in bodies]
    if draft.plain_minutes is None:
        _require_one_unit(tables, fleet_has_unit=draft.in_minutes)
    for one, columns in tables:
        draft.clock_times |= any(times.clocks for times in columns[:-1])
        draft.in_minutes |= any(times.clocks or minutes_in(one, times.role) for times in columns)
    values = [[times.in_unit(one, draft) for times in columns] for one, columns in tables]
    if depot_table:
        for ours, theirs in zip(*values, strict=True):
            ours[depot_table.stops] = _or(theirs, ours[depot_table.stops])
    ends, declared, service = values[0][: 2 * count], values[0][2 * count : -1], values[0][-1]
    is_dated = any(times.stamps for times in tables[0][1])
    if draft.calendar.days > 1:
        _explain_days(tables)

    is_daily = draft.clock_times and not (is_dated and draft.calendar.days > 1)
    _put_windows(body, ends, is_daily=is_daily)
    for field, times in zip(fields, declared, strict=True):
        if field.role in body.roles:
            times = in_the_night(times, draft) if is_daily and field.unit == "time" else times
            draft.put(field.name, [None if np.isnan(x) else x for x in times], body.lines)
    draft.put("service_times", service := _or(service, 0), body.lines)
    if service[list(depots)].any():
        draft.put("loading_times", service, body.lines)
        draft.notes.append("A depot's service time is spent loading, before each trip.")


def _or(values: Floats, default: float | Floats) -> Floats:
    return np.where(np.isnan(values), default, values)


def _put_windows(body: Body, ends: list[Floats], *, is_daily: bool) -> None:
    """`ends` has the ready and due times of each stop's first window, then of its second."""
    layers = [
        np.column_stack([_or(a, 0), _or(b, np.inf)])
        for a, b in zip(ends[::2], ends[1::2], strict=True)
    ]
    if not (np.array(layers) != (0, np.inf)).any():
        return
    windows = past_midnight(layers[0], body.draft) if is_daily else layers[0]
    body.draft.put("time_windows", windows, body.lines)
    if layers[1:]:
        rows = [[pair] for pair in windows.tolist()]
        for layer, ready, due in zip(layers[1:], ends[2::2], ends[3::2], strict=True):
            layer = in_the_night(layer, body.draft) if is_daily else layer
            for stop in np.flatnonzero(~(np.isnan(ready) & np.isnan(due))):
                rows[stop].append(layer[stop].tolist())
        body.draft.put("time_windows", rows, body.lines)


def _columns(body: Body, fields: Sequence[ProblemField], count: int) -> list[Times]:
    """Ready and due for so many windows, the declared fields, and service."""
    cells = [end for k in range(count) for end in window_cells(body, "window", ("ready", "due"), k)]
    empty: list[Cell] = [""] * len(body.rows)
    roles = [one.role for one in fields if one.unit == "time"]
    cells += [(role, body.cells(role) if role in body.roles else empty) for role in roles]
    found = moments(body, cells)
    own = dict(zip(roles, found[2 * count :], strict=True))
    declared = [own.get(one.role) or column_times(body, one.role) for one in fields]
    return [*found[: 2 * count], *declared, column_times(body, "service")]


def _explain_days(tables: list[tuple[Body, list[Times]]]) -> None:
    calendar = tables[0][0].draft.calendar
    is_mixed = any(len(t.clocks) > len(t.stamps) for _, columns in tables for t in columns[:-1])
    tables[0][0].draft.warn(
        f"The dates span {counted(calendar.days, 'day')}, and a route may last as long. Times "
        f"count from the start of {calendar.first_day}, so 32:00 is eight on the second day."
        + " A time without a date is on the first day."
        * is_mixed
    )


def _require_one_unit(tables: list[tuple[Body, list[Times]]], *, fleet_has_unit: bool) -> None:
    """Beside clock times a bare service time is minutes. Any other mix would be a guess."""
    windows = [(body, times) for body, columns in tables for times in columns[:-1]]
    services = [(body, columns[-1]) for body, columns in tables]
    for group in (windows, *([one] for one in services)):
        if any(times.clocks for _, times in group):
            _refuse_bare(group, "is a bare number among clock times. Write it like 8:00.")
    if fleet_has_unit:
        advice = "Write it like 8:00, or give --time-unit."
        _refuse_bare(windows, f"has no unit, but the fleet's times have. {advice}")
    for body, times in [*windows, *services]:
        if minutes_in(body, times.role) not in (None, 1):
            other = quoted(body.roles[times.role].heading)
            advice = "Add one to the heading, such as (min) or (h), or give --time-unit."
            _refuse_bare([*windows, *services], f"has no unit, but {other} has. {advice}")


def _refuse_bare(columns: list[tuple[Body, Times]], complaint: str) -> None:
    for body, times in columns:
        if times.bare:
            raise body.fault(times.role, times.bare[0], complaint)
