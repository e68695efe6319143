"""The moves of `rebuild`: temperatures, seeds and positions."""

import math
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest

from antloom import Problem, Random, hookimpl, solve
from antloom.engine.routes import tour_of
from antloom.jit.function import uncompiled
from antloom.plugins.construct.rebuild import Profile, Rebuild, Stage, Trial, positions_for
from antloom.plugins.construct.rebuild.component import SavingsOrInsertion
from antloom.plugins.construct.rebuild.cooling import Scaled
from antloom.plugins.construct.rebuild.removal.focus import LongArcs, WeakTrails
from problems import random_problem, scattered, search_of

CROSS = Problem(
    coordinates=[(0, 0), (10, 1), (20, 3), (-1, 12), (-3, 22), (-14, -2), (-24, -5)],
    demands=[0, 1, 1, 1, 1, 1, 1],
    capacity=2,
)


@pytest.fixture(autouse=True)
def plain_python():
    with uncompiled():
        yield


def test_the_number_of_neighbours_is_not_rounded_up():
    problem = random_problem(3, 120, ("capacity",))

    def counts(neighbours):
        overrides = {"rebuild.count": 200, "rebuild.neighbours": neighbours, "accept": "improving"}
        overrides["start"] = "nearest_neighbour"
        return solve(problem, max_iterations=1, overrides=overrides).operators

    assert counts(1) != counts(4)


def seeding_of(problem, tour, **settings):
    search = search_of(problem)
    trial, random = Trial(search), Random(search.rng)
    trial.load(np.array(tour, np.uint32))
    focus = LongArcs().focus(search, Rebuild())
    for name, value in settings.items():
        setattr(focus, name, value)
    return Counter(focus(trial, np.arange(1, 7), random) for _ in range(600))


def test_moves_can_favour_long_arcs():
    tour = [0, 1, 2, 0, 3, 4, 0, 5, 6, 0]
    assert set(seeding_of(CROSS, tour)) == {1, 2, 3, 4, 5, 6}
    assert max(seeding_of(CROSS, tour).values()) < 150
    [(stop, count)] = seeding_of(CROSS, tour, rivals=8).most_common(1)
    assert stop == 6
    assert count > 250


def test_moves_can_focus_on_a_broken_route():
    assert set(seeding_of(CROSS, [0, 1, 2, 0, 3, 4, 5, 0, 6, 0], repair=1.0, large=1.0)) == {
        3,
        4,
        5,
    }


def test_moves_heed_trails_only_if_guided():
    class Paint:
        @hookimpl(wrapper=True)
        def construct(self, search):
            search.trails.values[:] = np.random.default_rng(0).random(search.trails.values.shape)
            return (yield)

    def routes(guidance, plugins):
        overrides = {
            "rebuild.count": 30,
            "rebuild.guidance": guidance,
            "start": "nearest_neighbour",
        }
        problem = random_problem(2, 30, ("capacity",))
        return solve(problem, max_iterations=2, overrides=overrides, plugins=plugins).routes

    assert routes(0, [Paint()]) == routes(0, [])
    assert routes(0.5, [Paint()]) != routes(0.5, [])


def test_moves_can_favour_arcs_without_pheromone():
    search = search_of(CROSS)
    trial, random = Trial(search), Random(search.rng)
    trial.load(np.array([0, 1, 2, 0, 3, 4, 0, 5, 6, 0], np.uint32))
    search.trails.reset(1.0)
    search.trails.values[3, 4] = search.trails.values[4, 3] = 0.1
    focus = WeakTrails(rivals=8).focus(search, Rebuild())
    seeds = Counter(focus(trial, np.arange(1, 7), random) for _ in range(300))
    assert seeds[3] > 180


@pytest.mark.parametrize("seed", range(3))
def test_absences_reach_the_fewest_vehicles_that_windows_allow(seed):
    """Three stops are due at each of eight times, so no plan has fewer than three routes."""
    rng, stops = np.random.default_rng(seed), range(1, 25)
    places = [(0, 0)] + [(10 * (k % 3) + rng.random(), 40) for k in stops]
    windows = [(0, 900)] + [(50 + (k - 1) // 3 * 25,) * 2 for k in stops]
    shipments = [{"pickup": k, "delivery": k + 3, "amount": 1} for k in stops if (k - 1) % 6 < 3]
    problem = Problem(
        coordinates=places, time_windows=windows, shipments=shipments, objective="vehicles"
    )
    singles = [[one["pickup"], one["delivery"]] for one in shipments]
    overrides = {"rebuild.count": 10, "start": "off", "tours": "off"}
    result = solve(problem, initial=singles, max_iterations=24, overrides=overrides, verify=True)
    assert result.feasible
    assert len(result.routes) == 3


def test_a_longer_run_stays_warm_for_longer_and_ends_as_cold():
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
        trial, random = Trial(search), Random(search.rng)
        trial.load(tour_of([range(1, 61)]))
        for stop in (30, 31, 29):
            trial.remove(stop)
        trial.settle(random)
        positions = positions_for(search, trial, random, neighbours=0)
        assert positions.nearby(30, np.inf)
    assert (positions.best_before, positions.best_after, positions.best_rise) == (28, 32, 0)


def test_a_first_solution_with_far_too_many_routes_does_not_count_as_short_routes():
    search = search_of(problem := scattered(200, capacity=100))
    singles = search.solution([stop] for stop in problem.customers)
    assert Profile(search, singles).routes == math.ceil(1.3 * problem.demands.sum() / 100) == 11


@pytest.mark.parametrize(("seconds", "shape"), [(0.01, 1.5), (0.1, 1.5), (1, 3), (math.inf, 3)])
def test_savings_are_greedier_when_time_is_short(seconds, shape):
    search = SimpleNamespace(
        seconds_left=seconds, network=SimpleNamespace(customers=1000), problem=scattered(3)
    )
    assert SavingsOrInsertion(shape=3, hurried=1.5)._shape(search) == pytest.approx(shape)
