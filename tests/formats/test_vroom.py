"""Problems and answers in VROOM's JSON."""

import copy
import json

import pytest

from antloom import Roads, check, read_problem, read_routes, solve, write_result
from days import DAY, ROUTES, result_of
from support import ROOT
from working_days import QUICK, SEARCH

TIMES = [[0, 600, 900, 300], [600, 0, 400, 500], [900, 400, 0, 700], [300, 500, 700, 0]]
LUNCH = {"id": 9, "time_windows": [[30000, 30100]], "service": 1000, "description": "Tea"}
VAN = {"start_index": 0, "end_index": 0, "capacity": [5, 2], "time_window": [28800, 40000]}
PROBLEM = {
    "vehicles": [
        VAN
        | {
            "id": 70,
            "breaks": [LUNCH],
            "skills": [4],
            "costs": {"fixed": 100, "per_km": 10, "per_task_hour": 360},
        },
        {"id": 80, "end_index": 3, "capacity": [1, 1], "profile": "bike", "speed_factor": 0.6}
        | {"max_tasks": 2, "max_travel_time": 5000, "max_distance": 90000, "type": "cargo bike"},
    ],
    "jobs": [
        {
            "id": 1,
            "location_index": 1,
            "setup": 100,
            "service": 200,
            "delivery": [2, 1],
            "skills": [4],
        },
        {
            "id": 2,
            "location_index": 1,
            "setup": 100,
            "service": 50,
            "pickup": [3, 0],
            "description": "Inn",
        },
        {"id": 3, "location_index": 2, "amount": [9, 9], "priority": 7, "location": [9.5, 47.1]},
    ],
    "shipments": [
        {
            "pickup": {"id": 1, "location_index": 2, "time_windows": [[0, 100], [31000, 32000]]},
            "delivery": {"id": 1, "location_index": 3},
            "amount": [1, 1],
            "priority": 2,
        }
    ],
    "matrices": {
        name: {
            "durations": [[factor * x for x in row] for row in TIMES],
            "distances": [[10 * x for x in row] for row in TIMES],
        }
        for name, factor in (("car", 1), ("bike", 3))
    },
}


def answer(folder, problem, result, **options):
    write_result(path := folder / "plan.vroom.json", problem, result, **options)
    return json.loads(path.read_text())


def figures(route, *keys):
    return [tuple(step.get(key) for key in keys) for step in route["steps"]]


def test_an_answer_has_vrooms_steps_and_sums(read, tmp_path):
    problem = read(json.dumps(PROBLEM))
    assert problem.ids[2:] == ("depot 3", "1", "2", "3", "pickup 1", "delivery 1")
    written = answer(tmp_path, problem, result_of(problem, [[3, 4, 6, 7]]))
    [route] = written["routes"]
    assert figures(route, "type", "id", "arrival", "duration", "setup", "service", "load") == [
        ("start", None, 28800, 0, 0, 0, [2, 1]),
        ("job", 1, 29400, 600, 100, 200, [0, 0]),
        ("job", 2, 29700, 600, 0, 50, [3, 0]),
        ("break", 9, 30000, 850, 0, 1000, [3, 0]),
        ("pickup", 1, 31150, 1000, 0, 0, [4, 1]),
        ("delivery", 1, 31850, 1700, 0, 0, [3, 0]),
        ("end", None, 32150, 2000, 0, 0, [3, 0]),
    ]
    assert [step.get("description") for step in route["steps"][1:4]] == [None, "Inn", "Tea"]
    assert (route["vehicle"], route["cost"]) == (70, 100 + 2000 + 200 + 35)
    sums = {
        "cost": 2335,
        "routes": 1,
        "unassigned": 1,
        "setup": 100,
        "service": 1250,
        "duration": 2000,
    }
    sums |= {
        "waiting_time": 0,
        "priority": 4,
        "distance": 20000,
        "delivery": [3, 2],
        "pickup": [4, 1],
    }
    assert written["summary"] == sums | {"violations": []}
    assert written["unassigned"] == [
        {"type": "job", "id": 3, "location": [9.5, 47.1], "location_index": 2}
    ]
    assert read_routes(tmp_path / "plan.vroom.json", problem) == [[3, 4, 6, 7]]


def test_a_vehicle_may_start_anywhere_on_roads_of_its_own(read, tmp_path):
    problem = read(json.dumps(PROBLEM))
    [route] = answer(tmp_path, problem, result_of(problem, [[], [6, 7]]))["routes"]
    assert figures(route, "type", "duration") == [("pickup", 0), ("delivery", 3507), ("end", 3507)]
    assert (route["vehicle"], route["description"]) == (80, "cargo bike")


def test_a_break_outside_the_route_is_a_step_too(read, tmp_path):
    given = copy.deepcopy(PROBLEM)
    given["vehicles"][0]["breaks"] = [
        LUNCH | {"time_windows": [[28800, 28800]]},
        LUNCH | {"id": 4, "time_windows": [[39000, 39000]]},
    ]
    problem = read(json.dumps(given))
    [route] = answer(tmp_path, problem, result_of(problem, [[3]]))["routes"]
    assert figures(route, "type", "arrival", "waiting_time", "duration") == [
        ("start", 28800, 0, 0),
        ("break", 28800, 0, 0),
        ("job", 30400, 0, 600),
        ("break", 31300, 7700, 1200),
        ("end", 40000, 0, 1200),
    ]


