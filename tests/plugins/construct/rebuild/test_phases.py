"""The phases of `rebuild`, by what the result says that they did."""

import itertools

import numpy as np
import pytest

from antloom import Component, Problem, Result, solve
from problems import long_day, scattered, with_windows

RUNS = "rebuild.phases.annealing_runs"


def solved(problem, iterations, changes=None, count=300, **options):
    overrides = {"rebuild.count": count, **(changes or {})}
    return solve(problem, max_iterations=iterations, overrides=overrides, **options)


def ran(result):
    return {phase["name"]: phase for phase in result.phases if not phase["skipped"]}


def iterations_of(result):
    return {name: phase["iterations"] for name, phase in ran(result).items()}


def skipped(result, name):
    return next(phase["skipped"] for phase in result.phases if phase["name"] == name)


def test_a_result_accounts_for_every_phase_and_survives_json():
    result = solved(scattered(130), 200, {"segments": "off"}, count=400)
    names = ["serve_all", "minimise_fleet", "multi_start", "sectors"]
    expected = {"annealing_runs": 96, "memetic": 24, "popmusic": 80}
    assert [phase["name"] for phase in result.phases] == [*names, *expected]
    assert iterations_of(result) == pytest.approx(expected, abs=1)
    assert skipped(result, "sectors") == "the search has one thread"
    gains = sum(phase["gain"] for phase in result.phases)
    assert gains == pytest.approx(result.history[0].cost - result.cost)
    assert 0 < sum(phase["seconds"] for phase in result.phases) <= result.step_seconds["rebuild"]
    again = Result.from_json(result.to_json())
    assert (again.phases, again.skipped) == (result.phases, result.skipped)


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        ("phases.memetic", {"annealing_runs": 120, "popmusic": 80}),
        ("phases.popmusic", {"annealing_runs": 176, "memetic": 24}),
        ("penalty.augmented_lagrangian", {"annealing_runs": 96, "memetic": 24, "popmusic": 80}),
        ("moves.local_moves", {"annealing_runs": 96, "memetic": 24, "popmusic": 80}),
    ],
)
def test_leaving_out_one_part_leaves_the_others_as_they_were(part, expected):
    result = solved(scattered(130), 200, {f"rebuild.{part}": "off"}, count=400)
    assert iterations_of(result) == pytest.approx(expected, abs=1)
    assert ("steps.rebuild.moves.local_moves" in result.operators) == (part != "moves.local_moves")


@pytest.mark.parametrize(("iterations", "runs"), [(5, 1), (19, 1), (35, 3), (700, 16)])
def test_a_larger_budget_has_more_runs_and_then_longer_ones_too(iterations, runs):
    changes = {"rebuild.phases": {"use": "annealing_runs", "length": 100}}
    settings = ran(solved(scattered(30), iterations, changes, count=10))["annealing_runs"][
        "settings"
    ]
    assert settings == {"runs": runs, "moves_in_a_run": pytest.approx(10 * iterations / runs, 0.1)}


def test_a_small_budget_goes_to_the_first_run_and_the_result_says_so():
    result = solved(scattered(130), 60)
    assert iterations_of(result) == {"annealing_runs": 60}
    assert skipped(result, "popmusic") == "the search ended before its turn"


def test_without_a_limit_the_phases_repeat():
    problem, changes = scattered(8, capacity=10), {"rebuild.count": 2000}
    result = solve(problem, max_stalled=25, overrides=changes)
    assert ran(result)["annealing_runs"]["iterations"] > 20


@pytest.mark.parametrize(("reheat", "hot_starts"), [(0, 4), (0.7, 2), (1, 1)])
def test_later_runs_reheat_to_a_medium_temperature(reheat, hot_starts):
    changes = {"rebuild.phases": {"use": "annealing_runs", "length": 260_000, "reheat": reheat}}
    rows = solved(scattered(130), 250, changes, trace=True).trace.rows
    temperatures = [row["temperature"] for row in rows]
    starts = [now for then, now in itertools.pairwise([0, *temperatures]) if now > 3 * then]
    assert [start > 0.75 * starts[0] for start in starts] == [k < hot_starts for k in range(4)]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_very_long_route_with_windows_starts_with_several_short_runs(threads):
    result = solved(long_day(100), 20, count=500, threads=threads, verify=True)
    assert result.feasible
    assert iterations_of(result) == {"multi_start": 4, "annealing_runs": 16}
    assert result.routes == solved(long_day(100), 20, count=500, threads=threads).routes
    assert "very long routes" in skipped(solved(long_day(60), 1), "multi_start")


