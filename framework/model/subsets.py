"""The fields of a problem that has only some of another's customers, in a new order."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from antloom.model.fleet import Shipment, VehicleType

_PER_STOP = (
    *("coordinates", "demands", "pickups", "service_times", "time_windows"),
    *("prizes", "loading_times"),
)


def subset_stops(problem: Any, customers: Sequence[int]) -> list[int]:
    """The depot, the customers, waypoints, depots that are only for reloads, and other depots."""
    ends = [stop for one in problem.vehicle_types for stop in (one.start, one.end)]
    ends = list(dict.fromkeys([problem.depot, *ends]))
    placed = {*ends, *customers} if len(problem.depots) > 1 else ends
    for_reloads = [stop for stop in problem.depots if stop not in placed]
    waypoints = sorted(set(problem.waypoints).difference(customers)) if problem.waypoints else []
    return [problem.depot, *customers, *waypoints, *for_reloads, *ends[1:]]


def subset_fields(problem: Any, customers: Sequence[int]) -> dict[str, Any]:
    fields = fields_at(problem, listed := subset_stops(problem, customers))
    if problem.fleet or problem.groups or problem.shipments:
        fields |= _ties_and_fleet(problem, listed, len(customers))
    return fields


def fields_at(problem: Any, listed: list[int]) -> dict[str, Any]:
    """All that a problem says of each of these stops and of their arcs."""
    stops = np.array(listed, np.intp)
    fields: dict[str, Any] = {"depot": 0, "name": "", "names": [problem.names[s] for s in listed]}
    fields["ids"] = fields["details"] = None  # a stop may be listed several times
    for key in _PER_STOP:
        if (values := getattr(problem, key)) is not None:
            fields[key] = values[stops]
    for key in ("distances", "durations"):
        if (matrix := getattr(problem, key)) is not None:
            fields[key] = matrix[np.ix_(stops, stops)]
    fields["data"] = {
        key: value[np.ix_(stops, stops) if key in problem.square_data else stops]
        if isinstance(value, np.ndarray)
        else value
        for key, value in problem.data.items()
    }
    fields["declared"] = {
        one.name: one.of_subset(problem.declared[one.name], listed)
        for one in problem.declared_fields
        if one.name in problem.declared
    }
    if problem.skills:
        fields["skills"] = [problem.skills[stop] for stop in listed]
    return fields


def _ties_and_fleet(problem: Any, stops: list[int], given: int) -> dict[str, Any]:
    number = {stop: k for k, stop in enumerate(stops)} | {problem.depot: 0}
    copies: dict[int, list[int]] = {depot: [] for depot in problem.depots}
    for k, stop in enumerate(stops[1 : given + 1], 1):
        copies.get(stop, []).append(k)

    def renumbered(one: VehicleType) -> VehicleType:
        return dataclasses.replace(
            one,
            start=None if one.start is None else number[one.start],
            end=number[one.end] if isinstance(one.end, int) else one.end,
            reloads=[k for depot in one.reloads for k in copies[depot] or [number[depot]]],
        )

    groups = [[number[stop] for stop in group if stop in number] for group in problem.groups]
    return {
        "fleet": problem.fleet and list(map(renumbered, problem.fleet)),
        "groups": list(filter(None, groups)),
        "shipments": [
            Shipment(number[one.pickup], number[one.delivery], one.amount)
            for one in problem.shipments
            if one.pickup in number and one.delivery in number
        ],
    }
