"""Joins a file's draft with the caller's settings, and refuses what would leave a rule void."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from antloom.formats.benchmarks import catalogue
from antloom.formats.draft import Draft
from antloom.formats.fleets import warn_of_void_changes, with_fleet, with_idle_depots
from antloom.formats.plausibility import warn_of_doubts
from antloom.model.problem import Problem
from antloom.model.timing import times_matter
from antloom.text.wording import counted

_TIME_UNITS: dict[float | None, str] = {1 / 60: "seconds", 1: "minutes", 60: "hours"}


def complete(draft: Draft, content: bytes, rounding: str, changes: dict[str, Any]) -> Problem:
    changes = _with_distances(draft, changes)
    if "parameters" in changes:
        changes["parameters"] = overridden(draft.fields, changes)["parameters"]
    if isinstance(limit := changes.get("max_duration"), int | float) and draft.time_factor() != 1:
        changes["max_duration"] = limit * draft.time_factor()
    if "distances" in changes and not draft.states_rounding:
        changes = {"rounding": "exact", **changes}
    _require_dimensions(draft, changes)
    _name_units(draft, changes)
    changes = with_fleet(draft, changes)
    problem = draft.build(changes)
    warn_of_void_changes(draft, problem, changes)
    problem = with_idle_depots(draft, problem)
    _require_loads_and_capacity(draft, problem, changes)
    problem = _with_speed(draft, problem, changes)
    if problem.priorities is not None and not problem.allow_unserved:
        draft.warn("The priorities have no effect, since --allow-unserved is not given.")
    elif problem.priorities is not None and draft.is_table:
        draft.notes.append("A stop with a higher priority is more important.")
    if draft.is_table:
        warn_of_doubts(draft, problem, has_speed="speed" in changes)

    # Another capacity makes another problem, but the file is still that benchmark's.
    own_capacity = draft.fields.get("capacity") if "capacity" in changes else None
    entry = catalogue.lookup(
        draft.build({**changes, "capacity": own_capacity}) if own_capacity else problem, content
    )
    if rounding == "auto":
        if draft.scaled_rounding and "distances" not in changes:
            problem = _with_scaled_rounding(draft, problem, *draft.scaled_rounding)
        is_open = draft.follows_catalogue and not draft.states_rounding
        by_convention = is_open and "distances" not in changes
        rounding = entry.rounding if entry and by_convention else problem.rounding
    if rounding != problem.rounding:
        problem = problem.replace(rounding=rounding, best_known=problem.best_known)
    if draft.deliveries_first:
        problem = _with_deliveries_first(draft, problem)
        draft.notes.append("TYPE is VRPB, so every route delivers first and collects afterwards.")
    if entry and "best_known" not in changes:
        if catalogue.fingerprint(problem) == _published_fingerprint(entry, draft, content):
            return problem.replace(best_known=entry.best_known)
        difference = f"The data, rules or rounding differ from the benchmark {entry.name}"
        draft.notes.append(f"{difference} as published, so its best-known cost is not used.")
    return problem


def overridden(fields: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Fields of a problem with changes made. To change one parameter keeps the others."""
    merged = {**fields, **changes}
    old, new = fields.get("parameters"), changes.get("parameters")
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        merged["parameters"] = {**old, **new}
        for name in old.keys() & new.keys():
            if isinstance(old[name], Mapping) and isinstance(new[name], Mapping):
                merged["parameters"][name] = {**old[name], **new[name]}
    return merged


def _name_units(draft: Draft, changes: dict[str, Any]) -> None:
    """Those that `Problem` cannot tell by its metric and its clock times."""
    given, units = {**draft.fields, **changes}, draft.fields.get("units") or {}
    if not isinstance(units, dict):  # `Problem` says what is wrong
        return
    on_earth = given.get("metric") == "great_circle" and given.get("distances") is None
    if draft.distance_unit and not on_earth:
        units.setdefault("distance", draft.distance_unit.name)
    if draft.unit_minutes and not draft.clock_times:
        units.setdefault("time", {1 / 60: "s", 1: "min", 60: "h"}[draft.unit_minutes])
    if changes.keys() & {"demands", "pickups"}:
        units.pop("load", None)
    draft.fields["units"] = units


def _with_distances(draft: Draft, changes: dict[str, Any]) -> dict[str, Any]:
    given = {**draft.fields, **changes}
    if given.keys() & {"coordinates", "distances"}:
        return changes
    if given.get("durations") is not None:
        if given.get("max_distance") is not None:
            raise draft.fault(
                None, "there is a limit on distance, but only travel times are known."
            )
        draft.notes.append("Only travel times are known, so they are the cost.")
        return {**changes, "distances": given["durations"]}
    advice = "Give coordinates or distances."
    if draft.is_table:
        advice = "Give columns x and y, or lat and lon, or a matrix with --distances."
    raise draft.fault(None, f"nothing says where the stops are. {advice}")


