"""`antloom components`."""

import contextlib
import inspect
import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from antloom.cli import options
from antloom.cli.console import show
from antloom.errors import InputError

if TYPE_CHECKING:
    from pydantic import BaseModel

    from antloom.extension.registry import Registry

FORMAT_VERSION = 1

_KINDS = {
    "integer": "a whole number",
    "number": "a number",
    "string": "text",
    "boolean": "on or off",
    "null": "off",
    "object": "key: value pairs",
}
_BOUNDS = {"minimum": ">=", "exclusiveMinimum": ">", "maximum": "<=", "exclusiveMaximum": "<"}

Name = Annotated[
    str | None,
    typer.Argument(
        metavar="[NAME]",
        help="A component to describe, or a hook whose components to list.",
        show_default=False,
    ),
]


def components(
    name: Name = None,
    as_json: options.AsJson = False,
    plugin_files: options.PluginFiles = None,
    no_installed_plugins: options.NoInstalledPlugins = False,
) -> None:
    """List the components, or show the formula, parameters and provider of one component."""
    from antloom.hookspecs import HOOKS

    with contextlib.redirect_stdout(sys.stderr):
        registry = options.load_plugins(plugin_files, no_installed_plugins)
    from antloom.extension.component import key_of

    known = [*HOOKS, *registry.index.specs]
    keys = {cls.name: key for key, cls in registry.components.items()}
    if (key := name if name in registry.components else keys.get(name or "")) is not None:
        facts = describe(key, registry)
        show([json.dumps({"format": FORMAT_VERSION, **facts})] if as_json else _page(facts))
        return
    if name not in (None, *known):
        advice = registry.index.advice(name, [*keys, *known])
        raise InputError(f"There is no component '{name}'. {advice}")
    hooks = [name] if name else known
    classes = [cls for hook in hooks for _, cls in sorted(registry.of_hook(hook).items())]
    listed = [describe(key_of(cls), registry) for cls in classes]
    document = {"format": FORMAT_VERSION, "components": listed}
    show([json.dumps(document)] if as_json else _overview(listed))


def describe(name: str, registry: "Registry") -> dict[str, Any]:
    from antloom.extension.component import rules_of

    cls, provider = registry.components[name], registry.providers[name]
    return {
        "name": cls.name,
        "hook": cls.hook,
        "description": inspect.cleandoc(cls.__doc__ or ""),
        "parameters": parameters(cls),
        "rules": rules_of(cls),
        "reads": list(cls.reads),
        "handles": cls.handles and list(cls.handles),
        "provider": provider.name,
        "version": provider.version,
    }


def parameters(model: "type[BaseModel]") -> dict[str, dict[str, Any]]:
    """Each field's JSON Schema, with what it `allows` in words."""
    from pydantic_core import to_jsonable_python

    from antloom.recipe.schema import model_schema

    schema = model_schema(model)
    for name, field in schema["properties"].items():
        if "default" not in field and not (info := model.model_fields[name]).is_required():
            default = info.get_default(call_default_factory=True, validated_data={})
            field["default"] = to_jsonable_python(default, serialize_unknown=True)
    return {
        name: field | {"allows": _allowed(field, schema.get("$defs", {}))}
        for name, field in schema["properties"].items()
    }


def parameter_rows(fields: Mapping[str, Mapping[str, Any]]) -> list[list[str]]:
    """A table for people, with its header."""
    rows = [["Parameter", "Default", "Allows", "Meaning"]]
    for name, field in fields.items():
        if field.get("deprecated"):
            continue
        default = _as_written(field["default"]) if "default" in field else "required"
        if field.get("default", False) is None and _is_switch(field):
            default = "unset"
        rows.append([name, default, field["allows"], field.get("description", "")])
    return rows


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _allowed(field: Mapping[str, Any], definitions: Mapping[str, Any]) -> str:
    if "hook" in field:
        more = ", or a list" * bool(field["several"]) + ", or off" * bool(field["optional"])
        return f"a component of `{field['hook']}`{more}"
    if field.get("switchable") and field.get("type") != "boolean":
        return _allowed({**field, "switchable": False}, definitions) + ", or off"
    if "$ref" in field:
        field = definitions[field["$ref"].rpartition(".")[2]]
    if "anyOf" in field:
        kinds = [_allowed(kind, definitions) for kind in field["anyOf"]]
        if _is_switch(field):
            kinds = [kind for kind in kinds if kind != "off"]
        if kinds[0].startswith(("a whole number", "a number")):
            kinds = ["a formula" if kind == "text" else kind for kind in kinds]
        return ", or ".join(kinds)
    if "enum" in field or "const" in field:
        return ", ".join(map(_as_written, field.get("enum") or [field["const"]]))
    if field.get("type") == "array":
        return f"a list of: {_allowed(field.get('items', {}), definitions)}"
    bounds = [f"{sign} {field[key]:.12g}" for key, sign in _BOUNDS.items() if key in field]
    return f"{_KINDS.get(field.get('type', ''), 'anything')} {' and '.join(bounds)}".rstrip()


def _is_switch(field: Mapping[str, Any]) -> bool:
    """Then `off` is read as false, and not as nothing."""
    return {"type": "boolean"} in field.get("anyOf", ())


def _as_written(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, list):
        return f"[{', '.join(map(_as_written, value))}]"
    return str(value)


def _page(facts: Mapping[str, Any]) -> Iterator[str]:
    origin = f"{facts['provider']} {facts['version']}".rstrip()
    yield f"{facts['name']}: {facts['hook']}, from {origin}"
    yield ""
    yield from facts["description"].splitlines() or ["It has no docstring."]
    if facts["parameters"]:
        yield from ("", *aligned(parameter_rows(facts["parameters"])))
    if facts["rules"]:
        yield from ("", f"It uses the recipe's {', '.join(facts['rules'])}.")
    if facts["reads"]:
        yield from ("", f"It reads the problem's data: {', '.join(facts['reads'])}.")


def _overview(listed: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    rows, hook = [], None
    for facts in listed:
        if facts["hook"] != hook:
            rows += [["", ""], [hook := facts["hook"], ""]]
        origin = "" if facts["provider"] == "antloom" else f" (from {facts['provider']})"
        rows.append([f"  {facts['name']}", facts["description"].partition("\n")[0] + origin])
    yield from aligned(rows[1:])
    yield from ("", "For formulas and parameters: antloom components NAME")
