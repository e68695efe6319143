"""Lays a recipe's choice of operators, or a change to one of them, over the inherited ones."""

import copy
from typing import Any

from antloom.errors import RecipeError, suggestion
from antloom.extension.operators import Slot, labels, slots_of, written
from antloom.extension.parameters import old_keys
from antloom.extension.registry import Registry
from antloom.hookspecs import STEP_HOOKS
from antloom.recipe.document import Section, is_off, located


def merge_parameter(
    registry: Registry, cls: Any, part: Section, key: str, value: Any, origin: str
) -> Any:
    """The new value of an operator parameter: a section or None; a list if it takes several."""
    slot = slots_of(cls)[key]
    inherited = _operators_of(cls, part, key, origin)
    if not slot.several:
        inherited = [inherited] if inherited else []
    merged = _Merger(registry, slot, key, origin).merge(inherited, value)
    return merged if slot.several else next(iter(merged), None)


def migrated(cls: Any, part: Section, inherited: Section, origin: str) -> Section:
    """The step, after its component has translated the old keys that this recipe gives it."""
    spelt_out = {key: _operators_of(cls, part, key, origin) for key in slots_of(cls)}
    parameters = copy.deepcopy({**part, **spelt_out})
    cls.migrate(parameters, inherited)
    merged = part.only(parameters)
    for key, value in parameters.items():
        if value != spelt_out.get(key, part.get(key)):
            merged.put(key, _relocated(value, origin), part.origins.get(key, origin))
    return merged


def _operators_of(cls: Any, part: Section, key: str, origin: str) -> Any:
    if key in part:
        return part[key]
    return _relocated(written(cls.model_fields[key].default_factory()), origin)


def _relocated(value: Any, origin: str) -> Any:
    """As `located`, but also within lists, and for keys that were added to a section."""
    if isinstance(value, list):
        return [_relocated(one, origin) for one in value]
    if not isinstance(value, dict):
        return value
    section, origins = Section(), getattr(value, "origins", {})
    for key, item in value.items():
        section.put(key, _relocated(item, origin), origins.get(key, origin))
    return section


class _Merger:
    def __init__(self, registry: Registry, slot: Slot, key: str, origin: str) -> None:
        self.registry, self.slot, self.key, self.origin = registry, slot, key, origin
        self.hook = slot.spec.name

    def merge(self, inherited: list[Section], value: Any) -> list[Section]:
        several, is_list = self.slot.several, isinstance(value, list | tuple)
        if self.slot.optional and (is_off(value) or (is_list and not value)):
            return []
        if is_list:
            if not value or (len(value) > 1 and not several):
                raise self._fault(f"name {'one or more' if several else 'one'} of its components.")
            return [self._changed(Section(), self._named(one)) for one in value]
        value = located(value, self.origin)
        if inherited and isinstance(value, Section) and "use" not in value:
            return self._edited(inherited, value)
        value = self._named(value)
        same = next((one for one in inherited if one["use"] == value["use"]), Section())
        return [self._changed(same, value)]

    def _edited(self, inherited: list[Section], changes: Section) -> list[Section]:
        """In a list, a key is the name of one of them, unless there is only one."""
        by_label = dict(zip(labels([str(one["use"]) for one in inherited]), inherited, strict=True))
        for key in changes:
            label, change = _descend(key, changes[key], list(by_label))
            is_listed = self.slot.several and label in by_label
            if is_listed and is_off(change):
                del by_label[label]
                if not (by_label or self.slot.optional):
                    raise self._fault(f"'{label}' is its only component, so it cannot be off.")
            elif is_listed and isinstance(change, Section):
                is_swap = change.get("use", by_label[label]["use"]) != by_label[label]["use"]
                by_label[label] = self._changed(Section() if is_swap else by_label[label], change)
            elif is_listed and (change is True or change == "on"):
                continue
            elif is_listed:
                by_label[label] = self._named(change)
            elif len(by_label) == 1:
                [(label, only)] = by_label.items()
                by_label[label] = self._changed(only, changes.only([key]))
            else:
                example = f"{self.key}.{next(iter(by_label), 'NAME')}.{key}"
                advice = suggestion(key, by_label)
                raise self._fault(
                    f"it has several components; say which, as in {example}. {advice}"
                )
        return list(by_label.values())

    def _changed(self, inherited: Section, changes: Section) -> Section:
        merged = inherited.only(inherited)
        name = changes.get("use", merged.get("use"))
        cls = self.registry.of_hook(self.hook).get(name) if isinstance(name, str) else None
        for key, value in changes.items():
            if cls is not None and key in slots_of(cls):
                value = merge_parameter(self.registry, cls, merged, key, value, self.origin)
            merged.put(key, value, changes.origins[key])
        is_step = cls is not None and self.hook in STEP_HOOKS and old_keys(cls)
        return migrated(cls, merged, inherited, self.origin) if is_step else merged

    def _named(self, value: Any) -> Section:
        value = located(value, self.origin)
        if isinstance(value, str) and not is_off(value):
            value = located({"use": value}, self.origin)
        if not (isinstance(value, Section) and "use" in value):
            choices = ", ".join(sorted(self.registry.of_hook(self.hook)))
            raise self._fault(f"{value!r:.60} names no component. Choose from: {choices}.")
        return value

    def _fault(self, message: str) -> RecipeError:
        return RecipeError(f"{self.origin}: {self.key}: {message}")


def _descend(key: str, value: Any, names: list[str]) -> tuple[str, Any]:
    """An override's path cuts a name such as `mylab.sector` at its dot."""
    while any(name.startswith(f"{key}.") for name in names) and key not in names:
        if not (isinstance(value, Section) and len(value) == 1):
            break
        [(more, value)] = value.items()
        key = f"{key}.{more}"
    return key, value
