"""Where a fleet's vehicles start, end and reload: by the names of stops, or by coordinates."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from antloom.errors import suggestion
from antloom.formats.draft import Draft
from antloom.formats.tables.body import Body
from antloom.formats.tables.headers import Match
from antloom.formats.tables.marks import NO, YES
from antloom.formats.tables.outside import add_depot, in_units_of
from antloom.formats.tables.rules import items_in
from antloom.text.files import quoted
from antloom.text.grid import loose_key

_OPEN_ENDS = ("open", "none", "anywhere", "laststop", "lastcustomer")
_ENDS = ("start", "end")
_AXES = ("lat", "lon", "x", "y")


class FleetPlaces:
    def __init__(self, body: Body, draft: Draft) -> None:
        self._body, self._draft = body, draft
        self._added: dict[tuple[str, int], int] = {}  # the stop for a row's coordinates
        self._unplaced = {f"{end}_{axis}" for end in _ENDS for axis in _AXES} & body.roles.keys()

    def add_to(self, stops: Body, axes: Sequence[str]) -> None:
        """Each place that is given by coordinates becomes a depot. Vehicles may share one."""
        body, known = self._body, dict[tuple[float, ...], int]()
        for end in _ENDS:
            roles = [f"{end}_{axis}" for axis in axes]
            if not roles or not self._unplaced.issuperset(roles):
                continue
            self._unplaced -= set(roles)
            pairs = zip(axes, roles, strict=True)
            columns = [in_units_of(stops, axis, body, role) for axis, role in pairs]
            labels, vehicles = body.optional_texts(end), body.optional_texts("name")
            for row, point in enumerate(map(tuple, np.column_stack(columns).tolist())):
                if (is_empty := np.isnan(point)).all():
                    continue
                if is_empty.any():
                    raise body.fault(roles[is_empty.argmax()], row, "is empty. Give both or none.")
                if "lat" in axes and not (abs(point[0]) <= 90 and abs(point[1]) <= 360):
                    raise body.fault(roles[0], row, "is not on Earth. Check both coordinates.")
                if labels[row] and stops.rows_labelled(labels[row]):
                    continue  # it names one of the stops
                if point not in known:
                    name = labels[row] or f"{end.capitalize()} of {vehicles[row] or row + 1}"
                    known[point] = add_depot(
                        stops, {"name": name}, dict(zip(axes, point, strict=True))
                    )
                self._added[end, row] = known[point]

    def named_depots(self) -> list[int]:
        """The stops at which its vehicles start, end or reload."""
        stops = (s for one in self.by_row() for s in (one["start"], one["end"], *one["reloads"]))
        return list(dict.fromkeys(stop for stop in stops if isinstance(stop, int)))

    @property
    def has_all_starts(self) -> bool:
        return all(one["start"] is not None for one in self.by_row())

    def by_row(self) -> list[dict[str, Any]]:
        """The keys of each vehicle type, and "reloads_at_start"."""
        body, find = self._body, self._draft.stop_finder()
        for role in sorted(self._unplaced):
            found = f"the column {quoted(body.roles[role].heading)} gives a coordinate"
            advice = (
                "It needs a column of numbers for its other half, and stops with the same kind."
            )
            if body.roles[role].match is not Match.VAGUE_SPELLING:
                raise body.draft.fault(body.header.line, f"{found}. {advice}")
            self._draft.warn(f"In the fleet, {found}, but is not used. {advice}")
        self._unplaced.clear()
        starts, ends, reloads = map(body.optional_texts, ("start", "end", "reloads"))
        places = []
        for row, (start, end, reload) in enumerate(zip(starts, ends, reloads, strict=True)):
            one: dict[str, Any] = {"start": self._added.get(("start", row))}
            one["end"] = self._added.get(("end", row), "start")
            if start and one["start"] is None:
                one["start"] = self._stop(find, "start", row, start)
            if end and one["end"] == "start":
                is_open = loose_key(end) in _OPEN_ENDS and find(end) is None
                one["end"] = None if is_open else self._stop(find, "end", row, end)
            # A name may itself hold a comma, or be a word such as "x".
            is_name = bool(reload) and find(reload) is not None
            is_mark = not is_name and loose_key(reload) in YES + NO
            names = [reload] if is_name else [] if is_mark else items_in(reload)
            one["reloads"] = [self._stop(find, "reloads", row, name) for name in names]
            places.append(one | {"reloads_at_start": is_mark and loose_key(reload) in YES})
        return places

    def _stop(self, find: Callable[[str], int | None], role: str, row: int, name: str) -> int:
        if (stop := find(name)) is None:
            advice = suggestion(name, self._draft.stop_names()[:1000])[:300]
            raise self._body.fault(role, row, f"must name a stop, by its name or id. {advice}")
        return stop
