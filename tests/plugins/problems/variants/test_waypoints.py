"""The search inserts the waypoints of a variant that has only a field and a rule."""

import itertools
import math

import numpy as np
import pytest

from antloom import (
    Component,
    Constraint,
    Problem,
    ProblemField,
    RecipeError,
    Variant,
    bind,
    check,
    compiled,
    solve,
)
from antloom.testing import check_component
from rules import Counted

QUICK = {"max_iterations": 3, "debug": True, "verify": True}
MOVES = {"steps": {"moves": {"construct": "rebuild", "count": 150}}, "repair": False}
MOVES |= {"start": "savings_or_insertion", "accept": "metropolis"}


class _Tank(Constraint):
    """A summary is (has a pump, distance to the first, distance from the last, excess between)."""

    @compiled
    def stop(self, stop):
        return self.is_pump[stop], 0.0, 0.0, 0.0

    @compiled
    def join(self, left, right, leg):
        across, excess = left[2] + leg.distance + right[1], left[3] + right[3]
        if left[0] > 0 and right[0] > 0:
            return 1.0, left[1], right[2], excess + max(0.0, across - self.reach)
        first, last = left[1] if left[0] > 0 else across, right[2] if right[0] > 0 else across
        return max(left[0], right[0]), first, last, excess

    @compiled
    def violation(self, route, vehicle):
        return route[3] + max(0.0, route[1] - self.reach) + route[0] * max(0, route[2] - self.reach)


@compiled
def _walked(data, stops):
    network, left, excess, last = data.network, data.reach, 0.0, 0
    for stop in stops:
        left, last = left - network.distance(last, stop), stop
        if data.is_pump[stop] > 0:
            left, excess = data.reach, excess + max(0.0, -left)
    return excess + max(0.0, network.distance(last, 0) - left)


class Fuel(Variant):
    name = "test.fuel"
    handles = ("vehicle_types", "depots", "reloads")
    fields = (
        ProblemField("pumps", of="waypoints", headings=("pump",), label="Pump"),
        ProblemField("reach", float, default=math.inf),
    )
    walks: bool = False

    def feasibility(self, problem, network):
        if not problem.pumps:
            return None
        is_pump = 1.0 * np.isin(np.arange(problem.size), problem.pumps)
        data = {"is_pump": is_pump, "reach": problem.reach}
        if self.walks:
            return bind(_walked, network=network, **data)
        return _Tank(**data)

    def faults(self, problem, route):
        kind, since = problem.vehicle_types[route.vehicle_type], 0.0
        for i, j in itertools.pairwise([kind.start, *route.stops] + [kind.end] * (not kind.open)):
            since = float(problem.distance(i, j)) + since * (i not in problem.pumps)
            if problem.pumps and since > problem.reach + 1e-9:
                yield "runs dry"
                return

    def sample(self, problem):
        if problem.features or problem.has_matrix or problem.time_windows is not None:
            return None
        points = problem.coordinates[[*range(problem.size), *problem.customers]]
        return Problem(
            coordinates=points,
            pumps=range(problem.size, len(points)),
            reach=1.01 * problem.distance(0, problem.customers).max(),
        )


def on_a_line(**more):
    """The customer is 14 away and the pump 10, which a tank of 12 needs on both ways."""
    return Problem(coordinates=[[0, 0], [14, 0], [10, 0]], pumps=[2], reach=12, **more)


@pytest.mark.parametrize("walks", [False, True])
@pytest.mark.parametrize("more", [{}, {"prizes": [None, 29, None]}, {"allow_unserved": True}])
def test_a_customer_gets_a_waypoint_on_each_side(walks, more):
    problem = on_a_line(parameters={"test.fuel": {"walks": walks}}, **more)
    result = solve(problem, MOVES, plugins=[Fuel], **QUICK)
    assert [list(route) for route in result.routes] == [[2, 1, 2]]
    assert (result.feasible, result.cost) == (True, 28)


def random_problem(seed, mix):
    rng = np.random.default_rng(seed)
    points = [[0, 0], *rng.uniform(-20, 20, (3, 2)), [11, 0], [-11, 0]]
    van = {"capacity": 5, "fixed_cost": 4} | ({"reloads": [0]} if mix == "reloads" else {})
    more = {"fleet": [van, {"capacity": 9, "count": 1, "distance_cost": 1.2, "end": None}]}
    if mix == "plain":
        more = {"capacity": 5}
    elif mix == "windows":
        more["time_windows"] = [[0, 500], *([0, due] for due in (50, 90, 120)), [0, 500], [0, 60]]
    elif mix == "shipments":
        more["shipments"] = [{"pickup": 1, "delivery": 2, "amount": 1}]
    demands = [0, *([0, 0] if mix == "shipments" else [2, 3]), 3, 0, 0]
    return Problem(coordinates=points, demands=demands, pumps=[4, 5], reach=45, **more)


