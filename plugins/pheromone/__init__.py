"""The `local_update`, `global_update` and `perturb` components."""

from antloom.plugins.pheromone.deposit import (
    AllAnts,
    BestSoFar,
    CosineRate,
    MaxMin,
    RankBased,
    RankedAnts,
    ReinforceParts,
)
from antloom.plugins.pheromone.local import Decay, Wear
from antloom.plugins.pheromone.perturb import RaiseToMax, Restart, Smooth

__all__ = [
    "AllAnts",
    "BestSoFar",
    "CosineRate",
    "Decay",
    "MaxMin",
    "RaiseToMax",
    "RankBased",
    "RankedAnts",
    "ReinforceParts",
    "Restart",
    "Smooth",
    "Wear",
]
