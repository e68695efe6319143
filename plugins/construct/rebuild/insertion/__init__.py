"""The `insert` components, and the search for a position that they share."""

from antloom.plugins.construct.rebuild.insertion.greedy import GreedyInsertion
from antloom.plugins.construct.rebuild.insertion.regret import Regret

__all__ = ["GreedyInsertion", "Regret"]
