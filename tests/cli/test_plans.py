"""One plan in every view, and stored plans for a table that has changed."""

import csv
import json
import re

import openpyxl
import pytest

from antloom import Problem, read_problem, solve, write_problem
from antloom.testing.fleets import fleet_problem
from days import DAY

QUICK = ("--max-iterations", 2, "--set", "rebuild.count=30", "--debug")
NO_START = {"start": False, "repair": False, "steps": {"first": "savings_or_insertion"}}
ONLY_COMPLETE = {"target_cost": 1e9, "max_iterations": 1, "debug": True}
HEADER = "id,name,x,y,demand,type\n"
ROWS = ["7,Yard,0,0,0,depot", "1,A,9,0,6,", "2,B,9,1,4,", "3,C,0,9,6,", "4,D,1,9,4,"]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_view_numbers_the_routes_alike_and_gives_both_times(antloom, tmp_path):
    fleet = [{"name": "idle", "count": 2, "fixed_cost": 999}, *DAY.fleet]
    on_earth = {"coordinates": DAY.coordinates / 111, "metric": "great_circle"}
    write_problem("day.json", DAY.replace(fleet=fleet, **on_earth, lateness_cost=0.01))
    files = [f"--out=p.{kind}" for kind in ("csv", "xlsx", "geojson", "sol")]
    summary = antloom("solve", "day.json", *QUICK, *files, "--plot=p.html", "--plot=p.svg").out
    text = {path.suffix: path.read_text("utf-8-sig", "ignore") for path in tmp_path.glob("p.*")}
    rows = list(csv.DictReader(text[".csv"].splitlines()))
    page = json.loads(re.findall(r'application/json">(.*?)</script>', text[".html"])[0])
    lines = [f["properties"] for f in json.loads(text[".geojson"])["features"]]
    sheet = list(openpyxl.load_workbook("p.xlsx").active.values)
    views = [
        re.findall(r"^ +(\d+)  (?:van|truck)", summary, re.MULTILINE),
        [row["vehicle"] for row in rows if row["action"] == "start"],
        [row[0] for row in sheet if "start" in row[5:] and row[1] == 0],
        [route["number"] for route in page["routes"]],
        [line["number"] for line in lines if line["kind"] == "route"],
        re.findall(r"Route #(\d+): \d", text[".sol"]),
        re.findall(r"Route (\d+): ", text[".svg"]),
    ]
    [numbers] = {tuple(map(int, view)) for view in views}
    assert min(numbers) > 2


def test_a_table_has_the_start_of_service_and_the_summary_the_late_stops(antloom, tmp_path):
    write_problem("day.json", DAY.replace(units={"distance": "km"}))
    (tmp_path / "p.sol").write_text("Route #2: 2 0 3\nRoute #3: 4\n")
    (tmp_path / "keep.yaml").write_text(json.dumps(NO_START))
    summary = antloom("check", "day.json", "p.sol").out
    assert "Late: 1 stop\n- Café, on route 2: by 20 min" in summary
    assert "Units     length in km, time in min" in summary
    antloom(
        "solve",
        "day.json",
        "--initial=p.sol",
        "--target-cost=260",
        "--max-iterations=1",
        "--out=p.csv",
        "--debug",
        "--recipe=keep.yaml",
    )
    rows = csv.DictReader((tmp_path / "p.csv").read_text("utf-8-sig").splitlines())
    times = {row["name"]: (row["arrival"], row["start"], row["lateness"]) for row in rows}
    assert (times["Dairy"], times["Café"]) == (("08:30", "09:00", "0"), ("09:40", "09:40", "20"))


@pytest.fixture
def table(tmp_path):
    def write(rows, header=HEADER):
        (tmp_path / "t.csv").write_text(header + "\n".join(rows) + "\n")
        return "t.csv", "--capacity=10"

    return write


@pytest.mark.parametrize("kind", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("header", [HEADER, HEADER.replace("id", "a"), HEADER.replace("name", "a")])
def test_a_plan_still_fits_after_the_table_is_sorted(antloom, table, kind, header):
    cost = antloom("solve", *table(ROWS, header), *QUICK, f"--out=p.{kind}", "--json").json["cost"]
    checked = antloom(
        "check", *table([ROWS[k] for k in (1, 3, 0, 2, 4)], header), f"p.{kind}", "--json"
    )
    assert (checked.status, checked.json["cost"]) == (0, pytest.approx(cost))


def test_names_come_before_stale_positions(antloom, table, tmp_path):
    plan = "vehicle,order,stop,name\n1,1,1,A\n1,2,2,C\n2,1,3,B\n2,2,4,D\n"
    (tmp_path / "p.csv").write_text(plan)
    assert "Route 1 carries 12, over the capacity" in antloom("check", *table(ROWS), "p.csv").out


def test_a_plan_with_other_orders(antloom, table, tmp_path):
    (tmp_path / "p.csv").write_text("vehicle,order,name\n1,1,A\n1,2,Gone\n2,1,C\n")
    refused = antloom("check", *table(ROWS), "p.csv")
    assert refused.status == 2
    assert "line 3: the problem has no stop 'Gone'" in refused.err
    solved = antloom("solve", *table(ROWS), *QUICK, "--initial=p.csv")
    assert solved.status == 0
    assert "dropped: 'Gone'" in solved.err
    assert "added to the initial plan: B, D" in solved.err


def test_a_plan_for_a_table_fits_its_vrplib_file(antloom, table):
    antloom("solve", *table(ROWS), *QUICK, "--out=p.csv")
    write_problem("t.vrp", read_problem("t.csv", capacity=10))
    assert antloom("check", "t.vrp", "p.csv").status == 0


def test_lacking_stops_go_to_their_cheapest_feasible_positions():
    points = [(0, 0), (9, 0), (9, 1), (0, 9), (1, 9), (9, 2)]
    problem = Problem(coordinates=points, demands=[0, 6, 4, 6, 3, 1], capacity=10)
    result = solve(problem, NO_START, initial=[[1], [3]], **ONLY_COMPLETE)
    assert [set(route) for route in result.routes] == [{1, 2}, {3, 4, 5}]


@pytest.mark.parametrize("features", ["shipments windows types", "groups depots", "reloads"])
def test_any_part_of_a_plan_can_be_completed(features):
    problem = fleet_problem(features.split(), 7, 1)
    for stops in ([], *([stop] for stop in problem.customers)):
        initial = [[]] * problem.first_vehicles[-2] + [stops]
        result = solve(problem, NO_START, initial=initial, **ONLY_COMPLETE)
        assert (result.feasible, result.iterations) == (True, 0)
