"""Reads a table with a row for each stop, from separated text or a workbook."""

from collections import Counter

import numpy as np

from antloom.formats.draft import Draft
from antloom.formats.tables.actions import DELIVERY, PICKUP, actions, find_actions
from antloom.formats.tables.body import Body
from antloom.formats.tables.declared import read_declared
from antloom.formats.tables.depots import add_outside_depot, find_depots
from antloom.formats.tables.fleet import FleetTable
from antloom.formats.tables.headers import Column, Headings
from antloom.formats.tables.loads import read_loads
from antloom.formats.tables.measures import distance_unit
from antloom.formats.tables.outside import DepotTable, in_units_of
from antloom.formats.tables.rules import read_rules
from antloom.formats.tables.shipment_rows import one_row_for_each_stop
from antloom.formats.tables.times import read_times
from antloom.text.grid import Grid
from antloom.text.units import KM


def read_stops(
    grid: Grid,
    headings: Headings,
    draft: Draft,
    fleet: FleetTable | None,
    depot_table: DepotTable | None,
    *,
    has_matrix: bool,
    has_fleet: bool,
) -> tuple[Body, list[Column]]:
    """Returns its rows, and the column of each dimension of the loads."""
    if not headings.find_header(grid).roles:
        raise draft.fault(None, "no header row was found. Add one, such as: name, x, y, demand.")
    if fleet:
        draft.dimensions = max(draft.dimensions, fleet.dimensions)
        draft.clock_times, draft.in_minutes = fleet.times.has_clocks, fleet.times.has_units
    body = Body(one_row_for_each_stop(grid, headings, draft) or grid, headings, draft)
    try:
        axes = _axes(body)
        find_actions(body)
        if depot_table:
            depot_table.add_to(body, axes)
        if fleet:
            fleet.places.add_to(body, axes)
        add_outside_depot(body, axes, has_matrix=has_matrix)
        _names(body)
        _coordinates(body, axes)
        named = fleet.places.named_depots() if fleet else []
        own = depot_table.stops if depot_table else []
        is_settled = bool(fleet and fleet.places.has_all_starts)
        draft.depots = find_depots(body, named, own, is_settled=is_settled)
        draft.fields["depot"] = draft.depots[0]
        if len(draft.depots) > 1 and not has_fleet:
            names = draft.fields["names"]
            draft.fields["fleet"] = [{"name": names[k], "start": k} for k in draft.depots]
            draft.notes.append("Each depot has any number of vehicles. --fleet says otherwise.")
        depots = [*draft.depots, *named]
        loads = read_loads(body, depots)
        read_times(body, depots, depot_table)
        read_declared(body)
        read_rules(body, has_fleet=has_fleet)
        for column in body.columns.claimed:
            draft.put_data(column.data_name, body.plugin_data(column, depots))
    finally:
        body.columns.report()
    draft.is_table = draft.needs_capacity = True
    return body, loads


def _names(body: Body) -> None:
    draft = body.draft
    names = body.texts("name") if "name" in body.roles else [""] * len(body.rows)
    counts = Counter(names)
    if ids := _ids(body):
        taken = set(ids)
        draft.ids = [
            id_ or (name if name and counts[name] == 1 and name not in taken else f"line {line}")
            for id_, name, line in zip(ids, names, body.lines, strict=True)
        ]
        draft.require_distinct(draft.ids, body.lines, "id")
        if "id" in body.roles:
            draft.put("ids", draft.ids, body.lines)
        if "pair" in body.roles and max(counts.values()) > 1 and all(names):
            draft.places = names
        names = [
            f"{name} ({id_})" if name and counts[name] > 1 else name or id_
            for name, id_ in zip(names, draft.ids, strict=True)
        ]
    elif "name" in body.roles:
        names = [name or f"line {line}" for name, line in zip(names, body.lines, strict=True)]
        advice = "Remove or rename one, or add an 'id' column that tells them apart."
        draft.require_distinct(names, body.lines, "name", advice)
    else:
        names = [str(stop) for stop in range(len(names))]
    if body.columns.place:
        places = zip(body.texts_of(body.columns.place), draft.ids, strict=True)
        draft.places = [place or id_ for place, id_ in places]
    draft.put("names", names, body.lines)


def _ids(body: Body) -> list[str]:
    """Without a column of their own, the two stops of a pair are known by its label."""
    if "id" in body.roles or not (body.roles.keys() >= {"pair", "action"}):
        return body.texts("id") if "id" in body.roles else []
    ends = {PICKUP: " pickup", DELIVERY: " delivery", 0: ""}
    marks = zip(body.texts("pair"), actions(body), strict=True)
    ids = [label and label + ends[action] for label, action in marks]
    counts = Counter(ids)
    return [id_ if counts[id_] == 1 else "" for id_ in ids]


def _axes(body: Body) -> tuple[str, ...]:
    """The two roles that place the stops, if any do. The surer headings win."""
    pairs = [pair for pair in (("lat", "lon"), ("x", "y")) if body.roles.keys() >= set(pair)]
    axes = min(pairs, key=lambda pair: max(body.roles[r].match for r in pair), default=())
    for role in {"lat", "lon", "x", "y"}.difference(axes):
        body.ignore(role)
    return axes


def _coordinates(body: Body, axes: tuple[str, ...]) -> None:
    if axes:
        columns = [body.without_gaps(role, in_units_of(body, axes[0], body, role)) for role in axes]
        body.draft.put("coordinates", np.column_stack(columns), body.lines)
        body.draft.fields["metric"] = "great_circle" if "lat" in axes else "euclidean"
        body.draft.distance_unit = KM if "lat" in axes else distance_unit(body.roles["x"])
