"""Ruin and recreate under simulated annealing: the `rebuild` step, its hooks and its operators."""

from antloom.plugins.construct.rebuild.component import Rebuild
from antloom.plugins.construct.rebuild.hooks import Stage
from antloom.plugins.construct.rebuild.insertion.fleet_positions import positions_for
from antloom.plugins.construct.rebuild.insertion.positions import Positions
from antloom.plugins.construct.rebuild.trials.trial import Trial

__all__ = ["Positions", "Rebuild", "Stage", "Trial", "positions_for"]
