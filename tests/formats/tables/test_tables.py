import datetime
import io
import math
import re
import zipfile

import pytest

from support import workbook

PLAIN = "name,x,y,demand\nDepot,0,0,0\nCafé,1.5,2,4\nMill,3,4.25,5\n"
GERMAN = PLAIN.replace(",", ";").replace(".", ",")


def timed(headings, cells):
    return f"name;x;y;{headings}\nDepot;0;0;{';' * headings.count(';')}\nMill;3;4;{cells}\n"


ROWS = [["name", "x", "y", "demand"], ["Depot", 0, 0], ["Café", 1.5, 2, 4], ["Mill", 3, 4.25, "5"]]


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        GERMAN,
        GERMAN.encode("cp1252"),
        "sep=;\nStops, for Monday;;;\n\n" + GERMAN + ";;;\n",
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.replace(",", " | "),
        PLAIN.replace(",", "   "),
        PLAIN.replace("\n", ",\n"),
        PLAIN.replace("1.5", '"1,5"').replace("4.25", '"4,25" '),
        PLAIN.replace("name,x,y,demand", "Customer Name,X-Coord,y_coord,Weight (kg)"),
        PLAIN.replace("Depot,0,0,0", "Depot,0,0,"),
        PLAIN + "Total,,,9\n",
        PLAIN + "Total,4.5,6.25,9\n",
        PLAIN + "# checked on Monday\n",
        pytest.param(workbook(ROWS), id="xlsx"),
        pytest.param(
            workbook([["Notes"]], [["Monday"], [], *([None, *r] for r in ROWS)]), id="two"
        ),
    ],
)
def test_the_same_table_however_it_was_saved(read, content):
    problem = read(content, capacity=9)
    assert problem.names == ("Depot", "Café", "Mill")
    assert problem.coordinates.tolist() == [[0, 0], [1.5, 2], [3, 4.25]]
    assert (problem.demands.tolist(), problem.rounding) == ([0, 4, 5], "exact")


def test_a_stop_may_be_called_total(read):
    assert read(PLAIN + "Total,7,7,2\n", capacity=9).names[-1] == "Total"


def test_the_user_learns_which_columns_were_used(read):
    notes = []
    read("Stop,Lng,Lat,Qty,Phone\nA,10,60,0,1\nB,11,60,1,2\n", capacity=9, notify=notes.append)
    used = "Stop (as name), Lng (as lon), Lat, Qty (as demand)"
    assert notes[1:] == [f"Columns used: {used}. Ignored: Phone."]


def test_latitude_and_longitude_give_kilometres_in_either_order(read):
    for text in ("lat;lon\n60,000;10\n60,000;11\n", "lon,lat\n10,60\n11,60\n"):
        assert read(text).distance(0, 1) == pytest.approx(55.597011)


@pytest.mark.parametrize("marks", ["depot,,yes", "Is depot,FALSE,TRUE", "type,shop,Depot"])
def test_a_column_marks_the_depot(read, marks):
    assert read("x,y,{}\n0,0,{}\n1,1,{}\n".format(*marks.split(","))).depot == 1


def test_ids_tell_namesakes_apart(read):
    problem = read("id,name,x,y\n007,Depot,0,0\n8,Spar,1,1\n9,Spar,2,2\n010,,3,3\n")
    assert problem.names == ("Depot", "Spar (8)", "Spar (9)", "010")


@pytest.mark.parametrize(
    ("x", "other", "value"),
    [
        ("1,234", "0,5", 1.234),
        ("1,234", "0.5", 1234),
        ("1.234", "0.5", 1.234),
        ("1.234,5", "1", 1234.5),
        ("1,234,567", "1", 1234567),
        ("1\xa0234,5", "1", 1234.5),
        ("\u22123", "1", -3),
        ("1,5E+03", "1", 1500),
    ],
)
def test_number_spellings(read, x, other, value):
    assert read(f"x;y\n{x};{other}\n").coordinates[0, 0] == value


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("ready;due;service", "8:30;14:00;15"),
        ("From;To;Service (h)", "8:30 AM;2pm;0,25"),
        ("earliest;latest;service_seconds", "08:30:00;14h00;900"),
        ("Time window;Service time", "8:30 - 14:00;0:15"),
        ("ready (h);due (h);service (min)", "8,5;14;15"),
    ],
)
def test_clock_times_are_minutes_and_their_speed_is_by_the_hour(read, headings, cells):
    problem = read(timed(headings, cells), speed=30)
    assert problem.time_windows.tolist() == [[0, math.inf], [510, 840]]
    assert problem.service_times[1] == pytest.approx(15)
    assert problem.duration(0, 1) == 10


