"""Tables as other systems export them: marked rows, dates, lists of arcs and tables of depots."""

import math
import re
import shlex

import pytest

from antloom import Shipment, check
from support import workbook


@pytest.mark.parametrize(
    ("heading", "marks"),
    [
        ("type", "depot,delivery,pickup"),
        ("Task type", ",DROP_OFF,Pick-up"),
        ("direction", ",D,P"),
        ("order_type", "depot,Delivery order,Return"),
        ("is_pickup", "no,no,yes"),
        ("IsDelivery", ",1,0"),
    ],
)
def test_a_row_marked_as_a_pickup_is_collected(read, heading, marks):
    rows = zip(("0,0,0", "1,0,4", "2,0,5"), marks.split(","), strict=True)
    problem = read(f"x,y,weight,{heading}\n" + "".join(f"{a},{b}\n" for a, b in rows), capacity=9)
    assert (problem.demands.tolist(), problem.pickups.tolist()) == ([0, 4, 0], [0, 0, 5])


@pytest.mark.parametrize(("heading", "marks"), [("vehicle type", "van,pickup"), ("zone", "Q,P")])
def test_other_words_mark_no_pickup(read, heading, marks):
    first, second = marks.split(",")
    text = f"x,y,weight,{heading}\n0,0,0,\n1,0,4,{first}\n2,0,5,{second}\n"
    assert read(text, capacity=9).demands.tolist() == [0, 4, 5]


ORDERS = (
    "name,x,y,weight,type,{}\nYard,0,0,0,depot,\nShop,1,0,4,delivery,7\nMill,2,0,4,pickup,7\n"
    "Farm,3,0,2,delivery,8\nMill,2,0,1,pickup,9\nInn,4,0,3,delivery,5\nInn,4,0,1,pickup,5\n"
)


@pytest.mark.parametrize("heading", ["order no", "ShipmentID", "id", "reference"])
def test_a_pickup_and_a_delivery_with_one_order_number_are_a_pair(read, heading):
    problem = read(ORDERS.format(heading), capacity=9)
    assert problem.shipments == (Shipment(2, 1, 4),)
    assert problem.demands.tolist() == [0, 0, 0, 2, 0, 3, 0]  # the Inn only exchanges goods
    assert problem.pickups.tolist() == [0, 0, 0, 0, 1, 0, 1]


def test_a_shared_id_of_another_kind_is_a_warning_whose_flag_works(read, remarks):
    text = "x,y,weight,type,Account no\n0,0,0,depot,\n1,0,4,delivery,7\n2,0,4,pickup,7\n"
    [flag] = re.findall(r"Warning: .* give --column (.*)\.", remarks(text, capacity=9))
    columns = dict([shlex.split(flag)[0].split("=")])
    assert read(text, capacity=9, columns=columns).shipments == (Shipment(2, 1, 4),)


def test_a_shipment_in_one_row(read):
    text = (
        "order id,Pickup Lat,Pickup Lon,dropoff_lat,dropoff_lon,weight,pickup from,delivery due\n"
        "A,50.1,6.1,50.2,6.2,4,8:00,12:00\nB,,,50.3,6.3,2,,13:00\n"
    )
    problem = read(text, depot="50,6", capacity=9, speed=40)
    assert problem.names == ("A pickup", "A delivery", "B delivery", "Depot")
    assert (problem.shipments, problem.demands[2]) == ((Shipment(0, 1, 4),), 2)
    assert problem.coordinates[:, 0].tolist() == [50.1, 50.2, 50.3, 50]
    assert problem.time_windows[:3].tolist() == [[480, math.inf], [0, 720], [0, 780]]


def test_shipments_need_a_depot(refusal):
    assert "no depot" in refusal("from_x,from_y,to_x,to_y\n1,2,3,4\n")


