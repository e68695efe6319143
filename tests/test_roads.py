"""Matrices and lines from a routing server."""

import json
import time

import numpy as np
import pytest

from antloom import InputError, Problem, Roads, RoadsError, read_problem, write_result
from days import result_of
from routing_servers import METRES_PER_DEGREE, StandIn


def town(size, **fields):
    places = np.random.default_rng(size).uniform((47, 9), (47.022, 9.022), (size, 2))
    return Problem(coordinates=places.round(5), metric="great_circle", **fields)


def grid_km(problem):
    return abs(problem.coordinates[:, None] - problem.coordinates).sum(2) * METRES_PER_DEGREE / 1000


@pytest.mark.parametrize(("most_cells", "requests"), [(10_000, 9), (2500, 27)])
def test_blocks_make_the_whole_matrix_and_come_from_disk_the_next_time(
    stand_in, most_cells, requests
):
    stand_in.most_cells, problem, steps = most_cells, town(230), []
    measured = Roads(stand_in.url, progress=lambda *step: steps.append(step)).measure(problem)
    assert measured.distances == pytest.approx(grid_km(problem))
    assert measured.durations == pytest.approx(grid_km(problem) / 0.6)
    assert (steps[0], steps[-1], measured.units) == (
        (0, 9),
        (9, 9),
        {"distance": "km", "time": "min"},
    )
    asked = len(stand_in.requests)
    assert 9 <= asked <= requests
    assert (Roads(stand_in.url).measure(problem).durations == measured.durations).all()
    assert len(stand_in.requests) == asked


def test_a_server_that_stops_half_way_loses_no_block(stand_in):
    stand_in.fault, problem = lambda number, answer: answer if number <= 4 else None, town(230)
    with pytest.raises(RoadsError, match=r"failed 3 times: .* 4 of 9 blocks are kept"):
        Roads(stand_in.url).measure(problem)
    assert len(stand_in.requests) == 4 + 3
    stand_in.fault = lambda number, answer: answer
    assert Roads(stand_in.url).measure(problem).distances == pytest.approx(grid_km(problem))
    assert len(stand_in.requests) == 4 + 3 + 5


def test_a_damaged_or_old_block_is_fetched_again(stand_in, own_cache, monkeypatch):
    Roads(stand_in.url).measure(problem := town(5))
    [file] = own_cache.iterdir()
    file.write_bytes(file.read_bytes()[:-8] + bytes(8))
    Roads(stand_in.url).measure(problem)
    monkeypatch.setattr("antloom.roads.store._SECONDS_KEPT", -1)
    Roads(stand_in.url).measure(problem)
    assert len(stand_in.requests) == 3


@pytest.mark.parametrize(
    ("fault", "message", "requests"),
    [
        (lambda answer: time.sleep(0.6), "did not answer within 0.2 s", 3),
        (lambda answer: 503, "status 503", 3),
        (lambda answer: b'{"code": "Ok", "dur', "not OSRM's JSON", 3),
        (lambda answer: 404, "Is that the address of an OSRM server", 1),
        (lambda answer: 302, "status 302", 1),
        (lambda answer: {"code": "NoTable", "message": "No\x1b[2J"}, r"NoTable: No \[2J", 1),
        (lambda answer: answer | {"durations": [[0]]}, "lacks the figures", 1),
        (lambda answer: answer | {"sources": None}, "lacks the figures", 1),
        (lambda answer: answer | {"distances": [[-99] * 3] * 3}, "negative", 1),
        (lambda answer: answer | {"sources": [{"distance": 4e6}] * 3}, "swapped", 1),
    ],
)
def test_a_failure_is_explained_after_a_bounded_number_of_tries(stand_in, fault, message, requests):
    stand_in.fault = lambda number, answer: fault(answer)
    with pytest.raises(RoadsError, match=message):
        Roads(stand_in.url, timeout=0.2 if "within" in message else 30).measure(town(3))
    assert len(stand_in.requests) == requests


def test_a_passing_failure_is_overcome(stand_in):
    stand_in.fault = lambda number, answer: answer if number == 3 else 429
    assert Roads(stand_in.url).measure(town(3)).distances == pytest.approx(grid_km(town(3)))


