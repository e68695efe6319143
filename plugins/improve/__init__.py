"""The `improve`, `accept` and `decompose` components."""

from antloom.plugins.construct.genetic.diverse import Survivors
from antloom.plugins.improve.accept import Improving, LateAcceptance, Metropolis, Threshold
from antloom.plugins.improve.annealing import Annealing
from antloom.plugins.improve.decompose import EachRoute, RouteClusters
from antloom.plugins.improve.focused import FocusedSearch
from antloom.plugins.improve.k_opt import LinKernighan, ThreeOpt
from antloom.plugins.improve.local_search import LocalSearch, Relocate, Swap, TwoOpt, TwoOptStar
from antloom.plugins.improve.penalised import PenalisedSearch
from antloom.plugins.improve.rebuilding import RebuildSolution
from antloom.plugins.improve.recombine import Recombine
from antloom.plugins.improve.repair import Repair
from antloom.plugins.improve.segments import Segments
from antloom.plugins.improve.tabu import TabuSearch
from antloom.plugins.improve.tours import IteratedLinKernighan
from antloom.plugins.improve.walk import MoveOn

__all__ = [
    "Annealing",
    "EachRoute",
    "FocusedSearch",
    "Improving",
    "IteratedLinKernighan",
    "LateAcceptance",
    "LinKernighan",
    "LocalSearch",
    "Metropolis",
    "MoveOn",
    "PenalisedSearch",
    "RebuildSolution",
    "Recombine",
    "Relocate",
    "Repair",
    "RouteClusters",
    "Segments",
    "Survivors",
    "Swap",
    "TabuSearch",
    "ThreeOpt",
    "Threshold",
    "TwoOpt",
    "TwoOptStar",
]
