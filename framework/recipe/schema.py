"""A JSON Schema of recipe files, so that editors complete and check them."""

import inspect
from collections.abc import Iterable, Sequence
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from antloom.extension.component import Component
from antloom.extension.operators import slots_of
from antloom.extension.parameters import off_values
from antloom.extension.registry import Registry
from antloom.hookspecs import RULE_HOOKS, STEP_HOOKS
from antloom.recipe.inheritance import FORMAT_VERSION
from antloom.recipe.settings import PartSettings, Stop, TrailSettings, When
from antloom.recipe.validation import OPTIONS_OF_HOOK, SELECTIONS, rules_offered

Schema = dict[str, Any]

# Editors read YAML 1.2, in which on, off, yes and no are text.
_OFF: Schema = {"enum": [False, None, "off", "no"]}
_SWITCH: Schema = {"enum": [True, False, "on", "off", "yes", "no"]}
_PLACEMENT: Schema = {
    key: {"type": "string", "description": f"Put this step {key} that one."}
    for key in ("before", "after")
} | {"colony": {"type": "string", "description": "Steps of one colony share trails and ants."}}
_FROM: Schema = {
    "from": {"type": "string", "pattern": r"\.", "description": "A step to copy, as RECIPE.STEP."}
}


def recipe_schema(registry: Registry) -> Schema:
    """It judges one file alone, so a key under an inherited component may be any component's."""
    return _Builder(registry).document()


def model_schema(model: type[BaseModel]) -> Schema:
    """A model's own schema. Its definitions carry its name, so that those of several can mix."""
    template = f"#/$defs/{_prefix(model)}{{model}}"
    schema = model.model_json_schema(False, template, _Generator)
    schema.get("$defs", {}).pop("Component", None)
    for key, slot in slots_of(model).items():
        field: Any = model.model_fields[key]
        defaults = field.default_factory()
        schema["properties"][key] = {
            "description": field.description,
            "default": [one.name for one in defaults] if slot.several else defaults.name,
            "hook": slot.spec.name,
            "several": slot.several,
            "optional": slot.optional,
        }
    for key in off_values(model):
        schema["properties"][key]["switchable"] = True
    return schema


def _prefix(model: type[BaseModel]) -> str:
    return f"{model.name if issubclass(model, Component) else model.__name__}."


class _Generator(GenerateJsonSchema):
    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> Schema:
        return {}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


class _Builder:
    def __init__(self, registry: Registry) -> None:
        self.registry = registry
        self.definitions: Schema = {}
        self.options: Schema = {
            "enabled": _SWITCH,
            "when": self._settings(When),
            "apply_to": {
                "description": "The solutions it runs on; a number means so many of the best ants.",
                "anyOf": [{"enum": list(SELECTIONS)}, self._fields(When)["every"]],
            },
            "recipe": _reference("source"),
            **self._fields(PartSettings),
            **{hook: _reference(hook) for hook in RULE_HOOKS},
        }

    def document(self) -> Schema:
        file = {"type": "string", "pattern": r"[./\\]"}
        self.definitions |= {
            "source": {"anyOf": [{"enum": self.registry.recipe_names}, file, {"$ref": "#"}]},
            **{hook: self._rule(hook) for hook in (*RULE_HOOKS, *self.registry.index.specs)},
            **{hook: self._inner_step(hook) for hook in ("construct", "improve")},
        }
        keys = {
            "format": {"const": FORMAT_VERSION},
            "description": {"type": "string"},
            "extends": _reference("source"),
            **{hook: _reference(hook) for hook in RULE_HOOKS},
            "trails": _either(self._settings(TrailSettings), _SWITCH, _OFF),
            "start": self._step(["construct"], {}),
            "repair": self._step(["improve"], {}),
            "steps": {
                "type": "object",
                "propertyNames": {"pattern": r"^[^.]+$"},
                "additionalProperties": self._step(STEP_HOOKS, _PLACEMENT),
            },
            "stop": self._settings(Stop),
        }
        return {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": "An antloom recipe",
            **_only(keys),
            "$defs": self.definitions,
        }

    def _rule(self, hook: str) -> Schema:
        components = self.registry.of_hook(hook).values()
        choices = {cls: self._fields(cls) for cls in components}
        return _either(_part({"use": components}, choices), _names(components), _OFF)

    def _inner_step(self, hook: str) -> Schema:
        """A step that is another's operator."""
        components = self.registry.of_hook(hook).values()
        choices = {cls: self._fields(cls) | _FROM for cls in components}
        return _either(_part({"use": components}, choices), _names(components), _OFF)

    def _step(self, hooks: Sequence[str], placement: Schema) -> Schema:
        by_hook = {hook: self.registry.of_hook(hook).values() for hook in hooks}
        components = [cls for group in by_hook.values() for cls in group]
        choices = {}
        for cls in components:
            options = ("enabled", "when", *OPTIONS_OF_HOOK.get(cls.hook, ()), *rules_offered(cls))
            choices[cls] = self._fields(cls) | {key: self.options[key] for key in options}
            choices[cls] |= placement | _FROM
        part = _part({"use": components, **by_hook}, choices)
        return _either(part, _names(components), _SWITCH, _OFF)

    def _settings(self, model: type[BaseModel]) -> Schema:
        name = model.__name__
        self.definitions[name] = _either(_only(self._fields(model)), _OFF)
        return {"description": inspect.getdoc(model), **_reference(name)}

    def _fields(self, model: type[BaseModel]) -> Schema:
        schema = model_schema(model)
        for name, definition in schema.get("$defs", {}).items():
            self.definitions[_prefix(model) + name] = definition
        return {name: _as_written(field) for name, field in schema["properties"].items()}


