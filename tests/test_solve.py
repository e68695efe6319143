"""The Python API, end to end."""

import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

import antloom
from antloom import Component, InputError, Problem, RecipeError, Result, solve
from problems import EVERYTHING, optimum, random_problem
from support import ROOT, SHARED, needs_shared

EXAMPLE = ROOT / "examples" / "capacity.vrp"
SMALL_DEFAULT = {"overrides": {"rebuild.count": 40}, "max_iterations": 12, "debug": True}


@pytest.fixture(scope="module")
def example():
    return antloom.read_problem(EXAMPLE)


def trajectory(result):
    return result.routes, [point[1:] for point in result.history]


@pytest.mark.parametrize(
    ("features", "changes"),
    [
        ((), {"vehicles": 1}),
        (("asymmetric",), {"vehicles": 1}),
        (("capacity",), {}),
        (("capacity", "open", "asymmetric"), {"vehicles": 3}),
        (("pickups", "length"), {}),
        (("windows", "durations", "asymmetric"), {}),
        (("windows", "duration", "open"), {"objective": "vehicles"}),
        (("blocked", "asymmetric", "vehicle_cost"), {}),
    ],
    ids=str,
)
def test_tiny_problems_are_solved_to_their_optimum(features, changes):
    problem = random_problem(4, 6, features, **changes)
    routes, cost = optimum(problem)
    for result in (
        solve(problem, **SMALL_DEFAULT),
        solve(problem, "acs", max_iterations=8, target_cost=cost + 1e-9, debug=True),
    ):
        assert result.feasible
        assert (len(result.routes), result.cost) == (routes, pytest.approx(cost))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("objective", ["cost", "vehicles"])
def test_the_compiled_default_reaches_the_optimum_under_all_constraints(seed, objective):
    problem = random_problem(seed, 6, EVERYTHING, objective=objective)
    routes, cost = optimum(problem)
    result = solve(problem, max_iterations=20, verify=True)
    assert result.feasible
    assert (len(result.routes), result.cost) == (routes, pytest.approx(cost))


def test_fewest_vehicles_and_a_cost_for_each_trade_distance_for_routes():
    points = [(0, 0), (10, 0), (-10, 0), (0, 50), (0, 51)]
    problem = Problem(coordinates=points, demands=[0, 6, 6, 4, 4], capacity=10)
    assert len(solve(problem, **SMALL_DEFAULT).routes) == 3
    assert len(solve(problem.replace(objective="vehicles"), **SMALL_DEFAULT).routes) == 2
    priced = solve(problem.replace(vehicle_cost=500), **SMALL_DEFAULT)
    assert priced.cost == pytest.approx(priced.distance + 1000)


@pytest.mark.parametrize("recipe", ["default", "acs"])
def test_a_customer_that_cannot_be_served_alone_is_served_in_company(recipe):
    distances = [[0, 10, 40, 90], [10, 0, 12, 70], [15, 12, 0, 11], [5, 70, 11, 0]]
    problem = Problem(distances=distances, time_windows=[(0, 500)] * 3 + [(0, 35)])
    result = solve(problem, recipe, max_iterations=1, debug=True)
    assert (result.feasible, [list(route) for route in result.routes]) == (True, [[1, 2, 3]])


@pytest.mark.parametrize("recipe", ["default", "acs"])
def test_one_seed_gives_one_result_in_another_process(example, recipe):
    program = (
        "import antloom, sys\n"
        "problem = antloom.read_problem(sys.argv[1])\n"
        "print(antloom.solve(problem, sys.argv[2], seed=5, max_iterations=8).to_json())"
    )
    here = solve(example, recipe, seed=5, max_iterations=8)
    there = subprocess.check_output([sys.executable, "-c", program, EXAMPLE, recipe], text=True)
    assert trajectory(Result.from_json(there)) == trajectory(here)
    assert trajectory(solve(example, recipe, seed=6, max_iterations=8)) != trajectory(here)


def test_parts_give_one_result_however_many_threads_solve_them(example):
    overrides = {"clusters.count": 2, "clusters.recipe.stop.iterations": 5}
    one, many = (
        solve(example, "dsaco", overrides=overrides, max_iterations=3, threads=threads)
        for threads in (1, 3)
    )
    assert trajectory(one) == trajectory(many)


def test_observers_do_not_change_the_search(example):
    seen = []
    watched = solve(example, "acs", max_iterations=5, observers=[seen.append])
    assert trajectory(watched) == trajectory(solve(example, "acs", max_iterations=5))
    assert [shown.iteration for shown in seen if not shown.compiling] == [0, 1, 2, 3, 4, 5]
    assert (seen[-1].cost, seen[-1].share) == (pytest.approx(watched.cost), 1)