def _with_scaled_rounding(
    draft: Draft, problem: Problem, rule: Callable[[Any], Any], scale: float
) -> Problem:
    """A rounding that `Problem` has no name for is applied to a matrix."""
    draft.require_size(problem.size, None, matrix=True)
    stops = np.arange(problem.size)
    draft.notes.append(f"The file's rule rounds distances to multiples of {1 / scale:g}.")
    distances = rule(scale * problem.distance(stops[:, None], stops)) / scale
    return problem.replace(distances=distances, best_known=problem.best_known)


def _with_deliveries_first(draft: Draft, problem: Problem) -> Problem:
    """Close every arc from the depot to a pickup, and from a pickup to a delivery."""
    draft.require_size(problem.size, None, matrix=True)
    collects, delivers = problem.pickups > 0, problem.demands > 0
    if (both := collects & delivers).any():
        found = f"stop {problem.names[both.argmax()]} has both a demand and a backhaul"
        raise draft.fault(None, f"{found}, which TYPE VRPB forbids. Write TYPE : VRPSPD.")
    stops = np.arange(problem.size)
    distances = problem.distance(stops[:, None], stops)
    distances[problem.depot, collects] = distances[np.ix_(collects, delivers)] = np.inf
    return problem.replace(distances=distances, best_known=problem.best_known)


def _published_fingerprint(entry: catalogue.Entry, draft: Draft, content: bytes) -> str | None:
    if entry.fingerprint:
        return entry.fingerprint
    if not entry.is_file(content):
        return None
    problem = draft.build({"rounding": entry.rounding})
    return catalogue.fingerprint(
        _with_deliveries_first(draft, problem) if draft.deliveries_first else problem
    )


def _require_dimensions(draft: Draft, changes: dict[str, Any]) -> None:
    loads = draft.fields.get("demands", draft.fields.get("pickups"))
    if draft.is_table and loads is not None and changes.get("capacity") is not None:
        dimensions, given = np.size(loads[0]), np.size(changes["capacity"])
        if dimensions != given:
            found = f"loads have {counted(dimensions, 'dimension')}, but --capacity has {given}"
            advice = (
                "Give a number for each, or choose columns as in --column demand=Weight+Volume."
            )
            raise draft.fault(None, f"{found}. {advice}")


def _require_loads_and_capacity(draft: Draft, problem: Problem, changes: dict[str, Any]) -> None:
    has_loads = problem.demands.any() or problem.pickups.any() or problem.shipped.any()
    given = {*draft.fields, *changes}
    if any(one.capacity is not None for one in problem.fleet or ()):
        given.add("capacity")
    if has_loads and draft.needs_capacity and "capacity" not in given:
        advice = "Give it with --capacity, which may be inf, or with --fleet"
        cut_off = "." if draft.is_table else "; is the file cut off?"
        raise draft.fault(None, f"there are demands, but no vehicle capacity. {advice}{cut_off}")
    if draft.is_table and problem.capacity and not {"demands", "pickups", "shipments"} & given:
        advice = "Call the column of amounts 'demand', or leave out --capacity."
        raise draft.fault(None, f"there is a capacity, but no demands. {advice}")


def _lacks_speed(problem: Problem) -> bool:
    """Whether time matters to a vehicle that has no speed of its own."""
    is_timed = times_matter(problem)
    types = zip(problem.fleet or [None], problem.vehicle_types, strict=True)
    return any(
        is_timed or one.duration_cost or min(one.max_duration, one.shift[1]) < np.inf
        for given, one in types
        if one.count != 0 and not (given and given.speed)
    )


def _with_speed(draft: Draft, problem: Problem, changes: dict[str, Any]) -> Problem:
    """Where the unit of time is known, people give a speed by the hour."""
    minutes = draft.unit_minutes
    times = f"Times are in {_TIME_UNITS.get(minutes)}"
    if problem.durations is not None:
        if "speed" in changes:
            raise draft.fault(None, "there are both travel times and a speed. Leave out one.")
        if minutes and draft.time_factor() == 1 and not (draft.roads or draft.is_vroom):
            draft.notes.append(f"{times}, as is a matrix of durations that names no unit.")
        return problem
    on_earth = problem.metric == "great_circle" and problem.distances is None
    unit = "km" if on_earth else problem.units.get("distance", "units of distance")
    if "speed" in changes:
        if minutes:
            draft.notes.append(f"{times}; the speed is {problem.speed:g} {unit} an hour.")
            speed = problem.speed * minutes / 60
            return problem.replace(speed=speed, best_known=problem.best_known)
        if on_earth:
            draft.notes.append(f"The speed is {problem.speed:g} km in each unit of time.")
    elif draft.is_table and _lacks_speed(problem):
        if draft.clock_times or on_earth:
            per = "an hour" if minutes else "in each unit of time"
            advice = f"Give --speed in {unit} {per}, or a matrix with --durations."
            raise draft.fault(None, f"there are limits on time, but no travel times. {advice}")
        draft.notes.append("With no --speed, a unit of distance takes a unit of time.")
    return problem