def _as_written(field: Schema) -> Schema:
    """Recipes write on and off for true, false and none."""
    words = {"null": _OFF, "boolean": _SWITCH}
    if "hook" in field:
        one = _reference(field["hook"])
        listed = {"items": one, "minItems": 0 if field["optional"] else 1}
        # A list is also changed by its members' names, which only the inherited recipe knows.
        by_names = {"type": "object", "not": {"required": ["use"]}}
        edited = {"if": by_names, "else": one}
        several = {"if": {"type": "array"}, "then": listed, "else": edited}
        return {"description": field["description"], **(several if field["several"] else one)}
    if field.get("switchable"):
        plain = {key: value for key, value in field.items() if key != "switchable"}
        return {"description": field["description"], "anyOf": [_as_written(plain), _OFF]}
    if "anyOf" in field:
        return field | {"anyOf": [_as_written(kind) for kind in field["anyOf"]]}
    if isinstance(kind := field.get("type"), str) and kind in words:
        return {key: value for key, value in field.items() if key != "type"} | words[kind]
    return field


def _part(
    naming: dict[str, Iterable[type[Component]]], choices: dict[type[Component], Schema]
) -> Schema:
    """Pairs in which one of the `naming` keys picks a component, or else that is inherited."""
    any_component: dict[str, list[Schema]] = {}
    cases = []
    for cls, fields in choices.items():
        keys = [key for key, components in naming.items() if cls in components]
        if cls.shares_name and cls.hook in keys:  # `use` alone means its namesake
            keys.remove("use")
        named = [{"required": [key], "properties": {key: {"const": cls.name}}} for key in keys]
        cases.append({"if": {"anyOf": named}, "then": _only(dict.fromkeys(keys, True) | fields)})
        for key, field in fields.items():
            if field not in any_component.setdefault(key, []):
                any_component[key].append(field)
    names = {key: _names(components) for key, components in naming.items()}
    inherited = {key: {"anyOf": fields} for key, fields in any_component.items()}
    unnamed = {
        "if": {"anyOf": [{"required": [key]} for key in naming]},
        "else": _only(names | inherited),
    }
    return {"properties": names, "allOf": [*cases, unnamed]}


def _names(components: Iterable[type[Component]]) -> Schema:
    return {"enum": sorted({cls.name for cls in components})}


def _either(pairs: Schema, *words: Schema) -> Schema:
    """Not `anyOf`, under which an editor could only say that nothing matches."""
    return {"if": {"type": "object"}, "then": pairs, "else": {"anyOf": list(words)}}


def _only(properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _reference(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}