def test_a_stop_far_from_a_road_or_out_of_reach_is_named(stand_in):
    def fault(number, answer):
        answer["sources"][1]["distance"], answer["durations"][0][2] = 1500, None
        return answer

    stand_in.fault, remarks = fault, []
    measured = Roads(stand_in.url, notify=remarks.append).measure(
        town(3, names=["Yard", "Hut", "Isle"])
    )
    assert remarks == [
        "Warning: These stops are far from any road, so the nearest is used: 'Hut' (1.5 km).",
        "Warning: No road leads from a depot to these stops and back: 'Isle'.",
    ]
    assert measured.distances[0, 2] == np.inf


def test_each_profile_has_a_server_of_its_own(stand_in):
    problem = town(4, fleet=[{"name": "van"}, {"name": "bike", "profile": "bicycle"}])
    with pytest.raises(RoadsError, match="Give --roads bicycle=URL"):
        Roads(stand_in.url).measure(problem)
    with StandIn(speed=5) as paths:
        measured = Roads({"car": stand_in.url, "bicycle": paths.url}).measure(problem)
    van, bike = (measured.duration(0, 1, kind) for kind in measured.vehicle_types)
    assert bike == 2 * van > 0


@pytest.mark.parametrize(
    "url", ["localhost:5000", "file:///etc", "http://a:b@localhost", "http://", 5]
)
def test_only_a_plain_web_address_is_taken(url):
    with pytest.raises(InputError, match="not the address of a routing server"):
        Roads(url)


def test_a_table_gets_its_matrices_in_its_own_units(stand_in, saved):
    stops = saved(
        "name,lat,lon,service (s)\nYard,47,0.00001,\nShop,47.03,0.00001,90\n", "stops.csv"
    )
    fleet = saved("name,speed (km/h),max distance (miles)\nVan,40,10\n", "fleet.csv")
    problem = read_problem(stops, fleet=fleet, roads=stand_in.url)
    [van] = problem.vehicle_types
    assert (problem.distance(0, 1, van), problem.duration(0, 1, van)) == (3, 5)
    assert (problem.service_times[1], van.max_distance) == (1.5, pytest.approx(16.09344))
    assert "/0.000010,47.000000;" in stand_in.requests[0]
    with pytest.raises(InputError, match="latitude and longitude"):
        read_problem(saved("x,y\n0,0\n1,1\n"), roads=stand_in.url)


def line_in(path):
    return json.loads(path.read_text())["features"][0]["geometry"]["coordinates"]


def test_routes_follow_the_roads_and_a_failure_does_not_lose_the_plan(stand_in, tmp_path):
    problem, path = Roads(stand_in.url).measure(town(130)), tmp_path / "plan.geojson"
    write_result(path, problem, result_of(problem, [problem.customers]), roads=Roads(stand_in.url))
    assert len(line_in(path)) == 2 * 130 + 2
    stand_in.fault, result = lambda number, answer: None, result_of(problem, [[2, 1]])
    with pytest.warns(UserWarning, match="drawn as straight lines"):
        write_result(path, problem, result, roads=Roads(stand_in.url))
    assert len(line_in(path)) == 4


def test_osrm_gives_a_matrix_beyond_its_default_limit(osrm, own_cache, tmp_path):
    problem = Roads(osrm).measure(town(250))
    stops = np.arange(250)
    direct = town(250).distance(stops[:, None], stops)
    assert (problem.distances > direct - 0.2).all()
    assert (problem.distances < 1.5 * direct + 0.7).all()
    part = Roads(osrm).measure(town(250).subset([249, 120]))
    assert part.durations == pytest.approx(problem.durations[np.ix_([0, 249, 120], [0, 249, 120])])
    result = result_of(problem, [problem.customers])
    write_result(tmp_path / "plan.geojson", problem, result, roads=Roads(osrm))
    off_street = abs((500 * np.array(line_in(tmp_path / "plan.geojson")) + 0.5) % 1 - 0.5).min(
        axis=1
    )
    assert len(off_street) > 1000
    assert off_street.max() < 0.01


def test_osrm_does_not_hide_swapped_coordinates(osrm, own_cache):
    with pytest.raises(RoadsError, match="latitude and longitude swapped"):
        Roads(osrm).measure(town(5).replace(coordinates=town(5).coordinates[:, ::-1]))
