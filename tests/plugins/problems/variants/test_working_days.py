"""The rules of a working day, against arithmetic that shares nothing with the product."""

import itertools
import math

import pytest
from enumeration import best_rank, rank

from antloom import Network, Problem, ProblemError, Registry, Result, check, solve
from antloom.checking import Judge
from antloom.engine.verdicts import route_verdict
from antloom.formats import read_problem, write_problem
from antloom.model.plan import walk
from antloom.plugins.problems import Breaks, DurationCost, LatenessCost, TimeWindows
from working_days import QUICK, SEARCH, random_day


def start_in(windows, clock):
    return next((max(clock, ready) for ready, due in windows if clock <= due), math.inf)


def end_of(problem, stops, departure, places):
    """With each break on the arc of that number: -1 is before the route, and the last after it."""
    kind, path = problem.vehicle_types[0], [0, *stops, 0]
    rests = list(zip(places, kind.breaks, strict=True))
    clock = kind.shift[0]
    for rule in (rule for place, rule in rests if place == -1):
        clock = start_in(rule.time_windows, clock) + rule.duration
    if clock > departure:
        return math.inf
    clock = departure
    for arc, (i, j) in enumerate(itertools.pairwise(path)):
        left = problem.durations[i, j]
        for rule in (rule for place, rule in rests if place == arc):
            if (begins := start_in(rule.time_windows, clock)) == math.inf:
                return math.inf
            left, clock = max(0, left - (begins - clock)), begins + rule.duration
        windows = (
            problem.several_windows[j] if problem.several_windows else [problem.time_windows[j]]
        )
        clock = start_in(windows, clock + left) + problem.service_times[j]
        if problem.setup_times is not None and problem.durations[i, j]:
            clock += problem.setup_times[j]
    end = clock
    for rule in (rule for place, rule in rests if place == len(path) - 1):
        clock = start_in(rule.time_windows, clock) + rule.duration
    return end if clock <= kind.shift[1] else math.inf


@pytest.mark.parametrize("mix", ["", "two", "several", "two several setup"])
@pytest.mark.parametrize("seed", range(2))
def test_no_departure_and_no_places_for_the_breaks_beat_the_plans(mix, seed):
    paid, feasible = random_day(seed, f"breaks paid {mix}"), 0
    unpaid, count = random_day(seed, f"breaks {mix}"), len(paid.vehicle_types[0].breaks)
    for stops in [(1,), (4, 2), *itertools.permutations([1, 2, 3])]:
        places = list(itertools.combinations_with_replacement(range(-1, len(stops) + 2), count))
        ends = {at: min(end_of(paid, stops, at, one) for one in places) for at in range(10, 200)}
        shortest, first = (walk(problem, stops) for problem in (paid, unpaid))
        is_sound = not Judge(paid, Registry.of()).faults(shortest)
        assert is_sound == (min(ends.values()) < math.inf)
        if is_sound:
            assert shortest.duration == pytest.approx(min(end - at for at, end in ends.items()))
            assert first.departure + first.duration == pytest.approx(min(ends.values()))
            own = end_of(
                paid, stops, round(shortest.departure, 6), [x.after for x in shortest.breaks]
            )
            assert own == pytest.approx(shortest.departure + shortest.duration)
            feasible += 1
    assert feasible >= 2


@pytest.mark.parametrize(
    "mix",
    [
        *("breaks", "breaks two several", "breaks paid soft", "breaks two paid several limit"),
        *("breaks setup paid reloads profiles", "setup paid", "setup several paid", "setup soft"),
    ],
)
def test_the_search_times_every_route_as_the_plan_does(mix):
    given = random_day(3, mix)
    problem = given.subset(given.customers + [0] * ("reloads" in mix))
    network, judged = Network.of(problem), 0
    rules = [one.feasibility(problem, network) or [] for one in (TimeWindows(), Breaks())]
    for k, kind in enumerate(problem.vehicle_types):
        for stops in itertools.permutations(range(1, network.size), 3):
            if 5 not in (stops[0], stops[-1]):
                route = walk(problem, stops, k)
                is_late = any(
                    [*TimeWindows().faults(problem, route), *Breaks().faults(problem, route)]
                )
                is_broken = is_late or route.duration > kind.max_duration + 1e-9
                assert (route_verdict(rules, network, stops, k).violation > 0) == is_broken
                for term in () if is_late else (DurationCost(), LatenessCost()):
                    found = route_verdict(
                        term.feasibility(problem, network) or [], network, stops, k
                    )
                    assert found.cost == pytest.approx(
                        term.route_cost(problem, route) or 0, abs=1e-7
                    )
                    judged += 1
    assert judged >= 4


@pytest.mark.parametrize(
    ("seed", "mix"),
    list(
        enumerate(
            [
                *(
                    "breaks",
                    "breaks shipments",
                    "breaks several",
                    "breaks two several shipments paid",
                ),
                *(
                    "profiles",
                    "profiles driving",
                    "profiles breaks shipments driving",
                    "setup driving",
                ),
                *("priorities", "priorities breaks profiles", "priorities shipments several"),
                "assigned profiles",
            ]
        )
    ),
)
def test_the_search_finds_the_optimum(seed, mix):
    problem = random_day(seed, mix)
    result = solve(problem, SEARCH, **QUICK)
    *misses, cost = best_rank(problem)
    assert result.feasible
    assert list(rank(problem, result)) == [*misses, pytest.approx(cost)]


