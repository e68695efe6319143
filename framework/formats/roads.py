"""Gives the problem in a file its matrices from a routing server."""

from typing import Any

from antloom.formats.draft import Draft
from antloom.formats.fleets import with_fleet
from antloom.model.timing import times_matter
from antloom.text.units import KM

_TIME_UNITS = {1 / 60: "s", 1: "min", 60: "h"}


def add_roads(draft: Draft, changes: dict[str, Any]) -> None:
    if draft.roads is None or draft.is_vroom:
        return
    for field in ("distances", "durations", "profiles", "speed"):
        if changes.get(field) is not None:
            raise draft.fault(None, f"there are both roads and {field}. Leave out one.")
    if draft.fields.get("coordinates") is None:
        raise draft.fault(None, "the roads need each stop's latitude and longitude.")
    problem = draft.build(with_fleet(draft, changes))
    units = {"distance": (draft.distance_unit or KM).name, **problem.units}
    if draft.unit_minutes:
        units.setdefault("time", _TIME_UNITS[draft.unit_minutes])
    kinds = problem.vehicle_types
    is_limited = any(min(one.max_duration, one.shift[1]) < float("inf") for one in kinds)
    if "time" not in units and (times_matter(problem) or is_limited):
        raise draft.fault(None, "the times have no unit, which the roads need. Give --time-unit.")
    fields = draft.roads.fields_for(problem.replace(units=units))
    if (fleet := fields.pop("fleet")) is not None:
        (changes if "fleet" in changes else draft.fields)["fleet"] = fleet
    draft.fields |= fields
    draft.notes.append("The distances and travel times are those of the roads.")
