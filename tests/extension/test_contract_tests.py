"""`antloom.testing` catches what it says it does."""

import itertools
import math

import numpy as np
import pytest

from antloom import Component, Constraint, InputError, Solution, Transition, bind, compiled
from antloom.testing import ContractError, check_component, sample_problems


def component(hook, method, **more):
    return type("Mine", (Component,), {hook: method, "__module__": __name__, **more})


def loses_on_open_routes(self, search, solution):
    return search.solution(solution.routes[search.problem.open_routes :])


def supposes_symmetry(self, search, solution):
    turned = search.solution(route[::-1] for route in solution.routes)
    return Solution(turned.tour, solution.cost, turned.violation, turned.route_count, False)


def worsens(self, search):
    return search.solution([stop] for stop in search.problem.customers)


def unseeded(self, search, calls=itertools.count()):  # noqa: B008
    search.trails.values[:] *= 1 + next(calls)


class Beyond(Transition):
    @compiled
    def weight(self, trail, visibility):
        return 1.0

    @compiled
    def choose(self, weights, random):
        return len(weights)


@pytest.mark.parametrize(
    ("hook", "method", "message"),
    [
        ("improve", loses_on_open_routes, "'open routes'.*lost customer"),
        ("improve", worsens, "made a solution worse"),
        ("construct", lambda self, search: [supposes_symmetry(self, search, search.best)], "costs"),
        ("perturb", lambda self, search: unseeded(self, search), "one seed differ at steps.tested"),
        (
            "decompose",
            lambda self, search: search.trails.evaporate(0.5) or [],
            "changed the trails",
        ),
        ("global_update", lambda self, search: search.trails.values.fill(np.inf), "trail of inf"),
        ("visibility", lambda self: bind(lambda data, network, i, j: -1.0), "gave -1"),
        ("transition", lambda self: Beyond(), "no index"),
        ("accept", lambda self: bind(lambda data, cost, temperature, random: math.nan), "gave nan"),
        (
            "accept",
            lambda self: bind(lambda data, cost, temperature, random: True),
            "cost to stay below",
        ),
    ],
)
def test_a_broken_step_or_rule(hook, method, message):
    with pytest.raises(ContractError, match=message):
        check_component(component(hook, method), compiled=False)


def test_code_that_differs_when_compiled():
    @compiled
    def overflows(exponent):
        return (1 << exponent) * 4 > 0

    def shake(self, search):
        search.trails.evaporate(0.5 * overflows(62))

    check_component(component("perturb", shake), customers=4, compiled=False)
    with pytest.raises(ContractError, match=r"'everything'.*compiled run differs.*steps\.tested"):
        check_component(component("perturb", shake), customers=4)


class AtMostThree(Constraint):
    @compiled
    def stop(self, stop):
        return float(stop != 0)

    @compiled
    def join(self, left, right, leg):
        return left + right

    @compiled
    def violation(self, route, vehicle):
        return route - 3


class Lopsided(AtMostThree):
    @compiled
    def join(self, left, right, leg):
        return left + 2 * right


class Uphill(AtMostThree):
    @compiled
    def join(self, left, right, leg):
        return left + right + (leg.target > leg.origin)


def too_many(limit):
    return lambda self, problem, route: ["is long"] * (len(route) > limit)


def like(base, **changes):
    return lambda self: type("Changed", (base,), changes)()


def test_a_sound_constraint_passes():
    cls = component("feasibility", like(AtMostThree, order_free=True), faults=too_many(3))
    assert check_component(cls, customers=6, compiled=False) is None


@pytest.mark.parametrize(
    ("method", "more", "message"),
    [
        (like(AtMostThree), {"faults": too_many(4)}, r"violation is 1, but faults\(\) finds none"),
        (like(AtMostThree), {"faults": too_many(2)}, r"faults\(\) says that it is long"),
        (like(Lopsided), {}, "in any grouping"),
        (like(Uphill, order_free=True), {}, "it is `order_free`, but"),
        (lambda self: bind(lambda data, stops: float(stops[0] == 5)), {}, "stops' numbers"),
        (lambda self: None, {}, "no sample problem makes it active"),
        (lambda self: bind(lambda data, stops: 0.0), {}, "no route breaks it"),
        (like(AtMostThree), {"impossible": lambda self, problem: "No."}, "is feasible, yet"),
    ],
)
def test_a_broken_constraint(method, more, message):
    with pytest.raises(ContractError, match=message):
        check_component(component("feasibility", method, **more), compiled=False)


def test_a_false_claim_to_be_reversible():
    class Climbs(AtMostThree):
        reversible = True

        @compiled
        def join(self, left, right, leg):
            return left + right + (self.height[leg.target] > self.height[leg.origin])

    cls = component("feasibility", lambda self, problem: Climbs(height=problem.demands))
    with pytest.raises(ContractError, match="it is `reversible`, but"):
        check_component(cls, compiled=False)


def test_it_takes_a_class():
    with pytest.raises(InputError, match="takes a Component's class"):
        check_component("two_opt")


def test_data_is_spread_over_the_stops():
    problem = sample_problems(4, data={"goods": ["a", "b"], "limit": 3})["tour"]
    assert (list(problem.data["goods"]), problem.data["limit"]) == (list("ababa"), 3)
