import numpy as np
import pytest

from antloom import Problem
from antloom.plugins.subproblems import IndexedRoutes
from problems import scattered, search_of

STOCK = [[1, 2, 3], [4, 5], [6, 7], [8, 9]]


def indexed(search, *plans):
    return [IndexedRoutes(search.solution(routes)) for routes in plans]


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
    is_in = parent.around(155, customers, 4, search.network.neighbours, search.rng)
    taken = np.flatnonzero(is_in)
    assert is_in[15]
    assert taken.tolist() == list(range(taken[0], taken[0] + routes))
