"""Forbidden arcs that keep pickups behind deliveries."""

from itertools import permutations

import numpy as np
import pytest

from antloom import Problem, check, solve
from antloom.jit.function import uncompiled
from problems import search_of

DEMANDS, PICKUPS = [0, 3, 4, 2, 0, 0, 0], [0, 0, 0, 0, 5, 4, 0]


def backhauls(closed):
    points = np.random.default_rng(3).random((7, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    distances[np.ix_(closed, [1, 2, 3])] = distances[0, 4:6] = np.inf
    return Problem(distances=distances, demands=DEMANDS, pickups=PICKUPS, capacity=8)


@pytest.mark.parametrize(("closed", "is_order_free"), [([4, 5, 6], True), ([4, 5], False)])
def test_the_search_and_the_check_agree_on_every_route(closed, is_order_free):
    """Stop 6 has no load. While it can lead back to a delivery, the load may peak on the way."""
    problem = backhauls(closed)
    with uncompiled():
        search = search_of(problem)
        assert search.constraints.unpriced_paths.present != is_order_free
        for order in list(permutations(range(1, 7)))[::3]:
            routes = [order[:4], order[4:]]
            assert search.solution(routes).feasible == check(problem, routes).feasible


def test_moves_keep_off_forbidden_arcs_by_their_price():
    problem, start = backhauls([4, 5, 6]), [[4, 1], [5, 2], [6, 3]]
    plans = (
        check(problem, [order[:cut], order[cut:]])
        for order in permutations(range(1, 7))
        for cut in (2, 3)
    )
    overrides = {"rebuild.count": 60, "start": "off", "tours": "off"}
    result = solve(problem, initial=start, max_iterations=6, overrides=overrides, debug=True)
    assert result.feasible
    assert result.cost <= min(plan.cost for plan in plans if plan.feasible) + 1e-9


def test_stops_that_follow_each_other_one_way_only_are_not_the_nearest():
    distances = np.array([[0, 5, 5, 5], [5, 0, 1, 2], [5, np.inf, 0, 4], [5, 2, 4, 0]])
    assert search_of(Problem(distances=distances)).network.neighbours[1].tolist() == [3, 2]
