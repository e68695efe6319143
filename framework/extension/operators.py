"""Components as parameters of other components."""

import copy
import dataclasses
from collections import Counter
from collections.abc import Sequence
from typing import Any

from pydantic import Field

from antloom import hookspecs
from antloom.errors import PluginError
from antloom.extension.component import Component, rules_of
from antloom.extension.parameters import old_keys
from antloom.extension.specs import HookSpec
from antloom.hookspecs import STEP_HOOKS


@dataclasses.dataclass(frozen=True)
class Slot:
    """A parameter that takes components of one hook."""

    spec: HookSpec
    several: bool
    optional: bool


_STEP_SPECS = {hook: HookSpec(getattr(hookspecs, hook), None, {}) for hook in STEP_HOOKS}


def operator(
    hook: HookSpec | str,
    default: Component | tuple[Component, ...],
    description: str,
    *,
    optional: bool = False,
) -> Any:
    """Declare a parameter whose value is another component, called an operator.

    `hook` is the hook that the operator must implement: either one declared with `hookspec`, or the
    name of a step hook, such as "improve". If `default` is a tuple, the parameter takes several
    operators. If `optional` is true, a recipe may switch the parameter off. Its value is then None,
    or an empty tuple.
    """
    hook = _STEP_SPECS.get(hook, hook) if isinstance(hook, str) else hook
    defaults = default if isinstance(default, tuple) else (default,)
    if not (isinstance(hook, HookSpec) and all(isinstance(one, Component) for one in defaults)):
        raise PluginError(
            "operator() takes a @hookspec or a step's hook, and instances of its components."
        )
    # Each use gets a copy, because a search finds an operator's path by its identity.
    field: Any = Field(default_factory=lambda: copy.deepcopy(default), description=description)
    field.metadata.append(Slot(hook, isinstance(default, tuple), optional))
    return field


def slots_of(cls: type) -> dict[str, Slot]:
    fields = getattr(cls, "model_fields", {}).items()
    return {key: one for key, field in fields for one in field.metadata if isinstance(one, Slot)}


def labels(names: Sequence[str]) -> list[str]:
    """What paths call the operators of a list: their names, with _2 and so on for repeats."""
    seen: Counter[str] = Counter()
    found = []
    for name in names:
        seen[name] += 1
        found.append(name if seen[name] == 1 else f"{name}_{seen[name]}")
    return found


def operators_within(component: Component, path: str) -> dict[str, Component]:
    """Its operators, and theirs, by path."""
    found: dict[str, Component] = {}
    for key, slot in slots_of(type(component)).items():
        value = getattr(component, key)
        own = {} if value is None else {f"{path}.{key}": value}
        if slot.several:
            listed = labels([one.name for one in value])
            own = {f"{path}.{key}.{label}": one for label, one in zip(listed, value, strict=True)}
        for place, one in own.items():
            found |= {place: one, **operators_within(one, place)}
    return found


def rules_within(component: Component) -> list[str]:
    """The rules that a step asks for, and those that the steps among its operators do."""
    users = (component, *operators_within(component, "").values())
    return list(dict.fromkeys(rule for one in users for rule in rules_of(one)))


def parameters_of(component: Component) -> dict[str, Any]:
    """As a recipe would spell them out."""
    slots = slots_of(type(component))
    hidden = old_keys(type(component)) - component.model_fields_set
    plain = component.model_dump(mode="json", exclude={*slots, *hidden})
    return plain | {key: written(getattr(component, key)) for key in slots}


def written(value: Component | tuple[Component, ...] | None) -> Any:
    if value is None:
        return False
    if isinstance(value, tuple):
        return list(map(written, value))
    return {"use": value.name, **parameters_of(value)}
