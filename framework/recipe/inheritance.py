"""Lays a recipe over the one it extends, and overrides over both."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from antloom.errors import RecipeError, suggestion
from antloom.extension.component import STEP_OPTIONS
from antloom.extension.operators import slots_of
from antloom.extension.parameters import old_keys
from antloom.extension.registry import Registry
from antloom.hookspecs import RULE_HOOKS, STEP_HOOKS
from antloom.recipe.document import Section, is_off, located, read_document
from antloom.recipe.operator_merging import merge_parameter, migrated

FORMAT_VERSION = 1
# Every recipe that extends no other extends this one.
BASE = "_base"
KEYS = (
    "format",
    "description",
    "extends",
    *RULE_HOOKS,
    "trails",
    "start",
    "repair",
    "steps",
    "stop",
)
MAX_CHAIN = 20
MAX_RECIPES = 200

Source = str | os.PathLike[str] | Mapping[str, Any]


class _Patch(Section):
    """A section on an override's path. It changes one key, and never replaces the rest."""


class Resolver:
    """Flattens `extends`. In the result a part is a section whose `use` names its component."""

    def __init__(self, registry: Registry) -> None:
        self.registry = registry
        self.chain: list[Path] = []
        self.recipes_read = 0

    def resolve(self, source: Any, origin: str) -> Section:
        self.recipes_read += 1
        if len(self.chain) > MAX_CHAIN or self.recipes_read > MAX_RECIPES:
            limits = f"{MAX_RECIPES} recipes, {MAX_CHAIN} deep"
            raise RecipeError(f"{origin}: it draws on too many others; the limit is {limits}.")
        if isinstance(source, Mapping):
            return self._extended(located(source, origin), is_base=False)
        path = self._find(source, origin)
        if path.resolve() in (known := [link.resolve() for link in self.chain]):
            cycle = [link.stem for link in self.chain[known.index(path.resolve()) :]]
            raise RecipeError(f"{origin}: a cycle of recipes: {' -> '.join([*cycle, path.stem])}.")
        self.chain.append(path)
        resolved = self._extended(read_document(path), is_base=source == BASE)
        self.chain.pop()
        return resolved

    def override(self, recipe: Section, path: str, value: Any) -> Section:
        origin = "an override"
        for name in self.registry.of_hook("feasibility"):
            if path.startswith(f"{name}.") and name not in (recipe.get("steps") or ()):
                raise RecipeError(
                    f"{path}: '{name}' belongs to the problem, not to the recipe. Give "
                    f"--parameter {path}=..., or the `parameters` of the problem."
                )
        keys = path_keys(recipe, path)
        patch = located(value, origin)
        for key in reversed(keys):
            inner, patch = patch, _Patch()
            patch.put(key, inner, origin)
        return self._merge_recipe(recipe, patch)

    def _find(self, source: Any, origin: str) -> Path:
        where = f"{origin}: " if origin else ""
        if not isinstance(source, str | os.PathLike):
            raise RecipeError(f"{where}{source!r} is not a recipe's name or file.")
        if isinstance(source, str) and (registered := self.registry.index.recipe_file(source)):
            return registered
        path = self.chain[-1].parent / source if self.chain else Path(source)
        if os.path.exists(path) and not os.path.isdir(path):  # noqa: PTH110, PTH112 (never raise)
            return path
        if path.suffix in (".yaml", ".yml"):
            raise RecipeError(f"{where}There is no recipe file {path}.")
        advice = self.registry.index.advice(source, self.registry.recipe_names)
        if os.path.isfile(f"{path}.yaml"):  # noqa: PTH113
            advice = f"Did you mean the file '{source}.yaml'?"
        raise RecipeError(f"{where}There is no recipe '{source}'. {advice}")

    def _extended(self, own: Section, *, is_base: bool) -> Section:
        if own.get("format", FORMAT_VERSION) != FORMAT_VERSION:
            message = f"format {own['format']!r} is unknown to this antloom, which reads"
            raise RecipeError(f"{own.origins['format']}: {message} format {FORMAT_VERSION}.")
        parent = Section()
        if not is_base:
            parent = self.resolve(own.get("extends", BASE), own.origins.get("extends", ""))
            parent.pop("description", None)
        return self._merge_recipe(parent, own.only(key for key in own if key != "extends"))

    def _merge_recipe(self, parent: Section, child: Section) -> Section:
        merged = parent.only(parent)
        for key, value in child.items():
            origin, inherited = child.origins[key], parent.get(key)
            if key not in KEYS or key == "extends":
                advice = suggestion(key, set(KEYS) - {key})
                if key in (parent.get("steps") or ()):
                    advice = "It is a step: put it under 'steps'."
                raise RecipeError(f"{origin}: '{key}' is not a key of a recipe. {advice}")
            if key == "steps":
                value = self._merge_steps(inherited or Section(), value, origin)
            elif key in ("start", "repair"):
                value = self._merge_step(inherited, value, origin, key)
            elif key in RULE_HOOKS:
                value = _merge_rule(inherited, value, origin, key)
            elif key == "trails" and not isinstance(value, Section):
                value = _overlay(inherited, _switch(value, origin, key))
            elif key == "trails" or isinstance(value, _Patch):
                value = _overlay(inherited, value)
            merged.put(key, value, origin)
        return merged

    def _merge_steps(self, parent: Section, child: Any, origin: str) -> Section:
        if not isinstance(child, Section):
            raise RecipeError(f"{origin}: steps must be lines such as 'ants: {{construct: ants}}'.")
        merged = parent.only(parent)
        for name, value in child.items():
            origin, path = child.origins[name], f"steps.{name}"
            if not name or "." in name:
                raise RecipeError(f"{origin}: a step's name cannot be empty or hold a dot.")
            step = self._merge_step(parent.get(name), value, origin, path)
            if "use" not in step:
                known = f" It is not an existing step. {suggestion(name, parent)}" if parent else ""
                hooks = ", ".join(STEP_HOOKS)
                raise RecipeError(f"{origin}: {path} names no component with {hooks}.{known}")
            merged.put(name, step, origin)
            merged = _placed(merged, name)
        return merged

    def _merge_step(self, parent: Section | None, value: Any, origin: str, path: str) -> Section:
        if isinstance(value, str) and value not in ("on", "off"):
            value = located({"use": value}, origin)
        elif not isinstance(value, Section):
            value = _switch(value, origin, path)
        if "from" in value:
            parent = self._borrowed(value)
            value = value.only(key for key in value if key != "from")
        named = [key for key in ("use", *STEP_HOOKS) if key in value]
        if len(named) > 1:
            raise RecipeError(f"{origin}: {path} has both {' and '.join(named)}; make two steps.")

        merged = parent.only(parent) if parent else Section()
        if named:
            if value[named[0]] != merged.get("use"):  # the old component's parameters go with it
                merged = merged.only(key for key in (*STEP_OPTIONS, "colony") if key != "enabled")
            merged.put("use", value[named[0]], value.origins[named[0]])
            merged.put("hook", named[0], origin)
        cls = self._class_of(merged)
        if parent and cls and (former := self._class_of(parent)) and former.name == cls.name:
            merged = merged.only(
                k for k in merged if k in cls.model_fields or k not in former.model_fields
            )
        inherited = merged.only(merged)
        for key, item in value.items():
            place = value.origins[key]
            if key in RULE_HOOKS:
                item = _merge_rule(merged.get(key), item, place, f"{path}.{key}")
            elif cls is not None and key in slots_of(cls):
                item = self._with_borrowed(item, slots_of(cls)[key].spec.name, place)
                item = merge_parameter(self.registry, cls, merged, key, item, place)
            elif key == "recipe":
                item = self._merge_inner_recipe(merged.get(key), item, place)
            elif isinstance(item, _Patch):
                item = _overlay(merged.get(key), item)
            if key not in named:
                merged.put(key, item, place)
        return migrated(cls, merged, inherited, origin) if cls and old_keys(cls) else merged

    def _class_of(self, step: Section) -> Any:
        name, known = step.get("use"), self.registry.components
        return (
            known.get(f"{step.get('hook')}:{name}") or known.get(name)
            if isinstance(name, str)
            else None
        )

    def _borrowed(self, value: Section) -> Section:
        """The step that `from: RECIPE.STEP` names. It is on, even if it is off there."""
        origin, wanted = value.origins["from"], value["from"]
        source, _, name = str(wanted).rpartition(".")
        if not source:
            raise RecipeError(f"{origin}: from is {wanted!r}; write RECIPE.STEP, as in acs.ants.")
        recipe = self.resolve(source, origin)
        steps = {
            "start": recipe["start"],
            "repair": recipe["repair"],
            **(recipe.get("steps") or {}),
        }
        if name not in steps:
            raise RecipeError(
                f"{origin}: '{source}' has no step '{name}'. {suggestion(name, steps)}"
            )
        step: Section = steps[name].only(key for key in steps[name] if key != "enabled")
        return step

    def _with_borrowed(self, operators: Any, hook: str, origin: str) -> Any:
        """A step that becomes an operator keeps only its component and its parameters."""
        if isinstance(operators, list):
            return [self._with_borrowed(located(one, origin), hook, origin) for one in operators]
        if not (hook in STEP_HOOKS and isinstance(operators, Section) and "from" in operators):
            return operators
        step = self._merge_step(None, operators, origin, "from")
        cls = self.registry.of_hook(hook).get(step["use"])
        kept = {"use", *(cls.model_fields if cls else step), *operators} - {"hook", "from"}
        return step.only(key for key in step if key in kept)

    def _merge_inner_recipe(self, parent: Section | None, value: Any, origin: str) -> Section:
        if parent and isinstance(value, Section) and "extends" not in value:
            return self._merge_recipe(parent, value)
        return self.resolve(value, origin)


