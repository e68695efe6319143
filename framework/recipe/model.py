"""`Recipe`, the public face of a resolved and validated recipe."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from antloom.extension.component import Component
from antloom.extension.registry import Plugins, Registry
from antloom.recipe.algorithm import Algorithm
from antloom.recipe.inheritance import Resolver, Source
from antloom.recipe.validation import validate


@dataclass(frozen=True, eq=False, repr=False)
class Recipe:
    """An algorithm, defined as a sequence of components. Create one with `Recipe.load`.

    Attributes:
        name: The recipe's registered name, or its file name without the extension.
        description: One sentence that says what the recipe does.
    """

    name: str
    description: str
    algorithm: Algorithm

    @staticmethod
    def load(
        source: "Source | Recipe",
        *,
        overrides: Mapping[str, Any] | None = None,
        plugins: Plugins = (),
    ) -> "Recipe":
        """Load a recipe, apply its `extends` and any overrides, and validate it.

        Args:
            source: A registered recipe's name, a YAML file, the content of such a file as a
                mapping, or a `Recipe`.
            overrides: New values by path, as with `--set`: `{"transition.beta": 3}`.
            plugins: A `Registry`, or plugins to add to the installed ones.
        """
        name = Path(source).stem if isinstance(source, str | os.PathLike) else "recipe"
        if isinstance(source, Recipe):
            if not overrides and (not plugins or plugins is source.algorithm.registry):
                return source
            name, plugins = source.name, plugins or source.algorithm.registry
            source = source.to_dict()
        registry = Registry.of(plugins)
        if isinstance(source, str) and registry.index.recipe_file(source):
            name = source  # whole, though it may hold a dot
        resolver = Resolver(registry)
        tree = resolver.resolve(source, "the recipe" if isinstance(source, Mapping) else "")
        for path, value in (overrides or {}).items():
            tree = resolver.override(tree, path, value)
        algorithm = validate(tree, name, registry)
        return Recipe(name, algorithm.description, algorithm)

    def __repr__(self) -> str:
        return f"<Recipe {self.name}: {', '.join(step.name for step in self.algorithm.steps)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.name, self.to_dict(), self.algorithm.registry)

    def components(self) -> dict[str, Component]:
        """Return the components that a run uses, by path, including those of inner recipes."""
        return self.algorithm.components()

    def to_dict(self) -> dict[str, Any]:
        """Return the recipe as plain data with every parameter listed, which `load` accepts."""
        return self.algorithm.to_dict()

    def to_yaml(self) -> str:
        """Return the text of a recipe file with every parameter listed."""
        options: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": 100}
        return str(yaml.dump(self.to_dict(), None, _Dumper, default_flow_style=None, **options))


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _restore(name: str, written: dict[str, Any], registry: Registry) -> Recipe:
    recipe = Recipe.load(written, plugins=registry)
    object.__setattr__(recipe, "name", name)
    return recipe
