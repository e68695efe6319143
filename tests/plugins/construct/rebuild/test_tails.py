"""The exchange of two routes' tails."""

from itertools import product

import numpy as np
import pytest

from antloom import Problem, solve
from antloom.engine.routes import tour_of
from antloom.jit.function import uncompiled
from antloom.plugins.construct.rebuild import Trial
from antloom.plugins.construct.rebuild.adjustment.tails import ExchangeTails, _exchange, _is_sound
from problems import route_is_feasible, search_of

A, B = [1, 2, 3], [4, 5, 6]
PLACES = [(0, 0), (1, 1), (2, 1), (3, 1), (1, -1), (2, -1), (3, -1)]
CLOSED = np.ones((7, 7)) - np.eye(7)
CLOSED[1, 5] = CLOSED[5, 3] = np.inf
PROBLEMS = {
    "loads": Problem(coordinates=PLACES, demands=[0, 1, 2, 3, 3, 1, 1], capacity=7),
    "windows": Problem(coordinates=PLACES, time_windows=[(0, 99), *[(0, 2), (3, 6), (7, 9)] * 2]),
    "closed roads": Problem(distances=CLOSED),
}


def exchanged(problem, a_kept, b_kept, crossed, *, is_soft=False):
    search = search_of(problem)
    with uncompiled():
        trial = Trial(search)
        trial.load(tour_of([A, B]))
        trial.is_soft, cuts = is_soft, (0, [0, *A][a_kept], 1, [0, *B][b_kept], crossed)
        if is_made := _is_sound(ExchangeTails().adjust_ruin(search), trial, *cuts):
            _exchange(trial, *cuts)
        tour = np.zeros(14, np.uint32)
        return is_made, tour[: trial.routes.write(tour)].tolist()


@pytest.mark.parametrize(
    ("name", "crossed"), [*((name, False) for name in PROBLEMS), ("loads", True)]
)
def test_tails_are_exchanged_just_where_that_keeps_the_rules(name, crossed):
    problem, outcomes = PROBLEMS[name], set()
    for i, j in product(range(4), range(1, 3)):
        routes = [A[:i] + B[j:], B[:j] + A[i:]]
        if crossed:
            routes = [A[:i] + B[:j][::-1], A[i:][::-1] + B[j:]]
        is_sound = all(route_is_feasible(problem, route) for route in routes)
        expected = tour_of(routes if is_sound else [A, B]).tolist()
        assert exchanged(problem, i, j, crossed) == (is_sound, expected)
        assert exchanged(problem, i, j, crossed, is_soft=True) == (True, tour_of(routes).tolist())
        outcomes.add(is_sound)
    assert outcomes == {True, False}


@pytest.mark.parametrize("kept", [0, 3])
def test_an_exchange_that_changes_nothing_is_not_made(kept):
    assert exchanged(PROBLEMS["loads"], kept, kept, False) == (False, tour_of([A, B]).tolist())


@pytest.mark.parametrize("removal", [{"use": "strings", "longest": 3}, "random", "route"])
def test_tails_are_exchanged_after_any_removal_and_routes_stay_whole(removal):
    places = np.random.default_rng(1).uniform(0, 100, (61, 2))
    problem = Problem(coordinates=places, demands=[0] + [1] * 60, capacity=35)
    path = "steps.rebuild.adjust.exchange_tails"
    changes = {f"{path}.probability": 1, "rebuild.count": 20, "rebuild.remove": removal}
    result = solve(problem, overrides=changes, max_iterations=2, verify=True, debug=True)
    assert result.feasible
    assert (result.operators[path]["ran"] > 0) == (removal != "route")  # that ruins only one
