"""Each variant, mixed with other rules, against arithmetic that shares nothing with the product."""

import itertools
import math

import numpy as np
import pytest
from enumeration import best_rank

from antloom import Network, Problem, ProblemError, Registry, check, solve
from antloom.checking import Judge
from antloom.engine.verdicts import route_verdict
from antloom.model.plan import walk
from antloom.plugins.problems import DurationCost, ElectricVehicles, LatenessCost, TimeWindows
from antloom.plugins.problems.split.pieces import cut

QUICK = {"max_iterations": 4, "debug": True, "verify": True, "seed": 1}
SEARCH = {
    "steps": {
        "ants": {"use": "ants", "count": 8},
        "moves": {"improve": "rebuild", "count": 40, "apply_to": "best"},
    }
}


def timed_problem(seed, mix, customers=4):
    rng, size = np.random.default_rng(seed), customers + 1
    fields = {
        "coordinates": rng.uniform(0, 40, (size, 2)),
        "service_times": rng.uniform(0, 6, size),
    }
    fields |= {"demands": [0, *rng.integers(1, 5, customers)], "capacity": 9}
    van = {"duration_cost": 1.0 * ("paid" in mix), "distance_cost": 0.3}
    ready = rng.uniform(0, 150, size)
    windows = [[0, 600], *np.c_[ready, ready + rng.uniform(90, 200, size)][1:].tolist()]
    if "several" in mix:
        windows[1:] = [[(a, a + 15), (a + 40, a + 50), (b - 10, b + 60)] for a, b in windows[1:]]
    if "traffic" in mix:
        speeds, classes = rng.uniform(0.6, 2, (2, 4)), rng.integers(2, size=(size, size))
        fields["traffic"] = {"periods": [0, 50, 90, 170], "speeds": speeds, "classes": classes}
    if "soft" in mix:
        fields["lateness_cost"] = 0.5
    if "release" in mix:
        fields["release_times"], van["reloads"] = rng.choice([0, 25], size), [0]
    if "loading" in mix:
        fields["loading_times"] = np.full(size, 4.0)
    fleet = [van | {"max_duration": 230 if "limit" in mix else None}]
    if "types" in mix:
        fleet.append(
            van | {"speed": 1.5, "count": 1, "fixed_cost": 5, "end": None, "shift": (20, 500)}
        )
    return Problem(**fields, time_windows=windows, fleet=fleet)


def arrival(problem, kind, i, j, clock):
    left = float(problem.duration(i, j)) * kind.pace
    if problem.traffic is None:
        return clock + left
    traffic = problem.traffic
    ends = [*traffic.periods[1:], math.inf]
    for end, speed in zip(ends, traffic.speeds[traffic.classes[i, j]], strict=True):
        if clock < end:
            if clock + left / speed <= end:
                return clock + left / speed
            left, clock = left - (end - clock) * speed, end
    raise AssertionError


def driven(problem, stops, kind, departure):
    """The arrivals, and the end; None if a window or the shift is missed."""
    clock, arrivals = departure + (problem.loading_times is not None) * 4, []
    for i, j in itertools.pairwise([0, *stops] + [0] * (not kind.open)):
        arrivals.append(clock := arrival(problem, kind, i, j, clock))
        windows = (
            problem.several_windows[j] if problem.several_windows else [problem.time_windows[j]]
        )
        if not (opens := [ready for ready, due in windows if clock <= due + 1e-7]):
            return None
        clock = max(clock, opens[0]) + problem.service_times[j]
    return (arrivals, clock) if clock <= kind.shift[1] + 1e-7 else None


TIMED = ["several", "traffic", "several traffic"]


@pytest.mark.parametrize("mix", TIMED)
@pytest.mark.parametrize("seed", range(4))
def test_no_departure_gives_a_shorter_route_than_the_plans(mix, seed):
    problem, feasible = timed_problem(seed, f"{mix} paid types loading"), 0
    for k, kind in enumerate(problem.vehicle_types):
        for stops in itertools.permutations([1, 2, 3]):
            route = walk(problem, stops, k)
            is_on_time = not list(TimeWindows().faults(problem, route))
            assert is_on_time == (driven(problem, stops, kind, kind.shift[0]) is not None)
            if is_on_time:
                arrivals, end = driven(problem, stops, kind, route.departure)
                assert arrivals[:3] == pytest.approx(route.arrivals)
                assert end - route.departure == pytest.approx(route.duration)
                tried = {
                    at: driven(problem, stops, kind, at)
                    for at in np.arange(kind.shift[0], 330, 3.1)
                }
                assert route.duration <= min(x[1] - at for at, x in tried.items() if x) + 1e-6
                feasible += 1
    assert feasible >= 2


