"""The unit that a column's heading names, and which columns of amounts measure the same thing."""

from collections.abc import Sequence

from antloom.formats.draft import Draft
from antloom.formats.tables.headers import Column, words_of
from antloom.formats.tables.roles import words_in
from antloom.text.files import quoted
from antloom.text.units import LOADS, Unit, factor, unit_among

_MEASURES = {
    **dict.fromkeys(("weight", "gewicht", "payload", "mass"), "weight"),
    **dict.fromkeys(("volume", "volumen", "vol", "cube"), "volume"),
}
# In brackets, these are remarks and not units.
_REMARKS = words_in(
    "unit units total sum max maximum gross net each per stop order vehicle optional required "
    "estimated est approx number no count qty quantity amount"
)


def measure_of(column: Column) -> str:
    """Such as "weight"; empty if its heading does not say."""
    if unit := _known_unit(column):
        return unit.quantity
    return next((_MEASURES[word] for word in words_of(column.heading) if word in _MEASURES), "")


def load_unit(column: Column) -> Unit | None:
    """A word in brackets that the table of units lacks, such as "bags", is a unit of its own."""
    words = [w for w in words_of(column.unit) if w not in _REMARKS and w not in _MEASURES]
    name = " ".join(words) if not any(map(str.isdecimal, words)) else ""
    return _known_unit(column) or (Unit(name, name.removesuffix("s"), 1.0) if name else None)


def _known_unit(column: Column) -> Unit | None:
    words = words_of(column.heading)
    named = {_MEASURES[word] for word in words if word in _MEASURES}
    return unit_among(words_of(column.unit), LOADS) or unit_among(words, named or LOADS)


def time_unit(column: Column) -> Unit | None:
    """Only from brackets or an end of the heading, since "min" elsewhere is a minimum."""
    return None if ":" in column.unit else unit_among(words_of(column.unit), ["time"])


def distance_unit(column: Column) -> Unit | None:
    return unit_among(words_of(column.heading), ["distance"])


def conversion(source: Column, target: Column, draft: Draft, line: int) -> float:
    """The factor from one column's unit of load to another's, if both name theirs."""
    ours, theirs = load_unit(source), load_unit(target)
    if not (ours and theirs):
        return 1.0
    both = f"{quoted(source.heading)} and {quoted(target.heading)}"
    try:
        found = factor(ours, theirs)
    except ValueError as error:
        raise draft.fault(line, f"the columns {both} do not fit: {error}.") from None
    if found != 1:
        draft.notes.append(f"In {both}, 1 {ours.name} counts as {found:.6g} {theirs.name}.")
    return found


def matched(columns: Sequence[Column], dimensions: Sequence[Column]) -> list[int] | None:
    """Each column's dimension: by measure, and then by order. None if that leaves a doubt."""
    measures = [measure_of(column) for column in dimensions]
    own = [measure_of(column) for column in columns]
    found = {k: measures.index(m) for k, m in enumerate(own) if m and measures.count(m) == 1}
    rest = [k for k in range(len(columns)) if k not in found]
    free = [k for k in range(len(dimensions)) if k not in found.values()]
    if len(set(found.values())) < len(found) or (rest and len(rest) != len(free)):
        return None
    for column, dimension in zip(rest, free, strict=False):
        if own[column] and measures[dimension] not in ("", own[column]):
            return None
        found[column] = dimension
    return [found[k] for k in range(len(columns))]
