"""What a ruined route should be driven with, and where it should reload."""

import numpy as np

from antloom import Array, FleetRoutes, Network, Random, Search, Struct, compiled

# How often two routes trade their types, and how often one gets a random free type. An insertion
# moves a route only to a larger type, and only for the customer at hand.
_TRADING, _GAMBLING = 0.05, 0.05
# How often a route gets a reload that it does not need yet.
_SPARE_RELOAD = 0.02


class Refitting(Struct):
    network: Network
    routes: FleetRoutes
    needs_walk: bool  # whether a route's load and length are too little to price it
    depots: Array  # each depot's reloads are the stops from depots[k] to depots[k + 1]
    _spare: Array  # for each depot, the reload that was last found unused

    def __init__(self, search: Search, routes: FleetRoutes) -> None:
        network = search.network
        places = search.original_stops[network.customers + 1 : network.size]
        firsts = np.flatnonzero(np.diff(places, prepend=-1)) + network.customers + 1
        super().__init__(
            network=network,
            routes=routes,
            needs_walk=any(search.constraints.groups[1:]) or len(places) > 0,
            depots=np.append(firsts, network.size),
            _spare=firsts.copy(),
        )

    @compiled
    def cheapest_type(self, route: int, penalty: float) -> int:
        """A free type that would be cheaper than the route's own, or -1."""
        routes, network, types = self.routes, self.network, self.routes.types
        if routes.size[route] == 0:
            return -1
        first, last, cheapest = routes.first[route], routes.last[route], -1
        inner = routes.length[route] - routes.cost_before[route] - routes.cost_after[last]
        least = routes.length[route] + routes.surcharge[route] + penalty * routes.violation[route]
        for vehicle in range(len(types.count)):
            if vehicle == routes.vehicle[route] or not routes.is_free(vehicle):
                continue
            ends = network.distance_of(vehicle, 0, first) + network.distance_of(vehicle, last, 0)
            value = types.fixed_cost[vehicle] + types.distance_cost[vehicle] * (inner + ends)
            if value < least:
                violation, cost, span = routes.load_verdict(routes.route_load[route], vehicle)
                value += cost + penalty * violation + routes.pressure(span)
            if value < least and self.needs_walk:
                violation, cost, span = routes.assess(routes.stops_of(route), vehicle)
                value = cost + penalty * violation + routes.pressure(span)
            if value < least - network.tolerance:
                cheapest, least = vehicle, value
        return cheapest

    @compiled
    def surprise(self, route: int, touched: Array, random: Random) -> tuple[int, int]:
        """A route to trade types with, or -1; and this route's new type, or -1."""
        routes, draw = self.routes, random.uniform()
        if draw >= _TRADING + _GAMBLING or routes.size[route] == 0:
            return -1, -1
        if draw < _GAMBLING:
            vehicle = random.below(len(routes.in_use))
            return -1, vehicle if routes.is_free(vehicle) else -1
        other = int(touched[random.below(len(touched))])
        if other == route:
            other = random.below(routes.slots)
        if routes.size[other] == 0 or routes.vehicle[other] == routes.vehicle[route]:
            return -1, -1
        return other, int(routes.vehicle[other])

    @compiled
    def spare_reload(self, depot: int, vehicle: int) -> int:
        """An unused stop for a reload at this depot, or 0 if the type may not reload there."""
        first, end, stop = self.depots[depot], self.depots[depot + 1], self._spare[depot]
        if self.routes.is_barred(first, vehicle):
            return 0
        for _ in range(end - first):
            if self.routes.route_of[stop] < 0:
                self._spare[depot] = stop
                return int(stop)
            stop = stop + 1 if stop + 1 < end else first
        return 0

    @compiled
    def next_reload(self, route: int, penalty: float, random: Random) -> tuple[int, int]:
        """A reload that the route gains by, or 0; and the stop that it follows."""
        routes, network, vehicle = self.routes, self.network, self.routes.vehicle[route]
        size = routes.size[route]
        if size > 0 and random.uniform() < _SPARE_RELOAD:
            before = int(routes.first[route])
            for _ in range(random.below(size)):
                before = routes.next[before]
            reload = self.spare_reload(random.below(len(self._spare)), vehicle)
            return reload if before <= network.customers else 0, before
        load = routes.load_verdict(routes.route_load[route], vehicle)
        least = penalty * (routes.violation[route] - load.violation) - network.tolerance
        least += routes.terms[route] - load.cost
        best = (0, 0)
        for depot in range(len(self._spare) if least > 0 and size > 1 else 0):
            reload, before = self.spare_reload(depot, vehicle), routes.first[route]
            while reload != 0 and routes.next[before] != 0:
                after = routes.next[before]
                detour = network.distance(before, reload) + network.distance(reload, after)
                value = routes.types.distance_cost[vehicle] * (detour - routes.cost_after[before])
                if value < least and max(before, after) <= network.customers:
                    violation, cost, _ = routes.verdict_with(reload, route, before, after, vehicle)
                    value += cost + penalty * violation
                    if value < least:
                        least, best = value, (reload, int(before))
                before = after
        return best
