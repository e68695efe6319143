"""Cuts an order of all customers into the best routes (Beasley 1983; Prins 2004)."""

import threading

import numpy as np
from numpy.typing import ArrayLike

from antloom import (
    Array,
    Batch,
    PluginError,
    Routes,
    Search,
    Solution,
    Struct,
    compiled,
    stop_array,
)
from antloom.plugins.fitting import Fitting
from antloom.plugins.penalty import shared_penalty

_MOST_VIOLATION = 3.0  # a route grows no further once it has about so many stops too many
_MOST_ROUNDS = 12


class _Splitter(Struct):
    routes: Routes
    batch: Batch
    least: Array  # the cost of serving the first k customers of the order,
    begins: Array  # and where the last of those routes begins
    tour: Array

    def __init__(self, search: Search) -> None:
        n = search.network.size
        own = {"least": np.zeros(n + 1), "begins": np.zeros(n + 1, np.int64)}
        super().__init__(routes=Routes(search), batch=Batch(search), tour=stop_array(2 * n), **own)
        self.fitting = Fitting(search)

    @compiled
    def split(self, order: Array, penalty: float) -> None:
        """If the fleet is too small, each route costs more, and may break more, until it fits."""
        routes, toll, leeway = self.routes, 0.0, _MOST_VIOLATION
        routes.clear()
        for _ in range(_MOST_ROUNDS):
            if self._cut(order, penalty, toll, leeway) <= routes.fleet:
                break
            toll, leeway = max(2 * toll, penalty), 2 * leeway
        place, end = len(self.tour) - 1, len(order)
        while end > 0:
            for k in range(end - 1, self.begins[end] - 1, -1):
                place -= 1
                self.tour[place] = order[k]
            place, end = place - 1, self.begins[end]
            self.tour[place] = 0
        routes.load(self.tour[place:])
        self.batch.store(routes)

    @compiled
    def _cut(self, order: Array, penalty: float, toll: float, leeway: float) -> int:
        """Bellman's recursion over the order. Return the number of routes."""
        if self.routes.fleet == 1:
            self.begins[len(order)] = 0
            return 1
        for end in range(1, len(order) + 1):
            self.least[end], self.begins[end] = np.inf, end - 1
        for begin in range(len(order)):
            for vehicle in range(len(self.routes.in_use)):
                if self.routes.types.count[vehicle] > 0:
                    self._extend(order, begin, vehicle, (penalty, toll, leeway))
        count, end = 0, len(order)
        while end > 0:
            count, end = count + 1, self.begins[end]
        return count

    @compiled
    def _extend(
        self, order: Array, begin: int, vehicle: int, prices: tuple[float, float, float]
    ) -> None:
        """Try each route of one type that begins at this place of the order."""
        routes, network, types = self.routes, self.routes.network, self.routes.types
        penalty, toll, leeway = prices
        load, path, last, length = routes.loads.stop(0), routes.head(vehicle, 0), 0, 0.0
        for end in range(begin + 1, len(order) + 1):
            stop = int(order[end - 1])
            load, path = routes.load_with(load, stop), routes.onward(path, vehicle, last, stop)
            length, last = length + network.length_of(vehicle, last, stop), stop
            by_load, by_path = (
                routes.load_verdict(load, vehicle),
                routes.closed(path, vehicle, stop, 0),
            )
            violation, cost = by_load.violation + by_path.violation, by_load.cost + by_path.cost
            if routes.has_whole:
                whole = routes.whole_verdict(order[begin:end], vehicle)
                violation, cost = violation + whole.violation, cost + whole.cost
            driven = length + network.length_of(vehicle, stop, 0)
            cost += types.fixed_cost[vehicle] + types.distance_cost[vehicle] * driven
            total = self.least[begin] + cost + toll + penalty * violation
            if total < self.least[end]:
                self.least[end], self.begins[end] = total, begin
            if violation > leeway:
                break


def split(search: Search, order: ArrayLike) -> Solution:
    """Cut a sequence of customers into the cheapest routes that keep this order (Split).

    The sequence must contain every required customer. A route may violate a constraint slightly, at
    a cost set by the penalty that steps share under the name "penalty". Vehicle types are chosen
    afterwards. Shipments, groups, reloads and waypoints are not supported.
    """
    if tied := search.problem.features & {"shipments", "groups", "reloads", "waypoints"}:
        raise PluginError(f"Split does not handle {' or '.join(sorted(tied))}.")
    stops, customers = np.asarray(order), search.network.customers
    is_valid = stops.ndim == 1 and (stops.dtype.kind in "iu" or not len(stops))
    if not is_valid or np.isin(np.arange(1, customers + 1), stops).sum() < len(stops):
        raise PluginError(f"An order holds customers from 1 to {customers}, each at most once.")
    splitter = search.shared(f"split on thread {threading.get_ident()}", lambda: _Splitter(search))
    splitter.split(stops.astype(np.uint32), shared_penalty(search).price)
    return splitter.fitting(splitter.batch.take()[0])
