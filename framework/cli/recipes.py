"""`antloom recipes`."""

import contextlib
import json
import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

import antloom
from antloom.cli import options
from antloom.cli.components import aligned
from antloom.cli.console import show
from antloom.errors import InputError

if TYPE_CHECKING:
    from antloom.extension.registry import Registry

FORMAT_VERSION = 1

Name = Annotated[
    str | None,
    typer.Argument(
        metavar="[NAME]", help="The recipe to show, as a name or a file.", show_default=False
    ),
]


def recipes(
    name: Name = None,
    overrides: options.Overrides = None,
    as_json: options.AsJson = False,
    plugin_files: options.PluginFiles = None,
    no_installed_plugins: options.NoInstalledPlugins = False,
) -> None:
    """List the recipes, or print one as a complete recipe file with every parameter."""
    from antloom.recipe import parse_overrides

    if overrides and name is None:
        raise InputError("--set changes one recipe; name it, as in: antloom recipes acs --set ...")
    with contextlib.redirect_stdout(sys.stderr):
        registry = options.load_plugins(plugin_files, no_installed_plugins)
    if name is not None:
        changes = parse_overrides(overrides or [])
        recipe = antloom.Recipe.load(name, overrides=changes, plugins=registry)
        show([json.dumps(recipe.to_dict())] if as_json else recipe.to_yaml().splitlines())
        return

    listed = [_entry(key, registry) for key in registry.recipe_names]
    if as_json:
        show([json.dumps({"format": FORMAT_VERSION, "recipes": listed})])
    else:
        show(aligned([[entry["name"], _summary(entry)] for entry in listed]))
        show(["", "For the steps and parameters: antloom recipes NAME"])


def _entry(name: str, registry: "Registry") -> dict[str, Any]:
    """One broken recipe must not hide the others."""
    entry = {"name": name, "provider": registry.index.recipe_providers[name].name}
    try:
        description = antloom.Recipe.load(name, plugins=registry).description
    except InputError as error:
        return entry | {"description": "", "error": str(error)}
    return entry | {"description": description, "error": None}


def _summary(entry: dict[str, Any]) -> str:
    origin = "" if entry["provider"] == "antloom" else f" (from {entry['provider']})"
    text = f"Cannot be used: {entry['error']}" if entry["error"] else entry["description"]
    return f"{text}{origin}"
