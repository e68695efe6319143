"""The population of `rebuild`, and its crossover."""

import numpy as np
import pytest

from antloom import Problem, solve
from antloom.jit.function import uncompiled
from antloom.plugins.construct.rebuild import Rebuild, annealer
from antloom.plugins.construct.rebuild.breeding import Population
from antloom.plugins.construct.rebuild.crossover import Parent, cross
from problems import random_problem, search_of

LINE = Problem(coordinates=[(k, k * k % 7) for k in range(9)])


@pytest.fixture(autouse=True)
def plain_python():
    with uncompiled():
        yield


def parents(search, *plans):
    return [Parent(search.solution(routes), search.network.size) for routes in plans]


def routes_of(tour):
    return [part[1:].tolist() for part in np.split(tour, np.flatnonzero(tour == 0))[1:-1]]


def test_a_child_takes_the_donors_routes_for_one_group_of_customers():
    own, donor = parents(
        search_of(LINE), [[1, 2], [3, 4], [5, 6], [7, 8]], [[1, 3], [2, 4], [5, 7], [6, 8]]
    )
    children = [cross(own, donor, 4, np.random.default_rng(seed)) for seed in range(12)]
    assert not any(child.has_orphans for child in children)
    assert {str(sorted(routes_of(child.tour))) for child in children} == {
        "[[1, 3], [2, 4], [5, 6], [7, 8]]",
        "[[1, 2], [3, 4], [5, 7], [6, 8]]",
    }


def test_parents_with_the_same_routes_have_no_child():
    own, donor = parents(
        search_of(LINE), [[1, 2, 3], [4, 5, 6, 7, 8]], [[8, 7, 6, 5, 4], [1, 3, 2]]
    )
    assert cross(own, donor, 2, np.random.default_rng(1)) is None


@pytest.mark.parametrize("seed", range(30))
def test_a_child_has_each_customer_once(seed):
    rng, search = np.random.default_rng(seed), search_of(random_problem(1, 30, ()))
    order = np.arange(1, search.network.size)
    plans = [np.array_split(rng.permutation(order), rng.integers(1, 9)) for _ in range(2)]
    own, donor = parents(search, *plans)
    if child := cross(own, donor, int(rng.integers(1, 13)), rng):
        routes = routes_of(child.tour)
        assert sorted(stop for route in routes for stop in route) == order.tolist()
        assert all(routes)
        assert len(routes) - child.has_orphans <= own.solution.route_count
        assert not child.has_orphans or set(routes[-1]) <= set(child.seam)
    else:
        assert own.solution.route_count == donor.solution.route_count == 1


def test_a_population_keeps_different_members_and_drops_the_dearest():
    search = search_of(LINE)
    cuts = (np.array_split(np.arange(1, 9), count) for count in (1, 2, 4, 8))
    cheapest, second, third, dearest = sorted(map(search.solution, cuts))
    population = Population(search, Rebuild(population=2))
    for solution in (dearest, dearest, second, third):
        population.add(solution)
    assert [member.solution for member in population.members] == [third, second]
    population.replace(0, dearest)
    population.replace(0, second)
    population.replace(0, cheapest)
    assert [member.solution for member in population.members] == [cheapest, second]


@pytest.mark.parametrize(
    ("rules", "threads", "objective"),
    [(("capacity",), 1, "cost"), (("capacity", "windows"), 2, "vehicles")],
)
def test_a_budget_of_several_cycles_ends_in_breeding(monkeypatch, rules, threads, objective):
    bred, breed = [], annealer.Breeding.run
    monkeypatch.setattr(
        annealer.Breeding,
        "run",
        lambda *given: bred.append(given[0].search.iteration) or breed(*given),
    )
    problem = random_problem(4, 40, rules).replace(objective=objective)
    overrides = {"rebuild.count": 20, "rebuild.cycle": 60, "rebuild.afresh": 1}
    options = {"max_iterations": 30, "threads": threads, "overrides": overrides}
    result = solve(problem, verify=True, **options)
    assert result.feasible
    assert bred[0] > 10
    assert bred[-1] == 29
    assert result.routes == solve(problem, **options).routes


@pytest.mark.parametrize(("capacity", "cycles"), [(32, 4), (8, 1)])
def test_a_few_long_routes_get_more_cycles(monkeypatch, capacity, cycles):
    lengths, make = [], annealer.Cycles
    monkeypatch.setattr(annealer, "Cycles", lambda *given: lengths.append(given[0]) or make(*given))
    ends = np.repeat([(9, 0), (0, 9), (-9, 0), (0, -9)], 32, axis=0)
    places = np.r_[[(0, 0)], ends + np.random.default_rng(1).random((128, 2))]
    problem = Problem(coordinates=places, demands=[0] + [1] * 128, capacity=capacity)
    solve(problem, max_iterations=1, overrides={"rebuild.count": 1, "rebuild.cycle": 1000})
    assert lengths == [1000 / cycles]
