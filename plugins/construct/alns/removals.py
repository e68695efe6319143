"""The classic `remove` components of large neighbourhood search (Ropke and Pisinger 2006)."""

from typing import Any

import numpy as np
from pydantic import Field

from antloom import Array, Bound, Component, Random, Search, Size, bind, compiled, stop_array
from antloom.plugins.construct.alns.regret import longest_arc
from antloom.plugins.construct.rebuild.trials.trial import Trial

# Beyond this many customers, `worst` and `related` choose among the seed's neighbours alone.
_MOST_RANKED = 500


class _Sized(Component):
    size: Size | None = Field(
        None,
        description="The average number of requests removed. A request is a customer or a whole "
        "shipment, and n in a formula counts requests too. Off: the step's `removed` sets it.",
    )
    least: int = Field(
        1,
        ge=1,
        le=100,
        description="The minimum number of requests removed. The number is drawn uniformly between "
        "this and twice the average minus this.",
    )

    def _sizes(self, search: Search) -> dict[str, int]:
        requests = search.network.customers - len(search.problem.shipments)
        return {"size": search.size(self.size, requests) if self.size else 0, "least": self.least}


@compiled(inline=True)
def _how_many(data: Any, count: int, random: Random) -> int:
    mean = data.size or count
    least = min(data.least, mean)
    return int(least + random.below(2 * (mean - least) + 1))


@compiled
def _at_random(data: Any, trial: Trial, seed: int, count: int, random: Random) -> None:
    count = _how_many(data, count, random)
    trial.remove(seed)
    for _ in range(20 * count):  # at most, since few customers may be in routes
        if trial.removed_count >= count:
            break
        trial.remove(1 + random.below(trial.network.customers))


class RandomRemoval(_Sized):
    """Remove customers chosen uniformly at random."""

    name = "random"

    def remove(self, search: Search) -> Bound:
        return bind(_at_random, **self._sizes(search))


@compiled(inline=True)
def _ends(trial: Trial, stop: int) -> tuple[int, int]:
    """The pickup and the delivery of a stop's shipment; or else that stop, twice."""
    types = trial.routes.types
    if trial.has_requests and types.partner[stop] > 0:
        return int(types.request[stop]), int(types.partner[types.request[stop]])
    return int(stop), int(stop)


@compiled
def _candidates(trial: Trial, seed: int, listed: Array) -> int:
    """List the served customers to choose among, a shipment by its pickup, and count them."""
    network, count = trial.network, 0
    is_small = network.customers <= _MOST_RANKED
    for k in range(network.customers if is_small else network.neighbours.shape[1] + 1):
        stop = k + 1 if is_small else (int(network.neighbours[seed, k - 1]) if k else seed)
        if trial.routes.route_of[stop] >= 0 and _ends(trial, stop)[0] == stop:
            listed[count] = stop
            count += 1
    return count


@compiled
def _draw_ranked(listed: Array, keys: Array, count: int, bias: float, random: Random) -> int:
    """Take out the one of rank y^bias * count, the least key first, for a uniform y."""
    rank, low, high = int(random.uniform() ** bias * count), 0, count - 1
    while low < high:  # Hoare's selection
        pivot, i, j = keys[rank], low, high
        while i <= j:
            while keys[i] < pivot:
                i += 1
            while pivot < keys[j]:
                j -= 1
            if i <= j:
                keys[i], keys[j], listed[i], listed[j] = keys[j], keys[i], listed[j], listed[i]
                i, j = i + 1, j - 1
        low, high = i if j < rank else low, j if rank < i else high
    stop, listed[rank] = listed[rank], listed[count - 1]
    return int(stop)


def _scratch(search: Search) -> dict[str, Array]:
    size = min(search.network.size, _MOST_RANKED + 1)
    return {"listed": stop_array(size), "keys": np.zeros(size)}


@compiled(inline=True)
def _detour(trial: Trial, first: int, last: int) -> float:
    """What one stop, or two that follow each other, add to their route."""
    routes, before = trial.routes, trial.routes.previous[first]
    arcs = routes.gap_cost(routes.route_of[first], before) + routes.cost_after[first]
    arcs += routes.cost_after[last] if last != first else 0.0
    return float(arcs - trial.network.cost(before, routes.next[last]))


@compiled
def _worst(data: Any, trial: Trial, seed: int, count: int, random: Random) -> None:
    count, left = _how_many(data, count, random), _candidates(trial, seed, data.listed)
    while left > 0 and trial.removed_count < count:
        for k, stop in enumerate(data.listed[:left]):
            delivery = _ends(trial, stop)[1]
            last = delivery if trial.routes.next[stop] == delivery else int(stop)
            data.keys[k] = -_detour(trial, stop, last)
            if last != delivery:
                data.keys[k] -= _detour(trial, delivery, delivery)
        pickup, delivery = _ends(
            trial, _draw_ranked(data.listed, data.keys, left, data.bias, random)
        )
        trial.remove(pickup)
        trial.remove(delivery)
        left -= 1


