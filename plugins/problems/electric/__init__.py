"""Electric vehicles, which charge at stations on the way."""

from antloom.plugins.problems.electric.variant import ElectricVehicles

__all__ = ["ElectricVehicles"]
