"""The population, and crossovers."""

import numpy as np
import pytest

from antloom import PluginError, Problem, Random
from antloom.jit.function import uncompiled
from antloom.plugins.construct.genetic.child import as_child
from antloom.plugins.construct.genetic.parents import Allocation, Parent
from antloom.plugins.construct.genetic.population import Population
from antloom.plugins.construct.genetic.route_selection import RouteSelection
from antloom.plugins.construct.genetic.srex import exchanged
from problems import random_problem, search_of

LINE = Problem(coordinates=[(k, k * k % 7) for k in range(9)])


def selection_for(search):
    arc = search.network.scale
    return RouteSelection(search.network.size, Random(search.rng), 0.6 * arc, 1.5 * arc)


@pytest.fixture(autouse=True)
def plain_python():
    with uncompiled():
        yield


def parents(search, *plans):
    allocation = Allocation(search)
    return [Parent(search.solution(routes), allocation) for routes in plans]


def routes_of(tour):
    return [part[1:].tolist() for part in np.split(tour, np.flatnonzero(tour == 0))[1:-1]]


def test_a_child_takes_the_given_routes_whole_and_notes_whom_that_disturbs():
    own, donor = parents(
        search_of(LINE), [[1, 2], [3, 4], [5, 6], [7, 8]], [[1, 3], [2, 4], [5, 7], [6, 8]]
    )
    child = exchanged(own, donor, np.array([1, 0, 0, 0], bool), np.array([1, 0, 0, 0], bool))
    assert routes_of(child.tour) == [[1, 3], [4], [5, 6], [7, 8], [2]]
    assert (child.has_unassigned, child.displaced.tolist()) == (True, [2, 3])
    child = exchanged(own, donor, np.array([1, 1, 0, 0], bool), np.array([1, 1, 0, 0], bool))
    assert routes_of(child.tour) == [[1, 3], [2, 4], [5, 6], [7, 8]]
    assert (child.has_unassigned, child.displaced.tolist()) == (False, [])


def test_the_customers_share_adds_up_to_each_routes_length():
    problem, routes = random_problem(1, 9, ("capacity", "asymmetric")), [[4], [1, 7, 2], [3, 9, 5]]
    [parent] = parents(search_of(problem), [*routes, [6, 8]])
    for stops in routes:
        length = problem.distance([0, *stops], [*stops, 0]).sum()
        assert parent.share[stops].sum() == pytest.approx(length)


def test_the_exchange_chosen_takes_the_district_in_which_the_donor_is_cheaper():
    east = [(50, 9), (51, 9), (50, -9), (51, -9)]
    search = search_of(Problem(coordinates=[(0, 0), *east, *((-x, y) for x, y in east)]))
    own, donor = parents(search, [[1, 3], [2, 4], [5, 6], [7, 8]], [[1, 2], [3, 4], [5, 7], [6, 8]])
    selection = selection_for(search)
    assert selection.improves(own, donor, 30)
    child = exchanged(own, donor, *selection.take())
    assert sorted(routes_of(child.tour)) == [[1, 2], [3, 4], [5, 6], [7, 8]]
    change = search.solution(routes_of(child.tour)).cost - own.share[1:].sum()
    assert selection.score == pytest.approx(change)
    assert not selection.improves(own, donor, 30)  # nothing beats that

    for _ in range(200):
        selection.take()
    selection.score = np.inf
    assert selection.improves(own, donor, 30)
    assert exchanged(own, donor, *selection.take()).tour.tolist() != child.tour.tolist()


def test_parents_with_the_same_routes_have_no_exchange():
    search, routes = search_of(LINE), [[1, 2, 3], [4, 5, 6, 7, 8]]
    assert not selection_for(search).improves(*parents(search, routes, routes[::-1]), 30)


@pytest.mark.parametrize("seed", range(30))
def test_a_child_has_each_customer_once(seed):
    rng, search = np.random.default_rng(seed), search_of(random_problem(1, 60, ()))
    order = np.arange(1, search.network.size)
    plans = [np.array_split(rng.permutation(order), rng.integers(2, 40)) for _ in range(2)]
    own, donor = parents(search, *plans)
    selection = selection_for(search)
    assert selection.improves(own, donor, 5)
    child = exchanged(own, donor, *selection.take())
    routes = routes_of(child.tour)
    assert sorted(stop for route in routes for stop in route) == order.tolist()
    assert all(routes)
    assert len(routes) - child.has_unassigned <= len(plans[0])
    assert not child.has_unassigned or set(routes[-1]) <= set(child.displaced)


def test_a_child_of_plain_routes_is_educated_at_its_new_arcs_and_missing_customers():
    search = search_of(LINE)
    both = [
        search.solution(one) for one in ([[1, 2, 3, 4], [5, 6, 7, 8]], [[2, 1], [3, 4, 5, 6, 7, 8]])
    ]
    child = as_child([[2, 1], [], [3, 4, 5, 7, 8]], both, search)
    assert routes_of(child.tour) == [[2, 1], [3, 4, 5, 7, 8], [6]]
    assert (child.has_unassigned, child.displaced.tolist()) == (True, [5, 6, 7])


@pytest.mark.parametrize("routes", [[[1, 2], [2]], [[0, 1]], [[9]]])
def test_a_child_with_a_wrong_customer_is_refused(routes):
    with pytest.raises(PluginError, match="from 1 to 8, each at most once"):
        as_child(routes, [], search_of(LINE))


def test_a_population_keeps_different_members_and_only_better_replacements():
    search = search_of(LINE)
    cuts = (np.array_split(np.arange(1, 9), count) for count in (1, 2, 4, 8))
    first, second, third, last = sorted(map(search.solution, cuts))
    population = Population()
    for solution in (last, last, third, second):
        population.add(solution)
    assert population.members == [last, third, second]
    population.keep_best(2)
    population.replace(1, last)
    population.replace(1, second)
    assert population.members == [second, third]
    population.replace(1, first)
    assert population.members == [second, first]
