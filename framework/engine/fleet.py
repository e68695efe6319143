"""A problem's vehicle types, shipments, groups and prizes, as arrays for compiled code."""

import numpy as np

from antloom.engine.arrays import Array, stop_array
from antloom.engine.lengths import length_prices
from antloom.engine.network import Network
from antloom.jit.struct import Struct
from antloom.model.problem import Problem


class Fleet(Struct):
    """The costs of each vehicle type, and which customers are optional or tied together.

    A request is a unit that is either served or left out: a single customer, a shipment or a group.
    It is identified by its customer, its pickup or its first member. Siblings are vehicle types
    that have the same depots, speed and arcs.

    Attributes:
        count, fixed_cost: For each type, the number of vehicles and the cost of using one.
        distance_cost: For each type, the cost of a unit of `network.length_of`.
        sibling: For each type, the next type in a circular list of its siblings.
        kin: For each type, the first type in that list. Two types are siblings if it is equal.
        may_reload: For each type and each stop after the customers, whether the type may visit it.
        is_waypoint: For each stop, whether it is a visit to a waypoint.
        least_distance_cost, least_fixed_cost: The lowest of these costs over all types. With
            `network.cost` they give a lower bound on the cost of a route.
        request: For each customer, the request that it belongs to.
        partner: For each customer, the other stop of its shipment, or 0.
        next_member: For each customer, the next member in a circular list of its group, or the
            customer itself if it is in no group.
        prize: For each customer, the cost of leaving it out.
        required: For each customer, whether it must be served, which means that it has no prize.
        importance: For each required customer, how many customers it counts as if it is left out.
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
    is_waypoint: Array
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
        visits = np.arange(network.customers + 1, n)
        allowed = np.array([np.isin(visits, [*x.reloads, *problem.waypoints]) for x in types])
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
            may_reload=allowed,
            is_barred_somewhere=~allowed.all(axis=1),
            bars_reloads=not allowed.all(),
            is_waypoint=np.isin(np.arange(n), problem.waypoints),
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