def test_the_result_is_never_worse_than_the_start(example):
    good = solve(example, max_iterations=30)
    weak = {"overrides": {"descend": False, "visibility": "blind"}, "max_iterations": 1}
    assert solve(example, "acs", **weak).cost > good.cost
    assert solve(example, "acs", initial=good.routes, **weak).cost == good.cost


def test_results_pickle_go_to_json_and_give_their_recipe_back(example):
    result = solve(example, "acs", max_iterations=3, overrides={"transition.q0": 0.5})
    assert pickle.loads(pickle.dumps(result)) == Result.from_json(result.to_json()) == result
    assert json.loads(result.to_json())["routes"] == [list(route) for route in result.routes]
    assert trajectory(solve(example, result.recipe)) == trajectory(result)


def test_a_problem_that_cannot_be_packed_is_reported_infeasible():
    problem = Problem(coordinates=np.eye(4, 2), demands=[0, 7, 7, 7], capacity=11, vehicles=2)
    for result in (
        solve(problem, **SMALL_DEFAULT),
        solve(problem, "acs", max_iterations=2, debug=True),
    ):
        assert not result.feasible
        assert sorted(stop for route in result.routes for stop in route) == [1, 2, 3]


def test_the_search_sees_neither_the_name_nor_the_best_known_cost(example):
    seen = []

    class Peek(Component):
        def perturb(self, search):
            seen.append((search.problem.name, search.problem.best_known))

    known = example.replace(name="famous", best_known=100)
    overrides = {"steps.peek": {"perturb": "peek"}}
    result = solve(known, "acs", overrides=overrides, plugins=[Peek], max_iterations=1)
    assert seen == [("", None)]
    assert (result.instance, result.gap) == ("famous", pytest.approx(result.cost - 100))


def test_a_depot_anywhere_in_a_problem_too_large_for_a_matrix():
    rng = np.random.default_rng(1)
    demands = rng.integers(1, 10, 6000)
    demands[77] = 0
    problem = Problem(coordinates=rng.random((6000, 2)), demands=demands, capacity=100, depot=77)
    result = solve(problem, max_iterations=3, threads=2)
    assert result.feasible
    assert result.cost == pytest.approx(result.history[-1].cost)
    with pytest.raises(RecipeError, match=r"needs a trail on every arc.*5,999"):
        solve(problem, "acs")


def test_rounding_noise_in_large_clock_values_cannot_make_a_repair_cycle():
    now, places = 1.7e9, np.random.default_rng(1).random((4, 2)) * 100
    problem = Problem(
        coordinates=places[[0, 1, 1, 2, 2, 3, 3]],
        time_windows=[(now, now + 5000)] + [(now, now + 130.3)] * 6,
        service_times=[0] + [30.1] * 6,
        vehicles=1,
    )
    # Without the guard this never ends.
    result = solve(problem, "acs", max_iterations=1, overrides={"ants.count": 1}, debug=True)
    assert (result.stopped_by, result.feasible) == ("iterations", False)


def test_customers_at_the_depot_cost_only_their_vehicles():
    fields = {"demands": [0] + [1] * 6, "capacity": 1, "vehicle_cost": 0.1}
    result = solve(Problem(coordinates=np.zeros((7, 2)), **fields), **SMALL_DEFAULT)
    assert result.cost == pytest.approx(0.6)


def test_savings_join_at_a_loss_for_the_fewest_vehicles():
    angles = np.arange(5) * 2 * np.pi / 5
    ring = [(0, 0), *np.c_[np.cos(angles), np.sin(angles)]]
    problem = Problem(coordinates=ring, open_routes=True)
    assert len(solve(problem, "savings", debug=True).routes) == 5
    assert len(solve(problem.replace(objective="vehicles"), "savings", debug=True).routes) == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"time_limit": 0}, "time limit is 0"),
        ({"time_limit": float("nan")}, "time limit is nan"),
        ({"max_iterations": 1.5}, "iteration limit is 1.5"),
        ({"seed": -1}, "seed is -1"),
        ({"threads": 0}, "threads is 0"),
        ({"initial": [[1, 1, 2]]}, "more than once"),
        ({"initial": [1, 2]}, "list of lists"),
        ({"overrides": {"stop": False}}, "might never end"),
    ],
)
def test_bad_arguments_are_named(example, options, words):
    with pytest.raises(InputError, match=words):
        solve(example, **options)


@needs_shared
def test_the_default_reaches_the_best_known_of_a_small_benchmark():
    problem = antloom.read_problem(SHARED / "instances/cmt/CMT1.vrp")
    assert solve(problem, max_iterations=200).gap == pytest.approx(0, abs=0.01)
