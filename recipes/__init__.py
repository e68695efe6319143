"""The built-in recipes, offered as any plugin offers its own."""

from pathlib import Path

RECIPES = Path(__file__).parent
