"""The entry point: antloom registers the components that are imported here, and `RECIPES`."""

from pathlib import Path

from antloom_example.goods import SeparateGoods
from antloom_example.insertion import RandomInsertion
from antloom_example.rules import Fade, HeavyFirst, RecordToRecord, Tournament
from antloom_example.steps import AboveAverage, ExactOrder, ForgetBest, NearbyRoutes

RECIPES = Path(__file__).parent / "recipes"

__all__ = [
    "RECIPES",
    "AboveAverage",
    "ExactOrder",
    "Fade",
    "ForgetBest",
    "HeavyFirst",
    "NearbyRoutes",
    "RandomInsertion",
    "RecordToRecord",
    "SeparateGoods",
    "Tournament",
]
