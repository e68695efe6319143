"""Every part of `rebuild` on problems with fleets, optional stops, ties and cost terms."""

import numpy as np
import pytest

from antloom import Component, Problem, WholeRoute, compiled, solve
from antloom.testing.fleets import fleet_problem
from problems import scattered

RUNS = {"use": "annealing_runs", "length": 50, "least_runs": 0}
POPMUSIC = {
    "use": "popmusic",
    "always": True,
    "customers": 6,
    "routes": 2,
    "moves": 4,
    "share": 0.2,
}
ALL_PARTS = {
    "rebuild.count": 40,
    "rebuild.phases": [
        RUNS,
        {"use": "memetic", "routes": 2, "education": 2, "share": 0.3},
        POPMUSIC,
    ],
    "rebuild.phases.popmusic.education": 2,
    "rebuild.penalty.augmented_lagrangian.always": True,
    "rebuild.moves.local_moves.always": True,
    "rebuild.moves.local_moves.draws": 8,
}
MIXES = [
    "types skills dimensions limits",
    "depots windows shifts hourly",
    "prizes min_vehicles types",
    "unserved types",
    "groups depots",
    "load_cost pickups",
    "lateness",
    "shipments types",
    "reloads release windows",
]


def iterations_of(result):
    return {phase["name"]: phase["iterations"] for phase in result.phases if not phase["skipped"]}


@pytest.mark.parametrize("features", MIXES)
def test_crossover_decomposition_local_moves_and_relaxation_run_or_say_why_not(features):
    problem = fleet_problem(features.split(), 20, 3)
    result = solve(problem, overrides=ALL_PARTS, max_iterations=20, debug=True, verify=True)
    assert result.feasible
    assert iterations_of(result).keys() == {"annealing_runs", "memetic", "popmusic"}
    assert result.operators["steps.rebuild.phases.memetic.crossover"]["ran"] > 0
    assert result.phases[-1]["settings"]["subproblems"] > 0
    parts = ["steps.rebuild.moves.local_moves", "steps.rebuild.penalty.augmented_lagrangian"]
    if {"shipments", "reloads"} & problem.features:
        assert {result.skipped[part] for part in parts} == {
            "it does not handle shipments, reloads or waypoints"
        }
    else:
        assert not result.skipped.keys() & parts
        assert result.operators[parts[0]]["accepted"] > 0


@pytest.mark.parametrize("features", MIXES)
def test_threads_share_one_solution_without_a_clash(features):
    problem, sectors = fleet_problem(features.split(), 24, 5), {"customers": 2, "routes": 1}
    changes = {"rebuild.count": 30, "rebuild.phases": {"use": "sectors", **sectors}}
    result = solve(
        problem, overrides=changes, max_iterations=10, threads=2, debug=True, verify=True
    )
    assert result.feasible
    assert result.phases[0]["settings"] == {"sectors": 2}


@pytest.mark.parametrize("threads", [1, 2])
def test_every_phase_copes_with_a_solution_that_serves_nobody(threads):
    problem = scattered(12, capacity=10, prizes=[None] + [0.01] * 12)
    sectors = {"use": "sectors", "customers": 2, "routes": 1}
    changes = ALL_PARTS | {"rebuild.phases": [sectors, *ALL_PARTS["rebuild.phases"]]}
    options = {"max_iterations": 12, "threads": threads, "debug": True, "verify": True}
    result = solve(problem, overrides=changes, initial=[[1], [2], [3], [4]], **options)
    assert (result.feasible, len(result.routes)) == (True, 0)


def test_the_longest_route_cannot_be_judged_in_parts():
    problem = fleet_problem(["longest"], 12, 1)
    result = solve(problem, overrides=ALL_PARTS, max_iterations=2, debug=True)
    reasons = {phase["skipped"] for phase in result.phases[1:]}
    assert reasons == {"the objective is not a sum over the routes"}


class Anything(WholeRoute):
    @compiled
    def violation(self, stops, vehicle):
        return 0.0


class NoRule(Component):
    def feasibility(self, problem):
        return Anything() if problem.name == "with a rule" else None


