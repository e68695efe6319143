"""Puts a component, given as source text, into a recipe. Only a worker does so."""

from typing import NamedTuple

from antloom.errors import PluginError
from antloom.extension.loading import PluginFile
from antloom.extension.registry import extended
from antloom.recipe import Recipe


class Candidate(NamedTuple):
    source: str
    path: str

    def within(self, recipe: Recipe) -> Recipe:
        file = PluginFile("candidate.py", self.source)
        module = file.load().__name__
        registry = extended(recipe.algorithm.registry, file)
        own = [cls for cls in registry.components.values() if cls.__module__ == module]
        if not own:
            raise PluginError("The source defines no public subclass of antloom.Component.")
        return Recipe.load(recipe, overrides={self.path: own[-1].name}, plugins=registry)
