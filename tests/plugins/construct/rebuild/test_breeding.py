"""The population of `rebuild`, and its crossover."""

import numpy as np
import pytest

from antloom import Problem, solve
from antloom.jit.function import uncompiled
from antloom.plugins.construct.rebuild import Rebuild, annealer
from antloom.plugins.construct.rebuild.breeding import Population
from antloom.plugins.construct.rebuild.crossover.matching import Matching
from antloom.plugins.construct.rebuild.crossover.srex import Ledger, Parent, cross
from problems import random_problem, search_of

LINE = Problem(coordinates=[(k, k * k % 7) for k in range(9)])


@pytest.fixture(autouse=True)
def plain_python():
    with uncompiled():
        yield


def parents(search, *plans):
    ledger = Ledger(search)
    return [Parent(search.solution(routes), ledger) for routes in plans]


def routes_of(tour):
    return [part[1:].tolist() for part in np.split(tour, np.flatnonzero(tour == 0))[1:-1]]


def test_a_child_takes_the_given_routes_whole_and_notes_whom_that_disturbs():
    own, donor = parents(
        search_of(LINE), [[1, 2], [3, 4], [5, 6], [7, 8]], [[1, 3], [2, 4], [5, 7], [6, 8]]
    )
    child = cross(own, donor, np.array([1, 0, 0, 0], bool), np.array([1, 0, 0, 0], bool))
    assert routes_of(child.tour) == [[1, 3], [4], [5, 6], [7, 8], [2]]
    assert (child.has_orphans, child.seam.tolist()) == (True, [2, 3])
    child = cross(own, donor, np.array([1, 1, 0, 0], bool), np.array([1, 1, 0, 0], bool))
    assert routes_of(child.tour) == [[1, 3], [2, 4], [5, 6], [7, 8]]
    assert (child.has_orphans, child.seam.tolist()) == (False, [])


def test_the_customers_worth_adds_up_to_each_routes_length():
    problem, routes = random_problem(1, 9, ("capacity", "asymmetric")), [[4], [1, 7, 2], [3, 9, 5]]
    [parent] = parents(search_of(problem), [*routes, [6, 8]])
    for stops in routes:
        length = problem.distance([0, *stops], [*stops, 0]).sum()
        assert parent.worth[stops].sum() == pytest.approx(length)


def test_the_exchange_chosen_takes_the_district_in_which_the_donor_is_cheaper():
    east = [(50, 9), (51, 9), (50, -9), (51, -9)]
    search = search_of(Problem(coordinates=[(0, 0), *east, *((-x, y) for x, y in east)]))
    own, donor = parents(search, [[1, 3], [2, 4], [5, 6], [7, 8]], [[1, 2], [3, 4], [5, 7], [6, 8]])
    matching = Matching(search)
    assert matching.improves(own, donor, 30)
    child = cross(own, donor, *matching.routes())
    assert sorted(routes_of(child.tour)) == [[1, 2], [3, 4], [5, 6], [7, 8]]
    assert matching.score == pytest.approx(
        search.solution(routes_of(child.tour)).cost - own.solution.cost
    )
    assert not matching.improves(own, donor, 30)  # nothing beats that

    for _ in range(200):
        matching.note_failure()
    matching.score = np.inf
    assert matching.improves(own, donor, 30)
    assert cross(own, donor, *matching.routes()).tour.tolist() != child.tour.tolist()


def test_parents_with_the_same_routes_have_no_exchange():
    search, routes = search_of(LINE), [[1, 2, 3], [4, 5, 6, 7, 8]]
    assert not Matching(search).improves(*parents(search, routes, routes[::-1]), 30)


@pytest.mark.parametrize("seed", range(30))
def test_a_child_has_each_customer_once(seed):
    rng, search = np.random.default_rng(seed), search_of(random_problem(1, 60, ()))
    order = np.arange(1, search.network.size)
    plans = [np.array_split(rng.permutation(order), rng.integers(2, 40)) for _ in range(2)]
    own, donor = parents(search, *plans)
    matching = Matching(search)
    assert matching.improves(own, donor, 5)
    child = cross(own, donor, *matching.routes())
    routes = routes_of(child.tour)
    assert sorted(stop for route in routes for stop in route) == order.tolist()
    assert all(routes)
    assert len(routes) - child.has_orphans <= own.solution.route_count
    assert not child.has_orphans or set(routes[-1]) <= set(child.seam)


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
def test_a_long_budget_breeds_between_its_cycles_and_at_its_end(
    monkeypatch, rules, threads, objective
):
    bred, breed = [], annealer.Breeding.run
    monkeypatch.setattr(
        annealer.Breeding,
        "run",
        lambda *given: bred.append(given[0].search.iteration) or breed(*given),
    )
    problem = random_problem(4, 40, rules).replace(objective=objective)
    overrides = {"rebuild.count": 20, "rebuild.cycle": 40, "rebuild.afresh": 1}
    options = {"max_iterations": 30, "threads": threads, "overrides": overrides}
    result = solve(problem, verify=True, **options)
    assert result.feasible
    assert bred[0] > 2
    assert bred[-1] == 29
    assert len(bred) < 30 - bred[0]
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