class Worst(_Sized):
    """Remove, one by one, customers that cause the longest detours in their routes.

    The m candidates are sorted by decreasing detour, and the one at rank y^p m is removed, where y
    is uniformly random between 0 and 1. On problems with more than 500 customers, the candidates
    are the seed customer, at which the removal starts, and its 100 nearest customers.
    """

    bias: float = Field(
        3,
        ge=1,
        le=20,
        description="The exponent p of the random choice. 1 chooses uniformly, and higher values "
        "favour the longest detours more strongly.",
    )

    def remove(self, search: Search) -> Bound:
        return bind(_worst, bias=float(self.bias), **self._sizes(search), **_scratch(search))


@compiled(inline=True)
def _apart(data: Any, trial: Trial, i: int, j: int) -> float:
    in_time = abs(data.starts[i] - data.starts[j])
    return float(data.per_distance * trial.network.distance(i, j) + data.per_time * in_time)


@compiled
def _related(data: Any, trial: Trial, seed: int, count: int, random: Random) -> None:
    network, routes, count = trial.network, trial.routes, _how_many(data, count, random)
    left = _candidates(trial, seed, data.listed)
    for route in range(routes.slots if data.per_time > 0 else 0):
        clock, last, stop = network.ready[0], 0, routes.first[route]
        while stop != 0:
            clock = max(clock + network.duration(last, stop), network.ready[stop])
            data.starts[stop], clock = clock, clock + network.service[stop]
            last, stop = stop, routes.next[stop]
    trial.remove(seed)
    data.taken[0], taken = seed, 1
    while left > 0 and trial.removed_count < count:
        other, its_end = _ends(trial, data.taken[random.below(taken)])
        for k, stop in enumerate(data.listed[:left]):
            data.keys[k] = _apart(data, trial, other, stop)
            data.keys[k] += data.per_load * abs(data.loads[other] - data.loads[stop])
            if data.has_shipments:
                data.keys[k] += _apart(data, trial, its_end, _ends(trial, stop)[1])
        stop = data.taken[taken] = _draw_ranked(data.listed, data.keys, left, data.bias, random)
        trial.remove(stop)
        left, taken = left - 1, taken + 1


class Related(_Sized):
    """Remove customers that are similar to a customer that is already removed (Shaw 1998).

    The relatedness is R(i,j) = phi d(i,j) + chi |T_i - T_j| + psi |q_i - q_j|, where a low value
    means similar. Each term is scaled to at most 1 before it is weighted. T is the start of
    service, and counts only with time windows; q is the customer's load. With shipments, the first
    two terms are summed over the pickups and the deliveries. The candidates are sorted by R, and
    one is drawn by rank as in `worst`.
    """

    bias: float = Field(
        6,
        ge=1,
        le=20,
        description="The exponent p of the random choice. 1 chooses uniformly, and higher values "
        "favour the most similar customers more strongly.",
    )
    distance: float = Field(
        9, ge=0, le=20, description="The weight of distance in the relatedness, phi."
    )
    time: float = Field(
        3,
        ge=0,
        le=20,
        description="The weight of the difference in service start times in the relatedness, chi.",
    )
    load: float = Field(
        2, ge=0, le=20, description="The weight of the difference in loads in the relatedness, psi."
    )

    def remove(self, search: Search) -> Bound:
        network, problem = search.network, search.problem
        loads = (
            network.demand + network.pickup + abs(problem.shipped.reshape(problem.size, -1)[:, 0])
        )
        times = np.concatenate([network.ready, network.due[np.isfinite(network.due)]])
        return bind(
            _related,
            bias=float(self.bias),
            per_distance=self.distance / longest_arc(search),
            per_time=float(np.ptp(times) and self.time / np.ptp(times)),
            per_load=float(loads.max() and self.load / loads.max()),
            loads=loads,
            has_shipments=bool(problem.shipments),
            starts=np.zeros(network.size),
            taken=stop_array(network.size + 1),
            **self._sizes(search),
            **_scratch(search),
        )


@compiled
def _whole_route(data: Any, trial: Trial, seed: int, count: int, random: Random) -> None:
    routes, route = trial.routes, trial.routes.route_of[seed]
    stop = routes.first[route]
    if routes.size[route] > data.most:
        stop = seed
    while stop != 0 and trial.removed_count < data.most:
        following = routes.next[stop]
        trial.remove(stop)
        stop = following


class RouteRemoval(Component):
    """Remove the whole route of the seed customer, at which the removal starts."""

    name = "route"
    most: int = Field(
        100,
        ge=1,
        le=1000,
        description="The maximum number of customers removed. A longer route loses up to this many "
        "consecutive customers, starting at the seed customer.",
    )

    def remove(self) -> Bound:
        return bind(_whole_route, most=self.most)
