"""What `rebuild` does for long routes: melts, squeezes and longer cycles."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from antloom import Problem, Random, solve
from antloom.engine.routes import tour_of
from antloom.jit.function import uncompiled
from antloom.plugins.construct.rebuild import Rebuild, Stage, annealer, positions_for
from antloom.plugins.construct.rebuild.assembling import Builder
from antloom.plugins.construct.rebuild.component import SavingsOrInsertion
from antloom.plugins.construct.rebuild.cooling import Scaled
from antloom.plugins.construct.rebuild.cycles import Cycles
from antloom.plugins.construct.rebuild.planning import cycle_length, cycle_stretch
from antloom.plugins.construct.rebuild.squeezing import Squeeze, fewest_long_routes
from problems import search_of


def scattered(customers, **fields):
    places = np.random.default_rng(1).uniform(0, 100, (customers + 1, 2))
    return Problem(coordinates=places, demands=[0] + [1] * customers, **fields)


def long_day(customers):
    """One vehicle. The windows lie around the times of a sweep, so it can keep them all."""
    places = np.random.default_rng(1).uniform(-50, 50, (customers, 2))
    places = np.r_[[(0, 0)], places[np.argsort(np.arctan2(*places.T))]]
    times = np.r_[0, np.linalg.norm(np.diff(places, axis=0), axis=1).cumsum()]
    windows = np.c_[(times - 300).clip(0), times + 300]
    windows[0, 1] = 1e5
    return Problem(coordinates=places, time_windows=windows, vehicles=1)


@pytest.fixture
def melts(monkeypatch):
    iterations, run = [], annealer.Melting.run
    monkeypatch.setattr(
        annealer.Melting,
        "run",
        lambda *given: iterations.append(given[0].search.iteration) or run(*given),
    )
    return iterations


@pytest.mark.parametrize("threads", [1, 2])
def test_a_very_long_route_with_windows_is_melted_first(melts, threads):
    options = {"max_iterations": 20, "threads": threads, "overrides": {"rebuild.count": 500}}
    result = solve(long_day(100), verify=True, **options)
    assert result.feasible
    assert melts == [0, 1, 2, 3]
    assert result.routes == solve(long_day(100), **options).routes


@pytest.mark.parametrize(("customers", "count"), [(60, 4), (100, 0)])
def test_no_other_route_is_melted(melts, customers, count):
    solve(long_day(customers), max_iterations=2, overrides={"rebuild.melts": count})
    assert melts == []


@pytest.mark.parametrize(
    ("fields", "fewest"),
    [
        ({"capacity": 21}, 5),
        ({"capacity": 30}, 4),
        ({"capacity": 25}, 5),  # four would have no room at all
        ({"capacity": 10}, None),
        ({"capacity": 30, "objective": "vehicles"}, None),
        ({}, None),
    ],
)
def test_only_long_routes_that_their_load_binds_have_a_fewest(fields, fewest):
    assert fewest_long_routes(search_of(scattered(100, **fields))) == fewest


@pytest.mark.parametrize(
    ("routes", "is_feasible", "fleets"),
    [
        (11, True, [None, 10, 10, 10, None]),
        (11, False, [None, 10, 10, None, None]),
        (10, True, [None] * 5),
        (14, True, [None] * 5),  # something else than their load keeps them apart
    ],
)
def test_a_squeeze_holds_a_small_surplus_down_for_a_while(routes, is_feasible, fleets):
    squeeze, seen = Squeeze(search_of(scattered(5)), fewest=10, until=0.45), []
    for phase in (0.01, 0.05, 0.2, 0.4, 0.5):
        former = squeeze.fleet
        assert squeeze.advance(phase, routes, is_feasible=is_feasible) == (squeeze.fleet != former)
        seen.append(squeeze.fleet)
    assert seen == fleets


@pytest.mark.parametrize(("capacity", "routes"), [(62, 2), (1000, 1)])
@pytest.mark.parametrize("squeeze", [0.45, 0.9])
def test_a_squeeze_ends_feasible(capacity, routes, squeeze):
    overrides = {"rebuild.count": 300, "rebuild.squeeze": squeeze}
    result = solve(scattered(120, capacity=capacity), max_iterations=40, overrides=overrides)
    assert result.feasible
    assert len(result.routes) == routes


def test_routes_are_freed_again_after_a_squeeze():
    """Two vehicles could carry it all, but the limit on a route's length asks for three."""
    corners = np.repeat([(90, 0), (-45, 78), (-45, -78)], 20, axis=0)
    places = np.r_[[(0, 0)], corners + np.random.default_rng(1).random((60, 2))]
    problem = Problem(coordinates=places, demands=[0] + [1] * 60, capacity=35, max_length=220)
    result = solve(problem, max_iterations=40, overrides={"rebuild.count": 200})
    assert result.feasible
    assert len(result.routes) == 3


