"""Selective route exchange."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from pydantic import Field

from antloom import Array, Component, Random, Search, Size, Solution, switchable
from antloom.plugins.construct.genetic.child import Child
from antloom.plugins.construct.genetic.parents import Allocation, Parent
from antloom.plugins.construct.genetic.route_selection import RouteSelection
from antloom.plugins.subproblems import tour_of, with_distinct_visits, without_empty_routes


class Srex(Component):
    """Replace up to 16 routes of the parent with the same number of routes from a second parent.

    This is selective route exchange, SREX (Nagata and Kobayashi 2010). The second parent is called
    the donor. Few exchanges give a better child, so many are scored and only the best is made.

    For the score, each route's cost is divided among its customers. A customer pays for the round
    trip from the depot in proportion to its load, and the rest is divided equally. The score is the
    change in these costs, plus a penalty for each displaced customer: one that is in the removed
    routes or in the added routes, but not in both. A lower score is better.
    """

    tries: Size = Field(
        12,
        description="The number of attempts to build an exchange with each donor. Each starts at "
        "the route of a random customer.",
    )
    displacement: float = Field(
        0.6,
        gt=0,
        le=10,
        description="The penalty for each displaced customer, in units of a short arc (the mean "
        "distance to the ten nearest neighbours).",
    )
    repetition: float = switchable(
        1.5,
        "The penalty for each earlier use of the same exchange, in units of a short arc (the mean "
        "distance to the ten nearest neighbours). 0 turns it off.",
        ge=0,
        le=10,
    )
    worst: float | None = Field(
        None,
        description="A child is made only if its score is below this limit, in units of a short "
        "arc (the mean distance to the ten nearest neighbours). Off: there is no limit.",
    )

    def cross_parents(
        self,
        search: Search,
        parent: Solution,
        donors: Sequence[Solution],
        rng: np.random.Generator,
        memory: dict[Any, Any],
    ) -> Child | None:
        donors = [donor for donor in donors if donor.route_count]
        if not (donors and parent.route_count):
            return None
        arc = search.network.scale * search.network.price
        if not memory:
            allocation = Allocation(search)
            memory["parent"] = lru_cache(64)(lambda solution: Parent(solution, allocation))
            charges = self.displacement * arc, self.repetition * arc
            memory["selection"] = RouteSelection(search.network.size, Random(rng), *charges)
        selection, own, best = memory["selection"], memory["parent"](parent), None
        selection.score = np.inf if self.worst is None else self.worst * arc
        tries = search.size(self.tries)
        for donor in map(memory["parent"], donors):
            best = donor if selection.improves(own, donor, tries) else best
        return None if best is None else exchanged(own, best, *selection.take())

    def warm_up(self, search: Search, solution: Solution) -> None:
        self.cross_parents(search, solution, [solution], np.random.default_rng(0), {})


def exchanged(own: Parent, donor: Parent, dropped: Array, given: Array) -> Child:
    """By masks of the routes that the one drops, and of those that the other gives."""
    was_dropped = dropped[own.route_of] & (own.route_of >= 0)
    is_given = given[donor.route_of] & (donor.route_of >= 0)
    routes, search, request = own.routes, own.routes.search, own.request[own.routes.stops]
    kept = routes.marked[~(dropped[routes.route_at] | is_given[request])]
    is_unassigned = (was_dropped & ~is_given)[own.request] & (routes.route_of >= 0)
    unassigned = np.flatnonzero(is_unassigned)
    tour = tour_of(donor.routes.pieces(given), kept, np.r_[0, unassigned])
    if search.network.size > search.network.customers + 1:
        tour = with_distinct_visits(search, tour)
    displaced = np.flatnonzero(was_dropped != is_given).astype(np.uint32)
    return Child(without_empty_routes(search, tour), displaced, len(unassigned) > 0)