@pytest.mark.parametrize("mix", TIMED)
@pytest.mark.parametrize("more", ["paid types", "paid soft loading", "paid release limit"])
def test_the_search_times_every_route_as_the_plan_does(mix, more):
    given = timed_problem(7, f"{mix} {more}")
    problem = given.subset(given.customers + [0] * ("release" in more))
    network, judged = Network.of(problem), 0
    for k in range(len(problem.vehicle_types)):
        for stops in itertools.permutations(range(1, network.size), 3):
            if 5 not in (stops[0], stops[-1]):
                route, rule = walk(problem, stops, k), TimeWindows().feasibility(problem, network)
                is_late = any(TimeWindows().faults(problem, route))
                is_broken = is_late or route.duration > problem.vehicle_types[k].max_duration
                assert (route_verdict(rule, network, stops, k).violation > 0) == is_broken
                for term in () if is_late else (DurationCost(), LatenessCost()):
                    found = route_verdict(
                        term.feasibility(problem, network) or [], network, stops, k
                    )
                    assert found.cost == pytest.approx(
                        term.route_cost(problem, route) or 0, abs=1e-7
                    )
                    judged += 1
    assert judged > 10


@pytest.mark.parametrize("mix", TIMED)
@pytest.mark.parametrize(
    ("seed", "more"), list(enumerate(["", "paid types", "paid soft", "limit loading"]))
)
def test_the_search_finds_the_optimum_with_a_timetable(mix, seed, more):
    problem = timed_problem(seed, f"{mix} {more}")
    assert solve(problem, SEARCH, **QUICK).cost == pytest.approx(best_rank(problem)[-1])


def electric_problem(seed, mix):
    """A depot, three customers and two stations. The far customers need a station or two."""
    rng = np.random.default_rng(seed)
    places = [(0, 0), *rng.uniform((10, -12), (55, 12), (3, 2)), (22, 3), (43, -4)]
    fields = {"demands": [0, 2, 3, 4, 0, 0], "capacity": 7, "stations": [4, 5], "battery": 60}
    fields |= {"consumption": 1.25, "open_routes": "open" in mix}
    van = {"duration_cost": 0.7 * ("paid" in mix), "max_duration": 290 if "limit" in mix else None}
    if "windows" in mix:
        ready = rng.uniform(0, 100, 3)
        fields["time_windows"] = [(0, 500), *np.c_[ready, ready + 130], (0, 500), (70, 260)]
    if mix != "plain":
        fields |= {"charging_time": 0.4, "service_times": [0, 5, 5, 5, 2, 0]}
        fields["fleet"] = [van]
    if "types" in mix:
        fields["fleet"].append(van | {"battery": 95, "count": 1, "fixed_cost": 4, "speed": 2})
    return Problem(coordinates=places, **fields)


def cheapest_with_stations(problem, customers, kind):
    """By trying, in every gap, no station, one, or two."""
    least, ways = math.inf, [(), (4,), (5,), (4, 5), (5, 4)]
    own, judge = problem.vehicle_types[kind], Judge(problem, Registry.of())
    for choice in itertools.product(ways, repeat=len(customers) + (not own.open)):
        stops = [s for way, c in itertools.zip_longest(choice, customers) for s in (*way, c) if s]
        used = 0.0
        for i, j in itertools.pairwise([0, *stops] + [0] * (not own.open)):
            used = used * (i < 4) + 1.25 * math.dist(problem.coordinates[i], problem.coordinates[j])
            if used > own.battery:
                break
        else:
            if not judge.faults(route := walk(problem, stops, kind)):
                least = min(least, sum(judge._terms([route], ()).values()))
    return least


