"""The variants' fields in Python, files, plans and the command line."""

import dataclasses
import json
import pickle

import numpy as np
import pytest

import antloom
from antloom import PluginError, Problem, ProblemError, ProblemField, Result, Variant, VehicleType
from antloom.cli import main
from antloom.experiments import bench
from antloom.formats.benchmarks import catalogue
from antloom.plots.page.data import page_data
from support import SHARED, needs_shared

LINE = [(0, 0), (30, 0), (60, 0), (40, 0)]
PROBLEMS = {
    "windows": {"time_windows": [(0, None), [(0, 10), (50, 60)], (0, 500), [(90, None), (5, 6)]]},
    "traffic": {
        "traffic": {
            "periods": [0, 10],
            "speeds": [[1, 2], [1, 0.5]],
            "classes": np.eye(4, k=1, dtype=int),
        }
    },
    "electric": {"stations": [3], "fleet": [VehicleType(battery=45, charging_time=0.5)]},
    "split": {"demands": [0, 15, 1, 4], "capacity": 10, "split_deliveries": True},
}
QUICK = {"recipe": "savings", "debug": True}


@pytest.fixture(params=PROBLEMS)
def problem(request):
    return Problem(coordinates=LINE, **PROBLEMS[request.param])


def test_a_problem_survives_json_pickling_and_copying(problem, tmp_path):
    antloom.write_problem(path := tmp_path / "p.json", problem)
    copies = [
        antloom.read_problem(path),
        pickle.loads(pickle.dumps(problem)),
        problem.replace(),
        dataclasses.replace(problem),
    ]
    assert json.loads(path.read_text())["format"] == 3
    assert {catalogue.fingerprint(one) for one in copies} == {catalogue.fingerprint(problem)}
    plain = {
        key: getattr(problem, key) for key in ("coordinates", "demands", "capacity", "time_windows")
    }
    assert catalogue.fingerprint(Problem(**plain)) != catalogue.fingerprint(problem)
    with pytest.raises(antloom.InputError, match="VRPLIB cannot express"):
        antloom.write_problem(tmp_path / "p.vrp", problem)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".sol"])
def test_a_stored_plan_checks_and_starts_a_search(problem, suffix, tmp_path):
    result = antloom.solve(problem, **QUICK)
    antloom.write_result(path := tmp_path / f"plan{suffix}", problem, result)
    plan = antloom.check(problem, routes := antloom.read_routes(path, problem))
    assert (plan.faults, plan.cost) == ((), result.cost)
    assert Result.from_json(result.to_json()).routes == result.routes
    assert suffix == ".sol" or plan.routes == result.routes
    assert antloom.improve(problem, routes, "relocate", debug=True).cost <= result.cost + 1e-9


def visits_of(name, stops):
    problem = Problem(coordinates=LINE, **PROBLEMS[name])
    return page_data(problem, antloom.check(problem, [stops]))["routes"][0]["visits"]


def test_a_vehicle_between_two_windows_waits_for_the_next():
    visits = visits_of("windows", [1, 3, 2])  # it leaves at 30, to be at stop 1 as that closes
    assert [visit[2:4] for visit in visits[1:3]] == [[60, 60], [70, 90]]


def test_the_speed_changes_on_the_way():
    assert [visit[2] for visit in visits_of("traffic", [1, 3, 2])] == [0, 50, 55, 65, 95]


def test_a_plan_shows_the_charge_and_the_time_to_fill_the_battery():
    visits = visits_of("electric", [1, 3, 2, 3])
    assert [(visit[1], visit[4] - visit[3], visit[-1]) for visit in visits[1:-1]] == [
        ("customer", 0, {"charges": 15}),
        ("waypoint", 20, {"charges": 5}),
        ("customer", 0, {"charges": 25}),
        ("waypoint", 20, {"charges": 5}),
    ]


