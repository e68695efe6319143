"""Maps the parameters that `rebuild` had in release 2 to the operators that have them now.

A recipe may still give them. The step then sets the operator's parameter, and keeps the old key up
to date for programs that read it.
"""

import warnings
from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, model_validator

from antloom import Component, RecipeWarning, Size
from antloom.plugins.construct.rebuild.adjustment.tails import ExchangeTails
from antloom.plugins.construct.rebuild.moves.local_moves import LocalMoves
from antloom.plugins.construct.rebuild.penalties.adaptive import AdaptivePenalty
from antloom.plugins.construct.rebuild.penalties.lagrangian import AugmentedLagrangian
from antloom.plugins.construct.rebuild.phases.annealing_runs import AnnealingRuns
from antloom.plugins.construct.rebuild.phases.memetic import Memetic
from antloom.plugins.construct.rebuild.phases.multi_start import MultiStart
from antloom.plugins.construct.rebuild.phases.popmusic import Popmusic
from antloom.plugins.construct.rebuild.settings import Settings

Data = dict[str, Any]


def _old(default: Any, path: str, **limits: Any) -> Any:
    extra: Data = {"deprecated": True, "path": path}
    return Field(default, description=f"Now `{path}`.", json_schema_extra=extra, **limits)


def _gone(**limits: Any) -> Any:
    return Field(
        0,
        description="This parameter has no effect.",
        json_schema_extra={"deprecated": True},
        **limits,
    )


class _WithOldKeys(Settings):
    longest: float = _old(10, "remove.strings.longest", ge=1, le=100)
    split: float = _old(0.5, "remove.strings.split", ge=0, le=1)
    bold: float = _old(0.1, "moves.ruin_recreate.large", ge=0, le=1)
    grow: float = _gone(ge=0, le=1)
    cross: float = _old(0.1, "adjust.exchange_tails.probability", ge=0, le=1)
    neighbours: int = _old(12, "insert.greedy.neighbours", ge=0, le=100)
    radius: float = _old(1.5, "insert.greedy.radius", ge=0, le=10)
    long_arcs: int = _old(8, "focus.long_arcs.rivals", ge=1, le=20)
    blink: float = _old(0.01, "insert.greedy.blink", ge=0, le=0.5)
    guidance: float = _old(0, "insert.greedy.guidance", ge=0, le=0.5)
    hot: float = _old(1.0, "cool.scaled.hot", gt=0, le=10)
    cold: float = _old(0.025, "cool.scaled.cold", gt=0, le=1)
    local_heat: float = _old(1, "cool.scaled.spacing", ge=0, le=2)
    cycle: Size = _old("2500*n", "phases.annealing_runs.length")
    afresh: float = _old(0.7, "phases.annealing_runs.restart", ge=0, le=1)
    breed: float = _old(0, "phases.memetic.share", ge=0, le=0.9)
    population: int = _old(12, "phases.memetic.population", ge=2, le=1000)
    reheat: float = _old(0.5, "phases.memetic.cooling", ge=0, le=1)
    relax: float = _old(0, "penalty.augmented_lagrangian.until", ge=0, le=0.95)
    resume: float = _old(0.7, "phases.annealing_runs.reheat", ge=0, le=1)
    rework: float = _old(0, "phases.popmusic.share", ge=0, le=0.9)
    squeeze: float = _gone(ge=0, le=0.9)
    melts: int = _old(0, "phases.multi_start.count", ge=0, le=100)
    follow: bool = False  # not an old key; declared here to keep its position in resolved recipes
    strict: float = _old(0.6, "penalty.adaptive_penalty.strict", ge=0, le=1)
    feasible: float = _old(0.85, "penalty.adaptive_penalty.feasible", gt=0, lt=1)
    least_penalty: float = _old(4, "penalty.adaptive_penalty.least", ge=0, le=20)

    @classmethod
    def migrate(cls, parameters: Data, inherited: Mapping[str, Any]) -> None:
        given = [key for key in _PLACES if key in parameters]
        for key in given:
            if parameters[key] != inherited.get(key):
                _apply(parameters, key, parameters[key], is_first=key not in inherited)
            elif parameters[key] or key not in _SWITCHES:
                for operator in _operators(parameters, key):  # the recipe may have listed it again
                    operator.setdefault(_PLACES[key][2], parameters[key])
        for strings in _operators(parameters, "longest"):
            if (cross := strings.pop("cross", None)) is not None:  # the operator's value wins
                _apply(parameters, "cross", cross, is_first=False)
        for key in given:
            if (current := _current(parameters, key)) is not None:
                parameters[key] = current
        if parameters.get("cross") and not _operators(parameters, "longest"):
            del parameters["cross"]  # if read again, this key would switch `exchange_tails` off

    @model_validator(mode="before")
    @classmethod
    def _migrate_arguments(cls, values: Data) -> Data:
        """Migrate the old keys of a step that is created in Python and not from a recipe."""
        for key in filter(values.get, _GONE):
            message = f"The mechanism of rebuild's `{key}` has been removed. Leave the key out."
            warnings.warn(message, RecipeWarning, stacklevel=1)
        if not _PLACES.keys() & values.keys():
            return values
        default = cls()
        slots = {slot: values.get(slot, getattr(default, slot)) for slot, *_ in _PLACES.values()}
        parameters = values | {slot: _as_data(value) for slot, value in slots.items()}
        cls.migrate(parameters, {})
        return parameters | {slot: _as_operators(parameters[slot]) for slot in slots}

    @model_validator(mode="after")
    def _read_back(self) -> Self:
        """Set each old key that was not given to the value of the parameter that replaces it."""
        for key in _PLACES.keys() - self.model_fields_set:
            slot, name, parameter = _PLACES[key]
            for operator in value if isinstance(value := getattr(self, slot), tuple) else [value]:
                if operator.name == name and getattr(operator, parameter) is not None:
                    self.__dict__[key] = getattr(operator, parameter)
        return self


