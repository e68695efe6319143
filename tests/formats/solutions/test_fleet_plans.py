import csv
import dataclasses

import openpyxl
import pytest

import antloom
from antloom import InputError, Problem, Result

POINTS = [[0, 0], [9, 0], [0, 3], [4, 3], [9, 4], [5, 5], [50, 50]]
PROBLEM = Problem(
    coordinates=POINTS,
    demands=[[0, 0], [0, 0], [2, 1], [3, 1], [1, 2], [1, 1], [1, 1]],
    prizes=[None] * 6 + [5],
    fleet=[
        {"name": "=van", "count": 2, "capacity": [3, 3], "reloads": [0]},
        {"name": "truck", "count": 3, "capacity": [9, 9], "start": 1, "end": None},
    ],
)
ROUTES = [[], [2, 0, 3], [], [4, 5]]


def result_of(problem, routes):
    story = {"instance": "", "rounding": "exact", "best_known": None, "recipe": {}, "seed": 1}
    story |= {"iterations": 0, "seconds": 0, "step_seconds": {}, "stopped_by": "", "history": ()}
    return Result(**vars(antloom.check(problem, routes)), **story)


@pytest.fixture
def written(tmp_path):
    def write(suffix, result=None):
        path = tmp_path / f"plan{suffix}"
        antloom.write_result(path, PROBLEM, result or result_of(PROBLEM, ROUTES))
        return path

    return write


@pytest.mark.parametrize("problem", [PROBLEM, None])
@pytest.mark.parametrize("suffix", [".sol", ".json", ".csv", ".xlsx"])
def test_routes_come_back_with_their_vehicles(written, suffix, problem):
    assert antloom.read_routes(written(suffix), problem)[:4] == ROUTES


@pytest.mark.parametrize("suffix", [".sol", ".json"])
def test_two_routes_of_one_vehicle_are_still_a_fault(written, suffix):
    van, truck = antloom.check(PROBLEM, ROUTES).routes
    twice = [van, *(dataclasses.replace(truck, stops=(stop,)) for stop in truck)]
    routes = antloom.read_routes(written(suffix, result_of(PROBLEM, twice)), PROBLEM)
    assert "Vehicle 4 has 2 routes" in antloom.check(PROBLEM, routes).faults[0]


def test_a_sol_file_lists_idle_vehicles_but_need_not(written, saved):
    lines = written(".sol").read_text().splitlines()
    assert lines[:5] == ["Route #1:", "Route #2: 2 0 3", "Route #3:", "Route #4: 4 5", "Route #5:"]
    assert antloom.read_routes(saved("Route #4: 4 5\nRoute #2: 2 0 3\n"), PROBLEM) == ROUTES


def test_a_table_tells_the_whole_day(written):
    rows = list(csv.DictReader(written(".csv").read_text("utf-8-sig").splitlines()))
    actions = ["start", "visit", "reload", "visit", "end", "start", "visit", "visit", "unserved"]
    assert [row["action"] for row in rows] == actions
    assert [rows[2][key] for key in ("type", "load 1", "load 2")] == ["'=van", "3", "1"]
    assert (rows[-1]["stop"], rows[-1]["note"]) == ("6", "It is optional, with a prize of 5.")
    cell = openpyxl.load_workbook(written(".xlsx")).active["H2"]
    assert (cell.value, cell.data_type) == ("=van", "s")


def test_a_plan_for_another_fleet_is_refused(written):
    with pytest.raises(InputError, match="vehicle 2 is of type 'truck' in this fleet"):
        antloom.read_routes(written(".csv"), PROBLEM.replace(fleet=PROBLEM.fleet[::-1]))


LOADED = {"demands": [0, 0, 2, 3, 1, 1, 1], "capacity": 4}


@pytest.mark.parametrize(
    "keys",
    [
        {**LOADED, "fleet": [{"count": 1, "fixed_cost": 3}, {"capacity": 9, "distance_cost": 2}]},
        {**LOADED, "fleet": [{"count": 1, "reloads": [0]}, {"start": 1, "max_distance": 20}]},
        {"fleet": [{"count": 1, "end": None, "max_duration": 9}, {"count": 1, "end": None}]},
        {"skills": [[], [], ["a"], [], [], [], []], "fleet": [{"count": 1}, {"skills": ["a"]}]},
        {"prizes": [None] * 6 + [5], "groups": [[2, 3]], "release_times": [0, 0, 9, 0, 0, 0, 0]},
        {"shipments": [{"pickup": 3, "delivery": 2, "amount": 4}], "capacity": 3},
        {"vehicles": 3, "min_vehicles": 3},
    ],
)
def test_vrplib_keeps_the_rules(tmp_path, keys):
    problem = Problem(coordinates=POINTS, **keys)
    antloom.write_problem(path := tmp_path / "problem.vrp", problem)
    again = antloom.read_problem(path)
    for routes in ([[2, 3], [4, 5]], [[3, 2, 4, 5], [6]], [[2, 0, 3], [1, 4, 5, 6]]):
        ours, theirs = (antloom.check(one, routes) for one in (problem, again))
        assert (theirs.cost, len(theirs.faults)) == (ours.cost, len(ours.faults))
        assert [r.departure for r in theirs.routes] == [r.departure for r in ours.routes]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"loading_times": [1] * 7}, "loading times"),
        ({"allow_unserved": True}, "allow_unserved"),
        ({"lateness_cost": 0}, "lateness_cost"),
        ({"load_cost": 1}, "load_cost"),
        ({"min_vehicles": 2}, "min_vehicles"),
        ({"objective": "longest"}, "longest"),
        ({"parameters": {"a": {"b": 1}}}, "parameters"),
        ({"prizes": [0] * 7}, "prize of 0"),
        ({**LOADED, "shipments": [{"pickup": 1, "delivery": 2}]}, "shipments"),
        ({"fleet": [{"end": 1}]}, "another depot"),
        ({"fleet": [{"end": None}, {}]}, "open routes"),
        ({"fleet": [{"duration_cost": 1}]}, "duration_cost"),
        ({"fleet": [{"shift": [1, 9]}]}, "shifts"),
        ({"fleet": [{"max_stops": 2}]}, "max_stops"),
        ({"fleet": [{"speed": 2}]}, "speed"),
    ],
)
def test_vrplib_refuses_what_it_would_drop(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        antloom.write_problem(tmp_path / "problem.vrp", Problem(coordinates=POINTS, **keys))
