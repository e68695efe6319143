"""The page of a plan, used with a mouse in a real browser."""

import json
import re

import numpy as np
import pytest

from antloom import Problem, Roads
from antloom.plots import plot_result
from antloom.testing import sample_problems
from days import DAY, ROUTES, result_of

NASTY = '</script><!--<img src=x onerror="document.title=1">{{ 7*7 }}&amp;'
BLUE, WAITING, WINDOW, LATE = "#1f77b4", "#f3cd72", "#c6e8d0", "#d11a2a"


def written(folder, problem, routes):
    plot_result(path := folder / "plan.html", problem, result_of(problem, routes))
    return path


@pytest.fixture
def show(browser, tmp_path):
    def show(problem=DAY, routes=ROUTES):
        browser.open(path := written(tmp_path, problem, routes))
        assert browser.requests == [path.as_uri()]
        return browser

    yield show
    assert browser.errors == []


def place(page, stop):
    box, (x, y) = page.box("#map"), page.value(f"onScreen({stop})")
    return box["x"] + x, box["y"] + y


def hover(page, stop):
    page.mouse("Moved", *place(page, stop))
    return page.text("#tooltip")


def in_lane(page, row, time):
    x = page.value(f"MARGIN + ({time} - period.from) * pixelsPerTime()")
    box = page.box(row)
    return page.box("#timeline")["x"] + x, box["y"] + box["height"] / 2


def colour(page, canvas, x, y):
    box = page.box(canvas)
    pen = f"document.querySelector('{canvas}').getContext('2d')"
    pixel = page.value(f"[...{pen}.getImageData({x - box['x']}, {y - box['y']}, 1, 1).data]")
    return "#" + bytes(pixel[:3]).hex() if pixel[3] else None


def test_names_cannot_end_the_script_that_holds_them(tmp_path):
    text = written(tmp_path, DAY.replace(names=[*DAY.names[:6], NASTY]), ROUTES).read_text("utf-8")
    [data] = re.findall(r'type="application/json">(.*?)</script>', text, re.DOTALL)
    assert "<" not in data
    assert json.loads(data)["names"][6] == NASTY
    assert not re.search(r"https?:|\b(href|src)=\"|url\(|@import", text)


def test_it_has_the_totals_the_terms_and_the_reasons(show):
    page = show()
    assert page.text("header").startswith("Monday Feasible Cost 260 Routes 2 Served 3 of 5")
    terms = "Distance 200 Fixed costs 10 Lost prizes 10 Lateness cost 40 Total 260"
    assert page.text("#terms") == terms
    assert "Estate No vehicle can serve it" in page.text("#unserved")
    assert "Farm It is optional, with a prize of 3." in page.text("#unserved")
    assert "Route 2 · van #2 2 stops · 1 reload · 1 late Route 3 · truck" in page.text("#rows")
    assert page.text("#faults") == ""


def test_a_stop_tells_its_times_window_and_load(show):
    page = show()
    assert hover(page, 4) == (
        "Dairy Route 3 · truck, visit 1 Arrives 08:30 Waits 30 min Starts 09:00 Service 20 min "
        "Leaves 09:20 Window 09:00 – 10:00 Delivery 6 Load after 0 of 20"  # noqa: RUF001
    )
    assert "Arrives 09:40 Late by 20 min" in hover(page, 3)
    assert hover(page, 0).startswith("North Depot Starts 1 Reloads 1 Ends 2")
    assert hover(page, 6).startswith("Farm Not served Why It is optional")


def test_routes_switch_off_and_on(show):
    page = show()
    assert colour(page, "#map", *place(page, 2)) == BLUE
    page.click(".route input")
    assert colour(page, "#map", *place(page, 2)) is None
    assert (hover(page, 2), hover(page, 4)[:5]) == ("", "Dairy")
    page.click("#all")
    assert colour(page, "#map", *place(page, 2)) == BLUE


def test_the_map_zooms_at_the_pointer_pans_and_fits(show):
    page = show()
    first, second = np.array(place(page, 6)), np.array(place(page, 2))
    page.mouse("Wheel", *first, deltaX=0, deltaY=-200)
    assert place(page, 6) == pytest.approx(first, abs=1)
    assert place(page, 2) == pytest.approx(first + (second - first) * np.exp(0.4), abs=1)
    page.drag(first, moved := np.add(first, (50, 20)))
    assert place(page, 6) == pytest.approx(moved, abs=1)
    page.click("#map-fit")
    assert place(page, 2) == pytest.approx(second)


