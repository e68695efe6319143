"""Turns a flattened recipe into components, and refuses one that cannot work."""

from collections.abc import Sequence
from typing import Any, TypeVar, get_args

import numpy as np
from pydantic import BaseModel, TypeAdapter, ValidationError

from antloom.errors import RecipeError, suggestion
from antloom.extension.component import ARRAY_ADVICE, STEP_OPTIONS, Component, rules_of
from antloom.extension.operators import Slot, labels, rules_within, slots_of
from antloom.extension.parameters import off_values, old_keys
from antloom.extension.registry import Registry
from antloom.hookspecs import RULE_HOOKS, STEP_HOOKS
from antloom.recipe.algorithm import Algorithm, Step
from antloom.recipe.document import Section, is_off, located
from antloom.recipe.expressions import Size
from antloom.recipe.settings import PartSettings, Stop, TrailSettings, When

Model = TypeVar("Model", bound=BaseModel)

SELECTIONS = ("all", "best", "iteration_best")
OPTIONS_OF_HOOK = {
    "improve": ("apply_to",),
    "decompose": ("apply_to", "recipe", *PartSettings.model_fields),
}
_SIZE: TypeAdapter[int | str] = TypeAdapter(Size)


def validate(tree: Section, name: str, registry: Registry, prefix: str = "") -> Algorithm:
    """`prefix` is the path of an inner recipe, for messages."""
    return _Validator(name, registry, prefix).recipe(tree)


