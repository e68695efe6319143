"""Planning the rest of a day keeps its past, and the goods on board."""

import itertools

import numpy as np
import pytest

from antloom import InputError, Problem, ProblemError, check, replan, solve, warm_replanning
from antloom.formats import read_routes, write_result
from antloom.formats.solutions.reading import read_solution
from antloom.model.plan import stays_of
from working_days import QUICK, SEARCH, random_day

MIXES = [
    *("", "breaks two", "shipments pickups", "reloads", "reloads pickups breaks shipments"),
    *("several setup paid limit", "profiles driving breaks", "soft assigned", "priorities"),
]


def morning(problem):
    """A plan that does not know the last two orders."""
    known = problem.subset(problem.customers[:-2])
    return solve(known, SEARCH, **QUICK)


def left_for(problem, route, now):
    """How many of its stops the vehicle has left for."""
    return sum(stay.departure < now for stay in stays_of(problem, route)[: len(route)])


def assert_keeps_the_past(problem, before, after, now, broken=()):
    routes = {route.vehicle: route for route in after.routes}
    settled = set()
    for old in before.routes:
        new = routes.get(old.vehicle)
        count = (
            sum(x < now for x in old.starts)
            if old.vehicle in broken
            else left_for(problem, old, now)
        )
        if count and old[count - 1] == 0:  # it may go home, and need not reload
            count -= 1
        if count:
            assert new.stops[:count] == old.stops[:count]
            assert new.departure == pytest.approx(old.departure)
            assert new.starts[:count] == pytest.approx(old.starts[:count])
            taken = [one for one in old.breaks if one.start < now and one.after < count]
            assert [one.start for one in new.breaks[: len(taken)]] == [one.start for one in taken]
        settled |= set(old.stops[:count])
        if old.vehicle in broken:
            assert list(new or ()) == list(old.stops[:count])
        elif count and old[count - 1] and left_for(problem, old, now) == count:
            on_board = {s for s in itertools.takewhile(bool, old[count:]) if problem.demands[s]}
            trip = {s for s in itertools.takewhile(bool, new[count:]) if problem.demands[s]}
            assert trip == on_board - set(after.unserved)
            assert on_board.isdisjoint(
                s for one in after.routes if one is not new for s in one if s not in trip
            )
    for route in after.routes:
        old = next((one for one in before.routes if one.vehicle == route.vehicle), None)
        stays = stays_of(problem, route)
        for k, stop in enumerate(route):
            is_loading = (
                old and old.stops[: k + 1] == route.stops[: k + 1] and ([0, *route][k] == 0)
            )
            if stop and stop not in settled and not is_loading:
                assert stays[k].departure >= now - 1e-9


@pytest.mark.parametrize(("seed", "mix"), list(enumerate(MIXES)))
def test_a_new_plan_keeps_the_past_and_the_goods_on_board(seed, mix):
    problem = random_day(seed, f"{mix} unserved", customers=7, vehicles=3)
    plan, rng = morning(problem), np.random.default_rng(seed)
    first = rng.uniform(40, 110)
    for now, has_broken in ((first, False), (first + rng.uniform(10, 70), True)):
        broken = [plan.routes[0].vehicle] * has_broken
        result = replan(problem, plan, now, SEARCH, out_of_service=[k + 1 for k in broken], **QUICK)
        assert result.faults == ()
        assert_keeps_the_past(problem, plan, result, now, broken)
        if not has_broken:
            assert (
                problem.importance[list(result.unserved)].sum()
                <= problem.importance[[*plan.unserved, 6, 7]].sum()
            )
        plan = result


DAY = Problem(
    names=["Yard", "A", "B", "C", "D", "New"],
    coordinates=[(0, 0), (30, 0), (60, 0), (0, 30), (0, 60), (59, 0)],
    demands=[0, 1, 1, 1, 1, 1],
    service_times=[0, 10, 10, 10, 10, 10],
    clock_times=True,
    fleet=[{"name": "van", "count": 3, "capacity": 3, "shift": (480, 1000)}],
)
PLAN = [[1, 2], [3, 4]]


