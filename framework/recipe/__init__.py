"""Recipes: reading their YAML, inheritance, and validation."""

from antloom.recipe.document import parse_overrides
from antloom.recipe.model import Recipe

__all__ = ["Recipe", "parse_overrides"]
