"""Reads a problem in VROOM's JSON. Its times stay in seconds, and its distances in metres."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from antloom.formats.draft import Draft
from antloom.formats.vroom.ids import ANYWHERE, UNNAMED, stop_id
from antloom.formats.vroom.matrices import Place, read_matrices
from antloom.formats.vroom.schema import Day, Job, Shipment, Task, Vehicle
from antloom.text.files import quoted
from antloom.text.wording import listed

_LAST_CLOCK_TIME = 14 * 24 * 3600  # later ones are timestamps
_ALWAYS = [(0.0, math.inf)]


class _Order(NamedTuple):
    """A task, with the job or the shipment that it belongs to."""

    kind: str
    task: Task
    of: Job | Shipment

    @property
    def id(self) -> str:
        return stop_id(self.kind, self.task.id)


def read_vroom(document: dict[str, Any], draft: Draft) -> None:
    day = _parsed(document, draft)
    orders = [_Order("job", job, job) for job in day.jobs]
    for one in day.shipments:
        orders += [_Order("pickup", one.pickup, one), _Order("delivery", one.delivery, one)]
    _require_unique([f"{one.kind} {one.task.id}" for one in orders], draft)
    _require_unique([f"vehicle {one.id}" for one in day.vehicles], draft)
    by_index = bool(day.matrices or day.matrix is not None)
    ends = [_ends(vehicle, by_index, draft) for vehicle in day.vehicles]
    depots = list(dict.fromkeys(place for start, end in ends for place in (start, end or start)))
    places = [*depots, *(Place(one.task.location_index, one.task.location) for one in orders)]
    ids = [
        f"depot {k + 1}" if any(x is not None for x in p) else ANYWHERE
        for k, p in enumerate(depots)
    ]
    ids += [one.id for one in orders]
    titles = [*ids[: len(depots)], *(f"{one.kind} {one.task.id}" for one in orders)]
    draft.require_size(len(ids), None, matrix=True)
    fields = read_matrices(day, places, titles, len(depots), draft)
    fields |= _stops(orders, len(depots), _dimensions(day, draft))
    fields["fleet"] = _fleet(day, ends, depots, fields)
    descriptions = [""] * len(depots) + [one.task.description for one in orders]
    counts = Counter([*descriptions, *ids])
    fields["ids"] = draft.ids = ids
    fields["names"] = [
        (text if counts[text] == 1 else f"{text} ({id_})") if text else id_
        for text, id_ in zip(descriptions, ids, strict=True)
    ]
    if any(descriptions):
        fields["details"]["description"] = descriptions
    windows = [one.time_window for one in day.vehicles if one.time_window]
    windows += [window for one in orders for window in one.task.time_windows or ()]
    draft.clock_times = bool(windows) and max(windows)[0] < _LAST_CLOCK_TIME
    draft.fields |= fields | {"allow_unserved": True}
    draft.states_rounding = draft.is_vroom = True


def _parsed(document: dict[str, Any], draft: Draft) -> Day:
    try:
        day = Day.model_validate(document)
    except ValidationError as error:
        first = error.errors()[0]
        where = "".join(f"[{x}]" if isinstance(x, int) else f".{x}" for x in first["loc"])[1:]
        if first["type"] in ("missing", "value_error"):
            rule = " is missing" if first["type"] == "missing" else f": {first['ctx']['error']}"
        else:
            rule = (
                f" is {first['input']!r:.60}, but {first['msg'].replace('Input should', 'it must')}"
            )
        raise draft.fault(None, f"{where[:200]}{rule}.") from None
    if not (day.jobs or day.shipments):
        raise draft.fault(None, "there are vehicles in VROOM's form, but no jobs or shipments.")
    if unknown := dict.fromkeys(day.unknown_keys()):
        draft.warn(
            f"VROOM's form has no such keys, so they are ignored: {listed(map(quoted, unknown))}."
        )
    return day


def _require_unique(labels: list[str], draft: Draft) -> None:
    label, count = Counter(labels).most_common(1)[0]
    if count > 1:
        raise draft.fault(None, f"{label} appears {count} times. Give each its own id.")


def _ends(vehicle: Vehicle, by_index: bool, draft: Draft) -> tuple[Place, Place | None]:
    """A start with neither an index nor a location is anywhere."""
    start, end = Place(vehicle.start_index, vehicle.start), Place(vehicle.end_index, vehicle.end)
    if not by_index:
        start, end = (one._replace(index=None) if one.location else one for one in (start, end))
    if start == end == (None, None):
        raise draft.fault(None, f"vehicle {vehicle.id} needs a start or an end.")
    if by_index and start.index is not None and start.index == end.index:
        start = end = start if start.location else end
    return start, None if end == (None, None) else end


def _dimensions(day: Day, draft: Draft) -> int:
    def amounts() -> Iterator[tuple[str, list[float]]]:
        for job in day.jobs:
            for key in ("delivery", "pickup", "amount"):
                yield f"the {key} of job {job.id}", getattr(job, key)
        for one in day.shipments:
            yield f"the amount of the shipment with the pickup {one.pickup.id}", one.amount

    first = day.vehicles[0]
    capacities = [(f"the capacity of vehicle {one.id}", one.capacity) for one in day.vehicles]
    for title, numbers in [*capacities, *(one for one in amounts() if one[1])]:
        if len(numbers) != len(first.capacity):
            found = f"{title} has {len(numbers)} numbers"
            raise draft.fault(None, f"{found}, but {capacities[0][0]} has {len(first.capacity)}.")
    return max(1, len(first.capacity))


def _stops(orders: list[_Order], depots: int, dimensions: int) -> dict[str, Any]:
    demands, pickups = np.zeros((2, depots + len(orders), dimensions))
    shipments = []
    for stop, (kind, _, order) in enumerate(orders, depots):
        if isinstance(order, Job):
            # `amount` is the older name of `delivery`, and VROOM reads it only without the others.
            is_old = not {"delivery", "pickup"} & order.model_fields_set
            demands[stop] = (order.amount if is_old else order.delivery) or 0
            pickups[stop] = order.pickup or 0
        elif kind == "pickup":
            shipments.append({"pickup": stop, "delivery": stop + 1, "amount": order.amount or 0})
    windows: list[Any] = [_ALWAYS] * depots + [one.task.time_windows or _ALWAYS for one in orders]
    if all(len(row) == 1 for row in windows):
        windows = [row[0] for row in windows]
    return {
        "demands": demands,
        "pickups": pickups,
        "shipments": shipments,
        "service_times": [0] * depots + [one.task.service for one in orders],
        "setup_times": [0] * depots + [one.task.setup for one in orders],
        "priorities": [0] * depots + [one.of.priority for one in orders],
        "skills": [[]] * depots + [one.of.skills for one in orders],
        "time_windows": windows if any(one.task.time_windows for one in orders) else None,
    }


def _fleet(
    day: Day, ends: list[tuple[Place, Place | None]], depots: list[Place], fields: dict[str, Any]
) -> list[dict[str, Any]]:
    """Vehicles that differ only in their ids become one type."""
    types: dict[str, dict[str, Any]] = {}
    for one, (start, end) in zip(day.vehicles, ends, strict=True):
        has_costs = fields["units"]["distance"] == "cost"
        breaks = [
            {"id": x.id, "name": x.description or None, "duration": x.service}
            | {"time_windows": x.time_windows or _ALWAYS}
            for x in one.breaks
        ]
        kind = {
            "name": one.description or one.type or UNNAMED,
            "start": depots.index(start),
            "end": None if end is None else depots.index(end),
            "capacity": [max(x, 1e-100) if len(one.capacity) == 1 else x for x in one.capacity]
            or None,
            "skills": sorted(one.skills),
            "shift": one.time_window,
            "breaks": breaks or None,
            # VROOM rounds the factor on the times to two decimals.
            "speed": None
            if one.speed_factor == 1
            else 100 / math.floor(100 / one.speed_factor + 0.5),
            "profile": one.profile if one.profile in (fields["profiles"] or ()) else None,
            "fixed_cost": one.costs.fixed,
            "distance_cost": 1 if has_costs else one.costs.per_km / 1000,
            "driving_cost": None if has_costs else one.costs.per_hour / 3600,
            "service_cost": one.costs.per_task_hour / 3600 or None,
            "max_stops": one.max_tasks,
            "max_driving": one.max_travel_time,
            "max_distance": None if one.max_distance is None else max(one.max_distance, 1e-100),
        }
        types.setdefault(repr(kind), kind | {"ids": []})["ids"].append(str(one.id))
    return list(types.values())
