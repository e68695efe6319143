"""Regret insertion."""

from typing import Any

import numpy as np
from pydantic import Field

from antloom import Array, Bound, Component, Random, Search, bind, compiled
from antloom.plugins.construct.rebuild.insertion.positions import feasible_below, positions_for
from antloom.plugins.construct.rebuild.trials.trial import Trial

# It weighs so many customers against each other at a time.
_MOST_WEIGHED = 128


@compiled
def _by_regret(data: Any, trial: Trial, limit: float) -> bool:
    positions, rises, routes = data.positions, data.rises, trial.routes
    noise = data.noise if positions.random.below(2) else 0.0
    while len(trial.pending()) > 0:
        pending = trial.pending()[:_MOST_WEIGHED]
        for k, stop in enumerate(pending):
            for route in range(-1, routes.slots):
                rises[k, route + 1] = _rise(positions, stop, route, noise)
        for first in range(len(pending)):
            chosen, route = _most_regretted(data, trial, pending, first)
            pending[first], pending[chosen] = pending[chosen], pending[first]
            for column in range(routes.slots + 1):
                rises[chosen, column] = rises[first, column]
            stop, slots = pending[first], routes.slots
            ceiling = min(limit - trial.value(), trial.worth(stop))
            found = positions.within(stop, route, ceiling)
            if not found and limit == np.inf:  # its vehicle has gone to another route since
                positions.anywhere(stop, ceiling)
                found = positions.or_new_route(stop)
            if found:
                positions.place()
            elif not (trial.leave_out() and trial.value() < limit):
                return False
            for k in range(first + 1, len(pending)):
                for column in range(slots + 1, routes.slots + 1):
                    rises[k, column] = np.inf
                for changed in (-1, positions.best_route):
                    rises[k, changed + 1] = _rise(positions, pending[k], changed, noise)
    return True


@compiled
def _rise(positions: Any, stop: int, route: int, noise: float) -> float:
    placed_in = positions.best_route
    is_open = route < 0 or positions.routes.size[route] > 0
    rise = positions.best_rise if is_open and positions.within(stop, route, np.inf) else np.inf
    positions.best_route = placed_in
    return float(max(0.0, rise + noise * (2 * positions.random.uniform() - 1)) if noise else rise)


@compiled
def _most_regretted(data: Any, trial: Trial, pending: Array, first: int) -> tuple[int, int]:
    """A place among the pending customers, and that one's cheapest route."""
    least, best, chosen = data.least, (-np.inf, -np.inf), (first, -1)
    unable = feasible_below(trial)  # what having no route at all counts for
    for k in range(first, len(pending)):
        cheapest, count = -1, min(len(least), trial.routes.slots + 1)
        for place in range(count):
            least[place] = np.inf
        for column in range(trial.routes.slots + 1):
            rise, place = data.rises[k, column], count - 1
            if rise < least[place]:
                while place > 0 and least[place - 1] > rise:
                    least[place], place = least[place - 1], place - 1
                least[place] = rise
                cheapest = column - 1 if place == 0 else cheapest
        regret = 0.0
        for place in range(1, count if least[0] < np.inf else 0):
            regret += min(least[place] - least[0], unable)
        if (regret, -least[0]) > best:
            best, chosen = (regret, -least[0]), (k, cheapest)
    return chosen


class Regret(Component):
    """Always insert the customer with the largest regret: the sum of (c_j - c_1) over j <= k.

    c_j is the cost of inserting the customer into its j-th cheapest route. With k = 1, the cheapest
    insertion of any customer is made first (Ropke and Pisinger 2006). Every route is searched, so
    this operator suits problems of up to a few hundred customers.
    """

    k: int = Field(
        2,
        ge=1,
        le=1000,
        description="The number of cheapest routes, k, that count in a customer's regret.",
    )
    noise: float = Field(
        0,
        ge=0,
        le=1,
        description="The maximum random noise on an insertion cost, as a fraction of the longest "
        "arc. Noise is used in half of the moves. 0 turns it off.",
    )

    def insert(self, search: Search, trial: Trial, random: Random) -> Bound:
        n = search.network.size
        return bind(
            _by_regret,
            positions=positions_for(search, trial, random),
            rises=np.zeros((min(n, _MOST_WEIGHED), n + 2)),
            least=np.zeros(self.k),
            noise=float(self.noise * longest_arc(search) * search.network.price),
        )


def longest_arc(search: Search) -> float:
    """Nearly: the longest from the customer farthest from the depot, if that can be driven."""
    problem, stops = search.problem, np.arange(search.network.size)
    cap = 10 * search.network.reach

    def usable(origin: Any) -> Array:
        return np.where((lengths := problem.distance(origin, stops)) < cap, lengths, 0)

    return float(usable(usable(0).argmax()).max() or search.network.reach)
