"""The one table of units, for every column and matrix that names one."""

from collections.abc import Collection, Sequence
from typing import NamedTuple


class Unit(NamedTuple):
    """`size` is in the first unit of its quantity: kg, litres, km or minutes."""

    name: str
    quantity: str
    size: float


_FOOT, _POUND = 0.3048, 0.45359237
# A unit's name, its size, and other spellings. Two words may be written as one.
_TABLE: dict[str, list[tuple[str, float, str]]] = {
    "weight": [
        ("kg", 1, "kgs kilo kilos kilogram kilograms kilogramm"),
        ("g", 1e-3, "gram grams gramm"),
        ("t", 1e3, "tonne tonnes tonnen metricton metrictons metrictonnes"),
        ("tons", 1e3, "ton"),
        ("short tons", 2000 * _POUND, "shortton uston ustons"),
        ("long tons", 2240 * _POUND, "longton"),
        ("lb", _POUND, "lbs pound pounds"),
        ("oz", _POUND / 16, "ounces"),
    ],
    "volume": [
        ("l", 1, "litre litres liter liters ltr dm3"),
        ("ml", 1e-3, "cm3"),
        ("hl", 100, ""),
        ("m3", 1e3, "cbm cum cubicm cubicmetre cubicmetres cubicmeter cubicmeters"),
        ("ft3", 1e3 * _FOOT**3, "cuft cft cbft cubicft cubicfoot cubicfeet"),
        ("in3", 1e3 * (_FOOT / 12) ** 3, "cuin cubicinches"),
        ("yd3", 1e3 * (3 * _FOOT) ** 3, "cuyd cubicyards"),
        ("gallons", 3.785411784, "gal gallon"),
        ("US gallons", 3.785411784, "usgal"),
        ("UK gallons", 4.54609, "ukgal impgal imperialgallons"),
    ],
    "distance": [
        ("km", 1, "kms kilometre kilometres kilometer kilometers"),
        ("m", 1e-3, "metre metres meter meters"),
        ("miles", 5.28 * _FOOT, "mi mile"),
        ("ft", 1e-3 * _FOOT, "foot feet"),
        ("yd", 3e-3 * _FOOT, "yard yards"),
        ("nmi", 1.852, "nauticalmiles"),
    ],
    "time": [
        ("min", 1, "m mins minute minutes minuten"),
        ("ms", 1 / 60_000, "millis milliseconds"),
        ("s", 1 / 60, "sec secs second seconds sekunden"),
        ("h", 60, "hr hrs hour hours hourly stunden"),
        ("days", 24 * 60, ""),
    ],
    **{
        name: [(name, 1, others)]
        for name, others in {
            "pallets": "pallet plt paletten",
            "boxes": "box",
            "cases": "",
            "crates": "",
            "cartons": "",
            "parcels": "",
            "packages": "",
            "pieces": "pcs pc",
            "ldm": "loadingmetres loadingmeters",
        }.items()
    },
}
LOADS = _TABLE.keys() - {"distance", "time"}
# These differ between countries, and the table has only the commonest meaning.
_AMBIGUOUS = {"tons": "t, short tons or long tons", "gallons": "US gallons or UK gallons"}
_METRIC_TONS = {("tons", name) for name in ("g", "kg", "t")}
_SPEEDS = {
    **dict.fromkeys(("kmh", "kph", "kmph"), "km h"),
    "mph": "miles h",
    "mps": "m s",
    "ms": "m s",
    "knots": "nmi h",
}

_SPELLINGS: dict[str, list[Unit]] = {}
for _quantity, _units in _TABLE.items():
    for _name, _size, _others in _units:
        for _spelling in ("".join(filter(str.isalnum, _name.lower())), *_others.split()):
            _SPELLINGS.setdefault(_spelling, []).append(Unit(_name, _quantity, float(_size)))


def unit_named(word: str, *quantities: str) -> Unit | None:
    """The unit of one of these quantities, or of any, that a lower-case word stands for."""
    units = _SPELLINGS.get(word, ())
    return next((one for one in units if not quantities or one.quantity in quantities), None)


def unit_among(words: Sequence[str], quantities: Collection[str]) -> Unit | None:
    """The last unit that the words name. "cu ft" and "km h" are one unit each."""
    for end in range(len(words), 0, -1):
        for spelling in ("".join(words[max(0, end - 2) : end]), words[end - 1]):
            if unit := unit_named(spelling, *quantities):
                return unit
    return None


def factor(source: Unit, target: Unit) -> float:
    """What turns an amount in one unit into the other. Raises ValueError with the reason."""
    if source.name == target.name or (source.quantity, source.size) == target[1:]:
        return 1.0
    if source.quantity != target.quantity:
        raise ValueError(f"{source.name} cannot be converted to {target.name}. Use one unit")
    for one, other in ((source, target), (target, source)):
        # Beside a metric unit, a ton is a metric ton.
        if one.name in _AMBIGUOUS and (one.name, other.name) not in _METRIC_TONS:
            raise ValueError(f"{one.name} differ between countries. Write {_AMBIGUOUS[one.name]}")
    return source.size / target.size


def speed_units(words: Sequence[str]) -> tuple[Unit | None, Unit | None]:
    """The units of distance and of time in a heading such as "speed (mph)" or "km/min"."""
    words = [part for word in words for part in _SPEEDS.get(word, word).split()]
    times = [unit_named(word, "time") for word in reversed(words) if word != "m"]
    return unit_among(words, ["distance"]), next(filter(None, times), None)


KM = _SPELLINGS["km"][0]
