"""Split deliveries: several vehicles may share a customer's demand."""

from antloom.plugins.problems.split.variant import SplitDeliveries

__all__ = ["SplitDeliveries"]
