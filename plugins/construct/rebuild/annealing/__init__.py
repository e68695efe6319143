"""The core of `rebuild`: the workers that anneal, the stages of a run, and the budget."""

from antloom.plugins.construct.rebuild.annealing.annealer import Annealer
from antloom.plugins.construct.rebuild.annealing.budget import Schedule
from antloom.plugins.construct.rebuild.annealing.parts import Moves, Penalty
from antloom.plugins.construct.rebuild.annealing.stage import COLD, Stage
from antloom.plugins.construct.rebuild.annealing.worker import Worker

__all__ = ["COLD", "Annealer", "Moves", "Penalty", "Schedule", "Stage", "Worker"]
