"""These tests use the package as installed, by its entry point."""

from pathlib import Path

import pytest

import antloom
from antloom.testing import check_component, check_recipe

REGISTRY = antloom.Registry()
OWN = {name: cls for name, cls in REGISTRY.components.items() if name.startswith("example.")}
GOODS = {"goods": ["other", "food", "other", "chemicals"]}
STOPS = Path(__file__).parent.parent / "stops.csv"


def test_there_is_a_component_for_each_hook():
    assert len({cls.hook for cls in OWN.values()} - {"remove", "cross_parents"}) == 10
    assert {REGISTRY.providers[name].name for name in OWN} == {"antloom-example"}


@pytest.mark.parametrize("name", OWN)
def test_component(name):
    # The recipe's test compiles all ten at once, which is quicker.
    parameters = {"price": 1} if name == "example.arrival_times" else {}
    check_component(OWN[name], parameters=parameters, data=GOODS, customers=5, compiled=False)


def test_recipe():
    quick = {"anneal.moves": 10, "ants.count": 3, "forget.when": "off", "repair": "off"}
    results = check_recipe("example.colony", overrides=quick, data=GOODS, customers=6)
    assert results["capacity"].feasible
    assert "everything" in results
    assert "tour" not in results


def test_a_built_in_recipe_keeps_the_goods_apart():
    problem = antloom.read_problem(STOPS, capacity=60)
    careless = antloom.solve(problem.replace(data={}), "savings", debug=True)
    careful = antloom.solve(problem, "savings", debug=True)
    assert not antloom.check(problem, careless.routes).feasible
    assert careful.feasible


def test_the_crossover_takes_the_place_of_the_built_in_one():
    path = "steps.rebuild.phases.memetic.crossover"
    overrides = {"rebuild.count": 5, "rebuild.phases.annealing_runs.length": 10}
    overrides |= {path: "example.donor_routes", "rebuild.phases.memetic.education": 1}
    problem = antloom.read_problem(STOPS, capacity=30)
    result = antloom.solve(problem, overrides=overrides, max_iterations=30, debug=True, verify=True)
    assert result.feasible
    assert result.operators[path]["ran"] > 0


def test_a_fault_names_both_customers():
    problem = antloom.read_problem(STOPS, capacity=60)
    plan = antloom.check(problem, [[1, 2], *([stop] for stop in range(3, 13))])
    assert plan.faults == ("Route 1 carries food for Bakery with chemicals for Car Wash.",)


def test_a_misspelt_kind_is_refused():
    problem = antloom.Problem(coordinates=[[0, 0], [1, 0]], data={"goods": ["", "chemical"]})
    with pytest.raises(antloom.ProblemError, match="goods of 1 are 'chemical'"):
        antloom.solve(problem)


def test_arrival_times_add_up_and_turn_a_route_round():
    problem = antloom.Problem(
        coordinates=[[0, 0], [1, 0], [5, 0]],
        service_times=[0, 2, 2],
        vehicles=1,
        parameters={"example.arrival_times": {"price": 10}},
    )
    assert antloom.check(problem, [[2, 1]]).terms["example.arrival_times"] == 10 * (5 + 11)
    result = antloom.solve(problem, max_iterations=2, overrides={"rebuild.count": 9}, debug=True)
    assert (list(result.routes[0]), result.cost) == ([1, 2], 10 + 10 * (1 + 7))
