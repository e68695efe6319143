"""Ruin and recreate under simulated annealing: the `rebuild` step, its hooks and its operators."""

from antloom.plugins.construct.rebuild.annealing import Annealer, Moves, Penalty, Stage, Worker
from antloom.plugins.construct.rebuild.component import Rebuild
from antloom.plugins.construct.rebuild.insertion.positions import Positions, positions_for
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.trials.trial import Trial

__all__ = [
    "Annealer",
    "Moves",
    "Penalty",
    "Positions",
    "Profile",
    "Rebuild",
    "Stage",
    "Trial",
    "Worker",
    "positions_for",
]