def again(problem=DAY, plan=PLAN, now="8:20", **options):
    return replan(problem, plan, now, SEARCH, **QUICK, **options)


def test_a_new_delivery_needs_a_vehicle_that_has_not_left():
    result = again()
    assert [(route.vehicle, route.stops, route.departure) for route in result.routes] == [
        (0, (1, 2), 480),
        (1, (3, 4), 480),
        (2, (5,), 500),
    ]
    assert result.cost == 358 == result.history[-1].cost
    assert result.changes == {
        "now": 500,
        "kept": [1, 3],
        "added": [5],
        "moved": [],
        "dropped": [],
        "out_of_service": [],
    }


def test_or_one_that_reloads_while_a_new_pickup_needs_neither():
    two = DAY.replace(fleet=[{"name": "van", "count": 2, "capacity": 3, "shift": (480, 1000)}])
    with pytest.raises(ProblemError, match="No vehicle can load the goods for New"):
        again(two)
    collecting = two.replace(demands=[0, 1, 1, 1, 1, 0], pickups=[0, 0, 0, 0, 0, 1])
    assert set(again(collecting).routes[0]) == {1, 2, 5}
    reloading = two.replace(fleet=[vars(two.fleet[0]) | {"reloads": [0]}])
    [late] = [route for route in again(reloading, now="12:00").routes if 5 in route]
    assert (late.stops[2:], late.starts[2:]) == ((0, 5), (720, 779))


def test_a_broken_van_keeps_what_it_has_done_and_its_other_stops_are_new_orders():
    result = again(now="8:45", out_of_service=["van #1"])
    assert [set(route) for route in result.routes] == [{1}, {3, 4}, {2, 5}]
    assert (result.changes["moved"], result.changes["out_of_service"]) == ([2], [0])


def test_goods_on_a_broken_van_are_reported():
    problem = DAY.replace(demands=[0, 0, 0, 1, 1, 1], shipments=[{"pickup": 1, "delivery": 2}])
    result = again(problem, now="8:45", out_of_service=[1])
    assert (result.feasible, result.unserved) == (True, (2,))
    assert result.reasons[2].startswith("Its goods are on van #1, which is out of service.")


def test_after_the_day_nothing_changes():
    problem = DAY.subset([1, 2, 3, 4])
    assert again(problem, now="16:00").routes == check(problem, PLAN).routes


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".vroom.json"])
def test_a_stored_plan_keeps_its_own_times_and_vehicles(tmp_path, suffix):
    first = again(plan=[[], [1, 2], [3, 4]])
    write_result(path := tmp_path / f"plan{suffix}", DAY, first)
    second = again(plan=read_routes(path, DAY), now="8:25")
    assert [(one.vehicle, one.stops) for one in second.routes] == [
        (0, (5,)),
        (1, (1, 2)),
        (2, (3, 4)),
    ]
    assert second.routes[0].starts == pytest.approx((559,), abs=0.5)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".vroom.json"])
@pytest.mark.parametrize(("seed", "mix"), list(enumerate(["", "breaks two", "breaks setup"] * 2)))
def test_cancelled_orders_do_not_change_the_past(tmp_path, seed, mix, suffix):
    problem = random_day(seed, f"{mix} unserved", customers=7, vehicles=2)
    problem = problem.replace(names=list("YABCDEFG"), clock_times=True)
    plan = solve(problem, SEARCH, **QUICK)
    write_result(path := tmp_path / f"plan{suffix}", problem, plan)
    longest = max(plan.routes, key=len)
    now, cancelled = longest.starts[0] + 1, longest[-1 - seed % 2] or longest[-1]
    fewer = problem.subset([stop for stop in problem.customers if stop != cancelled])
    result = again(fewer, read_solution(path, fewer).routes, now)

    def past(day, routes):
        events = {(x.vehicle, "leaves"): x.departure for x in routes if len(x) > 1}
        for x in routes:
            events |= {(x.vehicle, day.names[s]): t for s, t in zip(x, x.starts, strict=True) if s}
            events |= {(x.vehicle, k): one.start for k, one in enumerate(x.breaks)}
        return events

    before, after = past(problem, plan.routes), past(fewer, result.routes)
    settled = {key: t for key, t in before.items() if t < now - 1}
    settled.pop((longest.vehicle, problem.names[cancelled]), None)
    settled[longest.vehicle, "leaves"] = longest.departure
    for route in result.routes:
        after[route.vehicle, "leaves"] = route.departure
    assert result.feasible
    assert {key: after.get(key) for key in settled} == pytest.approx(
        settled, abs=1e-9 if suffix == ".json" else 1
    )


