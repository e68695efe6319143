"""The features of a problem, as the built-in components see them."""

from antloom import Problem

FLEETS: tuple[str, ...] = ("vehicle_types", "depots", "dimensions", "optional")
EVERYTHING: tuple[str, ...] = (*FLEETS, "groups", "shipments", "reloads", "waypoints")


def visit_count(problem: Problem) -> int:
    """The most customers in a solution: a group counts once."""
    return problem.customer_count - sum(len(group) - 1 for group in problem.groups)
