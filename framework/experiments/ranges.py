"""The ranges that components declare for their parameters, as Optuna's distributions."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, get_args, get_origin

from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from pydantic.fields import FieldInfo

from antloom.errors import InputError, suggestion
from antloom.experiments.parts import full_path
from antloom.extension.parameters import old_keys
from antloom.recipe import Recipe

# A range that spans more than this factor is searched on a logarithmic scale.
_WIDEST_LINEAR = 100
# How far inside an open end the search stays, as a share of the range.
_MARGIN = 1e-3

Ranges = Mapping[str, Sequence[float] | None]


def distributions(recipe: Recipe, wanted: Ranges | None) -> dict[str, BaseDistribution]:
    """For these paths, each a parameter or a whole part; by default for the whole recipe."""
    fields = dict(_fields(recipe))
    declared = {path: one for path, field in fields.items() if (one := _declared(field))}
    # An old key is tuned only by name, or it would compete with the parameter that replaced it.
    old = {f"{at}.{key}" for at, one in recipe.components().items() for key in old_keys(type(one))}
    listed = {path: one for path, one in declared.items() if path not in old}
    if not wanted:
        if not listed:
            raise InputError(f"No parameter of '{recipe.name}' declares a range; give a grid.")
        return listed
    found: dict[str, BaseDistribution] = {}
    for path, bounds in wanted.items():
        full = full_path(recipe, path)
        if bounds is not None:
            found[full] = _given(recipe, path, fields.get(full), bounds)
        elif full in declared:
            found = {full: declared[full]} | found
        elif within := {p: one for p, one in listed.items() if f"{p}.".startswith(f"{full}.")}:
            found = within | found
        elif full in fields:
            raise InputError(f"{path} declares no range; give one, as in {path}=1..10.")
        else:
            advice = suggestion(path, [known.replace("steps.", "") for known in listed])
            raise InputError(f"{path} is no parameter with a range. {advice}")
    return found


def admits(distribution: BaseDistribution, value: Any) -> bool:
    if isinstance(distribution, FloatDistribution | IntDistribution):
        return type(value) in (int, float) and distribution.low <= value <= distribution.high
    return isinstance(distribution, CategoricalDistribution) and value in distribution.choices


def _fields(recipe: Recipe) -> Iterator[tuple[str, FieldInfo]]:
    for path, component in recipe.components().items():
        for name, field in type(component).model_fields.items():
            yield f"{path}.{name}", field


def _declared(field: FieldInfo) -> BaseDistribution | None:
    kind = field.annotation
    if kind == (float | None) and field.default is not None:
        kind = float
    if kind is bool or get_origin(kind) is Literal:
        return CategoricalDistribution(get_args(kind) or (False, True))
    ends = {
        end: getattr(rule, end)
        for rule in field.metadata
        for end in ("ge", "gt", "le", "lt")
        if getattr(rule, end, None) is not None
    }
    low, high = ends.get("ge", ends.get("gt")), ends.get("le", ends.get("lt"))
    if kind not in (int, float) or low is None or high is None:
        return None
    margin = 1 if kind is int else _MARGIN * (high - low)
    return _between(low + margin * ("gt" in ends), high - margin * ("lt" in ends), kind is int)


def _given(recipe: Recipe, path: str, field: FieldInfo | None, bounds: Any) -> BaseDistribution:
    ends = list(bounds) if isinstance(bounds, list | tuple) else []
    is_numbers = len(ends) == 2 and all(type(x) in (int, float) and math.isfinite(x) for x in ends)
    if not (is_numbers and ends[0] < ends[1]):
        raise InputError(f"{path}: a range is a lower and a higher number, not {bounds!r}.")
    for end in ends:
        Recipe.load(recipe, overrides={path: end})
    is_real = (field is not None and field.annotation is float) or float in map(type, ends)
    is_real = (is_real or path.endswith("probability")) and not (field and field.annotation is int)
    return _between(ends[0], ends[1], not is_real)


def _between(low: float, high: float, whole: bool) -> BaseDistribution:
    log = low > 0 and high / low > _WIDEST_LINEAR
    return IntDistribution(int(low), int(high), log) if whole else FloatDistribution(low, high, log)