def test_the_timeline_has_driving_waiting_service_and_lateness(show):
    page = show()
    x, y = in_lane(page, ".route", 495)
    assert [colour(page, "#timeline", x, y + dy) for dy in (0, 5)] == [BLUE, None]
    x, y = in_lane(page, ".route", 515)
    assert colour(page, "#timeline", x, y + 5) == BLUE
    x, y = in_lane(page, ".route", 573)
    assert colour(page, "#timeline", x, y + 10) == LATE
    assert colour(page, "#timeline", *in_lane(page, ".route + .route", 525)) == WAITING
    page.mouse("Moved", *in_lane(page, ".route", 550))
    assert page.text("#tooltip").startswith("North Route 2 · van #2, reload Arrives 09:10")


def test_a_chosen_route_lists_its_visits_with_their_windows(show):
    page = show()
    page.drag(place(page, 3), place(page, 3))
    assert (
        "From North 08:00 · load 4 1. Bakery 08:30 · load 0 Reload at North 09:10 · load 5 "
        "3. Café 09:40 · load 0 To North 10:20"
    ) in page.text("#rows")
    shades = [colour(page, "#timeline", *in_lane(page, ".visit + .visit", t)) for t in (595, 605)]
    assert shades == [WINDOW, None]


def test_the_search_finds_a_stop_without_its_accent(show):
    page = show()
    page.click("#search")
    page.call("Input.insertText", text="CAFE")
    assert page.text("#found") == "Café Route 2 · van #2, 09:40"
    page.click("#found button")
    box = page.box("#map")
    assert place(page, 3)[0] == pytest.approx(box["x"] + box["width"] / 2)
    assert page.text("#tooltip").startswith("Café")


def test_the_users_text_stays_text(show):
    fleet = [{"name": NASTY, "capacity": 20}, {"start": 1, "capacity": 20}]
    names = [f"{NASTY}{k}" for k in range(7)]
    page = show(DAY.replace(name=NASTY, names=names, fleet=fleet), [[2, 3]])
    page.click(".route button")
    assert page.value("document.title") == page.text("h1") == NASTY
    assert hover(page, 2).startswith(f"{NASTY}2 Route 1 · {NASTY} #1")
    assert f"not served: {NASTY}4" in page.text("#faults")
    assert page.value("document.images.length") == 0


def test_a_matrix_is_enough_even_with_an_arc_that_cannot_be_driven(show):
    page = show(Problem(distances=[[0, 3, 4], [3, 0, np.inf], [4, 5, 0]]), [[1, 2]])
    assert page.text("#scale") == "Positions are estimated from the distances."
    assert page.text("header").startswith("Plan Not feasible Cost ∞")
    assert hover(page, 2).startswith("2 Route 1, visit 2")


def test_north_is_up_and_east_is_right_across_the_date_line(show):
    page = show(Problem(coordinates=[[-17, 179.5], [-16, -179.5]], metric="great_circle"), [[1]])
    right, down = np.subtract(place(page, 1), place(page, 0))
    assert right / -down == pytest.approx(np.cos(np.radians(16.5)))
    assert page.text("#scale").endswith(" km")


def test_stops_at_one_address_are_all_told(show):
    page = show(Problem(coordinates=np.zeros((5, 2)), allow_unserved=True), [])
    assert hover(page, 1) == "0 Depot 1 Not served 2 Not served and 2 more at this place"


def test_every_variant_can_be_explored(show):
    for problem in sample_problems(6, fleets=True).values():
        page = show(problem, [problem.customers])
        told = page.value(
            "choose(routes[0]), [routeCard(routes[0]), ...routes[0].visits.map(visitCard), "
            "...everyStop.map(stopCard), document.body].map(x => x.innerText).join()"
        )
        page.settle()
        assert not re.search("NaN|undefined|null|false|object", told), problem.name
        assert page.errors == [], problem.name


def test_ten_thousand_stops_make_a_small_page_that_follows_the_pointer(show, tmp_path):
    problem = Problem(coordinates=np.indices((100, 100)).reshape(2, -1).T)
    page = show(problem, [problem.customers[k : k + 20] for k in range(0, 9999, 20)])
    assert (tmp_path / "plan.html").stat().st_size < 1.5e6
    assert page.value("document.querySelectorAll('*').length") < 3000
    page.mouse("Wheel", *place(page, 5050), deltaX=0, deltaY=-1200)
    assert hover(page, 5050).startswith("5050 Route 253, visit 10")
    page.drag(place(page, 5050), place(page, 5050))
    lanes = page.box("#lanes")
    assert lanes["top"] < page.box(".visit:nth-child(11)")["top"] < lanes["bottom"] - 20


