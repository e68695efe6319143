"""Reads a square table of distances or durations, with or without the stops' names."""

import numpy as np

from antloom.formats.draft import Draft
from antloom.formats.tables.matrix_layout import NO_ARC, without_margins
from antloom.model.problem import Floats
from antloom.text.cells import Notation, UnreadableError, clock_minutes
from antloom.text.files import FilePath, fault, quoted
from antloom.text.grid import Cell, Grid, Record, cell_text, loose_key


def read_matrix(grid: Grid, path: FilePath, draft: Draft, *, clocks: bool = False) -> Floats:
    """The matrix in the order of the draft's stops. With `clocks`, 1:30 is 90."""
    names, places = draft.stop_names(), list(dict.fromkeys(draft.places))
    if 0 < len(places) < len(names) and len(without_margins(grid)) == len(places) + 1:
        across = {loose_key(cell_text(cell)) for cell in without_margins(grid)[0].cells}
        if across >= set(map(loose_key, places)):
            row_of = {place: k for k, place in enumerate(places)}
            rows = [row_of[place] for place in draft.places]
            return _read(grid, path, draft, [places], clocks)[np.ix_(rows, rows)]
    return _read(grid, path, draft, draft.label_choices(), clocks)


def _read(
    grid: Grid, path: FilePath, draft: Draft, choices: list[list[str]], clocks: bool
) -> Floats:
    size = len(choices[0])
    draft.require_size(size, None, matrix=True)
    rows = without_margins(grid)
    width = max((len(row.cells) for row in rows), default=0)
    if len(rows) not in (size, size + 1) or width > size + 1 or (grid.separator and width < size):
        found = f"the matrix has {len(rows):,} rows and {width:,} columns"
        need = f"there are {size:,} stops. Give a row and a column for each, the depot included"
        raise fault(path, None, f"{found}, but {need}.")

    origins = targets = list(range(size))
    header = rows.pop(0) if len(rows) > size else None
    if labelled := width > size:
        origins = _positions([(row.line, row.cells[0]) for row in rows], choices, path)
    if header:
        # Above the rows' names there may be a corner cell, or none.
        labels = header.cells[-size:]
        targets = _positions([(header.line, cell) for cell in labels], choices, path)
    elif labelled:
        targets = origins
    elif draft.has_added_depot:
        raise fault(path, None, "the depot is not in the table, so the matrix needs labels.")
    if header and not labelled:
        origins = targets

    rows = [Record(row.line, row.cells[labelled:]) for row in rows]
    if grid.separator:
        rows = _aligned(rows, path)
    notation = Notation((cell for row in rows for cell in row.cells), grid.separator)
    matrix = np.zeros((size, size))
    for origin, row in zip(origins, rows, strict=True):
        for column, target in enumerate(targets):
            if origin != target:
                matrix[origin, target] = _arc(row.cell(column), notation, clocks, path, row.line)
    if _mirror_half(matrix, origins):
        draft.notes.append(f"{path} holds half a matrix, so each way back equals the way there.")
    if gaps := np.isnan(matrix).sum():
        draft.notes.append(f"{path} has no value for {gaps:,} arcs, so they cannot be driven.")
    return np.where(np.isnan(matrix), np.inf, matrix)


def _aligned(rows: list[Record], path: FilePath) -> list[Record]:
    """Rows of text may be short only as the rows of a triangle are."""
    size, lengths = len(rows), [len(row.cells) for row in rows]
    if lengths in ([*range(1, size + 1)], [*range(size)]):
        return rows
    if lengths in ([*range(size, 0, -1)], [*range(size - 1, -1, -1)]):
        return [Record(line, [*[""] * (size - len(cells)), *cells]) for line, cells in rows]
    for line, cells in rows:
        if len(cells) < size:
            message = f"the row has {len(cells)} values for {size} stops. Is the file cut off?"
            raise fault(path, line, message)
    return rows


def _mirror_half(matrix: Floats, order: list[int]) -> bool:
    """Fill a triangle that is all empty or zero, in the file's order of rows, from the other."""
    rank = np.argsort(order)
    above = rank[:, None] < rank
    # Between two stops a single zero is no pattern.
    unset = np.isnan(matrix) | ((matrix == 0) & (len(matrix) > 2))
    for half in (above, above.T):
        if unset[half].all() and not unset[half.T].all():
            matrix[half] = matrix.T[half]
            return True
    return False


def _positions(
    labels: list[tuple[int, Cell]], choices: list[list[str]], path: FilePath
) -> list[int]:
    texts = [cell_text(cell) for _, cell in labels]
    names = choices[0]
    for known, key in ((k, key) for k in choices for key in (str, loose_key)):
        positions = {key(name): stop for stop, name in enumerate(known)}
        if len(positions) == len(names) and positions.keys() == set(map(key, texts)):
            return [positions[key(text)] for text in texts]
    advice = "Label rows and columns with the stops' names or ids, each once, or not at all."
    stops, found = (
        {loose_key(one) for own in choices[:-1] or choices for one in own},
        {*map(loose_key, texts)},
    )
    for (line, _), text in zip(labels, texts, strict=True):
        if loose_key(text) not in stops:
            raise fault(path, line, f"{quoted(text)} is not one of the stops. {advice}")
    missing = next((name for name in names if loose_key(name) not in found), names[0])
    raise fault(path, labels[0][0], f"the labels leave out or repeat {quoted(missing)}. {advice}")


def _arc(cell: Cell, notation: Notation, clocks: bool, path: FilePath, line: int) -> float:
    """NaN stands for no value."""
    if cell in NO_ARC:
        return np.nan
    try:
        if clocks and (minutes := clock_minutes(cell)) is not None:
            return minutes
        if (value := notation.number(cell)) < 0:
            raise UnreadableError("is negative. Write inf for an arc that cannot be driven.")
        if clocks and 0 < value < np.inf:
            raise UnreadableError("is a bare number among clock times. Write it like 0:45.")
    except UnreadableError as error:
        raise fault(path, line, f"{quoted(cell_text(cell))} {error}") from None
    return value