@pytest.mark.parametrize(
    "changes",
    [
        {"allow_unserved": True},
        {"load_cost": 1e-12},
        {"max_distance": 1e9},
        {"min_vehicles": 1},
        {"name": "with a rule"},
        {"capacity": None, "fleet": [{"capacity": 40, "name": name} for name in "ab"]},
    ],
    ids=lambda changes: [*changes][-1],
)
def test_a_rule_that_changes_nothing_switches_no_part_off(changes):
    def skipped(problem):
        options = {"overrides": {"rebuild.count": 400}, "max_iterations": 200, "debug": True}
        return solve(problem, max_stalled=1, plugins=[NoRule], **options).skipped

    found = skipped(scattered(130).replace(**changes))
    assert not {"steps.rebuild.moves.local_moves", "steps.rebuild.penalty.augmented_lagrangian"} & {
        *found
    }
    for phase in ("memetic", "popmusic"):
        assert found[f"steps.rebuild.phases.{phase}"] == "the search ended before its turn"


def with_long_routes(kind):
    places = np.random.default_rng(1).uniform(0, 100, (201, 2))
    if kind == "reloads":
        fleet = [{"capacity": 12, "count": 1, "reloads": [0]}]
        return Problem(coordinates=places, demands=[0] + [1, 2] * 100, fleet=fleet)
    pairs = [{"pickup": k, "delivery": k + 1, "amount": 1 + k % 3} for k in range(1, 201, 2)]
    return Problem(coordinates=places, shipments=pairs, fleet=[{"capacity": 12, "count": 1}])


@pytest.mark.parametrize("kind", ["shipments", "reloads", "depots types prizes windows"])
def test_compiled_and_uncompiled_runs_are_the_same(kind):
    is_long = " " not in kind
    problem = with_long_routes(kind) if is_long else fleet_problem(kind.split(), 20, 3)
    changes = {"rebuild.count": 25} if is_long else ALL_PARTS
    options = {"overrides": changes, "max_iterations": 6 if is_long else 30, "verify": True}
    fast, plain = solve(problem, **options), solve(problem, debug=True, **options)
    assert fast.feasible
    assert (fast.routes, fast.operators) == (plain.routes, plain.operators)
    assert not is_long or len(fast.routes[0]) >= 200


def test_a_long_route_of_shipments_improves():
    result = solve(
        with_long_routes("shipments"), max_iterations=20, overrides={"rebuild.count": 500}
    )
    assert result.cost < 0.8 * result.history[0].cost


def one_way_ring(stops, cut_off=0):
    """Only the ring through all stops is feasible. No arc leads to the stops that are cut off."""
    size = 1 + stops + cut_off
    distances, ring = np.full((size, size), np.inf), np.arange(stops + 1)
    np.fill_diagonal(distances, 0)
    distances[ring, np.roll(ring, -1)] = distances[stops + 1 :, 0] = 1
    return distances


@pytest.mark.parametrize(("stops", "cut_off"), [(2, 0), (2, 1), (8, 0), (8, 2)])
@pytest.mark.parametrize("by", ["allow_unserved", "prizes"])
def test_stops_that_only_others_lead_to_are_served(stops, cut_off, by):
    value = True if by == "allow_unserved" else [None] + [50] * (stops + cut_off)
    problem = Problem(distances=one_way_ring(stops, cut_off), **{by: value})
    result = solve(problem, max_iterations=30, overrides={"rebuild.count": 40}, debug=True)
    assert result.feasible
    assert [list(route) for route in result.routes] == [list(range(1, stops + 1))]
    assert all("by way of other stops" in why for why in result.reasons.values())
    assert len(result.reasons) == cut_off


def test_a_stop_that_no_way_could_help_takes_no_time_from_the_others():
    distances = 1 - np.eye(4)
    problem = Problem(distances=distances, demands=[0, 1, 1, 9], capacity=5, allow_unserved=True)
    result = solve(problem, max_iterations=2, overrides={"rebuild.count": 10}, debug=True)
    assert result.unserved == (3,)
    assert result.phases[0]["skipped"] == "no stop is left out for want of a direct way"


def test_two_small_routes_merge_onto_an_idle_vehicle_of_another_depot():
    fleet = [{"capacity": 1, "fixed_cost": 10}, {"capacity": 2, "start": 3, "fixed_cost": 15}]
    places = [(0, 0), (5, 1), (5, -1), (10, 0)]
    problem = Problem(coordinates=places, demands=[0, 1, 1, 0], fleet=fleet)
    result = solve(problem, max_iterations=5, overrides={"rebuild.count": 60}, debug=True)
    assert result.history[0].cost == pytest.approx(20 + 4 * 26**0.5)
    assert result.cost == pytest.approx(17 + 2 * 26**0.5)
