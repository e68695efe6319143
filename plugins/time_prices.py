"""A low guess at what an insertion adds to the cost of time, where only a walk can tell."""

import numpy as np

from antloom import Array, Search

# Waiting may absorb some of the time, and the roads may be quicker than usual.
_OF_TRAVEL, _OF_SERVICE = 0.7, 0.7


def time_prices(search: Search) -> Array:
    """For each vehicle type, the price of a unit of detour and of a unit of service."""
    problem = search.problem
    pace = _OF_TRAVEL * search.network.pace
    prices = [
        (k.duration_cost * k.pace * pace, k.duration_cost * _OF_SERVICE)
        for k in problem.vehicle_types
    ]
    return (
        np.zeros((len(prices), 2)) if problem.shipments or problem.repeatable else np.array(prices)
    )
