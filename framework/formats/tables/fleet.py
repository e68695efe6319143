"""Reads a table with a row for each vehicle type."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antloom.formats.draft import Draft
from antloom.formats.tables.body import Body
from antloom.formats.tables.declared import values_of
from antloom.formats.tables.fleet_places import FleetPlaces
from antloom.formats.tables.fleet_times import FleetTimes
from antloom.formats.tables.headers import Column, Headings, Match, words_of
from antloom.formats.tables.marks import NO, YES
from antloom.formats.tables.measures import conversion, matched
from antloom.formats.tables.rules import skills_in
from antloom.formats.tables.time_cells import is_time_of_day
from antloom.model.problem import Floats
from antloom.text.cells import is_numeric
from antloom.text.files import FilePath, quoted
from antloom.text.grid import Grid, loose_key
from antloom.text.units import KM, factor, speed_units, unit_among
from antloom.text.wording import counted

_IN_SERVICE = (*YES, "available", "active", "ready", "ok", "inservice", "operational")
_OUT_OF_SERVICE = (
    *NO[1:],
    *("unavailable", "notavailable", "inactive", "outofservice", "offroad", "off"),
    *("maintenance", "inmaintenance", "repair", "inrepair", "broken", "retired"),
)


class FleetTable:
    """It is opened before the stops are read, since it says which of them are depots."""

    def __init__(self, grid: Grid, headings: Headings, path: FilePath, draft: Draft) -> None:
        own = draft.for_other_file(path)
        if not headings.find_header(grid).roles:
            advice = "Add one, such as: name, count, capacity, start."
            raise own.fault(None, f"the fleet has no header row. {advice}")
        self._draft, self._body = draft, Body(grid, headings, own, rows_are="vehicles")
        _settle_roles(self._body)
        self.times, self.places = FleetTimes(self._body), FleetPlaces(self._body, draft)
        self.dimensions = len(self._body.dimensions("capacity"))
        self._body.columns.report_all("the fleet")

    def labels(self) -> list[str]:
        """All that the table calls its vehicles, such as their types and their ids."""
        body = self._body
        columns = [c for c in (*body.roles.values(), *body.columns.ignored) if c.role == "name"]
        return [text for column in columns for text in body.texts_of(column)]

    def types(self, loads: Sequence[Column], fields: dict[str, Any]) -> list[dict[str, Any]]:
        """The problem's `fleet`. `loads` has a column for each dimension, if it is a table."""
        body, draft = self._body, self._draft
        on_earth = fields.get("metric") == "great_circle" and fields.get("distances") is None
        lengths = self._lengths(on_earth)
        speeds = self._numbers("speed", above_zero=True) * lengths["speed"]
        columns = {
            "count": np.where(self._in_service(), self._counts(), 0),
            "fixed_cost": self._numbers("fixed_cost"),
            "distance_cost": self._numbers("distance_cost") / lengths["distance_cost"],
            "duration_cost": self.times.per_unit(self._numbers("duration_cost"), draft),
            "max_distance": self._numbers("max_distance", above_zero=True)
            * lengths["max_distance"],
            "max_duration": self.times.durations("max_duration", draft),
            "max_stops": self._numbers("max_stops", above_zero=True),
            "max_reloads": self._numbers("max_reloads"),
            "speed": self.times.speeds(speeds, draft, fields, on_earth=on_earth),
        }
        if (unpriced := np.isnan(columns["distance_cost"])).any() and not unpriced.all():
            draft.warn("A vehicle type with an empty cost of distance pays 1 for each unit.")
        types = self.places.by_row()
        names, skills = body.optional_texts("name"), body.optional_texts("skills")
        capacities, shifts = self._capacities(loads), self.times.shifts(draft)
        declared = self._declared(lengths) | {"breaks": self.times.breaks.by_row(draft, shifts)}
        if "profile" in declared and not (draft.roads or fields.get("profiles")):
            del declared["profile"]
            draft.warn(
                "The fleet's profiles are ignored, since neither --roads nor --profile is given."
            )
        for row, one in enumerate(types):
            one |= {key: x[row] for key, x in declared.items() if x[row] is not None}
            if one["start"] is None and len(draft.depots) > 1 and draft.depot is None:
                message = "there are several depots, so give this vehicle's in a column 'start'."
                raise body.draft.fault(body.lines[row], message)
            one |= {key: float(x[row]) for key, x in columns.items() if not np.isnan(x[row])}
            one |= {"name": names[row], "skills": skills_in(skills[row])}
            one |= {"capacity": capacities[row], "shift": shifts[row]}
            if one.pop("reloads_at_start"):
                one["reloads"] = [fields.get("depot", 0) if one["start"] is None else one["start"]]
        return types

    def _declared(self, lengths: dict[str, float]) -> dict[str, list[Any]]:
        body, found = self._body, {}
        for field in (one for one in self._draft.declared("vehicle") if one.role in body.roles):
            if field.unit in ("time", "duration"):
                values = self.times.durations(field.role, self._draft)
            elif field.unit == "per duration":
                values = self.times.per_unit(self._numbers(field.role), self._draft, field.role)
            else:
                found[field.name] = values_of(body, field, 1 / lengths.get(field.role, 1.0))
                continue
            found[field.name] = [None if np.isnan(x) else x for x in values.tolist()]
        return found

    def _lengths(self, on_earth: bool) -> dict[str, float]:
        """What a unit of each column with a distance is in the problem's unit of distance."""
        draft, found = self._draft, {}
        draft.distance_unit = KM if on_earth else draft.distance_unit
        rates = [one.role for one in draft.declared("vehicle") if one.unit == "per distance"]
        for role in ("max_distance", "speed", "distance_cost", *rates):
            words = words_of(self._body.roles[role].heading) if role in self._body.roles else []
            unit = speed_units(words)[0] if role == "speed" else unit_among(words, ["distance"])
            if unit and not draft.distance_unit:
                draft.distance_unit = unit
                draft.notes.append(f"Distances are taken to be in {unit.name}, as the fleet's are.")
            found[role] = factor(unit, draft.distance_unit) if unit and draft.distance_unit else 1.0
            if role in ("distance_cost", *rates):  # as in "cost per 100 km"
                found[role] *= next((int(word) or 1 for word in words if word.isdecimal()), 1)
        return found

    def _in_service(self) -> NDArray[np.bool_]:
        body, is_used = self._body, np.full(len(self._body.rows), True)
        for role in body.roles.keys() & {"available", "unavailable"}:
            for row, text in enumerate(body.texts(role)):
                if (key := "".join(words_of(loose_key(text)))) not in (
                    "",
                    *_IN_SERVICE,
                    *_OUT_OF_SERVICE,
                ):
                    raise body.fault(role, row, "is neither yes nor no.")
                is_used[row] &= not key or (key in _IN_SERVICE) == (role == "available")
        if not is_used.all():
            self._draft.notes.append(
                f"Not in service: {counted((~is_used).sum(), 'row')} of the fleet."
            )
        return is_used

    def _numbers(self, role: str, *, above_zero: bool = False) -> Floats:
        body = self._body
        if role not in body.roles:
            return np.full(len(body.rows), np.nan)
        values = body.numbers(role)
        self._refuse(role, values < 0, "must not be negative.")
        self._refuse(role, (values == 0) & above_zero, "must be above 0, or empty.")
        if role in ("count", "max_stops", "max_reloads"):
            self._refuse(role, values > np.floor(values), "must be a whole number.")
        return values

    def _refuse(self, role: str, bad: Any, complaint: str) -> None:
        if bad.any():
            raise self._body.fault(role, int(bad.argmax()), complaint)

    def _counts(self) -> Floats:
        if "count" not in self._body.roles:
            self._draft.notes.append("The fleet has no column 'count', so a row is one vehicle.")
            return np.ones(len(self._body.rows))
        if np.isnan(counts := self._numbers("count")).any():
            self._draft.notes.append("A vehicle type with an empty count has no limit.")
        return counts

    def _capacities(self, loads: Sequence[Column]) -> list[list[float] | None]:
        body = self._body
        keys = body.dimensions("capacity")
        columns = [body.roles[key] for key in keys]
        places = matched(columns, loads) if loads else list(range(len(keys)))
        if places is None:
            ours, theirs = (", ".join(quoted(c.heading) for c in one) for one in (columns, loads))
            found = f"the capacities in {ours} do not match the stops' loads in {theirs}"
            advice = "Head them alike, as in 'weight' and 'max weight'."
            raise body.draft.fault(body.header.line, f"{found}. {advice}")
        values = np.full((len(body.rows), len(loads) or len(keys)), np.nan)
        for key, column, place in zip(keys, columns, places, strict=True):
            scale = conversion(column, loads[place], body.draft, body.header.line) if loads else 1.0
            values[:, place] = self._numbers(key, above_zero=len(keys) == 1) * scale
            if (is_empty := np.isnan(values[:, place])).any():
                self._draft.warn(
                    f"{quoted(column.heading)} is empty in {counted(is_empty.sum(), 'row')} of the "
                    "fleet. Any amount fits there, unless --capacity applies."
                )
        if keys and (free := [quoted(c.heading) for k, c in enumerate(loads) if k not in places]):
            self._draft.warn(
                f"The fleet has no capacity for {', '.join(free)}, so any amount fits."
            )
        if keys and self._draft.is_table and not loads:
            self._draft.warn("The fleet has capacities, but the stops have no column 'demand'.")
        limits = np.where(np.isnan(values), np.inf, values).tolist()
        return [None if np.isnan(v).all() else row for v, row in zip(values, limits, strict=True)]


def _settle_roles(body: Body) -> None:
    """Some headings have two meanings, which the cells tell apart."""
    roles = body.roles

    def relabel(column: Column, role: str) -> None:
        if role not in roles and role not in body.chosen and column.match is not Match.CHOSEN:
            if roles.get(column.role) == column:
                del roles[column.role]
            roles[role] = column._replace(role=role)

    for column in [*roles.values(), *body.columns.ignored]:
        cells = [text for text in body.texts_of(column) if text]
        words, keys = words_of(column.heading), {"".join(words_of(cell)) for cell in cells}
        if not cells:
            continue
        if column.role in ("start", "end") and all(map(is_time_of_day, cells)):
            relabel(column, f"shift_{column.role}")
        elif column.role == "shift" and all(map(is_numeric, cells)) and "hours" in words:
            relabel(column, "max_duration")
        elif words in (["available"], ["availability"]):
            is_count = column == roles.get("count") and all(map(is_numeric, cells))
            if keys <= {*_IN_SERVICE, *_OUT_OF_SERVICE} and not is_count:
                relabel(column, "available")
