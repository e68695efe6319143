import math

import numpy as np
import pytest

from antloom import InputError, Shipment
from support import workbook

STOPS = "name,x,y,demand\nYard,0,0,\nMill,3,4,2\nQuay,6,8,\nInn,1,1,3\n"
ONE_DEPOT = STOPS.replace("8,\n", "8,1\n")
MARKED = "name,type,x,y,demand\nYard,depot,0,0,\nMill,,3,4,2\nQuay,depot,6,8,\n"
TIMED = "name,x,y,window\nYard,0,0,\nMill,3,4,9:00-10:00\n"
LOADS = "name,x,y,Weight (kg),Volume (l)\nYard,0,0,,\nMill,3,4,20,300\nInn,1,1,5,\n"


@pytest.fixture
def fleet(saved):
    return lambda text: saved(text, "fleet.csv")


def test_a_fleet_names_its_depots(read, fleet):
    text = "type;count;capacity;start;end;reloads\nVan;2;7,5;quay;Yard;Yard, Quay\n"
    text += "Bike;;3;Yard;open;yes\n"
    van, bike = read(STOPS, fleet=fleet(text)).vehicle_types
    assert (van.count, van.capacity, van.start, van.end, van.reloads) == (2, (7.5,), 2, 0, (0, 2))
    assert (bike.name, bike.count, bike.open, bike.reloads) == ("Bike", None, True, (0,))


def test_without_counts_a_row_is_one_vehicle(read, remarks, fleet):
    path = fleet("name,capacity,colour\nA,5,red\nB,6,blue\n")
    assert [one.count for one in read(ONE_DEPOT, fleet=path).fleet] == [1, 1]
    assert "no account of these columns of the fleet: 'colour'" in remarks(ONE_DEPOT, fleet=path)


def test_any_heading_can_be_chosen(read, fleet):
    columns = {"fleet.capacity": "Nutzlast"}
    assert (
        read(ONE_DEPOT, fleet=fleet("name,Nutzlast\nA,5\n"), columns=columns).fleet[0].capacity == 5
    )


def test_marked_depots_get_vehicles_or_stay_depots(read, remarks, refusal, fleet):
    assert [(v.name, v.start) for v in read(MARKED, capacity=5).fleet] == [("Yard", 0), ("Quay", 2)]
    assert "several depots" in refusal(MARKED, capacity=5, vehicles=2)
    path = fleet("name,capacity,start\nVan,5,Quay\n")
    assert read(MARKED, fleet=path).customers == [1]
    assert "No vehicle uses the depot 'Yard'" in remarks(MARKED, fleet=path)
    assert "column 'start'" in refusal(MARKED, fleet=fleet("name,capacity\nVan,5\n"))


def test_capacities_find_their_loads_by_measure_and_unit(read, remarks, refusal, fleet):
    problem = read(LOADS, fleet=fleet("name,max volume (m³),payload (t)\nVan,2,1.5\n"))
    assert problem.demands.tolist() == [[0, 0], [20, 300], [5, 0]]
    assert problem.fleet[0].capacity == (1500, 2000)
    assert "no capacity for 'Volume (l)'" in remarks(
        LOADS, fleet=fleet("name,max weight\nVan,90\n")
    )
    assert "do not match" in refusal(LOADS, fleet=fleet("name,capacity\nVan,90\n"))
    assert "2 dimensions, but --capacity has 1" in refusal(LOADS, capacity=9)


def test_a_lesser_heading_is_a_dimension_only_on_request(read):
    text = "x,y,demand,volume,Kisten\n0,0,0,0,0\n1,1,2,3,4\n"
    assert read(text, capacity=9).demands.tolist() == [0, 2]
    assert read(text, capacity=[9, 9]).demands[1].tolist() == [2, 3]
    chosen = read(text, capacity=[9, 9], columns={"demand": "volume+Kisten"})
    assert chosen.demands[1].tolist() == [3, 4]


