"""`LazyRoutes` answer as `Routes` do, whatever the edits and the order of the questions."""

import numpy as np
import pytest

from antloom import LazyRoutes, Routes
from antloom.engine import summaries
from antloom.engine.routes import tour_of
from antloom.jit.function import uncompiled
from antloom.search.numbering import Numbering
from antloom.testing.fleets import fleet_problem
from problems import EVERYTHING, random_problem, scattered, search_of


@pytest.fixture(autouse=True, params=[160, 4], ids=["whole", "in blocks"])
def plain_python(request, monkeypatch):
    monkeypatch.setattr(summaries, "MOST_UNBLOCKED", request.param)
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
        routes.load(tour_of(np.array_split(rng.permutation(18) + 1, 3)))
        for move in range(25):
            answers += ruin_and_recreate(routes, rng, is_undone=move % 2)
            answers += [
                *routes.violation[:3],
                routes.cost,
                routes.violation_up_to(int(rng.integers(1, 19))),
            ]
    return answers


def ruin_and_recreate(routes, rng, is_undone):
    removed, left, answers = rng.choice(np.arange(1, 19), 4, replace=False).tolist(), [], []
    for route in range(3):
        routes.remember(route)
    for stop in removed:
        left.append((stop, routes.route_of[stop], routes.previous[stop], routes.next[stop]))
        routes.unlink(stop)
    types = routes.vehicle[:3].copy()
    if routes.has_types:
        routes.assign(0, int(rng.integers(len(routes.in_use))))
    for route in range(3):
        routes.refresh(route)
    for stop in removed:
        choices = positions(routes, int(rng.integers(3)))
        tried = [choices[k] for k in rng.integers(len(choices), size=2)]
        answers += [routes.path_violation_with(stop, *one) for one in tried]
        answers.append(routes.fits(routes.end(tried[0][0]), stop))
        routes.insert(stop, *tried[0])
    if is_undone:
        if routes.has_types:
            routes.assign(0, types[0])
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


@pytest.mark.parametrize("features", ["depots shifts windows types", "pickups load_cost hourly"])
def test_lazy_routes_give_the_same_answers_on_a_fleet(features):
    problem = Numbering(fleet_problem(features.split(), 18, 1)).problem
    search = search_of(problem, "default")
    expected = play(Routes(search), problem, 1)
    assert len(set(expected)) > 50
    assert play(LazyRoutes(search), problem, 1) == pytest.approx(expected)


def test_an_edit_of_a_long_route_joins_far_fewer_summaries_than_it_has_stops(monkeypatch):
    monkeypatch.setattr(summaries, "MOST_UNBLOCKED", 160)
    search = search_of(scattered(2500, None, max_distance=1e9), "default")
    routes, rng = LazyRoutes(search), np.random.default_rng(1)
    routes.load(tour_of([range(1, 2501)]))
    rule, joins = type(routes.paths), []
    join = rule.join.py_func
    monkeypatch.setattr(rule, "join", lambda *given: joins.append(1) or join(*given))
    for stop, before in (rng.choice(2500, 2, replace=False) + 1 for _ in range(50)):
        routes.unlink(stop)
        routes.refresh(0)
        routes.insert(stop, 0, before, routes.next[before])
    assert 0 < len(joins) / 100 < 300
