"""A table's demands and pickups, in as many dimensions as it has, and the pairs that carry them."""

from collections.abc import Sequence

import numpy as np

from antloom.formats.tables.actions import PICKUP, actions, warn_of_other_actions
from antloom.formats.tables.body import Body
from antloom.formats.tables.headers import Column
from antloom.formats.tables.measures import conversion, load_unit, matched
from antloom.formats.tables.rules import pairs_of
from antloom.model.problem import Floats
from antloom.text.files import quoted
from antloom.text.wording import counted

_FIELDS = {"demand": "demands", "pickup": "pickups"}


def read_loads(body: Body, depots: Sequence[int]) -> list[Column]:
    """Returns the column that stands for each dimension."""
    draft = body.draft
    given = [role for role in _FIELDS if role in body.roles]
    dimensions = [body.roles[key] for key in body.dimensions(given[0])] if given else []
    if len(dimensions) > 1:
        headings = ", ".join(quoted(column.heading) for column in dimensions)
        draft.notes.append(f"Loads have {len(dimensions)} dimensions, in this order: {headings}.")
    loads = {role: _amounts(body, role, dimensions) for role in given}
    pairs = pairs_of(body, loads.get("pickup"))
    # A customer may have just one of its amounts, and a depot none.
    excused = np.isin(np.arange(len(body.rows)), [*depots, *(stop for p in pairs for stop in p)])
    for values in loads.values():
        excused |= ~np.isnan(values).all(axis=1)
    if "demand" in loads:
        body.without_gaps("demand", np.where(excused, 0, np.nan))
    for role, values in loads.items():
        for depot in (depot for depot in depots if (values[depot] > 0).any()):
            key = next(key for key in body.dimensions(role) if body.numbers(key)[depot] > 0)
            complaint = "must be 0, as this row is the depot. If it is an order, give the depot's"
            raise body.fault(key, depot, f"{complaint} name or coordinates with --depot.")
        values[np.isnan(values)] = 0
    if pairs:
        draft.put("shipments", [_shipment(body, pair, loads) for pair in pairs], body.lines)
    if "action" in body.roles and "demand" in loads:
        _collect_marked(body, loads, depots)
    units = [unit.name if (unit := load_unit(column)) else "" for column in dimensions]
    draft.fields["units"] = {"load": units} if any(units) else {}
    for role, values in loads.items():
        draft.put(_FIELDS[role], values if len(dimensions) > 1 else values[:, 0], body.lines)
    return dimensions


def _collect_marked(body: Body, loads: dict[str, Floats], depots: Sequence[int]) -> None:
    """The amount of a row that is marked as a pickup is collected, in whichever column it is."""
    demands = loads["demand"]
    pickups = loads.get("pickup", np.zeros_like(demands))
    moved = (np.array(actions(body)) == PICKUP) & demands.any(axis=1) & ~pickups.any(axis=1)
    if moved.any():
        pickups[moved], demands[moved], loads["pickup"] = demands[moved], 0, pickups
        rows = counted(int(moved.sum()), "row")
        body.draft.notes.append(f"The amount is collected, not delivered, in {rows} marked so.")
    warn_of_other_actions(body, set(depots))


def _amounts(body: Body, role: str, dimensions: list[Column]) -> Floats:
    """A row for each stop and a column for each dimension; NaN stands for an empty cell."""
    keys = body.dimensions(role)
    columns = [body.roles[key] for key in keys]
    places = (
        range(len(keys))
        if columns == dimensions or len(dimensions) == 1 == len(keys)
        else matched(columns, dimensions)
    )
    if places is None:
        ours, theirs = (", ".join(quoted(c.heading) for c in one) for one in (columns, dimensions))
        message = f"the pickups in {ours} do not match the demands in {theirs}. Give each its own."
        raise body.draft.fault(body.header.line, message)
    values = np.full((len(body.rows), len(dimensions)), np.nan)
    for key, column, place in zip(keys, columns, places, strict=True):
        values[:, place] = body.numbers(key) * conversion(
            column, dimensions[place], body.draft, body.header.line
        )
    return values


def _shipment(body: Body, pair: tuple[int, int], loads: dict[str, Floats]) -> dict[str, object]:
    """Either row may give the amount. It leaves the loads, which go from and to a depot."""
    pickup, delivery = pair
    stated = {tuple(v[stop].tolist()) for v in loads.values() for stop in pair if v[stop].any()}
    if len(stated) > 1:
        complaint = (
            f"has two amounts, here and on line {body.lines[pickup]}. Give one, or the same;"
        )
        raise body.fault("pair", delivery, f"{complaint} other goods need a row of their own.")
    for values in loads.values():
        values[list(pair)] = 0
    return {"pickup": pickup, "delivery": delivery, "amount": stated.pop() if stated else 0}