@pytest.mark.parametrize(
    ("seed", "mix"),
    list(
        enumerate(["plain", "open", "windows", "windows paid", "windows limit types", "paid types"])
    ),
)
def test_the_stations_are_the_best_for_each_route(seed, mix):
    problem, found = electric_problem(seed, mix), []
    restatement = ElectricVehicles().restate(problem)
    for kind in range(len(problem.vehicle_types)):
        for customers in itertools.permutations([1, 2, 3], 2):
            idle = [[]] * problem.first_vehicles[kind]
            searched = check(restatement.problem.replace(allow_unserved=True), [*idle, customers])
            found.append(least := cheapest_with_stations(problem, customers, kind))
            assert (searched.cost if searched.feasible else math.inf) == pytest.approx(least)
    assert min(found) < math.inf


@pytest.mark.parametrize(("seed", "mix"), [(0, "plain"), (3, "windows paid")])
def test_the_search_finds_the_optimum_with_stations(seed, mix):
    problem = electric_problem(seed, mix)
    alone = {c: cheapest_with_stations(problem, [c], 0) for c in (1, 2, 3)}
    pairs = itertools.permutations([1, 2, 3], 2)  # no vehicle holds all three
    costs = [cheapest_with_stations(problem, pair, 0) + alone[6 - sum(pair)] for pair in pairs]
    result = solve(problem, SEARCH, **QUICK)
    assert result.feasible
    assert result.cost == pytest.approx(min(*costs, sum(alone.values())))
    assert {4, 5} & {stop for route in result.routes for stop in route}


@pytest.mark.parametrize("demand", [0, 1, 7, 40, 99, 100, 350, 12.5])
def test_pieces_add_up_and_come_close_to_any_share(demand):
    pieces = cut(demand, 100, 2, 25)
    sums = {sum(some) for k in range(len(pieces) + 1) for some in itertools.combinations(pieces, k)}
    assert sum(pieces) == demand
    assert all(min(abs(x - wanted) for x in sums) <= 2 for wanted in range(int(demand)))


@pytest.mark.parametrize("mix", ["plain", "service windows", "paid types service"])
@pytest.mark.parametrize("seed", range(2))
def test_the_search_finds_the_optimum_with_split_deliveries(seed, mix):
    """Three orders of 2 fill two vehicles of 3, but only if one is split."""
    rng = np.random.default_rng(seed)
    fields = {"coordinates": [(0, 0), *rng.uniform(40, 60, (3, 2))], "demands": [0, 2, 2, 2]}
    if "service" in mix:
        fields["service_times"] = [0, 4, 9, 2]
    if "windows" in mix:
        fields["time_windows"] = [(0, 400), (0, 110), (80, 200), (95, 130)]
    if "types" in mix:
        fields["fleet"] = [{"count": 1, "duration_cost": 1}, {"count": 2, "duration_cost": 2}]
    problem, least = Problem(**fields, capacity=3, split_deliveries=True), math.inf
    routes = [route for k in (1, 2, 3) for route in itertools.permutations([1, 2, 3], k)]
    for first, second in itertools.product(routes, repeat=2):
        if {*first, *second} == {1, 2, 3} and min(map(len, (first, second))) > 1:
            plan = check(problem, [first, second])
            least = min(least, plan.cost) if plan.feasible else least
    result = solve(problem, SEARCH, **QUICK | {"max_iterations": 8})
    assert result.feasible
    assert result.cost == pytest.approx(least)
    assert [sum(route.amounts) for route in result.routes] == [3, 3]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"battery": 500, "split_deliveries": True}, "cannot be combined"),
        ({"battery": 500, "load_cost": 1}, "battery cannot be combined with load_cost"),
        ({"battery": 5}, "between two charges, but the longest range is 5"),
        ({"consumption": 2}, "no vehicle has a battery"),
        ({"split_deliveries": True, "allow_unserved": True}, "with optional stops"),
        ({"split_deliveries": True, "pickups": [0, 1, 1]}, "not pickups or shipments"),
    ],
)
def test_what_cannot_be_solved_is_refused_with_the_reason(fields, message):
    with pytest.raises(ProblemError, match=message):
        solve(
            Problem(coordinates=[(0, 0), (3, 4), (5, 5)], demands=[0, 1, 1], capacity=2, **fields)
        )
