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


class Srex(Component):
    """Replace up to 16 routes of the parent by as many of a donor (Nagata and Kobayashi 2010).

    Few exchanges give a better child, so many are scored for each one that is made. A route's cost
    is allocated to its customers: the way out and back by their loads, and the rest equally. The
    score is the change in that cost, plus a charge for each displaced customer.
    """

    tries: Size = Field(12, description="The exchanges grown with each donor.")
    displacement: float = Field(
        0.6, gt=0, le=10, description="The charge for a displaced customer, in short arcs."
    )
    repetition: float = switchable(
        1.5, "The charge for each time that the same exchange was made before.", ge=0, le=10
    )
    worst: float | None = Field(None, description="No child is made with a higher score.")

    def cross_parents(
        self,
        search: Search,
        parent: Solution,
        donors: Sequence[Solution],
        rng: np.random.Generator,
        memory: dict[Any, Any],
    ) -> Child | None:
        if not memory:
            allocation, arc = Allocation(search), search.network.scale
            memory["parent"] = lru_cache(64)(lambda solution: Parent(solution, allocation))
            charges = self.displacement * arc, self.repetition * arc
            memory["selection"] = RouteSelection(search.network.size, Random(rng), *charges)
        selection, own, best = memory["selection"], memory["parent"](parent), None
        selection.score = np.inf if self.worst is None else self.worst * search.network.scale
        tries = search.size(self.tries)
        for donor in map(memory["parent"], donors):
            best = donor if selection.improves(own, donor, tries) else best
        return None if best is None else exchanged(own, best, *selection.take())

    def warm_up(self, search: Search, solution: Solution) -> None:
        self.cross_parents(search, solution, [solution], np.random.default_rng(0), {})


def exchanged(own: Parent, donor: Parent, dropped: Array, given: Array) -> Child:
    """By masks of the routes that the one drops, and of those that the other gives."""
    was_dropped, is_given = dropped[own.route_of], given[donor.route_of]
    was_dropped[0] = is_given[0] = False
    kept = own.stops[~(was_dropped | is_given)[own.stops]]
    unassigned = np.flatnonzero(was_dropped & ~is_given)
    tour = np.concatenate([[0], donor.stops[given[donor.route_at]], kept, unassigned, [0]])
    is_needed = np.concatenate([[True], (tour[1:] != 0) | (tour[:-1] != 0)])
    displaced = np.flatnonzero(was_dropped != is_given).astype(np.uint32)
    return Child(tour[is_needed].astype(np.uint32), displaced, len(unassigned) > 0)