def test_a_visit_keeps_its_time_when_the_order_that_made_it_early_is_cancelled(tmp_path):
    windows = [(420, 1080), (480, 720), (580, 590), (720, 780), (0, 999), (0, 999)]
    day = DAY.replace(time_windows=windows).subset([1, 2, 3])
    plan = solve(day, SEARCH, initial=[[1, 2, 3]], **QUICK)
    assert plan.routes[0].starts == (550, 590, pytest.approx(720))
    for suffix in (".json", ".csv"):
        write_result(path := tmp_path / f"plan{suffix}", day, plan)
        stored = read_solution(path, fewer := day.subset([1, 3])).routes
        [route] = again(fewer, stored, "9:15").routes
        assert (route.departure, *route.starts) == pytest.approx((520, 550, 720), abs=0.5)


def test_a_tables_numbers_may_be_written_as_a_spreadsheet_writes_them(saved):
    text = "vehicle,order,stop,action,arrival\n2.0,0,0,start,8:10\n2E+00,1,1.0,visit,8:40\n"
    [route] = read_routes(saved(text, "plan.csv"), DAY)
    assert (route, route.vehicle, route.departure, route.starts) == ([1], 1, 490, [520])


def test_every_stop_that_is_left_out_has_a_reason():
    assigned = DAY.replace(assigned=[None, None, "van #1", None, None, None])
    with pytest.raises(ProblemError, match="Stop B is assigned to van #1, which is out of service"):
        again(assigned, out_of_service=[1])
    windows = [(0, 999)] * 5 + [(0, 545)]
    day = assigned.replace(time_windows=windows, allow_unserved=True)
    assert again(day, now="8:45", out_of_service=[1]).reasons == {
        2: "It is assigned to van #1, which is out of service.",
        5: "No vehicle has the time or the goods for it in the rest of the day.",
    }


def test_a_result_is_matched_to_the_new_table_by_name():
    plan = solve(DAY.subset([4, 3, 2, 1]), SEARCH, initial=[[4, 3], [2, 1]], **QUICK)
    result = again(plan=plan)
    assert result.changes["added"] == [5]
    assert not result.changes["moved"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"now": "11"}, "Write it like 11:00"),
        ({"now": "soon"}, "is not a time"),
        ({"now": float("nan")}, "is not a time"),
        ({"out_of_service": ["van"]}, "Name one, such as 'van #1'"),
        ({"out_of_service": [4]}, "not one vehicle"),
        ({"plan": [[1], [2], [3], [4]]}, "route 4 has no vehicle"),
        ({"problem": DAY.replace(clock_times=False)}, "is a clock time"),
        ({"problem": DAY.replace(battery=500)}, "electric vehicles cannot be planned again"),
    ],
)
def test_what_cannot_be_planned_again_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        again(**options)


def test_warming_meets_each_mix_of_rules_that_remains_during_a_day(monkeypatch):
    mixes = set()

    def note(problem, recipe, **options):
        mixes.add(("shipments" in problem.features, problem.on_board is not None))

    monkeypatch.setattr("antloom.replanning.day.warm", note)
    shipped = DAY.replace(demands=[0, 0, 0, 1, 1, 1], shipments=[{"pickup": 1, "delivery": 2}])
    windows = [(0, 999), (0, 520), (0, 560), (700, 720), (800, 820), (900, 920)]
    warm_replanning(shipped.replace(time_windows=windows), SEARCH, debug=True)
    assert mixes >= {(True, False), (False, True)}
