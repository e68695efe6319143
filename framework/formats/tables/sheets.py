"""Tells what each sheet of a workbook holds, by content and name, and never by the open tab."""

import shlex
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from antloom.formats.tables.arcs import is_arc_list, matrices_in
from antloom.formats.tables.headers import Headings, words_of
from antloom.formats.tables.matrix_layout import is_labelled_twice, is_square, without_margins
from antloom.text.files import FilePath, fault, quoted
from antloom.text.grid import TITLE_ROWS, Grid, cell_text
from antloom.text.units import Unit, unit_among, unit_named

Kind = Literal["stops", "fleet", "depots", "matrix", "other"]

_TIME_UNITS = "sec secs second seconds min mins minute minutes hr hrs hour hours"
# The words by which a sheet's name or title says what it holds.
_WORDS = {
    "stops": "stops stop customers customer clients orders deliveries locations nodes sites jobs "
    "stores shops addresses visits kunden",
    "fleet": "fleet vehicle vehicles van vans truck trucks lorries cars drivers fahrzeuge",
    "depots": "depots depot warehouses warehouse hubs",
    "distances": "distance distances dist km kilometres kilometers miles metres meters entfernung "
    "entfernungen distanz",
    "durations": f"duration durations time times traveltime fahrzeit {_TIME_UNITS}",
}


class Sheet(NamedTuple):
    """`roles` are those that its header would name in a table of stops."""

    grid: Grid
    kind: Kind
    roles: frozenset[str]

    @property
    def title(self) -> str:
        return quoted(self.grid.sheet)

    @property
    def has_places(self) -> bool:
        return self.roles >= {"x", "y"} or self.roles >= {"lat", "lon"}

    def is_named(self, topic: str) -> bool:
        return _mention(words_of(self.grid.sheet), topic)


def classify(grid: Grid, headings: Headings) -> Sheet:
    header = headings.find_header(grid)
    sheet = Sheet(grid, "stops" if header.roles else "other", header.roles)
    # One that says it is a matrix, but has a row too many, is to be refused and not passed over.
    is_named = sheet.is_named("distances") or sheet.is_named("durations")
    is_wide = len(grid.rows[-1].cells) > max(2, len(grid.rows) // 2)
    is_bare = len(header.roles) < 2 and (is_square(grid) or (is_named and is_wide))
    if is_bare or is_labelled_twice(grid) or is_arc_list(grid):
        return sheet._replace(kind="matrix")
    if sheet.has_places and set(words_of(grid.sheet)) <= set(_WORDS["depots"].split()):
        return sheet._replace(kind="depots")
    words = [word for cell in grid.rows[header.place].cells for word in words_of(cell_text(cell))]
    has_fleet_headings = "capacity" in words or _mention(words[:1], "fleet")
    is_fleet = sheet.is_named("fleet") or (has_fleet_headings and not sheet.has_places)
    return sheet._replace(kind="fleet") if is_fleet and not sheet.is_named("stops") else sheet


def own_matrices(sheets: list[Sheet], field: str, *, needed: bool) -> list[Sheet]:
    """Those that give `field` unasked. A bare square of numbers does so only if `needed`."""
    matrices = [sheet for sheet in sheets if sheet.kind == "matrix"]
    if (
        named := [sheet for sheet in matrices if _holds(sheet.grid, field)]
    ) or field != "distances":
        return named
    unnamed = [sheet for sheet in matrices if not measure(sheet.grid)]
    return [sheet for sheet in unnamed if needed or is_labelled_twice(sheet.grid)]


def stops_sheet(sheets: list[Sheet], path: FilePath) -> Sheet | None:
    candidates = [sheet for sheet in sheets if sheet.kind == "stops"]
    # A name such as "Vehicle routing" does not make a fleet of the only table there is.
    if not candidates and all(sheet.kind != "matrix" for sheet in sheets):
        candidates = [sheet for sheet in sheets if sheet.has_places or len(sheets) == 1]
    return _best(
        candidates,
        lambda sheet: (sheet.has_places, sheet.is_named("stops"), len(sheet.roles) > 1),
        "stops",
        path,
    )


def fleet_sheet(sheets: Sequence[Sheet], path: FilePath) -> Sheet | None:
    fleets = [sheet for sheet in sheets if sheet.kind == "fleet"]
    return _best(fleets, lambda sheet: (sheet.is_named("fleet"),), "fleet", path)


def depot_sheet(sheets: Sequence[Sheet], path: FilePath) -> Sheet | None:
    return _best([one for one in sheets if one.kind == "depots"], lambda _: (), "depots", path)


def matrix_sheet(sheets: Sequence[Sheet], field: str, path: FilePath) -> Sheet | None:
    """Of several, the one that says it holds `field`, or else the one that says nothing else."""
    matrices = [sheet for sheet in sheets if sheet.kind == "matrix"]
    return _best(
        matrices, lambda sheet: (_holds(sheet.grid, field), not measure(sheet.grid)), field, path
    )


def measure(grid: Grid) -> str | None:
    """Whether a matrix says that it holds "distances" or "durations"."""
    if is_arc_list(grid):
        return matrices_in(grid)[0]
    for words in _captions(grid):
        said = [field for field in ("distances", "durations") if _mention(words, field)]
        if len(said) == 1:
            return said[0]
    return None


def stated_minutes(grid: Grid) -> float | None:
    """The minutes in the unit of time that a matrix names."""
    units = [word for words in _captions(grid) for word in words if word in _TIME_UNITS.split()]
    unit = unit_named(units[0], "time") if units else None
    return unit.size if unit else None


def stated_length(grid: Grid) -> Unit | None:
    """The unit of distance that a matrix names."""
    return next(filter(None, (unit_among(words, ["distance"]) for words in _captions(grid))), None)


def _holds(grid: Grid, field: str) -> bool:
    return field in matrices_in(grid) if is_arc_list(grid) else measure(grid) == field


def sheet_argument(path: FilePath, sheet: Sheet) -> str:
    """As it is typed into a shell."""
    return shlex.quote(f"{path}:{sheet.grid.sheet}")


def _captions(grid: Grid) -> list[list[str]]:
    """The words of its sheet's name, its titles, and the corner between its labels."""
    top = grid._replace(rows=grid.rows[:TITLE_ROWS])
    body = without_margins(top)
    cells = [cell for row in top.rows[: len(top.rows) - len(body)] for cell in row.cells]
    if is_labelled_twice(top) and all(row.cell(0) != body[0].cell(0) for row in body[1:]):
        cells.append(body[0].cell(0))
    return [words_of(cell_text(cell)) for cell in (grid.sheet, *cells)]


def _mention(words: list[str], topic: str) -> bool:
    return not set(words).isdisjoint(_WORDS[topic].split())


def _best(
    sheets: list[Sheet], merit: Callable[[Sheet], tuple[bool, ...]], what: str, path: FilePath
) -> Sheet | None:
    highest = max(map(merit, sheets), default=None)
    best = [sheet for sheet in sheets if merit(sheet) == highest]
    if len(best) > 1:
        found = f"the sheets {', '.join(sheet.title for sheet in best)} could each give the {what}"
        flag = "" if what == "stops" else f"--{what} "
        raise fault(
            path, None, f"{found}. Choose one, as in {flag}{sheet_argument(path, best[0])}."
        )
    return best[0] if best else None
