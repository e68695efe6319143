"""Depots that the table of stops lacks: those of their own table, and a fleet's coordinates."""

from collections.abc import Mapping, Sequence

from antloom.formats.draft import Draft
from antloom.formats.tables.body import Body
from antloom.formats.tables.headers import Headings
from antloom.formats.tables.measures import distance_unit
from antloom.formats.tables.roles import DEPOT_ROLES, OTHER_TOPICS
from antloom.model.problem import Floats
from antloom.text.files import FilePath
from antloom.text.grid import Cell, Grid, loose_key
from antloom.text.units import factor

_LABELS = ("name", "id")


class DepotTable:
    """A table with a row for each depot.

    Attributes:
        stops: Each depot's position in the problem, once `add_to` has placed them.
    """

    def __init__(self, grid: Grid, headings: Headings, path: FilePath, draft: Draft) -> None:
        own = draft.for_other_file(path)
        if not headings.find_header(grid).roles:
            raise own.fault(
                None, "the depots have no header row. Add one, such as: name, lat, lon."
            )
        self.body = Body(grid, headings, own, rows_are="depots")
        self.body.columns.report("Columns of the depots")
        self.stops: list[int] = []

    def add_to(self, stops: Body, axes: Sequence[str]) -> None:
        """A depot that the table of stops has too, by name and place, is not added again."""
        body = self.body
        if lacking := [axis for axis in axes if axis not in body.roles]:
            message = f"the stops have {' and '.join(axes)}, but the depots have no {lacking[0]}."
            raise body.draft.fault(body.header.line, message)
        points = {axis: in_units_of(stops, axis, body, axis) for axis in axes}
        for axis in axes:
            body.without_gaps(axis, points[axis])
        labels = {role: body.texts(role) for role in _LABELS if role in body.roles}
        for row in range(len(body.rows)):
            own = {role: texts[row] for role, texts in labels.items() if texts[row]}
            point = {axis: float(points[axis][row]) for axis in axes}
            self.stops.append(add_depot(stops, own or {"name": f"Depot {row + 1}"}, point))


def depot_headings(chosen: Mapping[str, str]) -> Headings:
    topics = {content: words - {"depot"} for content, words in OTHER_TOPICS.items()}
    return Headings(DEPOT_ROLES, chosen, prefix="depots.", other_topics=topics)


def in_units_of(stops: Body, axis: str, body: Body, role: str) -> Floats:
    """Another table's coordinates, in the unit of the stops' own."""
    ours, theirs = distance_unit(body.roles[role]), distance_unit(stops.roles[axis])
    return body.numbers(role) * (factor(ours, theirs) if ours and theirs else 1.0)


def add_depot(stops: Body, labels: Mapping[str, str], point: Mapping[str, float]) -> int:
    """Its position. A fleet or a matrix can then call it by any of its labels."""
    draft = stops.draft
    keys = [loose_key(label) for label in labels.values()]
    alike = {role: stops.rows_labelled(label) for role, label in labels.items()}
    # An id alone may be a customer's too, since each table may count from 1.
    for stop in (stop for role in labels if point or role == "name" for stop in alike[role]):
        if all(stops.numbers(axis)[stop] == at for axis, at in point.items()):
            draft.depot_labels |= dict.fromkeys(keys, stop)
            return stop
    own = {role: f"Depot {text}" if alike[role] else text for role, text in labels.items()}
    cells: dict[str, Cell] = {**dict.fromkeys(_LABELS, next(iter(own.values()))), **own, **point}
    stop = len(stops.rows)
    stops.append(cells)
    draft.has_added_depot = True
    draft.depot_labels |= dict.fromkeys(keys, stop)
    return stop
