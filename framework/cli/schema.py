"""`antloom schema`."""

import contextlib
import json
import sys

from antloom.cli import options
from antloom.cli.console import show


def schema(
    plugin_files: options.PluginFiles = None,
    no_installed_plugins: options.NoInstalledPlugins = False,
) -> None:
    """Print the JSON Schema of recipe files, which editors use for completion and validation."""
    from antloom.recipe.schema import recipe_schema

    with contextlib.redirect_stdout(sys.stderr):
        registry = options.load_plugins(plugin_files, no_installed_plugins)
    show([json.dumps(recipe_schema(registry))])
