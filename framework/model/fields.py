"""The fields that plugins add to a problem, and the table of those that are declared."""

import dataclasses
import importlib
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from typing import Any, Literal

import numpy as np

from antloom.errors import PluginError, ProblemError

Unit = Literal["", "time", "duration", "per distance", "per duration", "vehicle"]


@dataclasses.dataclass(frozen=True, eq=False)
class ProblemField:
    """A key that a `Variant` adds to `Problem`, to its JSON form and to tables.

    Attributes:
        name: The key. It becomes an argument and an attribute of `Problem`.
        type: What pydantic checks the value against; for a field of a stop, one stop's value.
        description: A sentence, for the reference.
        of: Whose it is. A field of each "stop" has a row for each, and is an array if those are
            numbers. One of a "vehicle" is a key of `VehicleType`, and the problem's key of that
            name holds for types without their own. A field of the "problem" has one value.
            "waypoints" is a list of stops that are no customers, and that routes may visit any
            number of times.
        default: The value where none is given. A depot has it too, unless `at_depots` is set.
        at_depots: Whether a field of each stop also holds for depots.
        unit: For tables: a "time" of day, a "duration", an amount "per distance" or "per duration",
            or the name of a "vehicle".
        headings: What a table's column may be called. The first is its role in `--column`.
        lenient: Whether a column with such a heading is ignored, with a warning, if its cells do
            not fit. It is for headings that are common words.
        label: What the plan's page calls it. By default its name.
        subset: For a field of the problem that depends on the stops: a function of its value and
            an array of stops, which gives the value for those stops in that order.
        extends: A key of `Problem` of which this is a richer form. A value of that key that fits
            only `type` goes here, and the key gets `simplify(value)`.
        simplify: See `extends`.
        format: The oldest JSON format that may hold it.
        internal: Whether only a restatement sets it. It is then not checked, listed or read.
    """

    name: str
    type: Any = Any
    description: str = ""
    _: dataclasses.KW_ONLY
    of: Literal["stop", "vehicle", "problem", "waypoints"] = "problem"
    default: Any = None
    at_depots: bool = False
    unit: Unit = ""
    headings: tuple[str, ...] = ()
    lenient: bool = False
    label: str = ""
    subset: Callable[[Any, Any], Any] | None = None
    extends: str = ""
    simplify: Callable[[Any], Any] | None = None
    format: int = 3
    internal: bool = False

    @property
    def role(self) -> str:
        return self.headings[0] if self.headings else self.name

    @property
    def title(self) -> str:
        return self.label or self.name.replace("_", " ").capitalize()

    @property
    def unset(self) -> Any:
        """The attribute of a problem that does not use it."""
        return {"stop": None, "waypoints": ()}.get(self.of, self.default)

    @cached_property
    def _adapter(self) -> Any:
        from pydantic import TypeAdapter  # slow to import, and most problems need none

        kind = tuple[int, ...] if self.of == "waypoints" else self.type
        return TypeAdapter(list[kind] if self.of == "stop" else kind)  # type: ignore[valid-type]

    def checked(self, value: Any, title: str = "", names: Sequence[str] = ()) -> Any:
        from pydantic import ValidationError

        try:
            return value if self.internal else self._adapter.validate_python(as_lists(value))
        except ValidationError as error:
            fault = max(error.errors(), key=lambda one: len(one["loc"]))
        place: list[Any] = list(fault["loc"])
        stop = None
        where = title or self.extends or self.name
        if self.of == "stop" and place and isinstance(place[0], int):
            where += f" of stop {names[stop := place.pop(0)]}"
        where += "".join(f"[{x}]" if isinstance(x, int) else f".{x}" for x in place)
        rule = fault["msg"].removeprefix("Value error, ").replace("Input should", "it must")
        if fault["type"] in ("missing", "extra_forbidden"):
            found = "is missing" if fault["type"] == "missing" else "is not a known key"
            raise ProblemError(f"{where} {found}.", self.extends or self.name, stop)
        message = f"{where}: {fault['input']!r:.60} is not allowed; {rule}."
        raise ProblemError(message, self.extends or self.name, stop)

    def cleaned(self, value: Any, names: Sequence[str], depots: Sequence[int]) -> Any:
        """The value that a problem keeps; None if it says nothing."""
        if self.of != "stop":
            value = self.checked(value)
            value = tuple(dict.fromkeys(value)) if self.of == "waypoints" else value
            return None if not self.internal and value == self.unset else value
        rows = as_lists(value)
        if not isinstance(rows, list) or len(rows) != len(names):
            found = f"has {len(rows)} rows" if isinstance(rows, list) else "is not a list"
            message = f"{self.extends or self.name} {found}, but there are {len(names)} stops."
            raise ProblemError(message, self.extends or self.name)
        is_filled = self.default is not None
        rows = self.checked(
            [self.default if x is None and is_filled else x for x in rows], "", names
        )
        for depot in () if self.extends or self.at_depots else depots:
            rows[depot] = self.default
        if all(row == self.default for row in rows):
            return None
        if not all(isinstance(row, int | float) for row in rows):
            return tuple(rows)
        (array := np.array(rows, np.float64)).flags.writeable = False
        return array

    def of_subset(self, value: Any, stops: Sequence[int]) -> Any:
        if self.of == "stop":
            return [value[stop] for stop in stops]
        if self.of == "waypoints":
            return [k for k, stop in enumerate(stops) if stop in value]
        return self.subset(value, np.array(stops, np.intp)) if self.subset else value


