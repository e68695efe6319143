"""Plans as GeoJSON."""

import json

import numpy as np
import pytest

from antloom import InputError, Problem
from antloom.formats import write_result
from days import DAY, ROUTES, result_of

# The same day, at 50 degrees north and 8 east, with its distances as they were.
ON_EARTH = DAY.replace(
    distances=DAY.distance(*np.indices((7, 7))),
    coordinates=np.add(DAY.coordinates[:, ::-1] / 100, (50, 8)),
    metric="great_circle",
)


@pytest.fixture
def features(tmp_path):
    def features(problem, routes):
        write_result(path := tmp_path / "plan.geojson", problem, result_of(problem, routes))
        document = json.loads(path.read_text("utf-8"), parse_constant=pytest.fail)
        assert document["type"] == "FeatureCollection"
        return document["features"]

    return features


def test_a_route_is_a_line_from_its_start_to_its_end_with_longitude_first(features):
    van, truck, *_ = features(ON_EARTH, ROUTES)
    assert truck["geometry"] == {
        "type": "LineString",
        "coordinates": [[8, 50], [8.3, 50], [8, 50.4]],
    }
    assert van["properties"] == {
        "number": 2,
        "kind": "route",
        "route": 1,
        "vehicle": "van #2",
        "vehicle_type": "van",
        "from": "North",
        "to": "North",
        "customers": 2,
        "reloads": 1,
        "distance": 120,
        "duration": 140,
        "departure": "08:00",
        "arrival": "10:20",
        "load": 4,
    }


def test_every_stop_is_a_point(features):
    points = {
        one["properties"]["name"]: one["properties"] for one in features(ON_EARTH, ROUTES)[2:]
    }
    kinds = [points[name]["kind"] for name in DAY.names]
    assert kinds == ["depot"] * 2 + ["customer"] * 3 + ["unserved"] * 2
    times = [points["Dairy"][key] for key in ("arrival", "start", "departure", "ready", "due")]
    assert times == ["08:30", "09:00", "09:20", "09:00", "10:00"]
    assert (points["Café"]["order"], points["Café"]["lateness"]) == (3, 20)
    assert points["Farm"]["reason"] == "It is optional, with a prize of 3."


def test_an_open_route_ends_at_its_last_customer_and_loads_have_a_column_each(features):
    problem = Problem(
        coordinates=[(1, 2), (3, 4)],
        metric="great_circle",
        demands=[(0, 0), (5, 6)],
        open_routes=True,
    )
    route, *_ = features(problem, [[1]])
    assert route["geometry"]["coordinates"] == [[2, 1], [4, 3]]
    assert (route["properties"]["load_1"], route["properties"]["load_2"]) == (5, 6)


def test_a_line_is_cut_at_the_antimeridian(features):
    problem = Problem(coordinates=[(-17, 179), (-13, -177)], metric="great_circle")
    assert features(problem, [[1]])[0]["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [
            [[179, -17], [180, -16]],
            [[-180, -16], [-177, -13], [-180, -16]],
            [[180, -16], [179, -17]],
        ],
    }


def test_tsplibs_minutes_become_decimal_degrees(features):
    problem = Problem(coordinates=[(38.3, -20.45), (39, 20)], metric="tsplib_geo")
    assert features(problem, [[1]])[-1]["geometry"]["coordinates"] == [-20.75, 38.5]


def test_an_infinite_figure_is_left_out(features):
    problem = Problem(
        coordinates=[(1, 2), (3, 4)], metric="great_circle", distances=[[0, np.inf], [1, 0]]
    )
    route, customer, _ = features(problem, [[1]])
    assert "distance" not in route["properties"]
    assert "arrival" not in customer["properties"]


@pytest.mark.parametrize(
    ("problem", "has"),
    [(DAY, "coordinates on a plane"), (Problem(distances=np.ones((5, 5))), "no coordinates")],
)
def test_a_problem_that_is_not_on_the_earth_is_refused(tmp_path, problem, has):
    with pytest.raises(InputError, match=f"needs latitudes and longitudes, but .* has {has}"):
        write_result(tmp_path / "plan.geojson", problem, result_of(problem, [[2, 3, 4]]))
    assert not list(tmp_path.iterdir())
