from types import SimpleNamespace

import numpy as np
import pytest

from antloom import Fleet, Problem
from antloom.plugins.subproblems import IndexedRoutes, with_distinct_visits
from problems import scattered, search_of

STOCK = [[1, 2, 3], [4, 5], [6, 7], [8, 9]]


def indexed(search, *plans):
    return [IndexedRoutes(search, search.solution(routes)) for routes in plans]


def routes_of(tour):
    parts = np.split(tour, np.flatnonzero(tour == 0))
    return sorted(part[1:].tolist() for part in parts if len(part) > 1)


@pytest.mark.parametrize(
    ("after", "merged"),
    [
        ([[1, 2], [3, 4, 5], [6, 7], [8, 9]], [[1, 2], [3, 4, 5], [6, 9], [8, 7]]),
        ([[8, 9], [6, 7], [4, 5], [2, 1, 3]], [[2, 1, 3], [4, 5], [6, 9], [8, 7]]),
        ([[1, 2, 3, 4, 5], [6, 7], [8, 9]], [[1, 2, 3, 4, 5], [6, 9], [8, 7]]),
        ([[1], [2, 3], [4, 5], [6, 7], [8, 9]], [[1], [2, 3], [4, 5], [6, 9], [8, 7]]),
        (STOCK, [[1, 2, 3], [4, 5], [6, 9], [8, 7]]),
        ([[1, 2, 3], [4, 5, 6, 7], [8, 9]], None),
        ([[1, 2, 3], [4, 5], [7, 6], [8, 9]], None),
    ],
)
def test_a_change_is_carried_over_unless_its_routes_have_changed_too(after, merged):
    other = [[1, 2, 3], [4, 5], [6, 9], [8, 7]]
    current, *change = indexed(search_of(scattered(9)), other, STOCK, after)
    tour = current.with_change(*change)
    assert (None if tour is None else routes_of(tour)) == merged


@pytest.mark.parametrize(("customers", "routes"), [(1, 4), (45, 5), (50, 5), (51, 6), (999, 30)])
def test_a_subproblem_is_the_routes_next_to_that_of_its_stop(customers, routes):
    on_a_line = Problem(coordinates=[(x, 0) for x in range(301)])
    search = search_of(on_a_line, "default")
    (parent,) = indexed(search, np.arange(1, 301).reshape(30, 10).tolist())
    is_in = parent.around(15, customers, 4, search.rng)
    taken = np.flatnonzero(is_in)
    assert is_in[15]
    assert taken.tolist() == list(range(taken[0], taken[0] + routes))


TYPES = [{"count": 4, "capacity": 9}, {"count": 3, "capacity": 20}]


def test_parts_that_are_solved_at_once_share_the_idle_vehicles_and_the_unserved_stops():
    places = [(0, 0), *((50 + k, 0) for k in range(4)), *((-50 - k, 0) for k in range(4))]
    search = search_of(Problem(coordinates=places, prizes=[None] + [9] * 8, fleet=TYPES), "default")
    routes = IndexedRoutes(search, search.solution([[1, 2], [5], [6]], [1, 0, 0]))
    fleet, is_east = Fleet(search.problem, search.network), np.array([True, False, False])
    east, west = routes.subproblem(fleet, is_east, 0, 2), routes.subproblem(fleet, ~is_east, 1, 2)
    assert (east.customers.tolist(), west.customers.tolist()) == ([1, 2, 3, 4], [5, 6, 7, 8])
    assert (east.vehicles.tolist(), west.vehicles.tolist()) == ([1, 2], [3, 1])
    assert east.tour.tolist() == [search.network.size + 1, 1, 2, 0]


def test_a_change_of_type_or_of_who_is_served_is_carried_over_unless_it_clashes():
    search = search_of(scattered(5, None, prizes=[None] + [9] * 5, fleet=TYPES), "default")

    def of(routes, types):
        return IndexedRoutes(search, search.solution(routes, types))

    before, current = of([[1], [2], [3]], [0, 0, 0]), of([[1], [2], [3, 4]], [0, 0, 0])
    tour = current.with_change(before, of([[1, 5], [2], [3]], [0, 1, 0]))
    assert tour.tolist() == [6, 3, 4, 6, 1, 5, 7, 2, 0]
    assert current.with_change(before, of([[1, 4], [2], [3]], [0, 0, 0])) is None


def test_routes_from_two_solutions_get_different_stops_for_their_reloads():
    search = SimpleNamespace(network=SimpleNamespace(customers=4, size=7))
    search.original_stops = np.array([0, 1, 2, 3, 4, 0, 0])
    tour = with_distinct_visits(search, np.array([7, 1, 6, 2, 7, 3, 6, 4, 0]))
    assert tour.tolist() == [7, 1, 5, 2, 7, 3, 6, 4, 0]
