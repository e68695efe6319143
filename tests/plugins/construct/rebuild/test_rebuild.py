"""The moves of `rebuild`: cooling, seeds and threads."""

from collections import Counter

import numpy as np
import pytest

from antloom import Problem, Random, Routes, hookimpl, solve
from antloom.jit.function import uncompiled
from antloom.plugins.construct.rebuild import Rebuild, Trial
from antloom.plugins.construct.rebuild.cycles import Cycles
from antloom.plugins.construct.rebuild.removal.focus import LongArcs, WeakTrails
from antloom.plugins.construct.rebuild.sectors import Sectors
from antloom.plugins.construct.rebuild.shrinking import Shrinking
from problems import random_problem, search_of

CROSS = Problem(
    coordinates=[(0, 0), (10, 1), (20, 3), (-1, 12), (-3, 22), (-14, -2), (-24, -5)],
    demands=[0, 1, 1, 1, 1, 1, 1],
    capacity=2,
)


@pytest.fixture(autouse=True)
def plain_python():
    with uncompiled():
        yield


@pytest.mark.parametrize(("budget", "cycles"), [(50, 1), (199, 1), (350, 3)])
def test_cooling_fills_the_budget_with_whole_cycles(budget, cycles):
    cooling = Cycles(wanted_length=100, share=0.0)
    restarts = sum(cooling.advance(1, done / budget) for done in range(1, budget + 1))
    assert restarts == cycles - 1
    assert cooling.is_last
    assert cooling.phase == pytest.approx(1)


def test_cooling_repeats_without_a_budget():
    cooling = Cycles(wanted_length=128, share=None)
    assert sum(cooling.advance(1, None) for _ in range(300)) == 2


def test_rebuilding_on_sectors_keeps_every_customer_and_the_fleet():
    problem = random_problem(1, 250, ("capacity",), vehicles=80)
    overrides = {"rebuild.count": 20, "rebuild.strict": 1, "start.shape": 1, "accept": "improving"}
    options = {"max_iterations": 3, "overrides": overrides}
    result = solve(problem, threads=2, verify=True, **options)
    assert result.feasible
    assert len(result.history) > 1
    assert result.routes == solve(problem, threads=2, **options).routes


def test_the_number_of_neighbours_is_not_rounded_up():
    problem = random_problem(3, 120, ("capacity",))

    def routes(neighbours):
        overrides = {"rebuild.count": 200, "rebuild.neighbours": neighbours, "accept": "improving"}
        overrides["start"] = "nearest_neighbour"
        return solve(problem, max_iterations=1, overrides=overrides).routes

    assert routes(1) != routes(4)


def seeding_of(problem, tour, **settings):
    search = search_of(problem)
    trial, random = Trial(search, Routes(search)), Random(search.rng)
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
    assert set(seeding_of(CROSS, [0, 1, 2, 0, 3, 4, 5, 0, 6, 0], repairing=1.0)) == {3, 4, 5}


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
    trial, random = Trial(search, Routes(search)), Random(search.rng)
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


def test_shrinking_goes_on_while_it_succeeds():
    search = search_of(CROSS.replace(objective="vehicles"))
    six, five, three = (search.solution(np.array_split(np.arange(1, 7), k)) for k in (6, 5, 3))
    shrinking = Shrinking(search)
    course = [(six, 0.1), (six, 0.45), (five, 0.49), (five, 0.7), (five, 0.8)]
    ends = [shrinking.is_over(best, share, is_new_cycle=False) for best, share in course]
    assert ends == [False, False, False, False, True]
    assert Shrinking(search).is_over(three, 0.1, is_new_cycle=False)


@pytest.mark.parametrize(("budget", "first_free"), [(150, None), (400, 280)])
def test_only_several_cycles_leave_a_reserve(budget, first_free):
    cooling, free = Cycles(wanted_length=100, share=0.0), []
    cooling.reserve = 0.3
    for done in range(1, budget + 1):
        cooling.advance(1, done / budget)
        free += [done] * cooling.is_in_reserve
    assert (free[0] if free else None) == pytest.approx(first_free, abs=1)


def test_threads_work_apart_when_each_has_time_for_a_cycle(monkeypatch):
    on_sectors, run = [], Sectors.run
    monkeypatch.setattr(Sectors, "run", lambda *given: on_sectors.append(1) or run(*given))
    problem = random_problem(1, 250, ("capacity",))
    overrides = {"rebuild.count": 2, "rebuild.cycle": 100, "rebuild.afresh": 0}
    assert solve(problem, threads=2, max_iterations=75, overrides=overrides).feasible
    assert 0 < len(on_sectors) < 5