class _Validator:
    def __init__(self, name: str, registry: Registry, prefix: str) -> None:
        self.name, self.registry, self.prefix = name, registry, prefix

    def recipe(self, tree: Section) -> Algorithm:
        steps = tree.get("steps") or Section()
        recipe = Algorithm(
            name=self.name,
            description=str(tree.get("description") or ""),
            rules={hook: self._rule(tree.get(hook), hook, hook) for hook in RULE_HOOKS},
            trails=self._settings(TrailSettings, tree, "trails", "trails"),
            start=self._step(tree["start"], "start", ["construct"]),
            repair=self._step(tree["repair"], "repair", ["improve"]),
            steps=tuple(self._step(steps[key], f"steps.{key}", STEP_HOOKS) for key in steps),
            stop=self._settings(Stop, tree, "stop", "stop"),
            registry=self.registry,
        )
        self._check_flow(recipe, tree)
        return recipe

    def _error(self, origin: str, path: str, message: str) -> RecipeError:
        return RecipeError(f"{origin}: {self.prefix}{path}: {message}")

    def _step(self, section: Section, path: str, hooks: Sequence[str]) -> Step:
        written_hook = section["hook"]
        if written_hook != "use" and written_hook not in hooks:
            raise self._error(section.origins["use"], path, f"it must be a {hooks[0]} step.")
        cls = self._class(section, path, hooks if written_hook == "use" else [written_hook])
        options = ["enabled", "when", *OPTIONS_OF_HOOK.get(cls.hook, ()), *rules_offered(cls)]
        if path.startswith("steps.") and "colony" not in cls.model_fields:
            options.append("colony")
        for key in (*STEP_OPTIONS, *RULE_HOOKS):
            if key in section and key not in options:
                message = f"it has no effect on the {cls.hook} component '{cls.name}'; remove it."
                raise self._error(section.origins[key], f"{path}.{key}", message)

        parameters = section.only(key for key in section if key not in (*options, "use", "hook"))
        if not isinstance(enabled := section.get("enabled", True), bool):
            raise self._error(section.origins["enabled"], f"{path}.enabled", "write on or off.")
        parts = section.only(PartSettings.model_fields)
        return Step(
            path=path,
            component=self._model(cls, parameters, path, section.origins["use"], options),
            enabled=enabled,
            colony=self._colony(section, path) if "colony" in options else "",
            when=self._settings(When, section, "when", f"{path}.when"),
            apply_to=self._selection(section, path, cls.hook) if "apply_to" in options else None,
            rules={
                hook: self._rule(section[hook], hook, f"{path}.{hook}")
                for hook in RULE_HOOKS
                if hook in section
            },
            recipe=self._inner_recipe(section, path) if "recipe" in options else None,
            parts=self._model(PartSettings, parts, path, section.origins["use"]),
        )

    def _colony(self, section: Section, path: str) -> str:
        if is_off(name := section.get("colony")):
            return ""
        if not isinstance(name, str):
            raise self._error(section.origins["colony"], f"{path}.colony", "give it a name.")
        return name

    def _inner_recipe(self, section: Section, path: str) -> Algorithm:
        if "recipe" not in section:
            raise self._error(section.origins["use"], path, "give the 'recipe' for its parts.")
        inner = validate(
            section["recipe"], self.name, self.registry, f"{self.prefix}{path}.recipe."
        )
        if not inner.stop.always_ends:
            message = "it would never end; give seconds, iterations or stalled."
            raise self._error(section.origins["recipe"], f"{path}.recipe.stop", message)
        return inner

    def _selection(self, section: Section, path: str, hook: str) -> int | str:
        value = section.get("apply_to", "all" if hook == "improve" else "best")
        try:
            return str(value) if value in SELECTIONS else _SIZE.validate_python(value)
        except ValidationError:
            message = f"{value!r} is not a number of ants. {suggestion(value, SELECTIONS)}"
            raise self._error(section.origins["apply_to"], f"{path}.apply_to", message) from None

    def _rule(self, section: Section | None, hook: str, path: str) -> Component | None:
        if section is None:
            return None
        parameters = section.only(key for key in section if key != "use")
        cls = self._class(section, path, [hook])
        return self._model(cls, parameters, path, section.origins["use"])

    def _operators(self, value: Any, slot: Slot, path: str) -> Any:
        if not slot.several:
            return self._rule(value, slot.spec.name, path)
        listed = zip(value, labels([str(one["use"]) for one in value]), strict=True)
        return tuple(self._rule(one, slot.spec.name, f"{path}.{label}") for one, label in listed)

    def _listed(self, array: Any, note: Any, where: tuple[str, str]) -> Any:
        """A short row of numbers suits a list. Anything larger would be indexed by stop."""
        if array.ndim != 1 or note is Any:
            raise self._error(*where, f"it is given an array. {ARRAY_ADVICE}")
        return array.tolist()

    def _class(self, section: Section, path: str, hooks: Sequence[str]) -> type[Component]:
        name = section["use"]
        components = {
            cls.name: cls
            for hook in reversed(hooks)
            for cls in self.registry.of_hook(hook).values()
        }
        if isinstance(name, str) and name in components:
            return components[name]
        cls = next((cls for cls in self.registry.components.values() if cls.name == name), None)
        fault = f"there is no {hooks[0] if len(hooks) == 1 else 'step'} component {name!r}"
        if cls is not None:
            fault += f"; that one implements {cls.hook}"
        advice = self.registry.index.advice(name, components)
        raise self._error(section.origins["use"], path, f"{fault}. {advice}")

    def _settings(self, cls: type[Model], parent: Section, key: str, path: str) -> Model:
        value, origin = parent.get(key), parent.origins.get(key, "")
        section = located({}, origin) if is_off(value) else value
        if not isinstance(section, Section):
            keys = ", ".join(cls.model_fields)
            raise self._error(origin, path, f"{value!r} must be 'key: value' pairs of {keys}.")
        return self._model(cls, section, path, origin)

    def _model(
        self, cls: type[Model], section: Section, path: str, origin: str, others: Sequence[str] = ()
    ) -> Model:
        values = {}
        for key, value in section.items():
            where = (section.origins[key], f"{path}.{key}")
            if key not in cls.model_fields:
                owner = f"'{cls.name}'" if issubclass(cls, Component) else path
                listed = (one for one in cls.model_fields if one not in old_keys(cls))
                advice = suggestion(key, [*listed, *others])
                if key.isdigit():
                    advice = "Write decimals with a point."
                raise self._error(*where, f"{owner} has no parameter '{key}'. {advice}")
            if slot := slots_of(cls).get(key):
                values[key] = self._operators(value, slot, f"{path}.{key}")
                continue
            if isinstance(value, np.ndarray) and not cls.model_config.get(
                "arbitrary_types_allowed"
            ):
                value = self._listed(value, cls.model_fields[key].annotation, where)
            kinds = get_args(note := cls.model_fields[key].annotation) or (note,)
            if is_off(value) and value is not None and key in off_values(cls):
                value = off_values(cls)[key]
            elif bool not in kinds and is_off(value) and type(None) in kinds:
                value = None
            elif bool not in kinds and isinstance(value, bool):  # pydantic would take it for 0 or 1
                raise self._error(*where, "it cannot be switched on or off; give it a value.")
            values[key] = value
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            fault = error.errors()[0]
        key = str(fault["loc"][0]) if fault["loc"] else ""
        rule = fault["msg"].removeprefix("Value error, ").replace("Input should", "it must")
        given = f"{section[key]!r} is not allowed: " if key in section else ""
        raise self._error(section.origins.get(key, origin), f"{path}.{key}", f"{given}{rule}.")

    def _check_flow(self, recipe: Algorithm, tree: Section) -> None:
        steps = [step for step in recipe.steps if recipe.runs(step)]
        origin = tree.origins.get("steps", self.name)
        if not any(step.component.hook in ("construct", "improve", "decompose") for step in steps):
            message = "nothing constructs a solution; add a step such as {construct: ants}."
            raise self._error(origin, "steps", message)

        with_ants: set[str] = set()
        names = [step.name for step in recipe.steps]
        for step in steps:
            origin = tree["steps"].origins[step.name]
            if step.component.hook == "construct":
                with_ants.add(step.colony)
            has_ants = step.colony in with_ants
            if step.apply_to not in (None, "best") and not has_ants:
                message = (
                    "nothing constructs solutions before it; add such a step, or apply_to: best."
                )
                raise self._error(origin, step.path, message)
            if step.apply_to == "best" and not (with_ants or recipe.start.enabled):
                raise self._error(origin, step.path, "nothing constructs a solution before it.")
            earlier = names[: names.index(step.name)]
            if step.when.unless not in (None, *earlier):
                advice = suggestion(step.when.unless, earlier)
                message = f"'{step.when.unless}' is not an earlier step. {advice}"
                raise self._error(origin, f"{step.path}.when.unless", message)
        if not (recipe.start.enabled or _always_constructs(steps)):
            message = "without 'start', a construct step must run in every iteration."
            raise self._error(tree.origins["start"], "start", message)

        for step in recipe.active_steps():
            for hook in rules_within(step.component):
                if hook != "local_update" and recipe.rule(step, hook) is None:
                    message = f"'{step.component.name}' cannot work with its {hook} off."
                    raise self._error(tree.origins.get(hook, self.name), step.path, message)


def rules_offered(cls: type[Component]) -> Sequence[str]:
    """A step that takes steps as operators may set any rule for them."""
    has_steps = any(slot.spec.name in STEP_HOOKS for slot in slots_of(cls).values())
    return RULE_HOOKS if has_steps else rules_of(cls)


def _always_constructs(steps: Sequence[Step]) -> bool:
    return any(step.component.hook == "construct" and step.when == When() for step in steps)