@pytest.mark.parametrize(
    ("columns", "cells", "window"),
    [
        ("open,close", "0830,1800", [510, 1080]),
        ("open,close", "08.30,18.00", [510, 1080]),
        ("open,close", "083000,180030", [510, 1080.5]),
        ("open (hhmm),close (hhmm)", "830,1800", [510, 1080]),
        ("window", "0830-1800", [510, 1080]),
        ("ready,due", "2031-05-06 08:30,2031-05-06T18:00:00", [510, 1080]),
        ("ready,due", "06.05.2031 22:00,07.05.2031 02:00", [1320, 1560]),
        ("ready,due", "5/31/2031 8:30 AM,6/1/2031 6:00 PM", [510, 2520]),
        ("ready,due", "05/06/2031 08:30,05/06/2031 18:00", [510, 1080]),
        ("ready,due", "6 May 2031 08:30,6-May-31 18:00", [510, 1080]),
        ("ready,due", "2031-05-06T08:30+02:00,2031-05-06T16:00Z", [510, 1080]),
        ("window", "2031-05-06 08:30 - 2031-05-06 18:00", [510, 1080]),
        ("window", "2031-05-06 08:30-11:00", [510, 660]),
    ],
)
def test_times_of_day(read, columns, cells, window):
    problem = read(f"x,y,{columns}\n0,0,{',' * columns.count(',')}\n3,4,{cells}\n", speed=40)
    assert (problem.time_windows[1].tolist(), problem.clock_times) == (window, True)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("0830,0875", "'0875' in column 'due' is not a time of day"),
        ("05/06/2031 08:30,05/07/2031 18:00", "its day or its month first"),
        (",2031-05-06", "--column due="),
        (",2031-05-06 00:00:00", "--column due="),
        ("47973.25,47973.5", "numbers for dates"),
        ("2031-02-30 08:00,", "not all valid"),
    ],
)
def test_doubtful_times_are_refused(refusal, cells, words):
    assert words in refusal(f"x,y,ready,due\n0,0,,\n3,4,{cells}\n", speed=40)


def test_a_fleets_dates_count_from_the_same_day(read, saved):
    fleet = saved("name,start,end\nvan,2031-05-05 22:00,2031-05-06 09:00\n", "fleet.csv")
    problem = read("x,y,due\n0,0,\n3,4,2031-05-06 03:00\n", fleet=fleet, speed=40)
    assert (problem.fleet[0].shift, problem.time_windows[1, 1]) == ((1320, 1980), 1620)


@pytest.mark.parametrize(
    ("columns", "rows", "words"),
    [
        ("open,close", ["700,1800", "830,1015"], "(hhmm)"),
        ("day,note", ["6.5.2031,", "7.5.2031,"], "'day' has 2 dates"),
        ("with,note", [",", "Van 2,"], "'with' names vehicles"),
        ("goods,note", [",", "Fridge,"], "'goods' names skills"),
        ("fridge,note", [",", "yes,"], "'fridge' names skills"),
    ],
)
def test_what_may_change_the_plan_is_a_warning(remarks, saved, columns, rows, words):
    fleet = saved("name,skills\nVan 1,fridge\nVan 2,\n", "fleet.csv")
    text = f"x,y,{columns}\n0,0,{rows[0]}\n3,4,{rows[1]}\n"
    assert words in remarks(text, fleet=fleet).partition("Warning:")[2]


def test_a_depots_service_time_is_spent_before_each_trip(read, saved):
    fleet = saved("name,capacity,reloads\nvan,1,yes\n", "fleet.csv")
    problem = read("x,y,demand,service\n0,0,0,30\n3,4,1,2\n3,4,1,2\n", fleet=fleet)
    [route] = check(problem, [[1, 0, 2]]).routes
    assert (route.arrivals, route.duration) == ((35, 42, 77), 84)


def test_in_json_a_depots_service_time_is_still_ignored(read):
    problem = read('{"coordinates": [[0, 0], [3, 4]], "service_times": [30, 2]}')
    assert check(problem, [[1]]).routes[0].duration == 12


STOPS = "name,demand\nA,0\nB,1\nC,1\n"


@pytest.mark.parametrize(
    "arcs",
    [
        "from,to,distance\nA,B,1\na,C,2\nB,c,3\n",
        "Origin ID;Destination ID;Distance (km)\nc;b;3\nb;a;1\nc;a;2,0\nZ;a;9\n",
        "source,target,km\n0,1,1\n1,0,1\n0,2,2\n2,0,2\n1,2,3\n2,1,3\n2,2,0\n",
    ],
)
def test_a_matrix_with_a_row_for_each_arc(read, saved, arcs):
    problem = read(STOPS, capacity=2, distances=saved(arcs, "arcs.csv"))
    assert problem.distances.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_a_list_of_arcs_may_have_both_matrices_and_be_the_whole_problem(read):
    problem = read("from,to,metres,seconds\nA,B,5,60\nB,A,6,90\nA,C,7,30\nC,B,8,30\n")
    assert problem.names == ("A", "B", "C")
    assert problem.distances.tolist() == [[0, 5, 7], [6, 0, math.inf], [math.inf, 8, 0]]
    assert problem.durations[1, 0] == 90


