"""Columns are found by the words of their headings, or by the caller's choice."""

import math

import pytest


def table(headings, cells):
    return f"name,x,y,{headings}\nYard,0,0,{',' * headings.count(',')}\nMill,3,4,{cells}\n"


@pytest.mark.parametrize(
    "headings",
    [
        "availableFrom,availableTo,TW_service_time",
        "DeliveryWindowStart,DeliveryWindowEnd,UnloadingDurationMin",
        "Earliest delivery,Latest delivery,Time to unload",
        "TWStart1,TWEnd1,svc_time",
        "Service start,Service end,Minutes at stop",
        "Deliver after,Deliver before,Stop duration (minutes)",
        "Open from,Open until,Load time",
        "from_time,to_time,Time on site",
        "Not before,Not after,serviceTimeInMinutes",
    ],
)
def test_windows_and_service_times_under_ordinary_headings(read, headings):
    problem = read(table(headings, "8:30,14:00,15"), speed=30)
    assert (problem.time_windows[1].tolist(), problem.service_times[1]) == ([510, 840], 15)


def test_the_cells_tell_a_whole_window_from_its_start(read):
    assert read(table("Opening hours", "8:30-14:00"), speed=30).time_windows[1, 1] == 840


def test_places_names_and_amounts_among_other_words(read):
    text = "Store Name,gpsLat,gpsLng,order_weight_kg,Return qty\nA,60,10,0,0\nB,60,11,4,2\n"
    problem = read(text, capacity=9)
    assert (problem.names, problem.metric) == (("A", "B"), "great_circle")
    assert (problem.demands[1], problem.pickups[1]) == (4, 2)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Travel time from depot", "12"),
        ("Service level", "2"),
        ("Amount due", "30"),
        ("Load ID", "4711"),
        ("Vehicle weight limit", "7500"),
        ("Promised", "14:00"),
        ("Required skills", "crane"),
    ],
)
def test_an_ignored_column_that_looks_like_a_rule_is_a_warning(read, remarks, heading, cell):
    problem = read(table(heading, cell))
    assert problem.time_windows is None
    assert problem.service_times[1] == problem.demands[1] == 0
    warning = remarks(table(heading, cell)).splitlines()[-1]
    assert warning.startswith("Warning:")
    assert f"'{heading}'" in warning


def test_other_columns_are_no_warning(remarks):
    assert "Warning" not in remarks(table("Phone,Notes,Priority", "0123,ring twice,"))


def test_the_caller_chooses_columns(read):
    text = "Wer,Ost,Nord,weight,volume,Promised,service\nA,0,0,0,0,,\nB,3,4,5,6,20,gold\n"
    columns = {"name": "wer", "x": "Ost", "y": "Nord", "demand": "volume", "due": "Promised"}
    problem = read(text, columns={**columns, "service": ""}, capacity=9)
    assert (problem.names, problem.demands[1], problem.service_times[1]) == (("A", "B"), 6, 0)
    assert problem.time_windows.tolist() == [[0, math.inf], [0, 20]]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"dew": "Promised"}, "Did you mean 'due'"),
        ({"due": "Promise"}, "Did you mean 'Promised'"),
        ({"due": "Promised", "ready": "promised"}, "both due and ready"),
    ],
)
def test_a_wrong_choice_is_refused(refusal, columns, words):
    assert words in refusal(table("Promised", "20"), columns=columns)


def test_two_guesses_at_one_role_are_refused(refusal):
    assert "--column 'demand=Gross weight'" in refusal(
        table("Gross weight,Net weight", "5,4"), capacity=9
    )
