"""The augmented Lagrangian, and local moves."""

import numpy as np
import pytest

from antloom import Component, Constraint, Problem, Routes, compiled, solve
from antloom.engine.routes import tour_of
from antloom.jit.function import uncompiled
from antloom.plugins.construct.rebuild.moves.local_loop import LocalLoop
from antloom.plugins.construct.rebuild.penalties.lagrangian import _update_multipliers
from problems import random_problem, random_routes, scattered, with_windows

LAGRANGIAN, LOCAL = "steps.rebuild.penalty.augmented_lagrangian", "steps.rebuild.moves.local_moves"


@pytest.fixture
def relaxed_worker(worker_for):
    def make(problem, routes):
        worker = worker_for(problem)
        worker.load(tour_of(routes))
        trial = worker.trial
        trial.is_soft = trial.routes.is_relaxed = True
        trial.penalty, trial.routes.path_weight, trial.routes.shift[:] = 10.0, 0.3, 0.5
        _update_multipliers(trial, 0.0, 1.0)
        return worker

    return make


def solved(problem, changes=None, max_iterations=120, **options):
    overrides = {"rebuild.count": 300, **(changes or {})}
    return solve(problem, overrides=overrides, max_iterations=max_iterations, **options)


def walk(copy, route):
    stops = [int(copy.ends[route, 0])]
    while stops[-1]:
        stops.append(int(copy.beside[stops[-1], 0]))
    return stops[:-1]


def lateness_of(search, stops):
    """By the plain routes, which know neither prices nor two ways."""
    if search.problem.time_windows is None:
        return 0.0
    routes = Routes(search)
    routes.load(tour_of([stops]))
    return routes.violation[0] - routes.load_violation_of(routes.route_load[0])


def true_value(worker, routes):
    problem, trial, value = worker.search.problem, worker.trial, 0.0
    demands = problem.demands.reshape(problem.size, -1)
    for stops, shift in zip(routes, trial.routes.shift, strict=False):
        if stops:
            over = demands[stops].sum(0) - problem.vehicle_types[0].capacity
            over /= demands[1:].mean(0)
            excess = over[over > 0].sum() if (over > 0).any() else over.max()
            arcs = problem.distance([0, *stops], [*stops, 0]).clip(max=trial.network.blocked)
            value += arcs.sum() + problem.vehicle_cost
            value += trial.penalty * max(0, excess + shift) ** 2
            value += 3.0 * lateness_of(worker.search, stops)
    return value


@pytest.mark.parametrize(
    ("features", "changes"),
    [
        ((), {}),
        (("asymmetric",), {}),
        (("asymmetric", "blocked"), {}),
        (("open", "vehicle_cost"), {}),
        ((), {"vehicles": 4}),
        (("windows",), {}),
        (("windows", "asymmetric"), {}),
        (("windows", "open", "length"), {}),
        ((), {"demands": [(0, 0)] + [(1, 3), (4, 2), (3, 3)] * 6, "capacity": (14, 13)}),
    ],
)
def test_every_local_move_is_priced_right_and_loses_nobody(relaxed_worker, features, changes):
    problem, rng = (
        random_problem(1, 18, ("capacity", *features), **changes),
        np.random.default_rng(1),
    )
    with uncompiled():
        worker = relaxed_worker(problem, random_routes(rng, problem, 4))
        routes = worker.trial.routes
        routes.shift[:] = rng.uniform(0, 2, len(routes.shift))
        _update_multipliers(worker.trial, 0.0, 1.0)
        moves = LocalLoop(worker, 48, 0.55)
        moves.copy.take(worker.trial.penalty)
        former, changed = true_value(worker, [walk(moves.copy, r) for r in range(routes.slots)]), 0
        for _ in range(3000):
            u, v = rng.choice(problem.size, 2, replace=False).astype(np.uint32)
            ways = np.uint32(rng.integers(4))
            threshold = rng.uniform(0, 60)
            moves._try(*((u, v) if u else (v, u)), ways, threshold)
            found = [walk(moves.copy, route) for route in range(routes.slots)]
            value = true_value(worker, found)
            assert sorted(stop for route in found for stop in route) == list(range(1, 19))
            assert value == pytest.approx(moves.copy.value)
            assert value < former + threshold + 1e-9
            assert sum(map(bool, found)) == moves.copy.used <= changes.get("vehicles", 18)
            former, changed = value, changed + (abs(value - former) > 1e-9)
        moves.copy.give_back()
        assert worker.tour(best=False).tolist() == tour_of(found).tolist()
    assert changed > 200


@pytest.mark.parametrize(("uphill", "expected"), [(1, [1, 2, 3, 4, 5, 6]), (9, [1, 5, 4, 3, 2, 6])])
def test_a_local_move_reverses_arcs_that_are_cheap_enough_that_way(
    relaxed_worker, uphill, expected
):
    distances = 50 - 50 * np.eye(7)
    distances[[0, 1, 5, 6], [1, 2, 6, 0]], distances[[1, 2], [5, 6]] = 1, 10
    distances[[5, 4, 3], [4, 3, 2]], distances[[2, 3, 4], [3, 4, 5]] = 2, uphill
    problem = Problem(distances=distances, demands=[0] + [1] * 6, capacity=10)
    with uncompiled():
        worker = relaxed_worker(problem, [[1, 5, 4, 3, 2, 6]])
        moves = LocalLoop(worker, 48, 0.55)
        moves.copy.take(worker.trial.penalty)
        moves._try(np.uint32(2), np.uint32(1), np.uint32(0), 0.0)
    assert walk(moves.copy, 0) == expected


