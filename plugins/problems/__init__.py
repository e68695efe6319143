"""The `feasibility` components. Each is active when the problem has its data."""

from antloom.plugins.problems.arcs import DrivableArcs
from antloom.plugins.problems.capacity import Capacity, PickupAndDelivery
from antloom.plugins.problems.limits import MaxDistance, MaxDuration, MaxLength
from antloom.plugins.problems.windows import TimeWindows

__all__ = [
    "Capacity",
    "DrivableArcs",
    "MaxDistance",
    "MaxDuration",
    "MaxLength",
    "PickupAndDelivery",
    "TimeWindows",
]