@pytest.mark.parametrize(
    ("arcs", "words"),
    [("A,B,1\n", "no row leads from or to 'C'"), ("A,B,1\nA,C,1\nA,B,2\n", "line 4: '2'")],
)
def test_a_faulty_list_of_arcs_is_refused(refusal, saved, arcs, words):
    matrix = saved(f"from,to,distance\n{arcs}", "arcs.csv")
    assert words in refusal(STOPS, capacity=2, distances=matrix)


@pytest.mark.parametrize("matrix", ["from,to,distance\nL0,L1,5\n", ",L0,L1\nL0,0,5\nL1,5,0\n"])
def test_orders_at_one_place_share_its_row_of_the_matrix(read, saved, matrix):
    problem = read("order_id,location_id\nO0,L0\nO1,L1\nO2,L1\n", distances=saved(matrix, "m.csv"))
    assert problem.names == ("O0", "O1", "O2")
    assert problem.distances.tolist() == [[0, 5, 5], [5, 0, 0], [5, 0, 0]]


CUSTOMERS = "id,x,y,demand,due\n1,1,1,2,12:00\n2,8,8,3,\n"
DEPOTS = "depot_id,x,y,opening hours,loading time (h)\n1,0,0,7:00-18:00,0.5\n2,9,9,,\n"
FLEET = "vehicle_id,depot_id,capacity\nV1,2,5\nV2,1,5\n"


@pytest.mark.parametrize("in_workbook", [False, True])
def test_depots_in_a_table_of_their_own(read, saved, in_workbook):
    if in_workbook:
        sheets = {"Depots": DEPOTS, "Orders": CUSTOMERS, "Fleet": FLEET}
        rows = {
            name: [row.split(",") for row in text.splitlines()] for name, text in sheets.items()
        }
        problem = read(workbook(**rows), speed=40)
    else:
        tables = {"depots": saved(DEPOTS, "d.csv"), "fleet": saved(FLEET, "f.csv")}
        problem = read(CUSTOMERS, speed=40, **tables)
    assert problem.names == ("1", "2", "Depot 1", "Depot 2")
    assert [kind.start for kind in problem.fleet] == [3, 2]
    assert (problem.time_windows[2].tolist(), problem.loading_times[2]) == ([420, 1080], 30)


def test_a_depot_that_both_tables_have_is_one_stop(read, saved):
    problem = read("name,x,y\nShop,1,1\nYard,0,0\n", depots=saved("name,x,y\nYard,0,0\n", "d.csv"))
    assert (problem.size, problem.depots) == (2, (1,))


def test_vehicles_start_and_end_at_coordinates(read, saved):
    fleet = "id,start_lat,start_lng,end_lat,end_lng\nA,50,6,,\nB,50,6,51,7\n"
    problem = read("lat,lon\n50.5,6.5\n", fleet=saved(fleet, "fleet.csv"))
    assert [(kind.start, kind.end) for kind in problem.vehicle_types] == [(1, 1), (1, 2)]
    assert problem.coordinates.tolist() == [[50.5, 6.5], [50, 6], [51, 7]]


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("Home depot name", "Yard", "start", 0),
        ("return_depot_id", "Yard", "end", 0),
        ("max_working_hours", "2", "max_duration", 120),
        ("working hours", "8", "max_duration", 480),
        ("shift length (h)", "8", "max_duration", 480),
        ("work_start", "0700", "shift", (420, math.inf)),
        ("availability", "7:00-15:00", "shift", (420, 900)),
        ("cap_weight", "9", "capacity", 9),
        ("is_available", "0", "count", 0),
        ("available", "no", "count", 0),
        ("status", "In maintenance", "count", 0),
        ("out_of_service", "yes", "count", 0),
        ("max tasks", "3", "max_stops", 3),
        ("max driving time (h)", "2", "max_duration", None),
        ("fuel tank capacity", "70", "capacity", None),
    ],
)
def test_usual_headings_of_a_fleet(read, saved, heading, cell, key, value):
    fleet = saved(f"name,{heading}\nA,{cell}\nB,\n", "fleet.csv")
    stops = "name,x,y,weight,service (min)\nYard,0,0,0,0\nShop,3,4,1,1\n"
    problem = read(stops, fleet=fleet, speed=40, capacity=5)
    assert getattr(problem.fleet[0], key) == value