def test_a_multiplier_rises_on_an_overfull_route_and_falls_to_nothing_on_a_light_one(
    relaxed_worker,
):
    problem = Problem(coordinates=[(k, k % 3) for k in range(9)], demands=[0] + [1] * 8, capacity=5)
    with uncompiled():
        trial = relaxed_worker(problem, [[1, 2, 3, 4, 5, 6], [7, 8]]).trial
        _update_multipliers(trial, 0.3, 0.5)
        assert trial.routes.shift[:2] == pytest.approx([0.5 + 0.3 * 2.12, 0.2])
        for _ in range(20):
            _update_multipliers(trial, 0.3, 0.5)
        assert trial.routes.shift[:2] == pytest.approx([4.75, 0])
        assert trial.violation == pytest.approx(5.75**2)
        trial.routes.is_relaxed = False
        _update_multipliers(trial, 0.0, 1.0)
        assert (trial.violation, trial.broken) == (pytest.approx(1.001), 1)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("fields", [{}, {"open_routes": True}, {"vehicle_cost": 500}])
def test_relaxed_runs_end_feasible_and_as_cheap_as_strict_ones(threads, fields):
    problem = scattered(130, **fields)
    result = solved(problem, verify=True, threads=threads)
    assert result.feasible
    assert LAGRANGIAN not in result.skipped
    assert result.operators[LOCAL]["accepted"] > 1000
    assert result.routes == solved(problem, threads=threads).routes
    assert result.cost < 1.02 * solved(problem, {"rebuild.relax": 0}).cost


def test_wide_windows_are_kept_by_relaxed_runs():
    result = solved(with_windows(130, 600), verify=True)
    assert result.feasible
    assert LAGRANGIAN not in result.skipped
    assert result.cost < 1.03 * solved(with_windows(130, 600), {"rebuild.relax": 0}).cost


def test_a_tight_fleet_is_kept():
    fewest = -(-int(scattered(130).demands.sum()) // 40)
    result = solved(scattered(130, vehicles=fewest))
    assert (result.feasible, len(result.routes)) == (True, fewest)
    assert LAGRANGIAN not in result.skipped


@pytest.mark.parametrize("problem", [scattered(130), with_windows(130, 600)])
def test_local_moves_improve_alone_and_without_the_relaxation(problem):
    changes = {"rebuild.moves": "local_moves", "rebuild.penalty": "adaptive_penalty"}
    result = solved(problem, changes | {"rebuild.phases": "single_run"}, verify=True)
    assert result.feasible
    assert result.phases[0]["gain"] > 0.05 * result.cost
    assert result.operators[LOCAL]["best"] > 0
    assert result.skipped["steps.rebuild.remove.strings"] == "ruin_recreate is not among the moves"


@pytest.mark.parametrize(("probe", "gains_early"), [(20, True), (0, False)])
def test_a_probe_gives_a_feasible_solution_while_the_first_run_is_relaxed(probe, gains_early):
    changes = {"rebuild.count": 3000, "rebuild.phases": {"use": "annealing_runs", "probe": probe}}
    result = solved(scattered(600, capacity=80), changes, 62)
    assert result.phases[0]["settings"]["runs"] == 1
    assert any(0 < point.iteration < 35 for point in result.history) == gains_early


class Frozen(Component):
    name = "lab.frozen"

    def cool(self):
        return 0.0


def test_the_relaxation_does_without_distances_and_without_a_temperature():
    in_one_place = Problem(coordinates=[(3, 4)] * 131, demands=[0] + [1] * 130, capacity=10)
    frozen = solved(scattered(130), {"rebuild.cool": "lab.frozen"}, plugins=[Frozen])
    for result in (solved(in_one_place), frozen):
        assert result.feasible
        assert LAGRANGIAN not in result.skipped


class Silent(Constraint):
    """It tells nothing of the room that is left."""

    order_free = True

    @compiled
    def stop(self, stop):
        return 0.0 if stop == 0 else 1.0

    @compiled
    def join(self, left, right, leg):
        return left + right

    @compiled
    def violation(self, route, vehicle):
        return max(route - 9, 0.0)


class MostStops(Component):
    name = "lab.most_stops"

    def feasibility(self):
        return Silent()


@pytest.mark.parametrize(
    ("problem", "options", "reason"),
    [
        (scattered(110), {}, "fewer than 120 customers"),
        (scattered(130, capacity=200), {}, "a few long routes"),
        (scattered(200, capacity=170), {}, "a few long routes"),
        (scattered(130, objective="vehicles"), {}, "not the least cost"),
        (with_windows(130, 60), {}, "narrow"),
        (scattered(130), {"max_iterations": 10}, "too small"),
        (scattered(130), {"max_iterations": 10, "time_limit": 600}, "too small"),
        (scattered(130), {"max_iterations": None, "max_stalled": 3}, "no limit"),
        (scattered(130), {"plugins": [MostStops]}, "never reports room"),
    ],
)
def test_a_result_says_why_loads_were_not_relaxed(problem, options, reason):
    result = solved(problem, **options)
    assert result.feasible
    assert reason in result.skipped[LAGRANGIAN]
    assert LOCAL not in result.operators


@pytest.mark.parametrize(
    ("features", "reason"),
    [
        (("capacity", "blocked"), None),
        (("capacity", "windows"), None),
        (("capacity", "length"), None),
        (("windows",), "the problem has no capacity"),
    ],
)
def test_loads_can_always_be_relaxed_beside_other_rules(features, reason):
    changes = {"rebuild.count": 10, f"{LAGRANGIAN}.always": True, f"{LOCAL}.always": True}
    result = solved(random_problem(1, 8, features), changes, 8, debug=True, verify=True)
    assert result.feasible
    assert (result.skipped.get(LAGRANGIAN), result.skipped.get(LOCAL)) == (reason, None)
