"""A problem's vehicle types and the ties between its stops, as compiled code sees them."""

import numpy as np

from antloom.engine.arrays import Array, stop_array
from antloom.engine.lengths import length_prices
from antloom.engine.network import Network
from antloom.jit.struct import Struct
from antloom.model.problem import Problem


class Fleet(Struct):
    """What each vehicle type costs, and which customers may be left out or are tied together.

    A request is what is served or left out as one: a customer, a shipment or a group. It is known
    by its customer, its pickup or its first member.

    Attributes:
        count, fixed_cost: For each type.
        distance_cost: For each type, the cost of a unit of `network.length_of`.
        sibling: For each type, the next in a ring of those with the same depots, speed and arcs.
        kin: For each type, the first of that ring.
        may_reload: For each type and reload, whether it may use that one.
        least_distance_cost, least_fixed_cost: What every route pays beyond `network.cost`.
        request: For each customer, its request.
        partner: For each customer, the other stop of its shipment, or 0.
        next_member: For each customer, the next in a ring of its group; itself if it has none.
        prize: For each customer, what leaving it out adds to the cost.
        required: For each customer, whether it has no prize.
        importance: For each customer, as how many it counts if it is required but left out.
    """

    constant = True
    count: Array
    fixed_cost: Array
    distance_cost: Array
    sibling: Array
    kin: Array
    may_reload: Array
    is_barred_somewhere: Array  # for each type, whether there is a reload that it may not use
    bars_reloads: bool
    least_distance_cost: float
    least_fixed_cost: float
    request: Array
    partner: Array
    next_member: Array
    prize: Array
    required: Array
    importance: Array
    allow_unserved: bool
    min_vehicles: int

    def __init__(self, problem: Problem, network: Network) -> None:
        types, n = problem.vehicle_types, network.size
        request, partner, next_member = np.arange(n, dtype=np.uint32), stop_array(n), np.arange(n)
        for one in problem.shipments:
            request[one.delivery] = partner[one.delivery] = one.pickup
            partner[one.pickup] = one.delivery
        for group in map(list, problem.groups):
            request[group], next_member[group] = group[0], np.roll(group, -1)
        prizes = np.full(n, np.inf) if problem.prizes is None else problem.prizes[:n]
        reloads = np.arange(network.customers + 1, n)
        courses: list[object] = [
            (x.start, x.end, x.open, x.pace, network.tariff_of(k)) for k, x in enumerate(types)
        ]
        prices = length_prices(problem)
        super().__init__(
            count=np.array([n if kind.count is None else min(kind.count, n) for kind in types]),
            fixed_cost=np.array([kind.fixed_cost for kind in types]),
            distance_cost=prices,
            sibling=_rings(courses),
            kin=np.array([courses.index(one) for one in courses]),
            may_reload=(allowed := np.array([np.isin(reloads, kind.reloads) for kind in types])),
            is_barred_somewhere=~allowed.all(axis=1),
            bars_reloads=not allowed.all(),
            least_distance_cost=prices.min(),
            least_fixed_cost=min(kind.fixed_cost for kind in types) if problem.fleet else 0.0,
            request=request,
            partner=partner,
            next_member=next_member.astype(np.uint32),
            prize=np.where(np.isfinite(prizes), prizes, 0.0),
            required=np.isinf(prizes),
            importance=problem.importance[:n],
            allow_unserved=problem.allow_unserved,
            min_vehicles=problem.min_vehicles,
        )


def _rings(keys: list[object]) -> Array:
    alike: dict[object, list[int]] = {}
    for k, key in enumerate(keys):
        alike.setdefault(key, []).append(k)
    following = np.zeros(len(keys), np.int64)
    for ring in alike.values():
        following[ring] = np.roll(ring, -1)
    return following
