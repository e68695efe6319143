"""The `feasibility` components: constraints and costs, each active if the problem has its data."""

from antloom.plugins.problems.arcs import DrivableArcs
from antloom.plugins.problems.capacity import Capacity, PickupAndDelivery
from antloom.plugins.problems.costs import DurationCost, LatenessCost, LoadCost, LongestRoute
from antloom.plugins.problems.days.assigned import AssignedStops
from antloom.plugins.problems.days.breaks import Breaks
from antloom.plugins.problems.days.driving import Driving, ServiceCost
from antloom.plugins.problems.days.on_board import OnBoard
from antloom.plugins.problems.days.priorities import Priorities
from antloom.plugins.problems.days.profiles import Profiles
from antloom.plugins.problems.electric import ElectricVehicles
from antloom.plugins.problems.limits import (
    MaxDistance,
    MaxDuration,
    MaxLength,
    MaxReloads,
    MaxStops,
)
from antloom.plugins.problems.releases import ReleaseTimes
from antloom.plugins.problems.setups import SetupTimes
from antloom.plugins.problems.several_windows import SeveralWindows
from antloom.plugins.problems.skills import Skills
from antloom.plugins.problems.split import SplitDeliveries
from antloom.plugins.problems.traffic import Traffic
from antloom.plugins.problems.windows import TimeWindows

__all__ = [
    "AssignedStops",
    "Breaks",
    "Capacity",
    "DrivableArcs",
    "Driving",
    "DurationCost",
    "ElectricVehicles",
    "LatenessCost",
    "LoadCost",
    "LongestRoute",
    "MaxDistance",
    "MaxDuration",
    "MaxLength",
    "MaxReloads",
    "MaxStops",
    "OnBoard",
    "PickupAndDelivery",
    "Priorities",
    "Profiles",
    "ReleaseTimes",
    "ServiceCost",
    "SetupTimes",
    "SeveralWindows",
    "Skills",
    "SplitDeliveries",
    "TimeWindows",
    "Traffic",
]
