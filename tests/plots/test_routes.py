"""Fleets in Matplotlib's pictures."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from antloom import InputError, Problem, check
from antloom.plots import draw_routes, plot_result
from days import DAY, ROUTES, result_of


def drawn(problem, routes):
    draw_routes(axes := Figure().subplots(), problem, routes)
    return axes


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def legs(axes):
    places = {tuple(point): name for point, name in zip(DAY.coordinates, DAY.names, strict=True)}
    return [
        ">".join(places[tuple(end)] for end in leg) for leg in axes.collections[0].get_segments()
    ]


@pytest.mark.parametrize("routes", [ROUTES, check(DAY, ROUTES).routes], ids=["lists", "plan"])
def test_each_route_has_its_vehicle_and_its_own_depots(routes):
    axes = drawn(DAY, routes)
    assert legend(axes)[:2] == ["Route 2: van #2, 1 reload", "Route 3: truck"]
    van = ["North>Bakery", "Bakery>North", "North>Café", "Café>North"]
    assert legs(axes) == [*van, "South>Dairy", "Dairy>North"]
    assert axes.lines[0].get_marker() != axes.lines[1].get_marker()


def test_depots_reloads_and_those_left_out_are_marked():
    marks = {line.get_label(): line.get_xydata().tolist() for line in drawn(DAY, ROUTES).lines[2:]}
    assert marks == {
        "Depot": [[0, 40], [0, 0]],
        "Reload": [[0, 40]],
        "2 not served": [[-30, 0], [-15, 20]],
    }


def test_only_an_open_type_has_no_way_back():
    problem = DAY.replace(fleet=[{"count": 1, "end": None}, {"count": 1, "start": 1}])
    assert legs(drawn(problem, [[2], [4]])) == ["North>Bakery", "South>Dairy", "Dairy>South"]


def test_many_routes_are_listed_by_type():
    fleet = [{"name": "van", "count": 9}, {"name": "truck", "count": 9}]
    problem = Problem(coordinates=np.arange(32).reshape(16, 2), fleet=fleet)
    axes = drawn(problem, [[stop] for stop in problem.customers])
    assert legend(axes) == ["van: 9 routes", "truck: 6 routes", "Depot"]


def test_a_stop_that_does_not_exist_is_named():
    with pytest.raises(InputError, match="no stop 7: they are 0 to 6"):
        drawn(DAY, [[2, 7]])


@pytest.mark.filterwarnings("error")
def test_a_vehicles_name_is_not_read_as_mathematics(tmp_path):
    problem = DAY.replace(fleet=[{"name": r"$\broken{$", "count": 1}, {"start": 1}])
    plot_result(path := tmp_path / "plan.svg", problem, result_of(problem, [[2, 3], [4]]))
    assert r"Route 1: $\broken{$" in path.read_text()
    assert "2 routes, 2 not served" in path.read_text()