@pytest.mark.parametrize("step", ["local_search", "tabu_search", "annealing"])
def test_moves_price_each_types_own_roads(step):
    problem = random_day(5, "profiles driving", customers=6, vehicles=3)
    steps = {
        "ants": {"use": "fleet_ants", "count": 3},
        "moves": {"improve": step} | ({"moves": 20, "cooling": 0.3} if step == "annealing" else {}),
    }
    result = solve(problem, {"steps": steps}, **QUICK | {"max_iterations": 1})
    assert result.cost == pytest.approx(result.history[-1].cost)


LINE = {"coordinates": [(0, 0), (60, 0), (60, 0), (90, 0)], "service_times": [0, 5, 5, 5]}


def test_a_break_is_taken_on_the_way():
    problem = Problem(
        **LINE,
        time_windows=[(0, 500), (0, 80), (0, 500), (0, 500)],
        fleet=[{"shift": (0, 500), "breaks": [{"time_windows": (20, 25), "duration": 20}]}],
    )
    [route] = check(problem, [[1, 2, 3]]).routes
    assert [vars(one) for one in route.breaks] == [
        {"after": 0, "start": 20, "end": 40, "name": "Break"}
    ]
    assert (route.arrivals, route.duration) == ((80, 85, 120), 215)
    longer = problem.replace(fleet=[{"breaks": [{"time_windows": (20, 25), "duration": 21}]}])
    assert not check(longer, [[1, 2, 3]]).feasible


def test_a_break_after_the_route_is_not_paid_for():
    lunch = {"time_windows": (300, 330), "duration": 45}
    plan = check(Problem(**LINE, fleet=[{"duration_cost": 1, "breaks": [lunch]}]), [[1, 2, 3]])
    assert (plan.terms["duration_cost"], plan.routes[0].breaks[0].after) == (195, 4)


def test_setup_is_spent_once_at_a_place_and_paid_as_service():
    problem = Problem(**LINE, setup_times=[0, 7, 7, 7], service_cost=2, driving_cost=0.5)
    plan = check(problem, [[1, 2, 3]])
    assert plan.routes[0].arrivals == (60, 72, 107)
    assert plan.terms == {"distance": 180, "driving": 90, "service_cost": 58}
    assert check(problem.replace(places=[0, 1, 2, 3]), [[1, 2, 3]]).routes[0].arrivals[-1] == 114
    assert solve(problem, SEARCH, **QUICK).cost == 328


def test_one_priority_outweighs_any_number_of_stops():
    problem = Problem(**LINE, demands=[0, 1, 1, 2], capacity=2, vehicles=1, allow_unserved=True)
    assert solve(problem, SEARCH, **QUICK).unserved == (3,)
    assert solve(problem.replace(priorities=[0, 0, 0, 1]), SEARCH, **QUICK).unserved == (1, 2)


def test_a_stop_goes_to_the_very_vehicle_that_it_is_assigned_to():
    problem = Problem(
        **LINE, fleet=[{"name": "van", "count": 4}], assigned=[None, "Van #3", None, "van #1"]
    )
    result = solve(problem, SEARCH, **QUICK)
    assert {route.vehicle: set(route) - {2} for route in result.routes} == {0: {3}, 2: {1}}
    assert check(problem, result.routes).feasible
    assert check(problem, [[3, 2], [1]]).faults == (
        "Route 2 is driven by van #2, but stop 1 is assigned to Van #3.",
    )


def test_every_field_and_a_result_go_through_json(tmp_path):
    problem = random_day(2, "breaks two several setup profiles driving assigned priorities")
    problem = problem.replace(details={"phone": ["", "+1", "=2", None, "007"]})
    write_problem(tmp_path / "day.json", problem)
    again, result = read_problem(tmp_path / "day.json"), solve(problem, SEARCH, **QUICK)
    assert again.details == {"phone": ("", "+1", "=2", "", "007")}
    assert again.vehicle_types == problem.vehicle_types
    assert (
        check(again, result.routes).routes
        == result.routes
        == Result.from_json(result.to_json()).routes
    )


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"breaks": [{"duration": -1}]}, r"breaks\[0\].duration"),
        ({"breaks": [{"duration": 5, "window": (1, 2)}]}, "window is not a known key"),
        ({"fleet": [{"shift": (0, 9), "breaks": [{"duration": 10}]}]}, "do not fit"),
        (
            {"breaks": [{"duration": 1}], "traffic": {"periods": [0], "speeds": [[1]]}},
            "with traffic",
        ),
        ({"driving_cost": 1, "battery": 500}, "battery cannot be combined with profiles"),
        ({"profile": "bike"}, "--roads bike=URL"),
        ({"profiles": {"bike": {"distances": [[0]], "durations": [[0]]}}}, "each of the 4 stops"),
        ({"assigned": [None, "lorry", None, None]}, "Stop 1 is assigned to 'lorry'"),
        ({"priorities": [0, 0.5, 0, 0]}, "priorities of stop 1"),
        ({"fleet": [{"count": 2, "ids": ["a"]}]}, "each of its 2 vehicles"),
    ],
)
def test_what_cannot_be_meant_is_refused_with_the_reason(fields, message):
    with pytest.raises(ProblemError, match=message):
        solve(Problem(**LINE, **fields), SEARCH, **QUICK)
