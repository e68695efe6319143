"""Units that headings name."""

import pytest


@pytest.fixture
def with_fleet(read, saved):
    def problem(stops, fleet, **settings):
        return read(stops, fleet=saved(fleet, "fleet.csv"), **settings)

    return problem


@pytest.mark.parametrize(
    ("load", "capacity", "holds"),
    [
        ("weight (tons)", "capacity (kg)", 0.002),
        ("weight_kg", "max_weight_tonnes", 2000),
        ("weight (g)", "payload (kg)", 2000),
        ("Weight [lbs]", "capacity (short tons)", 4000),
        ("volume_ft3", "capacity (m³)", 70.629333),
        ("volume (cu ft)", "max volume (cubic metres)", 70.629333),
        ("volume (litres)", "cap_m3", 2000),
        ("demand (bags)", "capacity (bag)", 2),
        ("weight (gross)", "capacity (kg)", 2),
        ("pallet weight (kg)", "capacity (t)", 2000),
    ],
)
def test_a_capacity_is_converted_to_the_unit_of_the_loads(with_fleet, load, capacity, holds):
    problem = with_fleet(f"x,y,{load}\n0,0,0\n3,4,1\n", f"name,{capacity}\nvan,2\n")
    assert problem.vehicle_types[0].capacity == pytest.approx((holds,))


@pytest.mark.parametrize(
    ("load", "capacity", "words"),
    [
        ("weight (cwt)", "capacity (kg)", "cwt cannot be converted to kg|kg cannot be converted"),
        ("demand (bags)", "capacity (drums)", "cannot be converted"),
        ("weight (lb)", "capacity (tons)", "short tons or long tons"),
        ("volume (l)", "capacity (gal)", "US gallons or UK gallons"),
        ("demand (pcs)", "capacity (kg)", "do not match"),
    ],
)
def test_units_that_cannot_be_converted_are_refused(with_fleet, load, capacity, words):
    with pytest.raises(ValueError, match=words):
        with_fleet(f"x,y,{load}\n0,0,0\n3,4,1\n", f"name,{capacity}\nvan,2\n")


def test_pickups_are_converted_to_the_unit_of_the_demands(read):
    problem = read("x,y,demand (t),pickup (kg)\n0,0,0,0\n3,4,1,500\n", capacity=2)
    assert (problem.pickups[1], problem.units) == (0.5, {"load": ("t",)})


@pytest.mark.parametrize(
    ("places", "heading", "key", "value"),
    [
        ("lat,lon", "max distance (m)", "max_distance", 0.05),
        ("lat,lon", "range_miles", "max_distance", 80.4672),
        ("x (m),y (m)", "max km", "max_distance", 50_000),
        ("x,y", "max miles", "max_distance", 50),
        ("lat,lon", "cost per mile", "distance_cost", 31.068560),
        ("lat,lon", "cost per 100 km", "distance_cost", 0.5),
        ("lat,lon", "speed (m/s)", "speed", 3),
        ("lat,lon", "speed (mph)", "speed", 80.4672 / 60),
        ("x (m),y (m)", "speed (km/h)", "speed", 50_000 / 60),
        ("lat,lon", "max duration (days)", "max_duration", 72_000),
    ],
)
def test_a_fleets_figures_are_converted(with_fleet, places, heading, key, value):
    stops = f"{places},service (min)\n0,0,0\n3,4,1\n"
    speed = {} if key == "speed" else {"speed": 40}
    problem = with_fleet(stops, f"name,{heading}\nvan,50\n", **speed)
    assert getattr(problem.fleet[0], key) == pytest.approx(value)


def test_a_matrix_names_the_unit_of_distance(with_fleet, saved):
    matrix = saved("metres,A,B\nA,0,900\nB,900,0\n", "matrix.csv")
    problem = with_fleet("name,demand\nA,0\nB,0\n", "name,max km\nvan,2\n", distances=matrix)
    assert (problem.fleet[0].max_distance, problem.units) == (2000, {"distance": "m"})


def test_two_axes_in_two_units(read):
    assert read("x (m),y (km)\n0,0\n300,0.4\n").distance(0, 1) == pytest.approx(500)


@pytest.mark.parametrize(("heading", "minutes"), [("(ms)", 1 / 500), ("(sec.)", 2), ("[h]", 7200)])
def test_units_of_time(read, heading, minutes):
    problem = read(f"x,y,service {heading}\n0,0,\n3,4,120\n")
    assert problem.service_times[1] == pytest.approx(minutes)
