"""The `construct`, `visibility` and `transition` components, and the operators of `rebuild`."""

from antloom.plugins.construct.alns.adaptive import Adaptive
from antloom.plugins.construct.alns.regret import Regret
from antloom.plugins.construct.alns.removals import (
    RandomRemoval,
    Related,
    RouteRemoval,
    Worst,
)
from antloom.plugins.construct.ants.components import AntGroups, Ants
from antloom.plugins.construct.ants.fleet_ants import FleetAnts
from antloom.plugins.construct.ants.focused import FocusedAnts
from antloom.plugins.construct.ants.transition import Greedy, Proportional, PseudoRandom
from antloom.plugins.construct.ants.visibility import (
    Blind,
    InverseDistance,
    Saving,
    SavingPerDistance,
    TimeCloseness,
    Urgency,
)
from antloom.plugins.construct.genetic.ordered import Ordered
from antloom.plugins.construct.genetic.srex import Srex
from antloom.plugins.construct.given import Given
from antloom.plugins.construct.greedy import NearestNeighbour, Sweep
from antloom.plugins.construct.kick import Kick
from antloom.plugins.construct.merging import SavingsAnts, SavingsMerge
from antloom.plugins.construct.offspring import Offspring, RandomTours
from antloom.plugins.construct.rebuild.adjustment.tails import ExchangeTails
from antloom.plugins.construct.rebuild.adjustment.unserved import RetryUnserved
from antloom.plugins.construct.rebuild.adjustment.vehicles import ReassignVehicles
from antloom.plugins.construct.rebuild.component import Rebuild, SavingsOrInsertion
from antloom.plugins.construct.rebuild.cooling import Geometric, Scaled
from antloom.plugins.construct.rebuild.insertion.greedy import GreedyInsertion
from antloom.plugins.construct.rebuild.moves.local_moves import LocalMoves
from antloom.plugins.construct.rebuild.moves.ruin_recreate import RuinRecreate
from antloom.plugins.construct.rebuild.moves.selection import Fixed
from antloom.plugins.construct.rebuild.penalties.adaptive import AdaptivePenalty, HardConstraints
from antloom.plugins.construct.rebuild.penalties.lagrangian import AugmentedLagrangian
from antloom.plugins.construct.rebuild.phases.annealing_runs import (
    AnnealingRuns,
    SingleRun,
)
from antloom.plugins.construct.rebuild.phases.memetic import Memetic
from antloom.plugins.construct.rebuild.phases.minimise_fleet import MinimiseFleet
from antloom.plugins.construct.rebuild.phases.multi_start import MultiStart
from antloom.plugins.construct.rebuild.phases.popmusic import Popmusic
from antloom.plugins.construct.rebuild.phases.sectors import Sectors
from antloom.plugins.construct.rebuild.phases.serve_all import ServeAll
from antloom.plugins.construct.rebuild.removal.focus import Anywhere, LongArcs, WeakTrails
from antloom.plugins.construct.rebuild.removal.strings import Strings

__all__ = [
    "Adaptive",
    "AdaptivePenalty",
    "AnnealingRuns",
    "AntGroups",
    "Ants",
    "Anywhere",
    "AugmentedLagrangian",
    "Blind",
    "ExchangeTails",
    "Fixed",
    "FleetAnts",
    "FocusedAnts",
    "Geometric",
    "Given",
    "Greedy",
    "GreedyInsertion",
    "HardConstraints",
    "InverseDistance",
    "Kick",
    "LocalMoves",
    "LongArcs",
    "Memetic",
    "MinimiseFleet",
    "MultiStart",
    "NearestNeighbour",
    "Offspring",
    "Ordered",
    "Popmusic",
    "Proportional",
    "PseudoRandom",
    "RandomRemoval",
    "RandomTours",
    "ReassignVehicles",
    "Rebuild",
    "Regret",
    "Related",
    "RetryUnserved",
    "RouteRemoval",
    "RuinRecreate",
    "Saving",
    "SavingPerDistance",
    "SavingsAnts",
    "SavingsMerge",
    "SavingsOrInsertion",
    "Scaled",
    "Sectors",
    "ServeAll",
    "SingleRun",
    "Srex",
    "Strings",
    "Sweep",
    "TimeCloseness",
    "Urgency",
    "WeakTrails",
    "Worst",
]
