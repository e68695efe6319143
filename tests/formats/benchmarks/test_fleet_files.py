import dataclasses

import numpy as np
import pytest

import antloom
from antloom import Shipment, catalogue
from support import SHARED, needs_shared

FLEETS = SHARED / "fleets"
STOPS = (
    "DIMENSION: 5\nNODE_COORD_SECTION\n1 0 0\n2 10 0\n3 0 3\n4 4 0\n5 10 5\n"
    "DEMAND_SECTION\n1 0\n2 0\n3 2\n4 3\n5 4\n"
)
ALIKE = STOPS + "CAPACITY: 9\n"
LI_LIM = "2 10 1\n0 0 0 0 0 99 0 0 0\n1 0 3 -4 0 50 1 2 0\n2 4 3 4 5 60 1 0 1\n"
CORDEAU = "2 3 2 2\n0 8\n50 9\n1 0 3 1 4 1 2 1 2\n2 9 3 1 5 1 2 1 2\n3 0 0 0 0 0 0\n4 9 0 0 0 0 0\n"


def test_only_neighbours_that_are_alike_become_one_type(read):
    problem = read(STOPS + "CAPACITY_SECTION\n2 5\n1 5\n3 9\n4 5\nVEHICLES_FIXED_COST: 7\n")
    types = [(one.count, one.capacity, one.fixed_cost) for one in problem.vehicle_types]
    assert types == [(2, (5,), 7), (1, (9,), 7), (1, (5,), 7)]


def test_vehicles_that_are_all_alike_need_no_fleet(read):
    problem = read(STOPS + "CAPACITY_SECTION\n1 9\n2 9\nVEHICLES_DEPOT_SECTION\n1 1\n2 1\n")
    assert (problem.fleet, problem.vehicles, problem.capacity) == (None, 2, 9)


def test_depots_and_reloads(read):
    sections = "VEHICLES_DEPOT_SECTION\n1 2\n2 1\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1 2\n2\n"
    problem = read(ALIKE + sections + "DEPOT_SECTION\n1\n2\n")
    assert [(one.start, one.reloads) for one in problem.vehicle_types] == [(1, (0, 1)), (0, ())]


def test_depots_without_a_number_of_vehicles_have_any_number(read):
    problem = read(ALIKE + "DEPOT_SECTION\n1\n2\n-1\n")
    assert [(one.start, one.count) for one in problem.vehicle_types] == [(0, None), (1, None)]


def test_a_customer_that_a_vehicle_may_not_serve_says_which_may(read):
    problem = read(ALIKE + "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3 4\n2 2 3 4\n3 2 5\n")
    assert [one.count for one in problem.fleet] == [2, 1]
    assert antloom.check(problem, [[2, 3], [], [1, 4]]).feasible
    [fault] = antloom.check(problem, [[3], [], [1, 2, 4]]).faults
    assert "access (vehicles 1-2 only), which stop 3 needs" in fault


def test_prizes_groups_and_release_times(read):
    problem = read(
        ALIKE + "PRIZE_SECTION\n1 0\n2 6\n3 0\n4 0\n5 0\nMUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 3 5\n"
        "RELEASE_TIME_SECTION\n1 0\n2 0\n3 8\n4 0\n5 0\n"
    )
    assert problem.required.tolist() == [False, False, False, True, False]
    assert (problem.prizes[1], problem.groups, problem.release_times[2]) == (6, ((2, 4),), 8)


def test_each_salesman_visits_someone(read):
    problem = read("TYPE: TSP\nSALESMEN: 2\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 3 5\n")
    assert (problem.vehicles, problem.min_vehicles) == (2, 2)


def test_pairs_are_the_same_in_both_layouts(read):
    lkh = (
        "TYPE: PDPTW\nVEHICLES: 2\nCAPACITY: 10\nNODE_COORD_SECTION\n1 0 0\n2 0 3\n3 4 3\n"
        "PICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 -4 0 50 1 3 0\n3 4 5 60 1 0 2\n"
    )
    problem = read(LI_LIM)
    assert problem.shipments == (Shipment(2, 1, 4),)
    assert catalogue.fingerprint(problem) == catalogue.fingerprint(read(lkh, rounding="exact"))


def test_cordeau_has_the_depots_last(read):
    problem = read(CORDEAU)
    types = [(v.start, v.count, v.capacity, v.max_duration) for v in problem.vehicle_types]
    assert types == [(2, 3, (8,), np.inf), (3, 3, (9,), 50)]
    assert (problem.demands.tolist(), problem.service_times[0]) == ([4, 5, 0, 0], 1)
    rows = CORDEAU.replace("2 3 2 2", "6 3 2 2").splitlines()
    timed = read("\n".join([*rows[:3], *(f"{row} 5 70" for row in rows[3:]), ""]))
    assert timed.time_windows.tolist() == [[5, 70]] * 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (STOPS + "VEHICLES: 3\nCAPACITY_SECTION\n1 5\n2 6\n", "2 rows, but there are 3 vehicles"),
        (STOPS + "CAPACITY_SECTION\n1 5\n1 6\n", "vehicle '1' is repeated"),
        (ALIKE + "VEHICLES: 2\nDEPOT_SECTION\n1\n2\n", "no vehicle uses the depot 2"),
        (ALIKE + "VEHICLES_DEPOT_SECTION\n1 2\nDEPOT_SECTION\n1\n", "does not list"),
        (ALIKE + "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 9\n", "lists 9, but no stop"),
        (ALIKE + "TYPE: GVRP\n", "no MUTUALLY_EXCLUSIVE_GROUP_SECTION"),
        (LI_LIM.replace("-4", "-3"), "line 3: stop 1 is paired with 2, which must name it"),
        (LI_LIM.rpartition("2 4 3")[0], "no stop has that id"),
        (CORDEAU.replace("2 3 2 2", "1 3 2 2"), "type 1"),
        (CORDEAU.rpartition("4 9 0")[0], "cut off"),
    ],
)
def test_a_faulty_file_is_refused(refusal, text, words):
    assert words in refusal(text)


def present(set_name):
    return [entry for entry in catalogue.entries(set_name) if (FLEETS / entry.file).exists()]


@needs_shared
@pytest.mark.parametrize(
    "set_name",
    ["hfvrp", "mdvrp", "mdvrptw", "sdvrptw", "pcvrptw", "mtvrptw", "gvrp", "pdptw", "vrpb", "tsp"],
)
def test_every_benchmark_is_recognised_and_check_reproduces_its_solution(set_name):
    assert present(set_name)
    for entry in present(set_name):
        problem = antloom.read_problem(path := FLEETS / entry.file)
        assert (catalogue.lookup(problem), problem.best_known) == (entry, entry.best_known)
        if set_name != "mdvrp":  # it is published without routes
            plan = antloom.check(problem, antloom.read_routes(path.with_suffix(".sol"), problem))
            assert (plan.faults, plan.cost) == ((), pytest.approx(entry.best_known, abs=0.0051))


@needs_shared
@pytest.mark.parametrize("set_name", ["gvrp", "vrpb", "sdvrptw"])
def test_a_file_is_also_recognised_by_its_checksum_alone(set_name, monkeypatch):
    entry = present(set_name)[0]
    bare = [dataclasses.replace(one, fingerprint="") for one in catalogue.entries()]
    monkeypatch.setattr(catalogue, "_all_entries", lambda: bare)
    problem = antloom.read_problem(FLEETS / entry.file)
    assert (catalogue.lookup(problem).file, problem.best_known) == (entry.file, entry.best_known)