def test_times_speeds_and_prices_come_in_minutes(read, fleet):
    text = "name,start,end,max hours,speed,cost per hour\nVan,7:30,16:00,8,30,24\n"
    problem = read(TIMED, fleet=fleet(text))
    [van] = problem.vehicle_types
    assert (van.shift, van.max_duration, van.duration_cost) == ((450, 960), 480, 0.4)
    assert problem.duration(0, 1) * van.pace == 10


def test_a_shift_alone_brings_clock_times(read, fleet):
    problem = read("x,y\n0,0\n3,4\n", fleet=fleet("name,shift\nVan,22:00-4:00\n"), speed=30)
    assert (problem.clock_times, problem.fleet[0].shift, problem.speed) == (True, (1320, 1680), 0.5)


def test_miles_become_kilometres_on_the_globe(read, fleet):
    path = fleet("name,range (miles),cost per mile\nVan,100,1.609344\n")
    [van] = read("lat,lon\n52,0\n52.1,0\n", fleet=path).vehicle_types
    assert (van.max_distance, van.distance_cost) == pytest.approx((160.9344, 1))


def test_skills_prizes_groups_and_release_times(read, fleet):
    text = (
        "name,x,y,skills,prize,one of,release\nYard,0,0,,,,\nA,1,0,Crane; Cold,,,8:00\n"
        "B,2,0,,7,,\nC,3,0,,,door,\nD,4,0,,,Door,\n"
    )
    problem = read(text, fleet=fleet('name,skills\nVan,"cold, crane"\n'), speed=30)
    assert problem.skills[1] == problem.vehicle_types[0].skills == {"cold", "crane"}
    assert (problem.prizes[1:3].tolist(), problem.groups) == ([math.inf, 7], ((3, 4),))
    assert problem.release_times[1] == 480


def test_a_column_called_group_leaves_nobody_out(read, remarks):
    text = "x,y,group\n0,0,\n1,0,retail\n2,0,retail\n"
    assert (read(text).groups, "may be a rule: 'group'" in remarks(text)) == ((), True)
    assert read(text, columns={"group": "group"}).groups == ((1, 2),)


@pytest.mark.parametrize(
    ("header", "rows", "pickup"),
    [
        ("demand,type", ["4,delivery", ",pickup"], 2),
        ("demand,pickup", ["4,", ",4"], 2),
        ("demand,note", ["4,", ","], 1),
    ],
)
def test_which_of_a_pair_is_the_pickup(read, header, rows, pickup):
    problem = read(f"x,y,pair,{header}\n0,0,,,\n1,0,a,{rows[0]}\n2,0,a,{rows[1]}\n", capacity=5)
    assert problem.shipments == (Shipment(pickup, 3 - pickup, 4),)
    assert problem.demands.sum() == problem.pickups.sum() == 0


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("1,0,a,4,\n", "a pair has two"),
        ("1,0,a,4,\n2,0,a,5,\n", "two amounts"),
        ("1,0,a,,4\n2,0,a,,4\n", "two pickups"),
    ],
)
def test_a_faulty_pair_is_refused(refusal, rows, words):
    assert words in refusal("x,y,pair,demand,pickup\n0,0,,,\n" + rows, capacity=5)


@pytest.mark.parametrize(
    ("stops", "text", "words"),
    [
        (STOPS, "name,capacity,start\nVan,5,Qay\n", ["fleet.csv, line 2", "Did you mean 'Quay'"]),
        (
            ONE_DEPOT,
            "name,capacity,start\nVan,5,Mill\nCar,5,Yard\n",
            ["line 3", "this row is the depot"],
        ),
        (ONE_DEPOT, "name,capacity\nVan,-5\n", ["fleet.csv, line 2", "negative"]),
        (ONE_DEPOT, "count,capacity\n1.5,5\n", ["fleet.csv, line 2", "whole"]),
        (ONE_DEPOT, "name,count\nVan,1\n", ["no vehicle capacity"]),
        (ONE_DEPOT, "name,capacity\n", ["no vehicles under the header"]),
        (ONE_DEPOT, "1,2\n3,4\n", ["no header row"]),
        (TIMED, "name,shift,speed\nVan,7-15,30\n", ["bare number among clock times"]),
        (TIMED, "name,speed\nVan,30\nBike,\n", ["no travel times"]),
        ("x,y,due\n0,0,\n1,1,9\n", "name,shift\nVan,7:00-15:00\n", ["line 3", "--time-unit"]),
    ],
)
def test_a_faulty_fleet_is_refused(refusal, fleet, stops, text, words):
    message = refusal(stops, fleet=fleet(text))
    assert [word for word in words if word not in message] == []