def path_keys(recipe: Section, path: str) -> list[str]:
    """Put back each 'steps' that a path leaves out."""
    keys: list[str] = []
    inner: Any = recipe
    for key in path.split("."):
        steps = inner.get("steps") if isinstance(inner, Section) else None
        if steps and key not in KEYS:
            if key not in steps:
                advice = suggestion(key, [*steps, *KEYS])
                raise RecipeError(f"{path}: the recipe has no part '{key}'. {advice}")
            keys.append("steps")
            inner = steps
        keys.append(key)
        inner = inner.get(key) if isinstance(inner, Section) else None
    return keys


def _merge_rule(parent: Any, value: Any, origin: str, path: str) -> Section | None:
    if is_off(value):
        return None
    if isinstance(value, str):
        value = located({"use": value}, origin)
    if not isinstance(value, Section):
        raise RecipeError(f"{origin}: {path} is {value!r}; name a component, or write 'off'.")
    if "use" not in value and not parent:
        raise RecipeError(f"{origin}: {path} needs 'use', to name its component.")
    is_same = parent and value.get("use", parent["use"]) == parent["use"]
    return _overlay(parent if is_same else None, value)


def _switch(value: Any, origin: str, path: str) -> Section:
    if not (is_off(value) or value is True or value == "on"):
        raise RecipeError(f"{origin}: {path} is {value!r}; write on, off, or 'key: value' pairs.")
    section: Section = located({"enabled": not is_off(value)}, origin)
    return section


def _overlay(parent: Any, child: Section) -> Section:
    merged = parent.only(parent) if isinstance(parent, Section) else Section()
    for key, value in child.items():
        merged.put(key, value, child.origins[key])
    return merged


def _placed(steps: Section, name: str) -> Section:
    """Move a step to where its `before` or `after` says."""
    step = steps[name]
    for offset, key in enumerate(("before", "after")):
        if key in step:
            order = [other for other in steps if other != name]
            if (anchor := step.pop(key)) not in order:
                message = f"steps.{name}.{key}: there is no other step {anchor!r} so far."
                raise RecipeError(f"{step.origins[key]}: {message} {suggestion(anchor, order)}")
            order.insert(order.index(anchor) + offset, name)
            steps = steps.only(order)
    return steps