def route_cost(problem, far, kind, stops):
    """Infinite if the route breaks a rule of `random_problem`."""
    if problem.shipments and [stop for stop in stops if stop in (1, 2)] not in ([], [1, 2]):
        return math.inf
    length = since = load = 0.0
    for i, j in itertools.pairwise([0, *stops] + [0] * (not kind.open)):
        length, since = length + far[i][j], far[i][j] + since * (i not in problem.pumps)
        load = problem.demands[j] + load * (i > 0)
        is_late = problem.time_windows is not None and length > problem.time_windows[j, 1]
        if since > problem.reach or load > kind.capacity or is_late:
            return math.inf
    return kind.fixed_cost + kind.distance_cost * length


def least_cost(problem):
    """Of all plans with at most one pump or reload between two other stops."""
    cheapest, far = {}, problem.distance(*np.indices((problem.size, problem.size))).tolist()
    orders = (one for k in (1, 2, 3) for one in itertools.permutations(problem.customers, k))
    for order, (k, kind) in itertools.product(orders, enumerate(problem.vehicle_types)):
        visits, key = [None, *problem.pumps, *kind.reloads], (frozenset(order), k)
        for between in itertools.product(visits, repeat=len(order) + 1):
            path = itertools.chain(*zip(between, [*order, None], strict=True))
            stops = [stop for stop in path if stop is not None]
            cost = route_cost(problem, far, kind, stops)
            cheapest[key] = min(cheapest.get(key, math.inf), cost)
    return min(
        sum(map(cheapest.get, keys))
        for count in (1, 2, 3)
        for keys in itertools.combinations(cheapest, count)
        if sorted(stop for served, _ in keys for stop in served) == problem.customers
        and sum(kind for _, kind in keys) <= 1
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("mix", ["plain", "fleet", "windows", "reloads", "shipments"])
def test_the_search_finds_the_least_cost(mix, seed):
    problem = random_problem(seed, mix)
    result = solve(problem, MOVES, plugins=[Fuel], **QUICK)
    assert result.feasible
    assert result.cost == pytest.approx(least_cost(problem))


def test_the_compiled_search_keeps_the_rule_and_can_go_on_from_its_plan():
    rng = np.random.default_rng(1)
    pumps = list(itertools.product([-25, 25], repeat=2))
    points = [[0, 0], *rng.uniform(-40, 40, (260, 2)), *pumps]
    fields = {"coordinates": points, "demands": [0] + [1] * 260 + [0] * 4, "capacity": 30}
    problem = Problem(**fields, pumps=range(261, 265), reach=80)
    options = {"plugins": [Fuel], "verify": True, "max_iterations": 20}
    result = solve(problem, **options)
    assert result.feasible
    assert {stop for route in result.routes for stop in route} & set(problem.pumps)
    assert all(i != j for route in result.routes for i, j in itertools.pairwise(route))
    assert solve(problem, initial=result.routes, **options).cost <= result.cost


def test_a_step_that_cannot_insert_waypoints_is_refused():
    with pytest.raises(RecipeError, match="The problem has waypoints, which"):
        solve(on_a_line(), "acs", plugins=[Fuel], **QUICK)


def test_the_contract_tests_take_such_a_variant():
    check_component(Fuel, customers=4, compiled=False)


class AtMostThree(Component):
    name = "test.three"

    def feasibility(self, network):
        return Counted(marks=network.demand, most=3)


@pytest.mark.parametrize("more", [{"pumps": [3]}, {"fleet": [{"reloads": [3]}]}])
def test_a_rule_without_its_own_check_sees_the_customers_after_a_repeatable_stop(more):
    problem = Problem(coordinates=[[0, 0], [1, 0], [2, 0], [3, 0]], demands=[0, 2, 2, 0], **more)
    plan = check(problem, [[1, 3, 2]], plugins=[Fuel, AtMostThree])
    assert plan.faults == ("Route 1 breaks the constraint 'test.three' by 1.",)