def test_vehicles_that_are_alike_become_one_type_and_keep_their_ids(read, tmp_path):
    vans = [VAN | {"id": 5}, VAN | {"id": 6, "skills": [4]}, VAN | {"id": 3}]
    vans[2]["steps"] = [
        {"type": "start"},
        {"type": "job", "id": 2, "service_at": 1},
        {"type": "end"},
    ]
    problem = read(json.dumps(PROBLEM | {"vehicles": vans}))
    assert [kind.ids for kind in problem.vehicle_types] == [("5", "3"), ("6",)]
    routes = read_routes(tmp_path / "input.txt", problem)
    assert routes == [[], [2]]
    assert answer(tmp_path, problem, result_of(problem, routes))["routes"][0]["vehicle"] == 3
    assert solve(problem, SEARCH, initial=routes, **QUICK).unserved == (3,)


def test_a_matrix_of_costs_and_the_old_matrix_are_read(read):
    day = {"vehicles": [{"id": 1, "start_index": 0}], "jobs": [{"id": 1, "location_index": 2}]}
    assert check(read(json.dumps(day | {"matrix": TIMES})), [[1]]).cost == 900
    costs = {"car": {"durations": TIMES, "costs": [[7] * 4] * 4}}
    plan = check(read(json.dumps(day | {"matrices": costs})), [[1]])
    assert (plan.cost, plan.routes[0].duration) == (7, 900)


def test_without_matrices_the_roads_are_asked_for(read, refusal, stand_in, tmp_path):
    jobs = [
        {"id": 1, "location": [9.01, 47], "setup": 5},
        {"id": 2, "location": [9.01, 47], "setup": 5},
    ]
    text = json.dumps({"vehicles": [{"id": 1, "start": [9, 47]}], "jobs": jobs})
    assert "give an OSRM server with --roads URL" in refusal(text)
    problem = read(text, roads=stand_in.url)
    written = answer(tmp_path, problem, result_of(problem, [[1, 2]]), roads=Roads(stand_in.url))
    [route] = written["routes"]
    assert (route["cost"], route["distance"], route["setup"]) == (100, 1000, 5)
    assert route["geometry"] == "_uz}G_y|u@?o}@??????"


def test_any_problem_can_be_answered_in_this_form(tmp_path):
    plain = DAY.replace(fleet=DAY.fleet[1:], demands=[0, 0, 4, 5, 6, 9, 1])
    [route] = answer(tmp_path, plain, result_of(plain, [[4]]))["routes"]
    assert figures(route, "id", "description", "arrival")[1] == (4, "Dairy", 510 * 60)
    with pytest.raises(ValueError, match="VROOM's form has no reloads"):
        answer(tmp_path, DAY, result_of(DAY, ROUTES))


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (
            "jobs.0.service_per_type",
            {"van": 1},
            "jobs[0]: the key 'service_per_type' is not supported",
        ),
        ("shipments.0.pickup.setup_per_type", {"van": 1}, "'setup_per_type' is not supported"),
        ("vehicles.0.breaks.0.max_load", [1, 1], "'max_load' is not supported"),
        ("vehicles.0.max_tasks", 0, "vehicles[0].max_tasks is 0"),
        ("jobs.1.id", 1, "job 1 appears 2 times"),
        ("jobs.1.id", None, "jobs[1].id is None"),
        ("jobs.0.service", -1, "jobs[0].service is -1"),
        ("jobs.0.service", "5", "jobs[0].service is '5'"),
        ("jobs.0.priority", 101, "jobs[0].priority is 101"),
        ("jobs.0.delivery", [1], "the delivery of job 1 has 1 numbers"),
        (
            "jobs.0.location_index",
            4,
            "job 1 has the index 4, but matrices.car.durations has 4 rows",
        ),
        ("jobs.0.location_index", None, "job 1 has no index"),
        ("jobs.0.time_windows", [[9, 8]], "closes before it opens"),
        ("vehicles.1.end_index", None, "vehicle 80 needs a start or an end"),
        ("vehicles.1.profile", "foot", "--roads foot=URL"),
        ("matrices.car.distances", None, "the profile 'car' has no distances"),
        ("matrices.car.durations", [[0, 1], [1]], "matrices.car.durations must be a square matrix"),
        ("matrices.car.costs", TIMES, "cannot be combined"),
    ],
)
def test_a_key_that_cannot_be_used_is_refused_by_name(refusal, path, value, message):
    owner = given = copy.deepcopy(PROBLEM)
    *parents, key = path.split(".")
    for parent in parents:
        owner = owner[int(parent) if parent.isdecimal() else parent]
    owner[key] = value
    assert message in refusal(json.dumps(given))


def test_an_unknown_key_is_warned_of(read):
    given, notes = copy.deepcopy(PROBLEM) | {"options": {"g": True}}, []
    given["vehicles"][0]["costs"]["per_mile"] = 1
    read(json.dumps(given), notify=notes.append)
    assert notes == [
        "Warning: VROOM's form has no such keys, so they are ignored: 'options', 'per_mile'."
    ]


def test_the_example_has_the_cost_that_its_page_gives():
    result = solve(read_problem(ROOT / "examples/vroom.json"), SEARCH, **QUICK)
    assert f"Cost      {result.cost:g} with 1 route" in (ROOT / "docs/how-to/vroom.md").read_text()