def as_lists(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        value = vars(value)
    if isinstance(value, Mapping):
        return {key: as_lists(item) for key, item in value.items()}
    return list(map(as_lists, value)) if isinstance(value, list | tuple) else value


def as_json(value: Any) -> Any:
    """A field's value in lists, mappings and numbers. Infinity is None."""
    if isinstance(value := as_lists(vars(value) if hasattr(value, "model_dump") else value), dict):
        return {key: as_json(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | set | frozenset):
        return list(map(as_json, value if isinstance(value, list) else sorted(value)))
    if isinstance(value, float):
        return None if value == math.inf else int(value) if value.is_integer() else value
    return value


# By a field's name, that field and the variant's class. A problem is made without a registry, so a
# field is known from the moment that its class is defined.
_declared: dict[str, tuple[ProblemField, Any]] = {}


def declare_fields(variant: Any, reserved: Sequence[str]) -> None:
    for field in variant.fields:
        holder = _declared.get(field.name, (None, variant))[1]
        is_built_in = holder.__module__.startswith("antloom.")
        if field.name in reserved or (is_built_in and not issubclass(variant, holder)):
            raise PluginError(f"a problem has '{field.name}' already; give the field another name.")
        if not is_built_in or holder is variant:
            _declared[field.name] = field, variant


@cache
def _load_plugins(third_parties: bool = False) -> None:
    # By name, since the model lies below the plugins' machinery.
    importlib.import_module("antloom.extension.registry").Registry(installed=third_parties)


def declared_fields() -> dict[str, ProblemField]:
    """Those that users may give, of every variant that is built in or has been defined."""
    _load_plugins()
    return {name: field for name, (field, _) in _declared.items() if not field.internal}


def declared_variants() -> list[Any]:
    _load_plugins()
    return list(dict.fromkeys(variant for _, variant in _declared.values()))


def field_named(name: str) -> ProblemField | None:
    if name not in _declared:
        _load_plugins()
    if name not in _declared:
        _load_plugins(third_parties=True)
    return _declared[name][0] if name in _declared else None


def owner_of(name: str) -> Any:
    if field_named(name) is None:
        raise ProblemError(f"No plugin declares the field '{name}'. Load the one that does.", name)
    return _declared[name][1]


def configured(variant: Any, parameters: Mapping[str, Mapping[str, Any]]) -> Any:
    try:
        return variant(**parameters.get(variant.name, {}))
    except ValueError:  # the check explains what is wrong with them
        return variant()


def declared_value(values: Mapping[str, Any], name: str, owner: str) -> Any:
    """For the `__getattr__` of a class that keeps such values."""
    if name in values:
        return values[name]
    if name.startswith("_") or (field := field_named(name)) is None:
        raise AttributeError(f"'{owner}' object has no attribute '{name}'")
    return field.unset
