"""Holds long routes to the fewest that their load allows, while they are hot."""

import math

import numpy as np

from antloom import Search
from antloom.plugins.construct.rebuild.workers import Worker

_LONG_ROUTE = 17
# Each route keeps room for this share of a customer.
_ROOM = 0.1
# Phases. By the first, the routes that annealing closes by itself are gone. Until the second,
# overloads are cheap. A squeeze that has met no feasible solution by the third is given up.
_BEGINS, _HARDENS, _GIVES_UP = 0.03, 0.13, 0.3
_SOFTEST, _HARDEST = 2, 10  # penalties, in short arcs
# With more routes than this many times the fewest, and one, something else than load binds.
# Priced loads leave fewer routes over.
_MOST_SURPLUS, _MOST_PRICED_SURPLUS = 1.2, 1.12


def fewest_long_routes(search: Search) -> int | None:
    """By their load; None if they would be short, or if their number is not `rebuild`'s to set."""
    problem, customers = search.problem, search.network.customers
    if search.constraints.general or problem.objective == "vehicles":
        return None
    loads = np.maximum(problem.demands.sum(axis=0), problem.pickups.sum(axis=0))
    filled = float(np.max(loads / np.array(problem.vehicle_types[0].capacity)))
    fewest = math.ceil(filled * (1 + _ROOM * filled / customers))
    return fewest if 0 < fewest <= customers / _LONG_ROUTE else None


def can_squeeze(routes: int, fewest: int, *, is_priced: bool) -> bool:
    return routes <= (_MOST_PRICED_SURPLUS if is_priced else _MOST_SURPLUS) * fewest + 1


class Squeeze:
    """A route opens easily at any temperature, but a long one closes only by luck.

    So the search comes from the side of too few routes, and frees their number later.
    """

    def __init__(self, search: Search, fewest: int, until: float) -> None:
        self._fewest, self._until = fewest, until
        self._arc = search.network.scale
        self.fleet: int | None = None  # the limit at present
        self._has_begun = self._has_held = False

    def advance(self, phase: float, routes: int, *, is_feasible: bool) -> bool:
        """Say whether the `fleet` has changed."""
        former = self.fleet
        self._has_held |= is_feasible and former is not None
        if phase >= (self._until if self._has_held else min(self._until, _GIVES_UP)):
            self.fleet = None
        elif phase >= _BEGINS and not self._has_begun:
            self._has_begun = True
            if routes > self._fewest and can_squeeze(routes, self._fewest, is_priced=False):
                self.fleet = self._fewest
        return self.fleet != former

    def soften(self, worker: Worker, phase: float) -> None:
        progress = (phase - _BEGINS) / (_HARDENS - _BEGINS)
        is_soft = self.fleet is not None and progress < 1
        worker.soften(self._arc * _SOFTEST * (_HARDEST / _SOFTEST) ** progress if is_soft else 0)
