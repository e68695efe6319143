"""Priced loads, the short moves on them, and the cycles that use both."""

import numpy as np
import pytest

from antloom import Component, Constraint, Problem, Routes, compiled, solve
from antloom.engine.routes import tour_of
from antloom.jit.function import uncompiled
from antloom.plugins.construct.rebuild import Rebuild, annealer, courses, relaxing
from antloom.plugins.construct.rebuild.assembling import Builder
from antloom.plugins.construct.rebuild.moves.local_moves import ShortMoves
from antloom.plugins.construct.rebuild.trials.relaxed import PricedTrial
from antloom.plugins.construct.rebuild.workers import Worker
from antloom.plugins.improve.accept import Threshold
from problems import random_problem, random_routes, search_of

OPTIONS = {"max_iterations": 120, "overrides": {"rebuild.count": 300}}


def scattered(customers, capacity=40, **fields):
    rng = np.random.default_rng(1)
    places, demands = rng.uniform(0, 100, (customers + 1, 2)), rng.integers(1, 8, customers)
    return Problem(coordinates=places, demands=[0, *demands], capacity=capacity, **fields)


def with_windows(customers, width, **fields):
    opens = np.random.default_rng(2).uniform(100, 1100 - width, customers)
    windows = [(0, 1300), *zip(opens, opens + width, strict=True)]
    return scattered(customers, time_windows=windows, **fields)


def relaxed_worker(problem, routes):
    search, step = search_of(problem, "default"), Rebuild()
    search.call = lambda operator, **offered: call(operator, search=search, **offered)
    worker = Worker(search, step, step._operators(), Threshold().accept())
    worker.start_from(tour_of(routes))
    worker.trial.relax(stiffness=10.0, path_penalty=3.0, first_price=10.0)
    return worker


def call(operator, **offered):
    method = getattr(operator, operator.hook)
    wanted = method.__code__.co_varnames[: method.__code__.co_argcount]
    return method(**{name: value for name, value in offered.items() if name in wanted})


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
def test_every_short_move_is_priced_right_and_loses_nobody(features, changes):
    problem, rng = (
        random_problem(1, 18, ("capacity", *features), **changes),
        np.random.default_rng(1),
    )
    with uncompiled():
        worker = relaxed_worker(problem, random_routes(rng, problem, 4))
        routes = worker.trial.routes
        routes.shift[:] = rng.uniform(0, 2, len(routes.shift))
        moves = ShortMoves(worker.search, routes, worker.chain)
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
def test_a_short_move_turns_a_stretch_round_if_its_arcs_are_cheap_enough_that_way(uphill, expected):
    distances = 50 - 50 * np.eye(7)
    distances[[0, 1, 5, 6], [1, 2, 6, 0]], distances[[1, 2], [5, 6]] = 1, 10
    distances[[5, 4, 3], [4, 3, 2]], distances[[2, 3, 4], [3, 4, 5]] = 2, uphill
    problem = Problem(distances=distances, demands=[0] + [1] * 6, capacity=10)
    with uncompiled():
        worker = relaxed_worker(problem, [[1, 5, 4, 3, 2, 6]])
        moves = ShortMoves(worker.search, worker.trial.routes, worker.chain)
        moves.copy.take(worker.trial.penalty)
        moves._try(np.uint32(2), np.uint32(1), np.uint32(0), 0.0)
    assert walk(moves.copy, 0) == expected


def test_a_price_rises_on_an_overfull_route_and_falls_to_nothing_on_a_light_one():
    problem = Problem(coordinates=[(k, k % 3) for k in range(9)], demands=[0] + [1] * 8, capacity=5)
    with uncompiled():
        trial = relaxed_worker(problem, [[1, 2, 3, 4, 5, 6], [7, 8]]).trial
        assert trial.routes.shift[:2].tolist() == [0.5, 0.5]  # the price over twice the stiffness
        assert trial.room() == pytest.approx(5)
        trial.reprice(0.3, 0.5)
        assert trial.routes.shift[:2] == pytest.approx([0.5 + 0.3 * 2.12, 0.2])
        for _ in range(20):
            trial.reprice(0.3, 0.5)
        assert trial.routes.shift[:2] == pytest.approx([4.75, 0])
        assert trial.violation == pytest.approx(5.75**2)
        trial.harden(7.0)
        assert (trial.violation, trial.broken, trial.penalty) == (pytest.approx(1.001), 1, 7)


@pytest.fixture
def relaxed(monkeypatch):
    """The phase of each iteration with priced loads."""
    phases, run = [], relaxing.Relaxation.run
    monkeypatch.setattr(
        relaxing.Relaxation, "run", lambda *given: phases.append(given[3].phase) or run(*given)
    )
    return phases


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("fields", [{}, {"open_routes": True}, {"vehicle_cost": 500}])
def test_relaxed_cycles_end_feasible_and_as_cheap_as_strict_ones(relaxed, threads, fields):
    problem = scattered(130, **fields)
    result = solve(problem, verify=True, threads=threads, **OPTIONS)
    assert result.feasible
    assert 50 < len(relaxed) < 100
    assert result.routes == solve(problem, threads=threads, **OPTIONS).routes
    strict = solve(
        problem, max_iterations=120, overrides={"rebuild.count": 300, "rebuild.relax": 0}
    )
    assert result.cost < 1.02 * strict.cost