def test_bare_numbers_keep_the_users_unit(read):
    problem = read(timed("ready;due", "8,5;14"), speed=2)
    assert (problem.time_windows[1].tolist(), problem.duration(0, 1)) == ([8.5, 14], 2.5)


def test_a_workbooks_times(read):
    rows = [["x", "y", "ready", "due"], [0, 0, datetime.time(8, 30), datetime.timedelta(hours=26)]]
    assert read(workbook(rows), speed=30).time_windows.tolist() == [[510, 1560]]


def test_a_formula_gives_its_stored_result_and_is_never_taken_as_empty(read, refusal):
    content = workbook([["x", "y", "service"], [0, 0], [1, 1, "=2+3"]])
    assert "formula with no stored result" in refusal(content)
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(new := io.BytesIO(), "w") as archive,
    ):
        for name in old.namelist():
            archive.writestr(name, re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>5</v>", old.read(name)))
    assert read(new.getvalue()).service_times.tolist() == [0, 5]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (PLAIN.replace("2,4", "2,-4"), ["line 3", "Café", "-4"]),
        (PLAIN.replace("2,4", "2,"), ["line 3", "'demand'", "empty"]),
        (PLAIN.replace("1.5", "#N/A"), ["line 3", "'#N/A'", "'x'"]),
        (PLAIN.replace("1.5", "nan"), ["line 3", "'nan'"]),
        (PLAIN.replace("1.5", "1,5"), ["line 3", "quotation marks"]),
        ("x,y,demand,note\n0,0,0,\n1,5,2,4,\n", ["line 3", "quotation marks"]),
        (PLAIN.replace("Café", '"Café'), ["line 3", "quotation marks"]),
        (PLAIN[:-5], ["line 4", "cut off"]),
        (PLAIN.replace("Mill", "Café"), ["line 4", "repeated from line 3"]),
        (PLAIN.replace("0,0,0", "0,0,2"), ["line 2", "depot"]),
        (PLAIN.replace("demand", "Gewicht"), ["no demands"]),
        (PLAIN.replace("x,y", "a,b"), ["x and y", "--distances"]),
        ("x;y;demand\n0;0;0\n1;1;1.200\n", ["line 3", "'1.200'", "1200"]),
        ("x;y;demand\n0;0;0\n1;1;1,200\n", ["line 3", "'1,200'", "1200"]),
        ("x,y,weight,quantity\n0,0,0,0\n", ["'weight' and 'quantity'"]),
        ("x,y,depot\n0,0,1\n1,1,2\n", ["line 3", "neither yes nor no"]),
        ("x,y,depot\n0,0,\n1,1,\n", ["marks no row"]),
        ("name,x,y\nMill,0,0\nDepot,1,1\n", ["line 3", "first row"]),
        ("lat,lon,demand\n0,0,0\n120,10,1\n", ["line 3", "120", "latitude"]),
        (timed("ready;due", "8:00;12"), ["line 3", "'12'", "clock"]),
        (timed("ready;due", "8:00;12:75"), ["line 3", "'12:75'"]),
        (timed("due;service (h)", "12;1"), ["line 3", "no unit"]),
        (timed("demand;due", "1;12:00"), ["--speed"]),
        pytest.param("x,y" + ",a" * 20_000 + "\n0,0\n", ["16,384 columns"], id="wide"),
        pytest.param("x,y\n" + "0,0\n" * 1_100_000, ["1,048,576 rows"], id="long"),
        pytest.param(workbook(ROWS)[:-99], ["cut off"], id="xlsx"),
    ],
)
def test_refusals_name_the_place_and_the_cause(refusal, content, words):
    message = refusal(content, capacity=9)
    assert [word for word in ["input.txt", *words] if word not in message] == []


def test_demands_need_a_capacity_though_it_may_be_endless(read, refusal):
    assert "--capacity" in refusal(PLAIN)
    assert read(PLAIN, capacity=math.inf).capacity is None


def test_a_workbook_that_unpacks_past_the_limit_is_refused(refusal, monkeypatch):
    monkeypatch.setattr("antloom.text.workbook.MAX_FILE_BYTES", 1000)
    assert "limit of 1,000 bytes" in refusal(workbook(ROWS))


@pytest.mark.usefixtures("goods_are_claimed")
def test_a_plugin_gets_its_columns(read):
    problem = read("x,y,Goods,Volume\n0,0,,\n1,1,food,2.5\n")
    assert problem.data["goods"].tolist() == ["", "food"]
    assert (problem.data["volume"].tolist(), problem.demands.any()) == ([0, 2.5], False)