def test_a_fleet_replaces_a_benchmarks_own(read, remarks, fleet):
    text = "VEHICLES: 1\nCAPACITY: 9\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nDEMAND_SECTION\n1 0\n2 1\n"
    path = fleet("count,capacity\n2,4\n3,\n")
    assert [(v.count, v.capacity) for v in read(text, fleet=path).vehicle_types] == [
        (2, (4,)),
        (3, (9,)),
    ]
    assert "--capacity does not hold" in remarks(text, fleet=path, capacity=7)
    with pytest.raises(InputError, match="both a fleet and a number"):
        read(text, fleet=path, vehicles=2)


def test_a_fleet_may_be_a_sheet(read, saved):
    stops = [["name", "x", "y"], ["Yard", 0, 0], ["Mill", 3, 4]]
    book = workbook(Stops=stops, Vans=[["name", "count"], ["Van", 2]], Winter=[["count"], [5]])
    assert read(book).fleet[0].count == 2
    path = saved(book, "day.xlsx")
    assert read(book, fleet=f"{path}:Winter").fleet[0].count == 5


def test_a_plugins_numbers_stay_numbers_beside_empty_cells(read, remarks, goods_are_claimed):
    text = "x,y,goods\n0,0,\n1,1,2.5\n2,2,\n"
    np.testing.assert_equal(read(text).data["goods"], [0, 2.5, np.nan])
    assert "read as NaN: line 4" in remarks(text)


def test_a_plugins_square_array_is_read_from_json(read, goods_are_claimed):
    problem = read('{"coordinates": [[0, 0], [1, 1]], "data": {"goods": [[0, 2], [null, 0]]}}')
    np.testing.assert_equal(problem.data["goods"], [[0, 2], [np.nan, 0]])
    assert problem.square_data == {"goods"}


def test_goods_may_be_released_after_midnight(read):
    text = "x,y,window,release\n0,0,22:00-6:00,\n1,1,,1:00\n2,2,,21:00\n"
    assert read(text, speed=30).release_times.tolist() == [0, 25 * 60, 21 * 60]


def test_a_fleets_doubtful_cells_are_told_of(read, remarks, fleet):
    path = fleet("name,cost per km,skills\nKühler,0.4,Kühlung\nVan,,\n".encode("cp1252"))
    stops = "x,y,skills\n0,0,\n1,1,Ku\u0308hlung\n"
    assert read(stops, fleet=path).skills[1] == {"kühlung"}
    assert "read as cp1252" in (told := remarks(stops, fleet=path))
    assert "empty cost of distance pays 1" in told


def test_an_empty_capacity_is_told_of(remarks, fleet):
    stops, told = "x,y,weight\n0,0,0\n1,1,4\n", "'max weight' is empty in 1 row of the fleet"
    assert told in remarks(stops, fleet=fleet("name,max weight\nA,5\nB,\n"))
    assert "is empty" not in remarks(stops, fleet=fleet("name,max weight\nA,5\nB,6\n"))


def test_a_row_called_depot_does_not_become_a_customer(read, fleet):
    problem = read("name,x,y\nDepot,0,0\nQuay,1,1\nMill,2,2\n", fleet=fleet("start\nQuay\n"))
    assert problem.customers == [2]
