"""Roads, VROOM's JSON and the rest of a day, from the command line."""

import json

import pytest

QUICK = ("--debug", "--max-iterations", 1, "--set", "rebuild.count=30")
STOPS = "name,lat,lon,demand,window\nYard,47,9,0,8:00-18:00\nInn,47.1,9,1,\nMill,47.2,9,1,\n"


def test_a_day_on_roads_is_planned_again(antloom, saved, stand_in, tmp_path):
    stops, plan = saved(STOPS, "stops.csv"), tmp_path / "plan.csv"
    flags = (stops, "--capacity", 5, "--roads", stand_in.url, *QUICK)
    assert antloom("solve", *flags, "--out", plan, "--json").json["cost"] == 40
    saved(STOPS + "Farm,47,9.1,1,\n", "stops.csv")
    status, out, _ = antloom("solve", *flags, "--initial", plan, "--now", "8:05")
    assert status == 0
    assert "Planned again from 08:05. Settled by then: 1 visit.\n- Added: Farm to route 2" in out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--now", "9:00"], "--now needs --initial"),
        (["--out-of-service", "1"], "--out-of-service needs --now"),
        (["--roads", "localhost"], "not the address of a routing server"),
        (["--profile", "bike=km.csv"], "its distances and its travel times"),
    ],
)
def test_a_flag_that_cannot_work_is_refused(antloom, saved, flags, message):
    status, _, err = antloom("solve", saved(STOPS), "--capacity", 5, "--speed", 40, *flags)
    assert (status, message in err) == (2, True)


def test_a_vehicles_steps_are_the_start(antloom, saved, tmp_path):
    steps = [{"type": "job", "id": 2}, {"type": "job", "id": 1}]
    day = {
        "vehicles": [{"id": 4, "start_index": 0, "steps": steps}],
        "jobs": [{"id": k, "location_index": k} for k in (1, 2)],
        "matrix": [[0, 1, 9], [1, 0, 1], [9, 1, 0]],
    }
    recipe = saved(
        "{start: given, repair: off, steps: {keep: given}, stop: {iterations: 1}}", "keep.yaml"
    )
    flags = ("--recipe", recipe, "--debug", "--out", answer := tmp_path / "plan.vroom.json")
    assert antloom("solve", path := saved(json.dumps(day)), *flags).status == 0
    assert json.loads(answer.read_text())["summary"]["cost"] == 10
    assert antloom("check", path, answer, "--json").json["cost"] == 10
