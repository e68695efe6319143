"""A deposit by solutions that have too few vehicles to serve everyone."""

import dataclasses

import numpy as np
from pydantic import Field

from antloom import Component, Search


@dataclasses.dataclass
class _Fullest:
    """The routes of the solution that has served most with so many vehicles."""

    vehicles: int = 0
    routes: list[list[int]] = dataclasses.field(default_factory=list)


def _served(routes: list[list[int]]) -> int:
    return sum(map(len, routes))


class MostServed(Component):
    """Reinforce the ant that served the most customers with a reduced number of vehicles.

    On that ant's arcs, tau = (1 - rho) tau + rho / C. The number of vehicles is that of the best
    solution minus `fewer`. Only that many of an ant's routes count, those with the most customers,
    and C is their total length. The ant is remembered until another ant serves more customers or
    the number of vehicles changes. This is the update of the vehicle colony in MACS-VRPTW
    (Gambardella et al. 1999).
    """

    rho: float = Field(
        0.1,
        ge=0,
        le=1,
        description="The evaporation rate, rho: the fraction of a trail that each update removes.",
    )
    fewer: int = Field(
        1,
        ge=0,
        le=100,
        description="How many fewer vehicles an ant may use than the best solution does.",
    )

    def global_update(self, search: Search) -> None:
        if search.best is None:
            return
        fullest, used = search.state(_Fullest), search.best.route_count
        vehicles = max(0, min(used, search.problem.vehicles or used) - self.fewer)
        if vehicles != fullest.vehicles:
            fullest.vehicles, fullest.routes = vehicles, []
        largest = (sorted(ant.routes, key=len, reverse=True)[:vehicles] for ant in search.ants)
        fullest.routes = max([fullest.routes, *largest], key=_served)
        if fullest.routes:
            stops = [0, *(stop for route in fullest.routes for stop in (*route, 0))]
            tour = np.array(stops, np.uint32)
            length = max(
                search.problem.distance(stops[:-1], stops[1:]).sum(), search.network.tolerance
            )
            search.trails.deposit(tour, self.rho / length, 1 - self.rho)
