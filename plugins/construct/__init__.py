"""The `construct`, `visibility` and `transition` components."""

from antloom.plugins.construct.ants import AntGroups, Ants
from antloom.plugins.construct.greedy import NearestNeighbour, Sweep
from antloom.plugins.construct.merging import SavingsAnts, SavingsMerge
from antloom.plugins.construct.rebuild import Rebuild
from antloom.plugins.construct.transition import Greedy, Proportional, PseudoRandom
from antloom.plugins.construct.visibility import (
    Blind,
    InverseDistance,
    Saving,
    SavingPerDistance,
    Urgency,
)

__all__ = [
    "AntGroups",
    "Ants",
    "Blind",
    "Greedy",
    "InverseDistance",
    "NearestNeighbour",
    "Proportional",
    "PseudoRandom",
    "Rebuild",
    "Saving",
    "SavingPerDistance",
    "SavingsAnts",
    "SavingsMerge",
    "Sweep",
    "Urgency",
]
