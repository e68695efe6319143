"""A problem's stops and arcs, as compiled code sees them."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from antloom.engine.arrays import Array
from antloom.engine.lengths import Lengths, has_own_arcs, length_prices, typical
from antloom.jit.function import compiled
from antloom.jit.struct import Bound, Struct, Trait, bind
from antloom.model.geometry import nearest_in_matrix, nearest_in_space
from antloom.model.metrics import METRICS, ROUNDINGS
from antloom.model.problem import Problem

# Above this many stops a matrix does not fit the processor's cache, and computing arcs is faster.
DENSE_LIMIT = 1200
NEIGHBOURS = 100
# A huge problem gets shorter neighbour lists, or building them would outlast a short search.
_FEWEST_NEIGHBOURS, _MOST_LISTED = 16, 4_000_000
# Distances are capped at this many times a typical one. Otherwise typical arcs would be lost to
# rounding in sums.
_LONGEST_ARC = 1e7


class Leg(NamedTuple):
    """An arc with its distance and travel time, such as the one that joins two segments."""

    origin: int
    target: int
    distance: float
    duration: float


class Network(Struct):
    """A problem's stops and arcs, for compiled code.

    The depot is stop 0. On open routes, the arc back to it has a distance of 0. With several
    depots, stop 0 stands for the nearest one, and the methods that take a vehicle type give the
    arcs that this type really drives.

    Attributes:
        size: The number of stops that can appear within routes, plus 1 for the depot.
        customers: The customers are the stops from 1 to this. Each other stop below `size` is one
            possible visit to a reload or a waypoint.
        neighbours: For each stop, a row of up to 100 other customers, the nearest first. Above
            40,000 stops the rows are shorter.
        demand, pickup, service, ready, due: For each stop, its demand, pickup amount, service time,
            and the start and end of its time window. The default is 0, or infinity for `due`.
        capacity: The largest vehicle capacity, or infinity if there is none. If loads have several
            dimensions, `capacity`, `demand` and `pickup` give the first.
        symmetric: Whether every arc has the same distance and travel time as its reverse.
        open_routes: Whether routes end at their last customer.
        scale: The length of a typical short arc: the mean distance to the ten nearest neighbours.
            Like `reach` and `pace`, it ignores outliers, such as a large number for a closed road.
        reach: The mean distance from the depot to a customer.
        pace: The average travel time per unit of distance.
        price: The cost per unit of distance, averaged over the vehicle types.
        has_own_lengths: Whether `length_of` depends on the vehicle type even between two customers.
        tolerance: A difference in cost below this is rounding noise.
        blocked: The distance given to an arc that cannot be driven. It is finite, but larger than
            any other distance.
    """

    constant = True
    has_own_lengths: Trait
    size: int
    customers: int
    neighbours: Array
    demand: Array
    pickup: Array
    service: Array
    ready: Array
    due: Array
    capacity: float
    symmetric: bool
    open_routes: bool
    scale: float
    reach: float
    pace: float
    price: float
    tolerance: float
    blocked: float

    @staticmethod
    def of(problem: Problem) -> "Network":
        """Build the network of a problem. Its stops must be in the order of `Problem.subset`."""
        is_dense = problem.has_matrix or problem.size <= DENSE_LIMIT
        roads = _DenseNetwork(problem) if is_dense else _ComputedNetwork(problem)
        if not problem.fleet:
            return roads
        return (
            _RoadsByType(problem, roads) if has_own_arcs(problem) else _DepotNetwork(problem, roads)
        )

    def __init__(self, problem: Problem, neighbours: Array, **arcs: Any) -> None:
        stops, windows = np.arange(1, problem.customer_count + 1), problem.time_windows
        reach = typical(problem.distance(0, stops), otherwise=1.0)
        scale = typical(problem.distance(stops[:, None], neighbours[stops, :10]), otherwise=reach)
        fields = {
            "size": problem.size,
            "customers": problem.customer_count,
            "neighbours": neighbours.astype(np.uint32),
            "demand": problem.demands.reshape(problem.size, -1)[:, 0],
            "pickup": problem.pickups.reshape(problem.size, -1)[:, 0],
            "service": problem.service_times,
            "ready": np.zeros(problem.size) if windows is None else windows[:, 0],
            "due": np.full(problem.size, np.inf) if windows is None else windows[:, 1],
            "capacity": max(kind.capacity[0] for kind in problem.vehicle_types),
            "open_routes": all(kind.open for kind in problem.vehicle_types),
            "scale": scale,
            "reach": reach,
            "pace": typical(problem.duration(0, stops), otherwise=reach) / reach,
            "price": 1.0,
            "has_own_lengths": False,
            "tolerance": 1e-9 * max(scale, reach) + 1e-12 * problem.vehicle_cost,
        }
        super().__init__(**(fields | arcs))

    def distance(self, i: int, j: int) -> float:
        """The distance from i to j."""
        raise NotImplementedError

    def duration(self, i: int, j: int) -> float:
        """The travel time from i to j.

        From stop 0 it includes the loading time. If the problem has a `fleet`, only `leg_of` does.
        """
        raise NotImplementedError

    def cost(self, i: int, j: int) -> float:
        """The distance from i to j, plus half the cost of a vehicle if either is the depot.

        If the problem has a `fleet`, it is the least `length_of` over the vehicle types instead.
        """
        raise NotImplementedError

    def cost_into(self, j: int, i: int) -> float:
        """The value of `cost(i, j)`. It is faster when many arcs into one stop j are read."""
        raise NotImplementedError

    def tariff_of(self, vehicle: int) -> tuple[float, ...]:
        # Two types with the same tariff have the same `length_of` between any two customers.
        return ()

    @compiled
    def leg(self, i: int, j: int) -> Leg:
        """The arc from i to j, for a constraint's `join`."""
        return Leg(i, j, self.distance(i, j), self.duration(i, j))

    @compiled(inline=True)
    def start_of(self, vehicle: int) -> int:
        """The stop at which a vehicle type starts."""
        return 0

    @compiled(inline=True)
    def end_of(self, vehicle: int) -> int:
        """The stop at which a vehicle type ends. For an open route, this is its start."""
        return 0

    @compiled(inline=True)
    def distance_of(self, vehicle: int, i: int, j: int) -> float:
        """The distance from i to j for a vehicle type. i = 0 is its start, and j = 0 its end."""
        return self.distance(i, j)

    @compiled(inline=True)
    def length_of(self, vehicle: int, i: int, j: int) -> float:
        """The length of an arc for a vehicle type. Each unit costs `Fleet.distance_cost`.

        It equals the distance, unless driving time has a price too.
        """
        return self.distance_of(vehicle, i, j)

    @compiled(inline=True)
    def leg_of(self, vehicle: int, i: int, j: int) -> Leg:
        """The arc from i to j as a `Leg`, with the depots and the speed of a vehicle type."""
        return self.leg(i, j)

    @compiled(inline=True)
    def detour(self, vehicle: int, before: int, stop: int, after: int) -> float:
        """The cost of the arcs from `before` to `stop` and on to `after`, for a vehicle type."""
        return self.cost_into(stop, before) + self.cost(stop, after)


