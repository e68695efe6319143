"""Shipments from rows that name each other, as Li and Lim's files and LKH-3's have them."""

from collections.abc import Sequence

from antloom.formats.draft import Draft
from antloom.model.fleet import Shipment
from antloom.model.problem import Floats


def read_pairs(
    draft: Draft,
    ids: Sequence[int],
    rows: Floats,
    lines: list[int],
    advice: str = "Correct the row.",
) -> None:
    """A row has a signed amount, the id of its pickup and that of its delivery; 0 is none."""
    positions = {float(id_): stop for stop, id_ in enumerate(ids)}
    table, shipments = rows.tolist(), []
    for stop, (amount, pickup, delivery) in enumerate(table):
        if not (amount or pickup or delivery):
            continue
        partner = positions.get(pickup or delivery)
        mirrored = [-amount, ids[stop], 0] if delivery else [-amount, 0, ids[stop]]
        if bool(pickup) == bool(delivery):
            found = "must name either its pickup or its delivery, and 0 for the other"
        elif partner is None:
            found = f"is paired with {pickup or delivery:g}, but no stop has that id"
        elif table[partner] != mirrored:
            found = f"is paired with {ids[partner]}, which must name it in turn"
            found += f", with the amount {-amount + 0:g}"
        elif delivery and amount < 0:
            found = "is a pickup, but its amount is negative"
        else:
            shipments += [Shipment(stop, partner, amount)] if delivery else []
            continue
        raise draft.fault(lines[stop], f"stop {ids[stop]} {found}. {advice}")
    draft.put("shipments", shipments, lines)
