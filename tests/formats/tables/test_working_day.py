"""A working day in tables, and the sheets that its drivers get."""

import io

import openpyxl
import pytest

from antloom import InputError, read_problem, read_routes, write_result
from days import result_of

STOPS = """name,x,y,weight (kg),window,service (min),setup (s),priority,assigned to,Phone,Order
Yard,0,0,,7:00-18:00,,,,,,
Inn,30,0,5,8:00-9:00; 12:00-13:00,10,120,3,Van #2,+44 1,=1+1
Mill,60,0,7,,10,,,,007,
"""
FLEET = """name,count,capacity,speed,shift,lunch window,lunch length (min),\
max driving (h),cost per driving hour,cost per service hour
Van,2,20,60,8:00-16:00,8:45-9:00; 14:00-15:00,30; 10,4.5,30,12
Bike/Cart: the long one from the back,1,5,15,8:00-12:00,,,,,
"""


@pytest.fixture
def day(saved):
    def day(stops=STOPS, fleet=FLEET, **more):
        return read_problem(saved(stops, "stops.csv"), fleet=saved(fleet, "fleet.csv"), **more)

    return day


def test_every_column_is_read_in_the_problems_unit(day):
    problem = day()
    van, bike = problem.vehicle_types
    assert [(one.time_windows, one.duration, one.name) for one in van.breaks] == [
        (((525, 540),), 30, "Lunch"),
        (((840, 900),), 10, "Lunch"),
    ]
    assert (van.max_driving, van.driving_cost, van.service_cost, bike.breaks) == (
        270,
        0.5,
        0.2,
        None,
    )
    assert (list(problem.setup_times), list(problem.priorities)) == ([0, 2, 0], [0, 3, 0])
    assert problem.assigned == (None, "Van #2", None)
    assert problem.details == {"Phone": ("", "+44 1", "007"), "Order": ("", "=1+1", "")}


def test_a_break_may_fall_after_midnight(day):
    problem = day(
        fleet="name,capacity,speed,shift,break,break length\nVan,20,60,22:00-6:00,1:00-2:00,0:20\n"
    )
    assert problem.vehicle_types[0].breaks[0].time_windows == ((1500, 1560),)


def test_a_profile_has_files_of_its_own(day, saved):
    files = [
        saved(f"{unit},Yard,Inn,Mill\nYard,0,{x},1\nInn,1,0,1\nMill,1,1,0\n", f"{unit}.csv")
        for unit, x in (("km", 4), ("seconds", 600))
    ]
    problem = day(
        fleet="name,count,capacity,profile\nVan,2,20,bike\n", profiles={"bike": files}, speed=60
    )
    [van] = problem.vehicle_types
    assert (problem.distance(0, 1, van), problem.duration(0, 1, van)) == (4, 10)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        (",3,", ",4,", "priorities have no effect"),
        (",3,", ",high,", "'priority' is ignored"),
        ("Van #2", "Anna", "'assigned to' is ignored. Stop Inn is assigned to 'Anna'"),
        ("lunch length (min)", "remark", "'lunch window' is ignored. Breaks need two"),
        ("cost per service hour", "profile", "profiles are ignored"),
    ],
)
def test_a_column_that_may_mean_something_else_is_ignored_with_a_warning(day, old, new, warning):
    notes = []
    day(STOPS.replace(old, new), FLEET.replace(old, new), notify=notes.append)
    assert [note for note in notes if note.startswith("Warning") and warning in note]


def test_a_chosen_column_must_fit(day):
    with pytest.raises(InputError, match="assigned to 'Anna'"):
        day(STOPS.replace("Van #2", "Anna"), columns={"assigned": "assigned to"})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("30; 10", "30; 10; 5", "a length for each of 2 windows"),
        ("8:45-9:00; 14:00-15:00,30; 10", "noon,30", "is not a window"),
        ("14:00-15:00", "17:00-18:00", "do not fit"),
    ],
)
def test_a_faulty_break_is_refused(day, old, new, message):
    with pytest.raises(InputError, match=message):
        day(fleet=FLEET.replace(old, new))


def test_each_driver_gets_a_sheet_and_its_text_stays_text(day, tmp_path):
    problem = day()
    write_result(path := tmp_path / "plan.xlsx", problem, result_of(problem, [[], [1], [2]]))
    book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()))
    assert book.sheetnames == ["Routes", "2 Van #2", "3 Bike Cart  the long one from"]
    assert list(book.worksheets[1].values)[1:] == [
        (
            "No.",
            "Stop",
            "Arrives",
            "Starts",
            "Leaves",
            "Window",
            "Deliver",
            "Load after",
            "Phone",
            "Order",
        ),
        ("From", "Yard", None, None, "08:00", "07:00-18:00", None, "5 kg", None, None),
        (
            1,
            "Inn",
            "08:30",
            "08:30",
            "08:42",
            "08:00-09:00, 12:00-13:00",
            "5 kg",
            None,
            "+44 1",
            "=1+1",
        ),
        (None, "Lunch", None, "08:45", "09:15", None, None, None, None, None),
        ("To", "Yard", "09:42", None, None, "07:00-18:00", None, None, None, None),
    ]
    assert book.worksheets[1]["J4"].data_type == "s"
    assert read_routes(path, problem) == [[], [1], [2]]
