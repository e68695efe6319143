"""`LazyRoutes` answer as `Routes` do, whatever the edits and the order of the questions."""

import numpy as np
import pytest

from antloom import LazyRoutes, PluginError, Routes
from antloom.engine.routes import tour_of
from antloom.jit.function import uncompiled
from problems import EVERYTHING, random_problem, random_routes, search_of


@pytest.fixture(autouse=True)
def plain_python():
    with uncompiled():
        yield


def positions(routes, route):
    stops = [0, int(routes.first[route])]
    while stops[-1]:
        stops.append(int(routes.next[stops[-1]]))
    return [(route, *stops[k : k + 2]) for k in range(len(stops) - 1)]


def play(routes, problem, seed):
    """Ruin and recreate at random, undoing every other move. Returns every answer."""
    rng, answers = np.random.default_rng(seed), []
    for _ in range(2):  # the second load must forget the first
        routes.load(tour_of(random_routes(rng, problem, 3)))
        for move in range(25):
            answers += ruin_and_recreate(routes, rng, is_undone=move % 2)
            answers += [*routes.violation[:3], routes.violation_up_to(int(rng.integers(1, 19)))]
    return answers


def ruin_and_recreate(routes, rng, is_undone):
    removed, left, answers = rng.choice(np.arange(1, 19), 4, replace=False).tolist(), [], []
    for route in range(3):
        routes.remember(route)
    for stop in removed:
        left.append((stop, routes.route_of[stop], routes.previous[stop], routes.next[stop]))
        routes.unlink(stop)
    for route in range(3):
        routes.refresh(route)
    for stop in removed:
        choices = positions(routes, int(rng.integers(3)))
        tried = [choices[k] for k in rng.integers(len(choices), size=2)]
        answers += [routes.path_violation_with(stop, *one) for one in tried]
        answers.append(routes.fits(routes.end(tried[0][0]), stop))
        routes.insert(stop, *tried[0])
    if is_undone:
        for stop in removed:
            routes.unlink(stop)
        for place in reversed(left):
            routes.link(*place)
        for route in range(3):
            routes.recall(route)
    return answers


@pytest.mark.parametrize("rules", [("windows",), ("pickups",), ("duration",), EVERYTHING])
@pytest.mark.parametrize("seed", range(3))
def test_lazy_routes_give_the_same_answers(rules, seed):
    problem = random_problem(seed, 18, rules)
    search = search_of(problem)
    expected = play(Routes(search), problem, seed)
    assert len(set(expected)) > 50
    assert play(LazyRoutes(search), problem, seed) == pytest.approx(expected)


def test_lazy_routes_refuse_a_fleet():
    problem = random_problem(1, 5, (), prizes=[0, 1, 2, 3, 4, 5])
    with pytest.raises(PluginError, match="Use Routes"):
        LazyRoutes(search_of(problem))