def _neighbour_count(problem: Problem) -> int:
    affordable = max(_FEWEST_NEIGHBOURS, _MOST_LISTED // problem.size)
    return max(0, min(NEIGHBOURS, affordable, problem.customer_count - 1))


def _own_loading(problem: Problem) -> float:
    """The loading time at the only depot. With a fleet it is 0, as `_DepotNetwork` adds it."""
    is_absent = problem.loading_times is None or problem.fleet
    return 0.0 if is_absent else float(problem.loading_times[0])  # type: ignore[index]


class _DenseNetwork(Network):
    distances: Array
    durations: Array
    costs: Array
    costs_into: Array

    def __init__(self, problem: Problem) -> None:
        stops = np.arange(problem.size)
        distances = durations = problem.distance(stops[:, None], stops)
        if problem.durations is not None or problem.speed != 1:
            durations = problem.duration(stops[:, None], stops)
        drivable = np.isfinite(distances) & np.isfinite(durations)
        longest = _LONGEST_ARC * typical(distances[:: 1 + problem.size // 100], otherwise=1.0)
        if distances.max(where=drivable, initial=0) > longest:
            distances = np.minimum(distances, longest)
        blocked = 100 * distances.max(where=drivable, initial=0) or 1.0
        if not drivable.all():
            distances = np.where(drivable, distances, blocked)
            durations = np.where(drivable, durations, durations.max(where=drivable, initial=0))

        if loading := _own_loading(problem):
            durations = durations.copy()
            durations[0, 1:] += loading

        costs = distances
        if problem.vehicle_cost and not problem.fleet:
            costs = distances.copy()
            costs[0, 1:] += problem.vehicle_cost / 2
            costs[1:, 0] += problem.vehicle_cost / 2
        count = _neighbour_count(problem)
        symmetric = np.array_equal(costs, costs.T) and np.array_equal(durations, durations.T)
        super().__init__(
            problem,
            nearest_in_matrix(distances, problem.customer_count, count, blocked),
            symmetric=symmetric,
            blocked=blocked,
            distances=distances,
            durations=durations,
            costs=costs,
            costs_into=costs if symmetric else costs.T,
        )

    @compiled
    def distance(self, i: int, j: int) -> Any:
        return self.distances[i, j]

    @compiled
    def duration(self, i: int, j: int) -> Any:
        return self.durations[i, j]

    @compiled
    def cost(self, i: int, j: int) -> Any:
        return self.costs[i, j]

    @compiled
    def cost_into(self, j: int, i: int) -> Any:
        return self.costs_into[j, i]


class _ComputedNetwork(Network):
    measure: Bound
    speed: float
    half_vehicle_cost: float
    has_loading: Trait
    loading: float

    def __init__(self, problem: Problem) -> None:
        assert problem.coordinates is not None
        flat = problem.coordinates.shape[1] == 2
        measure = _measure(problem.metric, problem.rounding, flat)
        super().__init__(
            problem,
            nearest_in_space(problem, _neighbour_count(problem)),
            symmetric=bool(problem.fleet) or not (problem.open_routes or _own_loading(problem)),
            has_loading=_own_loading(problem),
            loading=_own_loading(problem),
            blocked=np.inf,
            measure=bind(measure, axes=problem.coordinates.ravel()),
            speed=problem.speed,
            open_routes=problem.open_routes and not problem.fleet,
            half_vehicle_cost=problem.vehicle_cost / 2,
        )

    @compiled(inline=True)
    def distance(self, i: int, j: int) -> Any:
        return 0.0 if i == j or (j == 0 and self.open_routes) else self.measure(i, j)

    @compiled
    def duration(self, i: int, j: int) -> float:
        travel = float(self.distance(i, j) / self.speed)
        return travel + self.loading if self.has_loading and i == 0 and j != 0 else travel

    @compiled(inline=True)
    def cost(self, i: int, j: int) -> Any:
        return self.distance(i, j) + (self.half_vehicle_cost if (i == 0) != (j == 0) else 0.0)

    @compiled(inline=True)
    def cost_into(self, j: int, i: int) -> Any:
        return self.cost(i, j)


class _DepotNetwork(Network):
    """Gives each vehicle type its own depots and speed."""

    roads: Network
    starts: Array
    ends: Array
    way_back: Array  # for each type, a factor on its last arc: 1, or 0 on an open route
    paces: Array
    outward: Array  # for each stop, the distance from the nearest start
    homeward: Array
    has_loading: Trait
    loading: Array

    def __init__(self, problem: Problem, roads: Network, **more: Any) -> None:
        types, stops = problem.vehicle_types, np.arange(problem.size)
        starts, ends = {kind.start for kind in types}, {kind.end for kind in types}
        outward = np.min([problem.distance(start, stops) for start in starts], axis=0)
        homeward = np.min([problem.distance(stops, end) for end in ends], axis=0)
        if any(kind.open for kind in types):
            homeward[:] = 0
        outward[0] = homeward[0] = 0
        reach = typical(outward[1 : roads.customers + 1], otherwise=roads.reach)
        paces = np.array([kind.pace for kind in types])
        prices = length_prices(problem) + [k.duration_cost * k.pace * roads.pace for k in types]
        price, fixed = float(np.mean(prices)) or 1.0, max(kind.fixed_cost for kind in types)
        loading, is_round = (
            problem.loading_times,
            all(k.start == k.end and not k.open for k in types),
        )
        fields: dict[str, Any] = {
            "neighbours": roads.neighbours,
            "size": problem.size - len(starts | ends) + 1,
            "symmetric": roads.symmetric and loading is None and is_round,
            "has_loading": loading is not None,
            "loading": np.zeros(0) if loading is None else loading,
            "reach": reach,
            "price": price,
            "tolerance": 1e-9 * price * max(roads.scale, reach) + 1e-12 * fixed,
            "blocked": roads.blocked,
            "roads": roads,
            "starts": np.array([kind.start for kind in types], np.uint32),
            "ends": np.array([kind.end for kind in types], np.uint32),
            "way_back": np.array([0.0 if kind.open else 1.0 for kind in types]),
            "paces": paces,
            "outward": np.minimum(outward, roads.blocked),
            "homeward": np.minimum(homeward, roads.blocked),
        }
        super().__init__(problem, **fields | more)

    @compiled(inline=True)
    def distance(self, i: int, j: int) -> Any:
        if i == 0:
            return self.outward[j]
        return self.homeward[i] if j == 0 else self.roads.distance(i, j)

    @compiled
    def duration(self, i: int, j: int) -> Any:
        return self.distance(i, j) * self.pace if i == 0 or j == 0 else self.roads.duration(i, j)

    @compiled(inline=True)
    def cost(self, i: int, j: int) -> Any:
        return self.distance(i, j)

    @compiled(inline=True)
    def cost_into(self, j: int, i: int) -> Any:
        return self.distance(i, j)

    @compiled(inline=True)
    def start_of(self, vehicle: int) -> int:
        return int(self.starts[vehicle])

    @compiled(inline=True)
    def end_of(self, vehicle: int) -> int:
        return int(self.ends[vehicle])

    @compiled(inline=True)
    def distance_of(self, vehicle: int, i: int, j: int) -> float:
        if j == 0:
            origin = self.starts[vehicle] if i == 0 else i
            return float(self.way_back[vehicle] * self.roads.distance(origin, self.ends[vehicle]))
        return self.roads.distance(self.starts[vehicle] if i == 0 else i, j)

    @compiled(inline=True)
    def leg_of(self, vehicle: int, i: int, j: int) -> Leg:
        origin = self.start_of(vehicle) if i == 0 else i
        target = self.end_of(vehicle) if j == 0 else j
        share = self.way_back[vehicle] if j == 0 else 1.0
        duration = share * self.paces[vehicle] * self.roads.duration(origin, target)
        if self.has_loading:
            duration += self.loading[origin]
        return Leg(origin, target, share * self.roads.distance(origin, target), duration)

    @compiled(inline=True)
    def detour(self, vehicle: int, before: int, stop: int, after: int) -> float:
        arriving = self.roads.cost_into(stop, self.starts[vehicle] if before == 0 else before)
        return arriving + self.distance_of(vehicle, stop, after)


class _RoadsByType(_DepotNetwork):
    """Gives each vehicle type its own matrices, and weights time and distance by its prices."""

    arcs: Array  # for each road network, origin and target: the distance and the duration
    roads_of: Array  # for each type, its road network
    weights: Array  # for each type, the weights of distance and duration in an arc's length
    least: Array  # the least length of each arc over the types

    def __init__(self, problem: Problem, roads: Network) -> None:
        lengths, count = Lengths(problem, roads.blocked), _neighbour_count(problem)
        least = lengths.least()
        super().__init__(
            problem,
            roads,
            neighbours=nearest_in_matrix(least, problem.customer_count, count, lengths.blocked),
            symmetric=False,
            blocked=lengths.blocked,
            has_own_lengths=len(set(lengths.tariffs)) > 1,
            arcs=lengths.arcs,
            roads_of=np.array([roads for roads, *_ in lengths.tariffs], np.uint32),
            weights=np.array([weights for _, *weights in lengths.tariffs]),
            least=least,
        )
        self.least[0, 1:] = least[self.starts].min(axis=0)[1:]
        self.least[1:, 0] = (least[:, self.ends] * self.way_back).min(axis=1)[1:]

    def tariff_of(self, vehicle: int) -> tuple[float, ...]:
        return self.roads_of[vehicle], *self.weights[vehicle]

    @compiled(inline=True)
    def cost(self, i: int, j: int) -> Any:
        return self.least[i, j]

    @compiled(inline=True)
    def cost_into(self, j: int, i: int) -> Any:
        return self.least[i, j]

    @compiled(inline=True)
    def _arc(self, vehicle: int, i: int, j: int) -> Leg:
        origin = self.start_of(vehicle) if i == 0 else i
        target = self.end_of(vehicle) if j == 0 else j
        share, own = self.way_back[vehicle] if j == 0 else 1.0, self.roads_of[vehicle]
        distance, duration = self.arcs[own, origin, target, 0], self.arcs[own, origin, target, 1]
        return Leg(origin, target, share * distance, share * duration)

    @compiled(inline=True)
    def distance_of(self, vehicle: int, i: int, j: int) -> float:
        return self._arc(vehicle, i, j).distance

    @compiled(inline=True)
    def length_of(self, vehicle: int, i: int, j: int) -> float:
        if not self.has_own_lengths and i != 0 and j != 0:
            return float(self.least[i, j])
        arc, weights = self._arc(vehicle, i, j), self.weights
        return float(weights[vehicle, 0] * arc.distance + weights[vehicle, 1] * arc.duration)

    @compiled(inline=True)
    def leg_of(self, vehicle: int, i: int, j: int) -> Leg:
        origin, target, distance, duration = self._arc(vehicle, i, j)
        loading = self.loading[origin] if self.has_loading else 0.0
        return Leg(origin, target, distance, self.paces[vehicle] * duration + loading)

    @compiled(inline=True)
    def detour(self, vehicle: int, before: int, stop: int, after: int) -> float:
        return self.length_of(vehicle, before, stop) + self.length_of(vehicle, stop, after)


@cache
def _measure(metric: str, rounding: str, flat: bool) -> Any:
    formula, rounded = compiled(METRICS[metric]), compiled(ROUNDINGS[rounding])
    width = 2 if flat else 3

    @compiled
    def point(axes: Array, stop: int) -> tuple[float, float, float]:
        return axes[width * stop], axes[width * stop + 1], 0.0 if flat else axes[width * stop + 2]

    @compiled(inline=True)
    def measure(data: Any, i: int, j: int) -> Any:
        return rounded(formula(point(data.axes, i), point(data.axes, j)))

    return measure