def test_the_check_finds_an_empty_battery_and_wrong_amounts(saved):
    problem = Problem(coordinates=LINE, **PROBLEMS["electric"])
    assert antloom.check(problem, [[1, 3, 2]]).faults == (
        "Route 1 needs 80 from a battery of 45 to reach stop 0.",
    )
    problem, details = (
        Problem(coordinates=LINE, **PROBLEMS["split"]),
        [{"amounts": [10]}, {"amounts": [4, 1, 4]}],
    )
    path = saved(json.dumps({"routes": [[1], [1, 2, 3]], "route_details": details}), "plan.json")
    assert antloom.check(problem, antloom.read_routes(path)).faults == (
        "Stop 1 receives 10 + 4, but its demand is 15.",
    )
    assert antloom.check(problem, [[1], [1, 2, 3]]).feasible
    assert "over the capacity" in antloom.check(problem, [[1, 2], [3]]).faults[0]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"batery": 3}, "Did you mean 'battery'"),
        ({"battery": -3}, "battery: -3 is not allowed"),
        ({"fleet": [{"name": "van", "battery": "full"}]}, "battery of vehicle type 'van'"),
        ({"fleet": [{"stations": [1]}]}, "has no key 'stations'"),
        ({"stations": [0]}, "is in stations, but it is a depot"),
        ({"stations": [1], "demands": [0, 1, 0, 0]}, "it has an order"),
        ({"stations": [9]}, "a position from 0 to 3"),
        ({"time_windows": [(0, 9), [(0, 1), (5, 4)], (0, 9), (0, 9)]}, "stop 1.*closes before"),
        ({"time_windows": [(0, 9), [(0, 1), (4, 5)]]}, "2 rows, but there are 4 stops"),
        ({"traffic": {"periods": [0]}}, "traffic.speeds is missing"),
        ({"traffic": {"periods": [5, 0], "speeds": [[1, 1]]}}, "must begin after"),
        ({"traffic": {"periods": [0], "speeds": [[0]]}}, r"traffic.speeds\[0\]\[0\]: 0 is not"),
        ({"traffic": {"periods": [0], "speeds": [[1]], "classes": [[0]]}}, "1 rows for 4 stops"),
        ({"split_deliveries": "yes"}, "split_deliveries: 'yes' is not allowed"),
    ],
)
def test_a_wrong_value_is_explained(fields, message):
    with pytest.raises(ProblemError, match=message):
        Problem(coordinates=LINE, **fields)


STOPS = """name,type,x,y,window
Yard,depot,0,0,7:00-18:00
Mill,,30,0,"8:00-9:00; 13:00-14:30"
Plug,station,40,0,
Farm,,60,0,"8:00-12:00, 13:00-15:00, 16:00-17:00"
"""


def test_tables_give_windows_stations_and_batteries(read, saved):
    fleet = saved(
        "name,battery (kWh),consumption (kWh/100 km),charging time (h)\nvan,45,25,0.02\n",
        "fleet.csv",
    )
    problem = read(STOPS, fleet=fleet, speed=60)
    assert problem.several_windows[1] == ((480, 540), (780, 870))
    assert problem.time_windows[3].tolist() == [480, 1020]
    assert (problem.stations, problem.customers) == ((2,), [1, 3])
    assert problem.fleet[0].declared == (
        ("battery", 45),
        ("consumption", 0.25),
        ("charging_time", 1.2),
    )


def test_a_flag_sets_a_field(saved, capsys):
    path = saved("name,x,y,demand\ndepot,0,0,0\nMill,3,4,15\n", "stops.csv")
    with pytest.raises(SystemExit) as ending:
        main(
            [
                "solve",
                str(path),
                "--capacity=10",
                "--field=split_deliveries=on",
                "--recipe=savings",
                "--debug",
                "--json",
            ]
        )
    details = json.loads(capsys.readouterr().out)["route_details"]
    assert (ending.value.code, len(details), sum(one["amounts"][0] for one in details)) == (
        0,
        2,
        15,
    )


EVRP = """Name: tiny
TYPE: EVRP
VEHICLES: 1
DIMENSION: 3
STATIONS: 1
CAPACITY: 10
ENERGY_CAPACITY: 94
ENERGY_CONSUMPTION: 1.20
EDGE_WEIGHT_FORMAT: EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 1
3 60 0
4 40 0
DEMAND_SECTION
1 0
2 7
3 8
STATIONS_COORD_SECTION
4
DEPOT_SECTION
1
-1
EOF
"""
SCHNEIDER = """StringID Type x y demand ReadyTime DueDate ServiceTime
D0 d 0.0 0.0 0.0 0.0 900.0 0.0
S0 f 40.0 0.0 0.0 0.0 900.0 0.0
C7 c 60.0 0.0 8.0 10.0 400.0 90.0

Q Vehicle fuel tank capacity /77.75/
C Vehicle load capacity /200.0/
r fuel consumption rate /1.0/
g inverse refueling rate /3.47/
v average Velocity /2.0/
"""
DIMACS = "5 100\n60 90 60 90 120\n0 0\n1 1\n2 2\n3 3\n4 4\n-0 5\n\x1a"


