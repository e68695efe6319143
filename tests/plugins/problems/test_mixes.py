"""Random mixes of features, against enumeration."""

import numpy as np
import pytest
from enumeration import best_rank, rank

from antloom import Component, Problem, WholeRoute, check, compiled, solve
from antloom.testing import check_component
from antloom.testing.fleets import fleet_problem
from rules import Counted

FEATURES = [
    "types",
    "depots",
    "dimensions",
    "skills",
    "limits",
    "windows",
    "shifts",
    "hourly",
    "pickups",
    "prizes",
    "unserved",
    "groups",
    "shipments",
    "reloads",
    "release",
    "min_vehicles",
    "lateness",
    "load_cost",
    "longest",
]


def assert_reaches_the_optimum(problem, plugins=()):
    best = best_rank(problem, plugins)
    options = {"overrides": {"rebuild.count": 15}, "verify": True, "debug": True}
    for seed in range(1, 4):
        result = solve(problem, max_iterations=6 * seed**2, seed=seed, plugins=plugins, **options)
        assert result.feasible, result.faults
        assert rank(problem, result) >= tuple(np.array(best) - 1e-6)
        if rank(problem, result) == pytest.approx(best):
            return
    pytest.fail(f"{rank(problem, result)} is not {best}")


@pytest.mark.parametrize("seed", range(30))
def test_a_random_mix(seed):
    features = np.random.default_rng(seed).choice(FEATURES, 2 + seed % 6, replace=False).tolist()
    assert_reaches_the_optimum(fleet_problem(features, 4, seed))


@pytest.mark.parametrize(
    "features", ["windows", "hourly shifts depots", "reloads release windows", "reloads lateness"]
)
def test_loading_times(features):
    assert_reaches_the_optimum(fleet_problem(["loading", *features.split()], 4, 3))


@pytest.mark.parametrize("customers", [4, 1300])
def test_loading_times_without_a_fleet(customers):
    problem = Problem(
        coordinates=[(0, 0), *[(1, 0)] * customers],
        service_times=[0, *[1] * customers],
        loading_times=[5, *[0] * customers],
        max_duration=7 + customers // 2,
    )
    result = solve(problem, "savings", max_iterations=1, verify=True, debug=customers < 9)
    assert result.feasible
    assert [route.duration for route in result.routes] == [7 + len(r) for r in result.routes]
    assert len(result.routes) > 1


def test_a_limit_on_reloads():
    fleet = [{"capacity": 1, "reloads": [0], "max_reloads": 1, "fixed_cost": 50}]
    problem = Problem(coordinates=[(0, 0), *[(1, 0)] * 4], demands=[0, 1, 1, 1, 1], fleet=fleet)
    assert "has 2 reloads, over the limit of 1" in check(problem, [[1, 0, 2, 0, 3], [4]]).faults[0]
    assert best_rank(problem)[-1] == 108
    assert_reaches_the_optimum(problem)


def test_a_result_names_the_rules_that_only_their_own_code_has_checked():
    class Checked(FewMarked):
        def faults(self, problem, route):
            yield from ()

    plugins = [FewMarked, MarkedFirst, Checked]
    assert check(LINE, [[1, 2, 3]], plugins=plugins).self_checked == ("few_marked", "marked_first")
    assert check(LINE.replace(data={}), [[1, 2, 3]], plugins=plugins).self_checked == ()


@pytest.mark.parametrize("term", ["lateness", "load_cost", "longest", "hourly"])
def test_each_built_in_term(term):
    assert_reaches_the_optimum(fleet_problem([term], 5, 100))


class FewMarked(Component):
    reads = ("marks",)
    most: int = 1

    def feasibility(self, problem):
        if "marks" in problem.data:
            return Counted(marks=problem.data["marks"].astype(float), most=self.most)
        return None


class ByPlace(WholeRoute):
    @compiled
    def cost(self, stops, vehicle):
        total = 0.0
        for place, stop in enumerate(stops):
            total += self.price * place * self.marks[stop]
        return total


class MarkedFirst(Component):
    reads = ("marks",)
    handles = ("vehicle_types", "depots")
    price: float = 30

    def feasibility(self, problem):
        if "marks" in problem.data:
            return ByPlace(marks=problem.data["marks"].astype(float), price=self.price)
        return None


@pytest.mark.parametrize("features", ["", "types prizes", "depots shipments", "groups windows"])
def test_with_a_third_party_s_constraint_and_cost(features):
    problem = fleet_problem(features.split(), 4, 7)
    marks = np.isin(np.arange(problem.size), problem.customers[:3]).astype(int)
    problem = problem.replace(data={"marks": marks}, parameters={"few_marked": {"most": 2}})
    assert_reaches_the_optimum(problem, [FewMarked, MarkedFirst])


LINE = Problem(coordinates=[(0, 0), (1, 0), (2, 0), (3, 0)], data={"marks": [0, 0, 0, 1]})


@pytest.mark.parametrize("recipe", ["default", "acs", "savings"])
def test_a_result_lists_its_terms_and_their_parameters(recipe):
    problem = LINE.replace(parameters={"marked_first": {"price": 5}})
    changes = {"rebuild.count": 20} if recipe == "default" else {}
    options = {"plugins": [MarkedFirst], "debug": True, "verify": True, "overrides": changes}
    result = solve(problem, recipe, max_iterations=3, **options)
    assert result.terms == {"distance": 6, "marked_first": 0}
    assert result.routes[0][0] == 3
    assert result.parameters["marked_first"] == {"price": 5}


def test_the_check_recomputes_a_term():
    plan = check(LINE, [[1, 2, 3]], plugins=[MarkedFirst])
    assert (plan.terms, plan.cost) == ({"distance": 6, "marked_first": 60}, 66)


def test_the_built_in_terms_have_their_defined_values():
    problem = Problem(
        coordinates=[(0, 0), (3, 0), (3, 4)],
        demands=[0, 2, 5],
        time_windows=[(0, 99), (0, 1), (0, 4)],
        lateness_cost=10,
        load_cost=0.5,
    )
    terms = {"distance": 12, "lateness_cost": 10 * (2 + 3), "load_cost": 0.5 * (7 * 3 + 5 * 4)}
    assert check(problem, [[1, 2]]).terms == terms


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"marked_frist": {}}, "no constraint or cost term 'marked_frist'.*marked_first"),
        ({"marked_first": {"prize": 1}}, "no parameter 'prize'.*price"),
        ({"marked_first": {"price": "high"}}, r"marked_first.price: 'high' is not allowed"),
    ],
)
def test_a_bad_parameter_is_named(parameters, message):
    with pytest.raises(ValueError, match=message):
        solve(LINE.replace(parameters=parameters), plugins=[MarkedFirst])


def test_a_rule_that_has_not_said_it_handles_depots_is_refused_by_name():
    class Unaware(MarkedFirst):
        handles = None

    problem = fleet_problem(["depots"], 3, 1).replace(data={"marks": [0] * 6})
    with pytest.raises(ValueError, match=r"several depots.*'unaware'.*handles = \('depots',\)"):
        solve(problem, plugins=[Unaware], debug=True)


def test_a_third_party_s_term_keeps_the_contracts():
    check_component(MarkedFirst, data={"marks": [0, 1, 2]}, customers=4, compiled=False)


def test_the_first_solution_for_the_fewest_vehicles_may_use_them_all():
    problem = fleet_problem(["shipments", "windows"], 20, 1).replace(objective="vehicles")
    first_only = {"start": False, "repair": False, "steps": {"first": "savings_or_insertion"}}
    assert solve(problem, first_only, max_iterations=1, debug=True).feasible
