"""The `cool` components: cooling schedules."""

from antloom.plugins.construct.rebuild.cooling.geometric import Geometric
from antloom.plugins.construct.rebuild.cooling.scaled import Scaled

__all__ = ["Geometric", "Scaled"]