def test_the_time_of_service_stands_beside_the_arrival_and_late_stops_are_listed(show):
    page = show()
    page.click(".route + .route button")
    assert "1. Dairy 09:00 (arrives 08:30)" in page.text("#rows")
    assert page.text("#late") == "Late (1) Café 20 min late · Route 2 · van #2, 09:40"


def test_units_are_shown(show):
    page = show(DAY.replace(units={"distance": "km", "load": "kg"}))
    assert "Distance 200 km" in page.text("header")
    assert hover(page, 4).endswith("Delivery 6 kg Load after 0 kg of 20 kg")


LONG = Problem(
    coordinates=[(k, k % 3) for k in range(40)],
    names=[f"Customer number {k}." for k in range(40)],
    demands=[0] + [1] * 39,
    time_windows=[(600 + 9 * k, 2000) for k in range(40)],
    clock_times=True,
)


def test_printing_gives_every_stop_of_the_chosen_route_or_of_all(show):
    page = show(LONG, [range(1, 30), range(30, 40)])
    text = page.printed()
    assert [name for name in LONG.names if name not in text] == []
    page.click(".route button")
    text = page.printed()
    assert [name for name in LONG.names if name in text] == list(LONG.names[:30])


def test_on_a_phone_the_stops_keep_their_names(browser, tmp_path):
    browser.open(written(tmp_path, LONG, [LONG.customers]), width=390)
    browser.value("choose(routes[0])")
    hidden = "[...document.querySelectorAll('.visit span')].map(x => x.scrollWidth - x.clientWidth)"
    assert max(browser.value(hidden)) == 0
    assert browser.value("document.documentElement.scrollWidth") <= 390


def test_the_keyboard_reaches_the_map_at_once_and_moves_the_timeline(show):
    page = show(Problem(coordinates=np.indices((15, 20)).reshape(2, -1).T), [[1, 2]])
    for key in ("Tab", "Enter"):
        page.press(key)
    assert page.value("document.activeElement.id") == "map"
    reached = [page.press("Tab") or page.value("document.activeElement.id") for _ in range(7)]
    assert reached[-1] == "timeline"
    before = page.value("({...period})")
    page.press("ArrowRight")
    assert page.value("period.from") == pytest.approx(before["from"] + before["length"] / 10)
    page.press("+")
    assert page.value("period.length") == pytest.approx(before["length"] / 1.5)


def test_it_shows_stations_charges_and_several_windows(show):
    line, windows = (
        [(0, 0), (30, 9), (60, 0), (40, 0)],
        [(0, 900), [(0, 5), (50, 60)], (0, 900), (0, 900)],
    )
    problem = Problem(coordinates=line, time_windows=windows, stations=[3], battery=50)
    page = show(problem, [[1, 3, 2, 3]])
    assert "Served 2 of 2" in page.text("header")
    assert page.text("#key .reload") == "Station"
    assert "Station Visits 2" in hover(page, 3)
    assert "Charges 30" in hover(page, 2)
    assert re.search(r"Window 0 . 5, 50 . 60", hover(page, 1))


def test_a_drivers_sheet_has_breaks_amounts_and_the_tables_other_columns(show):
    lunch = {"time_windows": (500, 505), "duration": 12, "name": "Lunch"}
    problem = DAY.replace(breaks=[lunch], details={"Phone": ["", "", "<b>555</b>", "", "", "", ""]})
    page = show(problem)
    page.value("choose(routes[0]); onbeforeprint()")
    texts = "row => [...row.cells].map(cell => cell.textContent)"
    rows = page.value(f"[...document.querySelectorAll('#sheets tr')].map({texts})")
    sheet = [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    assert [sheet[1][key] for key in ("Stop", "Starts", "Leaves")] == ["Lunch", "08:20", "08:32"]
    assert [sheet[2][key] for key in ("Stop", "Deliver", "Phone")] == ["Bakery", "4", "<b>555</b>"]


def test_routes_are_drawn_along_the_roads_and_seconds_as_clock_times(browser, stand_in, tmp_path):
    problem = Problem(
        coordinates=[(47, 9), (47.1, 9.1)],
        metric="great_circle",
        clock_times=True,
        units={"time": "s"},
        fleet=[{"shift": (28800, 50000)}],
    )
    problem = (roads := Roads(stand_in.url)).measure(problem)
    plot_result(path := tmp_path / "plan.html", problem, result_of(problem, [[1]]), roads=roads)
    browser.open(path)
    (x0, y0), (x1, y1) = place(browser, 0), place(browser, 1)
    assert colour(browser, "#map", x1, (y0 + y1) / 2)
    assert not colour(browser, "#map", (x0 + x1) / 2, (y0 + y1) / 2)
    assert "08:33" in hover(browser, 1)
