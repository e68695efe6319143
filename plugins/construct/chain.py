"""A line of ants, each of which rebuilds a little of what the one before left."""

import numpy as np

from antloom import Array, Bound, Random, Struct, compiled
from antloom.plugins.construct.draft import Draft
from antloom.plugins.construct.insertion import Insertion
from antloom.plugins.construct.seeding import Seeding
from antloom.plugins.construct.strings import StringRemoval


class Chain(Struct):
    draft: Draft
    seeding: Seeding
    removal: StringRemoval
    insertion: Insertion
    accept: Bound
    random: Random
    heat: Array  # for each customer, the factor on the temperature of an ant that starts there
    strict: float  # the share of ants that break no constraint if they can help it
    rise: float  # the penalty's factor after an ant that leaves the solution infeasible
    fall: float  # and after one that leaves it feasible
    least_penalty: float
    most_penalty: float
    most_violation: float  # no ant may cross this from below

    @compiled
    def run(self, ants: int, temperature: float, customers: Array) -> None:
        draft, random = self.draft, self.random
        for _ in range(ants):
            seed = self.seeding.choose(customers)
            limit = self.accept(draft.value(), temperature * self.heat[seed], random)
            most = self.most_violation if draft.violation <= self.most_violation else np.inf
            self.removal.remove_near(seed, len(customers) / draft.routes.used)
            is_strict = draft.violation < 1e-9 and random.uniform() < self.strict
            penalty = self.most_penalty if is_strict else draft.penalty
            if self.insertion.insert_all(limit, penalty) and draft.violation <= most:
                draft.keep()
            else:
                draft.undo()
            self._adapt_penalty()

    @compiled(inline=True)
    def _adapt_penalty(self) -> None:
        draft = self.draft
        draft.penalty *= self.rise if draft.broken > 0 else self.fall
        # A penalty that has climbed to the top in vain has frozen the search, so it starts again.
        if draft.penalty > self.most_penalty:
            draft.penalty = draft.network.scale
        draft.penalty = max(draft.penalty, self.least_penalty)

    @compiled
    def start_afresh(self) -> None:
        """Build a whole new solution, which owes nothing to the last."""
        for stop in range(1, self.draft.network.size):
            self.draft.remove(stop)
        self._put_back()

    @compiled
    def _put_back(self) -> None:
        self.draft.settle()
        if not self.insertion.insert_all(np.inf, self.draft.penalty):
            raise ValueError("a constraint's violation is NaN or infinite")
        self.draft.keep()

    @compiled
    def dissolve_smallest_route(self) -> None:
        """Share out its customers among the others. There must be more routes than vehicles."""
        routes, smallest, size = self.draft.routes, 0, 2**31
        for route in range(routes.slots):
            if 0 < routes.size[route] < size:
                smallest, size = route, routes.size[route]
        while routes.size[smallest] > 0:
            self.draft.remove(routes.first[smallest])
        self._put_back()
