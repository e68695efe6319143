"""Which rows of a table are depots, and a row for a depot that is not in it."""

import re
from collections.abc import Sequence

from antloom.formats.tables.body import Body
from antloom.formats.tables.marks import NO, YES
from antloom.formats.tables.rules import pair_rows
from antloom.text.blocks import as_number
from antloom.text.files import quoted
from antloom.text.grid import Cell, loose_key
from antloom.text.wording import listed

_DEPOT_WORDS = ("depot", "dépôt", "warehouse")
_YES, _NO = (*YES, *_DEPOT_WORDS), (*NO, "customer")


def add_outside_depot(body: Body, axes: Sequence[str], *, has_matrix: bool) -> None:
    """It goes last, so that every other stop keeps its position in the file."""
    draft, wanted = body.draft, body.draft.depot
    labelled = [role for role in ("name", "id") if role in body.roles]
    taken = {*draft.depot_labels, *(loose_key(x) for role in labelled for x in body.texts(role))}
    if wanted is None or isinstance(wanted, int):
        return
    if isinstance(wanted, str) and loose_key(wanted) in taken:
        return
    cells: dict[str, Cell]
    if point := _point(wanted):
        if not axes:
            raise draft.fault(None, "--depot gives coordinates, but the stops have none.")
        if "lat" in axes and not (abs(point[0]) <= 90 and abs(point[1]) <= 360):
            raise draft.fault(None, f"--depot {wanted} is not on Earth. Give latitude,longitude.")
        name = "Depot" if "depot" not in taken else f"Depot at {point[0]:g} {point[1]:g}"
        cells = {"name": name, "id": name, **dict(zip(axes, point, strict=True))}
    elif not isinstance(wanted, str):
        raise draft.fault(None, f"depot is {wanted!r}; give a position, a name or two coordinates.")
    elif has_matrix and labelled and not axes:  # the matrix's labels must then have it
        cells = dict.fromkeys(labelled, wanted)
    else:
        return
    draft.depot, draft.has_added_depot = len(body.rows), True
    body.append(cells)


def find_depots(
    body: Body, named: Sequence[int], own: Sequence[int], *, is_settled: bool
) -> list[int]:
    """The caller's choice, or the marked rows, or the first. The user is told which.

    `named` are the stops that a fleet names. If it `is_settled`, every vehicle has its own start.
    `own` are those from a table of depots.
    """
    draft = body.draft
    names = draft.fields["names"]
    if (depot := draft.chosen_depot()) is not None:
        if own:
            return [depot, *(stop for stop in own if stop != depot)]
        marks = [stop for role in ("depot", "kind") for stop in _marked(body, role)]
        if others := [quoted(names[stop]) for stop in marks if stop not in (depot, *named)]:
            draft.warn(f"--depot makes a customer of the table's own: {', '.join(others)}.")
        body.ignore("depot")
        body.ignore("kind")
        reason = "as --depot says"
    elif (
        len(marks := [*dict.fromkeys([*_all_marked(body), *own])]) > 1
        or own
        or (is_settled and named)
    ):
        called = [stop for stop, name in enumerate(names) if name.casefold() in _DEPOT_WORDS]
        depots = marks or list(dict.fromkeys([*named, *called]))
        titles = [quoted(names[stop]) for stop in dict.fromkeys([*depots, *named])]
        draft.notes.append(f"The depot{'s are' if titles[1:] else ' is'} {listed(titles)}.")
        return depots
    elif marks:
        depot, reason = marks[0], "which is marked so"
    else:
        depot, reason = 0, "the first row. --depot chooses another, by name or coordinates"
        _require_no_later_depot(body)
        if "pair" in body.roles and any(0 in stops for stops in pair_rows(body).values()):
            advice = "Give it with --depot LAT,LON, or give the vehicles' starts with --fleet."
            raise draft.fault(None, f"the table has shipments, but no depot. {advice}")
    where = "added after the last row" if draft.has_added_depot else f"on line {body.lines[depot]}"
    remark = f"The depot is {quoted(names[depot])} {where}, {reason}."
    is_served = "service" in body.roles and re.search("[1-9]", body.texts("service")[depot])
    if is_served and names[depot].casefold() not in _DEPOT_WORDS and reason.startswith("the first"):
        draft.warn(f"{remark} It has a service time, like an order, but is not visited.")
    else:
        draft.notes.append(remark)
    return [depot]


def _point(wanted: object) -> list[float] | None:
    if isinstance(wanted, str):
        # A semicolon leaves the comma free to be a decimal mark.
        parts = (
            wanted.replace(",", ".").split(";")
            if ";" in wanted
            else wanted.replace(",", " ").split()
        )
    else:
        parts = [str(part) for part in wanted] if isinstance(wanted, Sequence) else []
    point = [as_number(part) for part in parts]
    return point if len(point) == 2 and all(abs(value) < 1e300 for value in point) else None


def _marked(body: Body, role: str) -> list[int]:
    marks = body.texts(role) if role in body.roles else []
    words = _YES if role == "depot" else _DEPOT_WORDS
    return [stop for stop, mark in enumerate(marks) if loose_key(mark) in words]


def _all_marked(body: Body) -> list[int]:
    role = "depot" if "depot" in body.roles else "kind"
    depots = _marked(body, role)
    if role == "depot":
        for stop, mark in enumerate(body.texts("depot")):
            if loose_key(mark) not in _YES + _NO:
                raise body.fault("depot", stop, "is neither yes nor no. Mark the depot with yes.")
        if not depots:
            message = "the depot column marks no row. Write yes in the depot's row."
            raise body.draft.fault(body.header.line, message)
    if role == "depot" or not depots:
        body.ignore("kind")
    return depots


def _require_no_later_depot(body: Body) -> None:
    names = [name.casefold() for name in body.draft.fields["names"]]
    if "depot" in names[1:] and (role := "name" if "name" in body.roles else "id") in body.roles:
        complaint = "is not in the first row, which is taken as the depot. Move it there, or name"
        raise body.fault(role, names.index("depot", 1), f"{complaint} the depot with --depot.")
