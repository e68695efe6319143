"""Regions of a solution, and the last part of a run, which anneals one after another."""

import numpy as np
import pytest

from antloom import Problem, solve
from antloom.plugins.construct.rebuild import reworking
from antloom.plugins.construct.rebuild.crossover.srex import Ledger, Parent
from antloom.plugins.construct.rebuild.cycles import Cycles
from antloom.plugins.construct.rebuild.regions import graft, region_around
from problems import search_of

STOCK = [[1, 2, 3], [4, 5], [6, 7], [8, 9]]


def scattered(customers, capacity=40, **fields):
    rng = np.random.default_rng(1)
    places, demands = rng.uniform(0, 100, (customers + 1, 2)), rng.integers(1, 8, customers)
    return Problem(coordinates=places, demands=[0, *demands], capacity=capacity, **fields)


def parents(search, *plans):
    ledger = Ledger(search)
    return [Parent(search.solution(routes), ledger) for routes in plans]


def routes_of(tour):
    parts = np.split(tour, np.flatnonzero(tour == 0))
    return sorted(part[1:].tolist() for part in parts if len(part) > 1)


@pytest.mark.parametrize(
    ("after", "grafted"),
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
def test_a_change_is_carried_over_unless_its_routes_have_changed_too(after, grafted):
    other = [[1, 2, 3], [4, 5], [6, 9], [8, 7]]
    tour = graft(*parents(search_of(scattered(9)), other, STOCK, after))
    assert (None if tour is None else routes_of(tour)) == grafted


@pytest.mark.parametrize(("customers", "routes"), [(1, 4), (45, 5), (50, 5), (51, 6), (999, 30)])
def test_a_region_is_the_routes_next_to_that_of_its_stop(customers, routes):
    on_a_line = Problem(coordinates=[(x, 0) for x in range(301)])
    search = search_of(on_a_line, "default")
    (parent,) = parents(search, np.arange(1, 301).reshape(30, 10).tolist())
    is_in = region_around(parent, 155, customers, search.network.neighbours, search.rng)
    taken = np.flatnonzero(is_in)
    assert is_in[15]
    assert taken.tolist() == list(range(taken[0], taken[0] + routes))


@pytest.mark.parametrize(("budget", "first_spared"), [(140, None), (200, 150), (2000, 1200)])
def test_only_a_budget_for_some_cycles_spares_a_part(budget, first_spared):
    cycles, spared = Cycles(wanted_length=100, share=0.0), []
    cycles.spare = 0.4
    for done in range(1, budget + 1):
        cycles.advance(1, done / budget)
        spared += [(done, cycles.phase)] * cycles.is_in_spare
    assert spared[:1] == ([pytest.approx((first_spared, 1), abs=1)] if first_spared else [])
    assert all(phase == pytest.approx(1) for _, phase in spared)


@pytest.fixture
def reworked(monkeypatch):
    """The solution of each iteration that is spent on regions, before it and after."""
    seen, run = [], reworking.Reworking.run

    def spy(self, moves):
        before, found = self.current.solution, run(self, moves)
        seen.append((before, self.current.solution))
        return found

    monkeypatch.setattr(reworking.Reworking, "run", spy)
    return seen


def solved(problem, rework=0.8, **options):
    overrides = {"rebuild.count": 1000, "rebuild.cycle": 1000, "rebuild.rework": rework}
    return solve(problem, max_iterations=250, overrides=overrides, **options)


@pytest.mark.parametrize("threads", [1, 3])
def test_regions_improve_what_the_cycles_left_and_repeat_with_the_seed(reworked, threads):
    result = solved(scattered(400), threads=threads, verify=True)
    assert 100 < len(reworked) <= 200
    assert all(after.feasible for _, after in reworked)
    assert result.cost <= min(after.cost for _, after in reworked) + 1e-6 < reworked[0][0].cost
    assert result.routes == solved(scattered(400), threads=threads).routes


def test_regions_together_keep_a_tight_fleet(reworked):
    fewest = -(-int(scattered(400).demands.sum()) // 40)
    result = solved(scattered(400, vehicles=fewest), threads=2)
    assert (result.feasible, len(result.routes)) == (True, fewest)
    assert {after.route_count for _, after in reworked} == {fewest}


def test_regions_need_no_coordinates(reworked):
    points = scattered(200)
    stops = np.arange(points.size)
    uphill = points.distance(stops[:, None], stops) * (1 + 0.2 * (stops[:, None] < stops))
    result = solved(Problem(distances=uphill, demands=points.demands, capacity=40), verify=True)
    assert result.feasible
    assert reworked[-1][1].cost < reworked[0][0].cost


def test_regions_can_be_switched_off(reworked):
    assert solved(scattered(200), rework=0).feasible
    assert reworked == []