def test_sectors_keep_every_customer_and_the_fleet():
    problem = scattered(250, vehicles=27)
    result = solved(problem, 12, threads=2, verify=True)
    assert result.feasible
    assert iterations_of(result) == {"sectors": 12}
    assert ran(result)["sectors"]["gain"] > 0
    assert result.routes == solved(problem, 12, threads=2).routes
    assert "load-bound" in skipped(solved(problem, 60, threads=2), "sectors")


@pytest.mark.parametrize(
    ("problem", "threads"), [(scattered(60), 1), (with_windows(60, 300, objective="vehicles"), 2)]
)
def test_the_memetic_phase_crosses_the_solutions_of_the_runs(problem, threads):
    changes = {f"{RUNS}.length": 300, f"{RUNS}.restart": 1, "rebuild.phases.memetic.share": 0.7}
    changes |= {"rebuild.phases.minimise_fleet": "off"}
    result = solved(problem, 100, changes, count=100, threads=threads, verify=True)
    assert result.feasible
    assert ran(result)["memetic"]["settings"]["members"] > 2
    assert result.operators["steps.rebuild.phases.memetic.crossover"]["accepted"] > 0
    assert result.routes == solved(problem, 100, changes, count=100, threads=threads).routes


def with_subproblems(problem, changes=None, **options):
    changes = {"rebuild.phases": ["popmusic"], **(changes or {})}
    result = solved(problem, 100, changes, count=2000, **options)
    assert ran(result)["popmusic"]["settings"]["subproblems"] > 4
    assert ran(result)["popmusic"]["gain"] > 0
    return result


@pytest.mark.parametrize("threads", [1, 3])
def test_subproblems_improve_a_solution_and_repeat_with_the_seed(threads):
    result = with_subproblems(scattered(400), threads=threads, verify=True)
    assert result.operators["steps.rebuild.phases.popmusic.crossover"]["ran"] > 0
    assert result.routes == with_subproblems(scattered(400), threads=threads).routes


def test_subproblems_together_keep_a_tight_fleet():
    fewest = -(-int(scattered(400).demands.sum()) // 40)
    changes = {"rebuild.phases": ["single_run", {"use": "popmusic", "share": 0.8}]}
    result = with_subproblems(scattered(400, vehicles=fewest), changes, threads=2)
    assert (result.feasible, len(result.routes)) == (True, fewest)


def test_subproblems_need_no_coordinates_and_no_relaxation():
    points, stops = scattered(200), np.arange(201)
    uphill = points.distance(stops[:, None], stops) * (1 + 0.2 * (stops[:, None] < stops))
    problem = Problem(distances=uphill, demands=points.demands, capacity=40)
    assert with_subproblems(problem, {"rebuild.penalty": "adaptive_penalty"}, verify=True).feasible


@pytest.mark.parametrize(("accept", "rises"), [("improving", False), ("threshold", True)])
def test_subproblems_are_judged_by_the_recipe_s_rule(accept, rises):
    changes = {"accept": accept, "rebuild.phases.tolerance": 20, "rebuild.phases.moves": 20}
    changes |= {"segments": "off", "rebuild.phases.crossover": "off"}
    trace = with_subproblems(scattered(300), changes, trace=True).trace
    assert any(row["iteration_best"] > row["best"] + 1e-6 for row in trace.rows) == rises


def test_fleet_minimisation_ends_at_its_bound_and_leaves_the_rest_to_the_runs():
    problem = scattered(60, objective="vehicles")
    singles = [[stop] for stop in problem.customers]
    result = solved(problem, 200, {"start": "off", "tours": "off"}, initial=singles)
    fewest = -(-int(problem.demands.sum()) // 40)
    assert ran(result)["minimise_fleet"]["settings"] == {"lower_bound": fewest}
    assert len(result.routes) == fewest
    assert iterations_of(result)["minimise_fleet"] < 90 < iterations_of(result)["annealing_runs"]


def test_fleet_minimisation_gives_up_after_half_of_the_budget():
    changes = {"rebuild.phases.minimise_fleet.patience": 0}
    result = solved(with_windows(60, 5, capacity=400, objective="vehicles"), 100, changes)
    assert iterations_of(result)["minimise_fleet"] == pytest.approx(51, abs=1)


class Descent(Component):
    name = "lab.descent"
    share: float = 0.25

    def run_phase(self, annealer):
        for worker in annealer.workers:
            worker.start_from(annealer.start)
        while not annealer.budget.is_over:
            yield [*annealer.anneal(annealer.stage(1.0)).values()]


def test_a_plugin_s_phase_takes_a_built_in_one_s_place_and_gets_its_share():
    result = solved(scattered(60), 40, {"rebuild.phases.sectors": "lab.descent"}, plugins=[Descent])
    assert iterations_of(result) == {"lab.descent": 10, "annealing_runs": 30}
    assert ran(result)["lab.descent"]["gain"] > 0