WithOldKeys = _WithOldKeys  # the underscore keeps the class from being registered as a component

_EXTRAS: Data = {key: one.json_schema_extra for key, one in WithOldKeys.model_fields.items()}
_PLACES = {key: one["path"].split(".") for key, one in _EXTRAS.items() if one and "path" in one}
_GONE = [key for key, extra in _EXTRAS.items() if extra and key not in _PLACES]
# A nonzero value of one of these keys adds operators to the step's lists, and 0 removes them.
_SWITCHES: dict[str, dict[str, type[Component]]] = {
    "cross": {"adjust": ExchangeTails},
    "breed": {"phases": Memetic},
    "relax": {"penalty": AugmentedLagrangian, "moves": LocalMoves},
    "rework": {"phases": Popmusic},
    "melts": {"phases": MultiStart},
}
_ADDED: list[type[Component]] = [
    AdaptivePenalty,
    AnnealingRuns,
    *(cls for one in _SWITCHES.values() for cls in one.values()),
]
_CLASSES = {cls.name: cls for cls in _ADDED}
# The sort rank of an added operator in its list. Any other operator has rank 0.
_RANKS = {"serve_all": -2, "minimise_fleet": -2, "exchange_tails": -1, "augmented_lagrangian": -1}
_RANKS |= {"multi_start": -1, "local_moves": 1, "memetic": 1, "popmusic": 2}
# An old key can target an operator that `sisr` and `alns` do not list. Their own operator is then
# replaced by the equivalent one given here.
_FORMERLY: dict[str, Data] = {
    "hard_constraints": {"use": "adaptive_penalty", "strict": 1},
    "single_run": {"use": "annealing_runs", "length": 10**15, "load_bound_length": 1},
}


def _apply(parameters: Data, key: str, value: Any, *, is_first: bool) -> None:
    (slot, name, parameter), current = _PLACES[key], _current(parameters, key)
    if key == "cross" and not _operators(parameters, "longest"):
        value = 0  # `cross` applies only together with `strings`
    if key == "rework" and not (
        current or all(_current(parameters, k) for k in ("relax", "breed"))
    ):
        value = 0
    # A resolved recipe has both the step's default and the operator's own value. The latter wins.
    is_default = is_first and value == WithOldKeys.model_fields[key].default
    if value == current or (
        key in ("longest", "split", "blink") and is_default and current is not None
    ):
        return
    if key in _SWITCHES and not (value and current):
        _switch(parameters, key, is_on=bool(value))
    for operator in parameters[slot] if isinstance(parameters[slot], list) else ():
        if _FORMERLY.get(operator["use"], {}).get("use") == name:
            operator.update(_FORMERLY[operator["use"]])
            operator.pop("class", None)
    for operator in _operators(parameters, key):
        operator[parameter] = value


def _switch(parameters: Data, key: str, *, is_on: bool) -> None:
    for slot, cls in _SWITCHES[key].items():
        listed = [one for one in parameters[slot] if one["use"] != cls.name]
        place = sum(_RANKS.get(one["use"], 0) < _RANKS[cls.name] for one in listed)
        parameters[slot] = [*listed[:place], *[{"use": cls.name}] * is_on, *listed[place:]]
    if key in ("breed", "relax") and not is_on:
        _switch(parameters, "rework", is_on=False)
    for operator in _operators(parameters, "cycle") if key == "relax" else ():
        operator["load_bound_length"] = AnnealingRuns().load_bound_length if is_on else 1


def _operators(parameters: Data, key: str) -> list[Data]:
    """Return the listed operators that have the parameter which replaces this old key."""
    slot, name, _ = _PLACES[key]
    listed = value if isinstance(value := parameters[slot], list) else [value]
    return [one for one in listed if one["use"] == name]


def _current(parameters: Data, key: str) -> Any:
    """Return the value of the parameter that replaces this old key, or None if it is not set.

    A key in `_SWITCHES` gives 0 if its operator is not listed, and the default if it is not set.
    """
    _, name, parameter = _PLACES[key]
    if not (operators := _operators(parameters, key)):
        return 0 if key in _SWITCHES else None
    default = _CLASSES[name].model_fields[parameter].default if key in _SWITCHES else None
    return operators[0].get(parameter, default)


def _as_data(value: Any) -> Any:
    if not isinstance(value, Component):
        return list(map(_as_data, value))
    given = {key: getattr(value, key) for key in value.model_fields_set}
    return {"use": value.name, "class": type(value), **given}


def _as_operators(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_as_operators, value))
    cls = value.get("class") or _CLASSES[value["use"]]
    return cls(**{key: item for key, item in value.items() if key not in ("use", "class")})
