"""A crossover for the `memetic` phase of `rebuild`."""

import numpy as np
from pydantic import Field

from antloom import Component, Search, Solution


class NearbyRoutesOfDonor(Component):
    """Take the donor's routes around a random customer, and the parent's routes everywhere else."""

    name = "example.donor_routes"
    customers: int = Field(10, ge=1, le=100, description="The routes of so many are taken.")

    def cross_parents(
        self, search: Search, parent: Solution, donor: Solution, rng: np.random.Generator
    ) -> list[list[int]]:
        centre = rng.choice(search.problem.customers)
        near = {centre, *search.network.neighbours[centre, : self.customers - 1].tolist()}
        given = [route for route in donor.routes if near.intersection(route)]
        moved = {stop for route in given for stop in route}
        # The parent's routes through that place go. `rebuild` inserts the customers left over.
        kept = [route for route in parent.routes if not near.intersection(route)]
        return given + [[stop for stop in route if stop not in moved] for route in kept]
