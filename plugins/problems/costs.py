"""Terms of the objective beyond distance and vehicles."""

from typing import Any, NamedTuple

import numpy as np

from antloom import Array, Constraint, Leg, Network, Problem, Route, Search, WholeRoute, compiled
from antloom.plugins.problems.longest import press_longest
from antloom.plugins.problems.rule import Rule, by_type, depot_mask, has_reloads
from antloom.plugins.problems.schedules import is_soft, timed


class _Late:
    uses_duration = False
    timing: Any
    price: float

    @compiled(inline=True)
    def cost(self, stops: Array, vehicle: int) -> float:
        return float(self.price * self.timing(stops, vehicle).latest)


class LatenessCost(Rule):
    """cost = lateness_cost * the sum over customers of max(0, arrival - due).

    A delay carries over to the following stops. Depots' windows and shifts stay hard. Active when
    the problem has `lateness_cost` and time windows.
    """

    def feasibility(self, problem: Problem, network: Network) -> Any:
        if not is_soft(problem):
            return None
        return timed(_Late, problem, network, price=problem.lateness_cost)

    def route_cost(self, problem: Problem, route: Route) -> float | None:
        if problem.lateness_cost is None or problem.time_windows is None:
            return None
        visits = zip(route.stops, route.arrivals, strict=True)
        due = problem.time_windows[:, 1]
        late = [max(0.0, at - due[stop]) for stop, at in visits if stop not in problem.depots]
        return problem.lateness_cost and problem.lateness_cost * float(sum(late))


class _Paid:
    timing: Any
    prices: Array

    @compiled(inline=True)
    def cost(self, route: Any, vehicle: int) -> float:
        return float(self.prices[vehicle] * self.timing(route, vehicle).duration)


class DurationCost(Rule):
    """cost = duration_cost * a route's travel, service and waiting.

    Active when a vehicle type has that price.
    """

    def feasibility(self, problem: Problem, network: Network) -> Any:
        prices = by_type(problem, "duration_cost")
        return timed(_Paid, problem, network, prices=prices) if prices.any() else None

    def route_cost(self, problem: Problem, route: Route) -> float | None:
        if price := problem.vehicle_types[route.vehicle_type].duration_cost:
            return price * route.duration
        return 0.0 if any(kind.duration_cost for kind in problem.vehicle_types) else None


class _Lasting:
    timing: Any

    @compiled(inline=True)
    def span(self, route: Any, vehicle: int) -> float:
        return float(self.timing(route, vehicle).duration)


class LongestRoute(Rule):
    """Solutions rank by the duration of their longest route, and then by cost.

    Active with `objective: longest`.
    """

    def feasibility(self, problem: Problem, network: Network) -> Any:
        return timed(_Lasting, problem, network) if problem.objective == "longest" else None

    def before_iteration(self, search: Search) -> None:
        press_longest(search)


class Carriage(NamedTuple):
    distance: float
    delivered: float
    picked_up: float
    carried: float  # load times distance, of the segment's own goods


class _Carrying(Constraint):
    rising = True
    demands: Array
    pickups: Array
    price: float

    @compiled
    def stop(self, stop: int) -> Carriage:
        return Carriage(0.0, self.demands[stop], self.pickups[stop], 0.0)

    @compiled(inline=True)
    def join(self, left: Carriage, right: Carriage, leg: Leg) -> Carriage:
        through_left = right.delivered * (left.distance + leg.distance)
        through_right = left.picked_up * (leg.distance + right.distance)
        return Carriage(
            left.distance + leg.distance + right.distance,
            left.delivered + right.delivered,
            left.picked_up + right.picked_up,
            left.carried + right.carried + through_left + through_right,
        )

    @compiled
    def cost(self, route: Carriage, vehicle: int) -> float:
        return self.price * route.carried


class _CarryingByTrip(WholeRoute):
    network: Network
    demands: Array
    pickups: Array
    shipped: Array
    is_depot: Array
    price: float

    @compiled
    def cost(self, stops: Array, vehicle: int) -> float:
        carried = driven = picked_up = shipped = 0.0
        last = 0
        for k in range(len(stops) + 1):
            stop = stops[k] if k < len(stops) else 0
            distance = self.network.distance_of(vehicle, last, stop)
            driven += distance
            carried += (picked_up + shipped) * distance + self.demands[stop] * driven
            picked_up, shipped = picked_up + self.pickups[stop], shipped + self.shipped[stop]
            if self.is_depot[stop]:
                driven = picked_up = 0.0
            last = stop
        return self.price * carried


class LoadCost(Rule):
    """cost = load_cost * the sum over arcs of load * distance (Kara et al. 2007).

    The load is that of the first dimension. Active when the problem has `load_cost`.
    """

    def feasibility(self, problem: Problem, network: Network) -> Constraint | WholeRoute | None:
        if not problem.load_cost:
            return None
        shipped = problem.shipped.reshape(problem.size, -1)[:, 0]
        fields = {"demands": network.demand, "price": problem.load_cost}
        if not has_reloads(problem):
            return _Carrying(**fields, pickups=network.pickup + shipped)
        more = {"network": network, "shipped": shipped, "is_depot": depot_mask(problem)}
        return _CarryingByTrip(**fields, **more, pickups=network.pickup)

    def route_cost(self, problem: Problem, route: Route) -> float | None:
        if not problem.load_cost:
            return None
        kind = problem.vehicle_types[route.vehicle_type]
        path = [kind.start, *route] + [kind.end] * (not kind.open)
        loads = np.array([route.load, *route.loads]).reshape(len(route) + 1, -1)[: len(path) - 1, 0]
        distances = np.where(loads > 0, problem.distance(path[:-1], path[1:], kind), 0)
        return problem.load_cost * float(loads @ distances)
