"""The files that antloom writes, as PyVRP reads them, and PyVRP's own sections."""

import math

import pytest

from antloom import Problem, read_problem, write_problem

pyvrp = pytest.importorskip("pyvrp")
pytestmark = pytest.mark.filterwarnings("error")

PLAIN = Problem(coordinates=[(0, 0), (3, 4), (6, 8)], demands=[0, 1, 2], capacity=5)


@pytest.fixture
def through_pyvrp(tmp_path):
    def read(**changes):
        write_problem(path := tmp_path / "a.vrp", problem := PLAIN.replace(**changes))
        back = read_problem(path)
        for key in ("distances", "time_windows", "demands"):
            assert str(getattr(back, key)) == str(getattr(problem, key))
        limits = [
            {(k.capacity, k.max_distance, k.max_reloads) for k in one.vehicle_types}
            for one in (back, problem)
        ]
        assert limits[0] == limits[1]
        return pyvrp.read(path, "round")

    return read


def test_what_is_infinite_is_out_of_reach(through_pyvrp):
    data = through_pyvrp(
        distances=[[0, 1, math.inf], [1, 0, 2], [3, 2, 0]],
        time_windows=[(0, math.inf), (2, math.inf), (0, 9)],
        fleet=[{"count": 1, "max_distance": 20}, {"count": 1}],
    )
    assert data.distance_matrix(0)[0].tolist() == [0, 1, 10**9]
    assert [client.tw_late for client in data.clients()] == [10**9, 9]
    assert [kind.max_distance for kind in data.vehicle_types()] == [20, 10**9]


def test_a_name_does_not_end_the_file(through_pyvrp):
    assert through_pyvrp(name="GEOFF_SECTION").num_clients == 2


def test_dimensions_and_a_limit_on_reloads(through_pyvrp):
    fleet = [{"count": 2, "capacity": [5, 6], "reloads": [0], "max_reloads": 1}]
    data = through_pyvrp(demands=[(0, 0), (1, 2), (3, 4)], fleet=fleet, capacity=None, pickups=None)
    [kind] = data.vehicle_types()
    assert (kind.capacity, kind.max_reloads, data.clients()[1].delivery) == ([5, 6], 1, [3, 4])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"open_routes": True}, "open routes"),
        ({"fleet": [{"count": 1, "distance_cost": 1.5}]}, "distance_cost"),
        ({"max_length": 30}, "max_length"),
        ({"depot": 1, "demands": [1, 0, 2]}, "not the first stops"),
        ({"metric": "manhattan"}, "MAN_2D"),
    ],
)
def test_what_pyvrp_would_misread_is_a_warning(tmp_path, changes, words):
    with pytest.warns(UserWarning, match=words):
        write_problem(tmp_path / "a.vrp", PLAIN.replace(**changes))


def test_keywords_for_reloads_and_dimensions(read):
    problem = read(
        "DIMENSION: 2\nCAPACITY: 5 6\nVEHICLES: 1\nVEHICLES_MAX_RELOADS: 2\nNODE_COORD_SECTION\n"
        "1 0 0\n2 3 4\nDEMAND_SECTION\n1 0 0\n2 1 2\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\nEOF\n"
    )
    [kind] = problem.vehicle_types
    assert (kind.capacity, kind.max_reloads, problem.demands[1].tolist()) == ((5, 6), 2, [1, 2])
