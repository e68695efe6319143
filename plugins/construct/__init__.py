"""The `construct`, `visibility` and `transition` components, and the operators of `rebuild`."""

from antloom.plugins.construct.ants.components import AntGroups, Ants
from antloom.plugins.construct.ants.fleet_ants import FleetAnts
from antloom.plugins.construct.ants.transition import Greedy, Proportional, PseudoRandom
from antloom.plugins.construct.ants.visibility import (
    Blind,
    InverseDistance,
    Saving,
    SavingPerDistance,
    TimeCloseness,
    Urgency,
)
from antloom.plugins.construct.greedy import NearestNeighbour, Sweep
from antloom.plugins.construct.merging import SavingsAnts, SavingsMerge
from antloom.plugins.construct.rebuild.component import Rebuild, SavingsOrInsertion
from antloom.plugins.construct.rebuild.cooling import Geometric, Scaled
from antloom.plugins.construct.rebuild.insertion.operators import GreedyInsertion, Regret
from antloom.plugins.construct.rebuild.moves.selection import Adaptive, Fixed
from antloom.plugins.construct.rebuild.removal.classic import (
    RandomRemoval,
    Related,
    RouteRemoval,
    Worst,
)
from antloom.plugins.construct.rebuild.removal.focus import Anywhere, LongArcs, WeakTrails
from antloom.plugins.construct.rebuild.removal.strings import Strings

__all__ = [
    "Adaptive",
    "AntGroups",
    "Ants",
    "Anywhere",
    "Blind",
    "Fixed",
    "FleetAnts",
    "Geometric",
    "Greedy",
    "GreedyInsertion",
    "InverseDistance",
    "LongArcs",
    "NearestNeighbour",
    "Proportional",
    "PseudoRandom",
    "RandomRemoval",
    "Rebuild",
    "Regret",
    "Related",
    "RouteRemoval",
    "Saving",
    "SavingPerDistance",
    "SavingsAnts",
    "SavingsMerge",
    "SavingsOrInsertion",
    "Scaled",
    "Strings",
    "Sweep",
    "TimeCloseness",
    "Urgency",
    "WeakTrails",
    "Worst",
]