def test_wide_windows_are_kept_by_relaxed_cycles(relaxed):
    result = solve(with_windows(130, 600), verify=True, **OPTIONS)
    assert result.feasible
    assert 50 < len(relaxed) < 100
    overrides = {"rebuild.count": 300, "rebuild.relax": 0}
    strict = solve(with_windows(130, 600), max_iterations=120, overrides=overrides)
    assert result.cost < 1.03 * strict.cost


def test_a_tight_fleet_is_kept(relaxed):
    fewest = -(-int(scattered(130).demands.sum()) // 40)
    result = solve(scattered(130, vehicles=fewest), **OPTIONS)
    assert (result.feasible, len(result.routes), bool(relaxed)) == (True, fewest, True)


def test_loads_of_long_routes_stray_further_at_first_but_not_at_last():
    search = search_of(scattered(20), "default")
    usual, long = (courses.course_for(search, Rebuild(), size).width for size in (18, 45))
    assert long[0] > 3 * usual[0]
    assert long[-1] == pytest.approx(usual[-1])


@pytest.mark.parametrize(("resume", "hot_starts"), [(0, 4), (0.7, 2), (1, 1)])
def test_later_cycles_resume_at_a_middling_heat(relaxed, resume, hot_starts):
    overrides = {"rebuild.count": 300, "rebuild.cycle": 125_000, "rebuild.resume": resume}
    overrides["rebuild.rework"] = 0
    solve(scattered(130), max_iterations=250, overrides=overrides)
    starts = [now for then, now in zip([1, *relaxed], relaxed, strict=False) if now < then]
    assert len(starts) == 4
    assert all(phase < 0.05 for phase in starts[:hot_starts])
    assert all(0.15 < phase < 0.55 for phase in starts[hot_starts:])


def test_a_run_that_ends_while_loads_have_prices_has_gained_from_them(relaxed):
    result = solve(scattered(600, capacity=80), max_iterations=100)
    gains = [point.iteration for point in result.history]
    assert any(20 < iteration < 3 + len(relaxed) for iteration in gains)


class Frozen(Component):
    name = "lab.frozen"

    def cool(self):
        return 0.0


def test_prices_do_without_distances_and_without_heat(relaxed):
    in_one_place = Problem(coordinates=[(3, 4)] * 131, demands=[0] + [1] * 130, capacity=10)
    assert solve(in_one_place, **OPTIONS).feasible
    assert len(relaxed) > 50
    overrides = {"rebuild.count": 300, "rebuild.cool": "lab.frozen"}
    assert solve(scattered(130), max_iterations=120, overrides=overrides, plugins=[Frozen]).feasible
    assert len(relaxed) > 100


def test_children_have_strict_loads_though_a_cycle_ends_with_prices(monkeypatch):
    seen, run = [], annealer.Breeding.run

    def spy(breeding, *given):
        seen.append(breeding.breeders[0].worker.trial.routes.is_relaxed)
        return run(breeding, *given)

    monkeypatch.setattr(annealer.Breeding, "run", spy)
    monkeypatch.setattr(courses, "_LONG", courses._LONG._replace(end=2))
    monkeypatch.setattr(courses, "_SHORT", courses._SHORT._replace(end=2))
    overrides = {"rebuild.count": 300, "rebuild.cycle": 9e3, "rebuild.rework": 0}
    solve(scattered(130), max_iterations=100, overrides=overrides)
    assert set(seen) == {False}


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
    ("problem", "options"),
    [
        (scattered(110), {}),
        (scattered(130, capacity=200), {}),
        (scattered(200, capacity=170), {}),
        (scattered(130, objective="vehicles"), {}),
        (with_windows(130, 60), {}),
        (scattered(130), {"max_iterations": 10}),
        (scattered(130), {"overrides": {"rebuild.count": 300, "rebuild.relax": 0}}),
        (scattered(130), {"plugins": [MostStops]}),
    ],
    ids=[
        "small",
        "few routes",
        "long routes",
        "fewest vehicles",
        "narrow windows",
        "few iterations",
        "off",
        "no room told",
    ],
)
def test_other_runs_keep_strict_loads(relaxed, problem, options):
    assert solve(problem, **OPTIONS | options).feasible
    assert relaxed == []


def test_loads_are_priced_alone_or_with_windows():
    with uncompiled():
        for features, is_priced in (
            (("capacity", "blocked"), True),
            (("capacity", "length"), False),
            (("capacity", "windows"), True),
            (("windows",), False),
        ):
            search = search_of(random_problem(1, 8, features), "default")
            assert isinstance(Builder(search, Rebuild()).trial, PricedTrial) == is_priced
