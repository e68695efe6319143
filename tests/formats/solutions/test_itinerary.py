"""What happens when at each stop of a route."""

from antloom import check
from antloom.formats.solutions.itinerary import itinerary
from days import DAY, ROUTES


def test_it_runs_from_the_start_to_the_end():
    assert itinerary(DAY, check(DAY, ROUTES).routes[1]) == [
        (1, "start", 480, 480, 480, 0, (6,), {}),
        (4, "customer", 510, 540, 560, 0, (0,), {}),
        (0, "end", 610, 610, 610, 0, (0,), {}),
    ]


def test_a_reload_waits_for_the_goods_of_its_own_trip():
    windows = [(480, 900), (480, 900), (480, 510), *[(0, 900)] * 4]
    problem = DAY.replace(time_windows=windows, release_times=[0, 0, 0, 570, 0, 0, 700])
    visits = itinerary(problem, check(problem, [[2, 0, 3, 0, 6]]).routes[0])
    reloads = [(visit.arrival, visit.start) for visit in visits if visit.role == "reload"]
    assert reloads == [(550, 570), (640, 700)]