@pytest.mark.parametrize(
    ("customers", "routes", "stretch"),
    [(200, 10, 1), (700, 100, 1), (700, 50, 2), (700, 20, 4), (700, 10, 1)],
)
def test_cycles_grow_with_the_length_of_many_routes(customers, routes, stretch):
    assert cycle_stretch(search_of(scattered(customers)), routes) == pytest.approx(stretch)


@pytest.mark.parametrize(("spread", "share"), [(1, 0.25), (100, 1), (0, 1)])
def test_clusters_get_shorter_cycles(spread, share):
    rng = np.random.default_rng(1)
    places = rng.uniform(0, 100, (30, 2)).repeat(20, axis=0) + spread * rng.random((600, 2))
    search = search_of(Problem(coordinates=places, demands=[0] + [1] * 599, capacity=10))
    first = search.solution(np.array_split(np.arange(1, 600), 60))
    assert cycle_length(search, Rebuild(cycle=1000, breed=0.3), first) == 1000 * share
    assert cycle_length(search, Rebuild(cycle=1000), first) == 1000


@pytest.mark.parametrize(("budget", "stretch", "count"), [(410, 2, 2), (410, 4, 1), (6500, 1, 16)])
def test_a_large_budget_gives_longer_cycles_as_well_as_more(budget, stretch, count):
    cycles = Cycles(wanted_length=100, share=0.0)
    cycles.stretch = stretch
    restarts = sum(cycles.advance(1, done / budget) for done in range(1, budget + 1))
    assert restarts + 1 == count


def test_a_longer_cycle_stays_warm_for_longer_and_ends_as_cold():
    def temperature(phase, effort):
        stage = Stage(phase, effort, 1.0, 1.0, 10, 0.0, 100.0)
        return Scaled().cool(search_of(scattered(5)), Rebuild(), stage)

    assert temperature(0.7, 4) > 1.3 * temperature(0.7, 1)
    assert temperature(0, 4) == temperature(0, 1)
    assert temperature(1, 4) == temperature(1, 1)


def test_a_long_route_with_windows_starts_no_hotter_than_its_course_can_bear():
    search = search_of(scattered(2000, time_windows=[(0, 1e6)] * 2001))

    def temperature(route_size):
        return Scaled().cool(search, Rebuild(), Stage(0, 1, 1.0, 1.0, route_size, 1.0, 100.0))

    assert [temperature(size) for size in (11, 44, 500)] == pytest.approx([1, 3, 6.75])


def test_a_customer_finds_its_gap_in_a_long_route_without_any_neighbour():
    search = search_of(Problem(coordinates=[(x, x > 0) for x in range(61)]))
    with uncompiled():
        trial, random = Builder(search, Rebuild()).trial, Random(search.rng)
        trial.load(tour_of([range(1, 61)]))
        for stop in (30, 31, 29):
            trial.remove(stop)
        trial.settle(random)
        positions = positions_for(search, trial, random, neighbours=0)
        assert positions.nearby(30, np.inf)
    assert (positions.best_before, positions.best_after, positions.best_rise) == (28, 32, 0)


@pytest.mark.parametrize(("seconds", "shape"), [(0.01, 1.5), (0.1, 1.5), (1, 3), (math.inf, 3)])
def test_savings_are_greedier_when_time_is_short(seconds, shape):
    search = SimpleNamespace(seconds_left=seconds, network=SimpleNamespace(customers=1000))
    assert SavingsOrInsertion(shape=3, hurried=1.5)._shape(search) == pytest.approx(shape)
