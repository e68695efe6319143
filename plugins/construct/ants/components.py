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

    count: Size = Field("n", description="The number of solutions built in each iteration.")
    candidates: Size | None = Field(
        None,
        description="The length of each customer's candidate list, from which an ant chooses its "
        "next customer. Off: an ant chooses among all customers.",
    )
    candidates_by: Literal["distance", "weight"] = Field(
        "distance",
        description="How the candidate lists are made. `distance`: the nearest customers (at most "
        "100). `weight`: the feasible successors of highest transition weight, updated in each "
        "iteration.",
    )
    look_further: float = Field(
        1,
        ge=0,
        le=1,
        description="The fraction of ants that consider all other customers when no candidate is "
        "feasible. The other ants return to the depot: they need more routes, but make no detour "
        "just to fill a vehicle.",
    )
    may_return: bool = Field(
        False,
        description="If on, an ant may choose the depot like any customer. If off, it returns only "
        "when it finds no feasible customer.",
    )
    discount: float | None = Field(
        None,
        ge=0,
        le=1,
        description="The discount factor of Ant-Q, gamma. In place of tau0, the local update uses "
        "gamma times the highest trail that the ant may follow next. Off: it uses tau0.",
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
    """Each ant builds a whole solution, one customer at a time, guided by trails and visibility.

    An ant extends its route until no customer is feasible, and then opens a new route. This is the
    construction of the ant system for vehicle routing (Bullnheimer et al. 1999). Candidate lists by
    weight come from RACS (section 3.6.1).
    """

    start: Literal["depot", "each_customer", "random_customer"] = Field(
        "depot",
        description="How an ant's first route begins. `depot`: the transition rule chooses the "
        "first customer. `each_customer`: the ants take the customers in turn. `random_customer`: "
        "the first customer is drawn at random.",
    )

    def construct(  # type: ignore[override]
        self, search: Search, visibility: Visibility, transition: Transition, local_update: Bound
    ) -> list[Solution]:
        return self._build(search, (visibility, transition, local_update), self.start, 1)


class AntGroups(_Builders):
    """A group of m ants builds each solution, with one route for each ant (CEACO).

    Each ant starts at a random customer, and the ants take turns to add a customer. When none of
    the m routes can be extended, further routes are opened one by one.
    """

    size: Size | None = Field(
        None,
        description="The number of ants in a group, m. Off: the number of routes in the best "
        "solution so far, but at most the number of vehicles.",
    )
    whole_fleet: bool = Field(
        False,
        description="If on, a group has one ant for each vehicle. It applies only if `size` is off "
        "and the problem limits the number of vehicles.",
    )

    def construct(  # type: ignore[override]
        self, search: Search, visibility: Visibility, transition: Transition, local_update: Bound
    ) -> list[Solution]:
        group = search.best.route_count if search.best else 1
        fleet = search.problem.vehicles or group
        group = fleet if self.whole_fleet else min(group, fleet)
        group = search.size(self.size) if self.size else group
        return self._build(search, (visibility, transition, local_update), "random_customer", group)
