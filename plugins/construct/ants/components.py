"""Ants that build whole solutions, led by trails and visibility."""

from typing import ClassVar, Literal

from pydantic import Field

from antloom import Bound, Component, Search, Size, Solution, Transition, Visibility
from antloom.plugins.construct.ants import colony
from antloom.plugins.features import FLEETS
from antloom.plugins.fitting import fitted

_PLACEMENTS = {
    "depot": colony.FROM_DEPOT,
    "each_customer": colony.FROM_EACH_CUSTOMER,
    "random_customer": colony.FROM_RANDOM_CUSTOMERS,
}


class _Builders(Component):
    handles = FLEETS

    dense_trails: ClassVar[bool] = True

    count: Size = Field("n", description="Solutions built in an iteration.")
    candidates: Size | None = Field(
        None,
        description="An ant chooses among so many candidates of its customer. Off: among all.",
    )
    candidates_by: Literal["distance", "weight"] = Field(
        "distance",
        description="The nearest customers (at most 100), or the feasible ones of highest weight, "
        "listed anew in each iteration.",
    )
    look_further: float = Field(
        1,
        ge=0,
        le=1,
        description="The share of ants that look at all other customers if no candidate fits. The "
        "rest return to the depot: they need more routes, but make no detour just to fill one.",
    )
    may_return: bool = Field(
        False, description="The depot is a choice like any other, not only when nothing fits."
    )
    discount: float | None = Field(
        None,
        ge=0,
        le=1,
        description="Ant-Q's gamma: the local update takes, in place of tau0, this share of the "
        "highest trail that the ant may follow next. Off: tau0.",
    )

    def _build(
        self, search: Search, rules: tuple[Visibility, Transition, Bound], start: str, group: int
    ) -> list[Solution]:
        count = search.size(self.count)
        ants = search.state(
            lambda: colony.Colony(
                search,
                rules,
                count,
                _PLACEMENTS[start],
                search.size(self.candidates) if self.candidates else 0,
                by_weight=self.candidates_by == "weight",
                look_further=self.look_further,
                may_return=self.may_return,
                discount=self.discount,
            )
        )
        ants.weigh()
        built: list[Solution] = []
        while len(built) < count and not (built and search.halted):
            ants.build(min(ants.batch.capacity, count - len(built)), group)
            ants.weigher.raise_if_invalid()
            built += ants.batch.take()
        return fitted(search, built)


class Ants(_Builders):
    """Each ant builds a solution: it adds feasible customers until none fits, then a new route.

    The construction of the ant system for vehicle routing (Bullnheimer et al. 1999). Candidates by
    weight are those of RACS (section 3.6.1).
    """

    start: Literal["depot", "each_customer", "random_customer"] = Field(
        "depot", description="Where an ant's first route begins."
    )

    def construct(  # type: ignore[override]
        self, search: Search, visibility: Visibility, transition: Transition, local_update: Bound
    ) -> list[Solution]:
        return self._build(search, (visibility, transition, local_update), self.start, 1)


class AntGroups(_Builders):
    """A group of m ants builds each solution: each ant one route, from a random customer (CEACO).

    The ants take turns to add a customer. When all are full, further routes are opened one by one.
    """

    size: Size | None = Field(
        None, description="m. Off: the routes of the best solution so far, at most the fleet."
    )
    whole_fleet: bool = Field(
        False, description="Without a `size`, m is the number of vehicles if the problem has one."
    )

    def construct(  # type: ignore[override]
        self, search: Search, visibility: Visibility, transition: Transition, local_update: Bound
    ) -> list[Solution]:
        group = search.best.route_count if search.best else 1
        fleet = search.problem.vehicles or group
        group = fleet if self.whole_fleet else min(group, fleet)
        group = search.size(self.size) if self.size else group
        return self._build(search, (visibility, transition, local_update), "random_customer", group)
