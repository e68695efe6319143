"""The problem without its stations, and the way back to routes that visit them."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from antloom import Network, Problem, ProblemError, Restatement, Route
from antloom.plugins.problems.electric.charging import Chargers, charging_rule

_MOST_ARCS = 20_000_000


class WithoutStations(Restatement):
    """The search orders the customers, and prices each route with its best stations."""

    def __init__(self, problem: Problem) -> None:
        self._stations = stations = np.array(problem.stations, np.intp)
        if problem.size * len(stations) > _MOST_ARCS:
            found = f"{problem.size:,} stops times {len(stations):,} stations"
            raise ProblemError(f"{found} is over the limit of {_MOST_ARCS:,}.", "stations")
        plain, customers = problem.replace(stations=None), problem.customers
        self._stops = stops = np.array(plain.subset_stops(customers))
        self._numbers = {stop: number for number, stop in enumerate(stops.tolist())}
        windows = np.tile([0.0, np.inf], (len(stations), 1))
        ways = {
            name: np.stack([problem.distance(*ends), problem.duration(*ends)], axis=-1)
            for name, ends in {
                "outward": (stops[:, None], stations),
                "onward": (stations, stops[:, None]),
                "between": (stations[:, None], stations),
            }.items()
        }
        chargers = Chargers(
            **ways,
            windows=windows if problem.time_windows is None else problem.time_windows[stations],
            service=problem.service_times[stations],
        )
        self.problem = plain.subset(customers).replace(chargers=chargers, name=problem.name)

    def restored(self, stops: list[int], vehicle_type: int) -> tuple[list[int], None]:
        # `subset` wants the reloads after the customers.
        order = sorted(range(len(stops)), key=lambda k: stops[k] in self.problem.depots)
        alone = self.problem.subset([stops[k] for k in order])
        rule = charging_rule(alone, Network.of(alone))
        route = self._stops[stops].tolist()
        for gap, station in rule.visits(np.argsort(order) + 1, vehicle_type):
            route.insert(gap, int(self._stations[station]))
        return route, None

    def restated(self, routes: Sequence[Route]) -> list[list[int]]:
        return [[self._numbers[s] for s in route if s in self._numbers] for route in routes]


def of_stops(chargers: Chargers, stops: Sequence[int]) -> Chargers:
    rows = np.asarray(stops)
    return dataclasses.replace(
        chargers, outward=chargers.outward[rows], onward=chargers.onward[rows]
    )
