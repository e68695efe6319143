"""The entry point: antloom registers the components that are imported here, and `RECIPES`."""

from pathlib import Path

from antloom_example.arrivals import ArrivalTimes
from antloom_example.crossover import NearbyRoutesOfDonor
from antloom_example.goods import SeparateGoods
from antloom_example.insertion import RandomInsertion
from antloom_example.removal import Radial
from antloom_example.rules import Fade, HeavyFirst, RecordToRecord, Tournament
from antloom_example.steps import AboveAverage, ExactOrder, ForgetBest, NearbyRoutes

RECIPES = Path(__file__).parent / "recipes"

__all__ = [
    "RECIPES",
    "AboveAverage",
    "ArrivalTimes",
    "ExactOrder",
    "Fade",
    "ForgetBest",
    "HeavyFirst",
    "NearbyRoutes",
    "NearbyRoutesOfDonor",
    "Radial",
    "RandomInsertion",
    "RecordToRecord",
    "SeparateGoods",
    "Tournament",
]
