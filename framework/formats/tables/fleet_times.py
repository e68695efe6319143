"""A fleet's shifts, limits, speeds and prices, in the problem's unit of time."""

from typing import Any

import numpy as np

from antloom.formats.draft import Draft
from antloom.formats.plausibility import doubt_speed
from antloom.formats.tables.body import Body
from antloom.formats.tables.fleet_breaks import FleetBreaks
from antloom.formats.tables.headers import words_of
from antloom.formats.tables.time_cells import column_times, moments, window_cells
from antloom.model.problem import Floats
from antloom.text.files import quoted
from antloom.text.units import speed_units, unit_among

_DAY = 24 * 60


class FleetTimes:
    """The columns of a fleet's table that depend on the unit of time.

    Attributes:
        has_clocks: Whether its shifts are clock times.
        has_units: Whether it has those, or a heading with a unit of time.
    """

    def __init__(self, body: Body) -> None:
        self._body = body
        ends = window_cells(body, "shift", ("shift_start", "shift_end"))
        self._shift = moments(body, ends)
        self._limit = column_times(body, "max_duration")
        self.breaks = FleetBreaks(body)
        of_breaks = [times for columns in self.breaks.times for times in columns[:2]]
        self.has_clocks = any(times.clocks for times in (*self._shift, *of_breaks))
        roles = ("shift_start", "shift_end", "max_duration", "duration_cost", "speed")
        self._stated = [role for role in roles if self._minutes(role)]
        self._stated += [
            times.role for times in (*self._shift, self._limit, *of_breaks) if times.clocks
        ]
        self.has_units = bool(self._stated)

    def shifts(self, draft: Draft) -> list[tuple[float, float] | None]:
        body = self._body
        if self._stated and not draft.unit_minutes:
            found = f"the column {quoted(body.roles[self._stated[0]].heading)} has a unit of time"
            advice = "Give theirs with --time-unit, or write plain numbers."
            raise body.draft.fault(body.header.line, f"{found}, but the stops have none. {advice}")
        for times in self._shift:
            if times.bare and draft.clock_times and not draft.plain_minutes:
                complaint = "is a bare number among clock times. Write it like 8:00."
                raise body.fault(times.role, times.bare[0], complaint)
        begins, ends = (times.in_unit(body, draft) for times in self._shift)
        if draft.calendar.days > 1 and self.has_clocks and not any(t.stamps for t in self._shift):
            draft.warn("The fleet's shifts have no dates, so they are on the first day.")
        if self.has_clocks and (wraps := ends < begins).any():
            ends[wraps] += _DAY
            draft.warn("A shift that ends before it begins is taken to pass midnight.")
        return [
            None if np.isnan([a, b]).all() else (np.nan_to_num(a), np.inf if np.isnan(b) else b)
            for a, b in zip(begins.tolist(), ends.tolist(), strict=True)
        ]

    def durations(self, role: str, draft: Draft) -> Floats:
        limit = column_times(self._body, role)
        if not (minutes := self._minutes(role)) and limit.bare:
            if draft.unit_minutes and not draft.plain_minutes:
                draft.notes.append(f"The fleet's {role} names no unit, so is in minutes.")
        elif minutes:  # as in "max hours", where the unit is a part of the name
            values = limit.values.copy()
            values[limit.bare] *= minutes
            limit = limit._replace(values=values, bare=[])
        return limit.in_unit(self._body, draft)

    def per_unit(self, prices: Floats, draft: Draft, role: str = "duration_cost") -> Floats:
        """Where the unit is known, a price is by the hour unless its heading says otherwise."""
        if not draft.unit_minutes or np.isnan(prices).all():
            return prices
        if not (minutes := self._minutes(role)):
            draft.notes.append("The fleet's cost of time is by the hour.")
        return prices * draft.unit_minutes / (minutes or 60)

    def speeds(
        self, speeds: Floats, draft: Draft, fields: dict[str, Any], *, on_earth: bool
    ) -> Floats:
        if np.isnan(speeds).all():
            return speeds
        if fields.get("durations") is not None:
            message = "there are both travel times and speeds. Leave out one."
            raise self._body.draft.fault(self._body.header.line, message)
        if not draft.unit_minutes:
            draft.notes.append("The fleet's speeds are distances in each unit of time.")
            return speeds
        hourly = speeds * 60 / (self._minutes("speed") or 60)
        draft.notes.append("The fleet's speeds are by the hour.")
        for speed in np.unique(hourly[~np.isnan(hourly)]) if on_earth else ():
            doubt_speed(draft, speed)
        return hourly * draft.unit_minutes / 60

    def _minutes(self, role: str) -> float | None:
        """The minutes in the unit of time that a heading names."""
        roles = self._body.roles
        words = words_of(roles[role].heading) if role in roles else []
        unit = speed_units(words)[1] if role == "speed" else unit_among(words, ["time"])
        return unit.size if unit else None