@pytest.mark.parametrize("dimension", ["3", "4"])
def test_an_evrp_file_is_read(read, dimension):
    problem = read(EVRP.replace("DIMENSION: 3", f"DIMENSION: {dimension}"))
    assert (problem.stations, problem.battery, problem.consumption) == ((3,), 94, 1.2)
    assert (problem.vehicles, problem.rounding, problem.demands.tolist()) == (
        None,
        "exact",
        [0, 7, 8, 0],
    )


def test_schneiders_and_dimacss_files_are_read(read):
    problem = read(SCHNEIDER)
    assert (problem.stations, problem.charging_time, problem.speed) == ((1,), 3.47, 2)
    assert antloom.solve(problem, **QUICK).routes[0].stops in [(1, 2, 1)]
    problem = read(DIMACS)
    assert (problem.split_deliveries, problem.rounding, problem.demands[5]) == (
        True,
        "nearest",
        120,
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (EVRP.partition("STATIONS_COORD")[0], "STATIONS_COORD_SECTION is missing"),
        (EVRP.replace("3 60 0", "3 6o 0"), "line 13: '6o' is not a number"),
        (EVRP.replace("3 8\n", ""), "lacks the stop 3"),
        (EVRP.replace("DIMENSION: 3", "DIMENSION: 9"), "does not fit DIMENSION"),
        (EVRP.replace("SECTION\n4\n", "SECTION\n5\n"), "no stop has the id 5"),
        (EVRP.replace("94", "0"), "battery: 0.0 is not allowed"),
        (SCHNEIDER.partition("g inv")[0], "the line for g is missing"),
        (SCHNEIDER.replace(" 90.0", ""), "line 4: there are 5 numbers"),
        (DIMACS.replace("4 4\n", ""), "take 17 numbers, but there are 15"),
        (DIMACS.replace("120", "-120"), "must not be negative"),
    ],
    ids=range(10),
)
def test_a_faulty_file_is_explained(refusal, text, message):
    assert message in refusal(text)


@needs_shared
def test_the_sets_are_known_and_not_confused_with_x():
    electric = antloom.read_problem(SHARED / "variants/evrp/X-n1001-k43.evrp")
    plain = antloom.read_problem(SHARED / "instances/x/X-n1001-k43.vrp")
    assert [(one.best_known, one.rounding) for one in (electric, plain)] == [
        (74294.58, "exact"),
        (72355, "nearest"),
    ]
    results = bench(
        ["evrp/E-n22*", "sdvrp/eil22"],
        "savings",
        seeds=1,
        jobs=1,
        instance_folder=SHARED / "variants",
    )
    assert [(run.instance, 0 <= run.gap < 10) for run in results.runs] == [
        ("E-n22-k4", True),
        ("eil22", True),
    ]


def test_a_plugins_field_follows_the_stops_and_needs_its_plugin():
    class Colours(Variant):
        fields = (ProblemField("test_colour", str, of="stop", default=""),)

    problem = Problem(coordinates=LINE, test_colour=["x", "red", None, "blue"])
    assert problem.subset([3, 1]).test_colour == ("", "blue", "red")
    assert Problem(coordinates=LINE).test_colour is None
    assert antloom.check(problem, [[1, 2, 3]], plugins=[Colours]).feasible
    with pytest.raises(ProblemError, match="variant 'colours', which is not loaded"):
        antloom.check(problem, [[1, 2, 3]])


@pytest.mark.parametrize("name", ["capacity", "battery", "size"])
def test_a_field_cannot_take_a_name_in_use(name):
    with pytest.raises(PluginError, match=f"has '{name}' already"):

        class Thief(Variant):
            fields = (ProblemField(name),)


def test_a_plain_check_builds_no_network_for_the_variants(monkeypatch):
    monkeypatch.delattr(antloom.Network, "of")
    assert antloom.check(Problem(coordinates=LINE), [[1, 3, 2]]).cost == 120
