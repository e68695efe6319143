"""Local searches end in true local optima; repair, annealing and decomposition do their jobs."""

import copy
from itertools import combinations, permutations, product

import numpy as np
import pytest

from antloom import Problem, RecipeError, Registry, bind
from antloom.jit.function import uncompiled
from problems import random_problem, random_routes, search_of


@pytest.fixture(autouse=True)
def plain_python():
    with uncompiled():
        yield


def improve(search, name, solution, *rules, **parameters):
    search._course.step = (name, *parameters.items())
    return Registry.of().components[name](**parameters).improve(search, solution, *rules)


def split(tour):
    """A giant tour, with zeros for depot copies, as routes."""
    return [
        [stop for stop in route if stop]
        for route in np.split(tour, np.flatnonzero(np.equal(tour, 0)))
    ]


def relocations(tour):
    for k, place in product(np.flatnonzero(tour), range(len(tour))):
        yield np.insert(np.delete(tour, k), place, tour[k])


def swaps(tour):
    for a, b in combinations(np.flatnonzero(tour), 2):
        swapped = tour.copy()
        swapped[[a, b]] = tour[[b, a]]
        yield swapped


def reversals(tour):
    for a, b in combinations(range(len(tour) + 1), 2):
        if tour[a:b].all():
            yield np.r_[tour[:a], tour[a:b][::-1], tour[b:]]


def tail_exchanges(tour):
    routes = [route for route in split(tour) if route]
    for a, b in combinations(routes, 2):
        others = [stop for route in routes if route not in (a, b) for stop in (*route, 0)]
        for i, j in product(range(len(a) + 1), range(len(b) + 1)):
            yield np.array([*others, *a[:i], *b[j:], 0, *b[:j], *a[i:]])


def three_opt_moves(tour):
    for a, b, c in combinations(range(1, len(tour)), 3):
        for (first, second), i, j in product(
            permutations([tour[a:b], tour[b:c]]), (1, -1), (1, -1)
        ):
            yield np.r_[tour[:a], first[::i], second[::j], tour[c:]]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("name", "neighbourhood", "features"),
    [
        ("relocate", relocations, ("windows", "asymmetric")),
        ("swap", swaps, ("pickups", "asymmetric")),
        ("two_opt", reversals, ("asymmetric",)),
        ("two_opt_star", tail_exchanges, ("capacity", "open")),
        ("three_opt", three_opt_moves, ("capacity",)),
        ("lin_kernighan", three_opt_moves, ("capacity",)),
    ],
)
def test_no_neighbour_beats_a_local_optimum(name, neighbourhood, features, seed):
    search = search_of(random_problem(seed, 9, features))
    start = search.solution(random_routes(np.random.default_rng(seed), search.problem, 3))
    optimum = improve(search, name, start)
    assert optimum.beats(start)
    for tour in neighbourhood(optimum.tour):
        assert not search.solution(split(tour)).beats(optimum)


@pytest.mark.parametrize(("name", "neighbourhood"), [("relocate", relocations), ("swap", swaps)])
def test_a_truncated_neighbour_list_misses_moves_and_none_misses_none(
    name, neighbourhood, monkeypatch
):
    monkeypatch.setattr("antloom.engine.network.NEIGHBOURS", 2)  # as 100 is on a large problem
    missed = {1: 0, None: 0}
    for seed, neighbours in product(range(6), missed):
        search = search_of(random_problem(seed, 12, ("capacity",)))
        start = search.solution(np.arange(1, 13).reshape(6, 2))
        optimum = improve(search, name, start, neighbours=neighbours)
        assert optimum.beats(start)
        better = (search.solution(split(t)).beats(optimum) for t in neighbourhood(optimum.tour))
        missed[neighbours] += any(better)
    assert missed[1] > missed[None] == 0


def test_all_partners_are_refused_on_a_huge_problem():
    search = search_of(Problem(coordinates=np.random.default_rng(0).random((5002, 2))), "default")
    with pytest.raises(RecipeError, match="at most 5,000 customers; this problem has 5,001"):
        improve(search, "swap", None, neighbours=None)


@pytest.mark.parametrize("name", ["relocate", "swap"])
def test_an_exchange_can_be_kept_to_two_routes(name):
    tour = search_of(random_problem(1, 8, ("asymmetric",), vehicles=1))
    start = tour.solution([range(1, 9)])
    assert improve(tour, name, start).beats(start)
    assert improve(tour, name, start, within_routes=False) is start
    two = search_of(random_problem(1, 8, ()))
    start = two.solution([range(1, 5), range(5, 9)])
    assert improve(two, name, start, within_routes=False).beats(start)


def annealed_neighbours(search, start, **parameters):
    """The neighbours that annealing proposes, in order, if it is made to refuse each."""
    proposed = []

    def refuse(data, current, temperature, random):
        move = copy.deepcopy(search.state(None).move)
        move.apply()
        tour = np.zeros(2 * search.network.size, int)
        proposed.append(split(tour[: move.routes.write(tour)]))
        return -np.inf

    improve(search, "annealing", start, bind(refuse), cooling=0.01, tabu=0, **parameters)
    return [tuple(tuple(route) for route in routes if route) for routes in proposed]


def test_uniform_annealing_reaches_the_whole_neighbourhood_and_inverts_a_third_of_the_time():
    search = search_of(random_problem(1, 8, ()))
    start = search.solution([[1, 2, 3, 4], [5, 6, 7, 8]])

    def neighbours(kind):
        return {tuple(tuple(route) for route in split(t) if route) for t in kind(start.tour)}

    proposed = annealed_neighbours(search, start, draw="uniform", neighbours=1, moves=1200)
    everything = neighbours(swaps) | neighbours(relocations) | neighbours(reversals)
    assert set(proposed) == {routes for routes in everything if len(routes) == 2} - {
        ((1, 2, 3, 4), (5, 6, 7, 8))
    }
    # Of a route's six inversions, only that of all four is no swap as well.
    whole = sum((4, 3, 2, 1) in routes or (8, 7, 6, 5) in routes for routes in proposed)
    assert whole / len(proposed) == pytest.approx(1 / 3 / 6, rel=0.3)


@pytest.mark.parametrize(("reach", "first"), [(24, 5), (52, 5), (24_000, 5000), (0.4, 0.05)])
def test_an_absolute_temperature_changes_only_by_powers_of_ten(reach, first):
    problem, seen = Problem(coordinates=[(0, 0), (reach, 0), (0, reach), (-reach, 0)]), []
    search = search_of(problem)
    watch = bind(lambda data, current, temperature, random: seen.append(temperature) or 0.0)
    start = search.solution([[1, 2, 3]])
    improve(search, "annealing", start, watch, absolute_temperature=5, moves=1, tabu=0)
    assert seen[0] == pytest.approx(first)
    assert seen[-1] == pytest.approx(first / 50, rel=0.04)


def test_lin_kernighan_goes_deeper_than_three_opt():
    gains = []
    for seed in range(6):
        search = search_of(random_problem(seed, 30, (), vehicles=1))
        three_optimal = improve(search, "three_opt", search.solution([range(1, 31)]))
        assert improve(search, "lin_kernighan", three_optimal, depth=3) is three_optimal
        gains.append(three_optimal.cost - improve(search, "lin_kernighan", three_optimal).cost)
    assert min(gains) >= 0
    assert max(gains) > 1


def test_two_opt_keeps_each_routes_customers():
    search = search_of(random_problem(1, 30, ()))
    start = search.solution([range(1, 28), range(28, 31)])
    improved = improve(search, "two_opt", start, neighbours=8)
    assert improved.cost < 0.6 * start.cost
    assert list(map(sorted, improved.routes)) == start.routes


def test_repair_fits_a_tight_fleet():
    demands = [0, 6, 6, 6, 4, 4, 4]
    points = [(0, 0), (10, 0), (11, 0), (12, 0), (-10, 0), (-11, 0), (-12, 0)]
    search = search_of(Problem(coordinates=points, demands=demands, capacity=10, vehicles=3))
    natural = search.solution([[1], [2], [3], [4, 5], [6]])
    assert natural.violation == 2
    repaired = improve(search, "repair", natural)
    assert (repaired.feasible, repaired.route_count) == (True, 3)
    assert improve(search, "repair", repaired) is repaired


def test_repair_shakes_a_solution_that_no_single_move_repairs():
    # The only packing is 64 + 20 + 16, 41 + 48 + 11 and 31 + 32 + 37.
    demands = [0, 64, 41, 48, 20, 11, 31, 32, 16, 37]
    points = [(10 * k, 7 * k % 5) for k in range(10)]
    search = search_of(Problem(coordinates=points, demands=demands, capacity=100, vehicles=3))
    start = search.solution([[1, 2, 3], [4, 5, 6], [7, 8, 9]])
    assert not improve(search, "repair", start, rounds=2, fallback=False).feasible
    assert improve(search, "repair", start, rounds=100, fallback=False).feasible


def test_repair_gives_back_its_least_broken_solution_if_none_is_feasible():
    points = [(0, 0), (10, 0), (11, 0), (12, 0)]
    search = search_of(Problem(coordinates=points, demands=[0, 6, 6, 6], capacity=10, vehicles=2))
    start = search.solution([[1, 2, 3]])
    repaired = improve(search, "repair", start, rounds=10)
    assert sorted(map(len, repaired.routes)) == [1, 2]
    assert 0 < repaired.violation < start.violation


@pytest.mark.parametrize("rule", ["capacity", "windows", "length"])
def test_annealing_judges_feasible_neighbours_only(rule):
    def take_any(data, current, temperature, random):
        data.calls += 1
        return np.inf

    search, accept = search_of(random_problem(1, 12, (rule,))), bind(take_any, calls=0)
    start = search.solution([[stop] for stop in range(1, 13)])
    improve(search, "annealing", start, accept, moves=100, cooling=0.01, tabu=0)
    assert accept.calls == 100
    [walk] = search._course.states.values()
    assert not walk.move.routes.violation.any()


def test_annealing_finds_better_solutions_and_each_deposits():
    search = search_of(random_problem(1, 10, ("capacity",)))
    start = search.solution([[stop] for stop in range(1, 11)])
    accept = Registry.of().components["metropolis"]().accept()
    quick = {"cooling": 0.6, "moves": 100}
    assert improve(search, "annealing", start, accept, **quick).cost < 0.8 * start.cost
    assert search.trails.values.max() == 1
    best = improve(search, "annealing", start, accept, deposit=12, **quick)
    assert best.feasible
    assert search.trails.values[best.tour[:-1], best.tour[1:]].min() >= 1 + 12 / best.cost - 1e-9


def test_annealings_tabu_list_skips_a_neighbour_just_seen():
    def asked(tabu):
        def count(data, current, temperature, random):
            data.calls += 1
            return -1.0

        search, rule = search_of(random_problem(1, 2, ("asymmetric",))), bind(count, calls=0)
        improve(search, "annealing", search.solution([[1, 2]]), rule, tabu=tabu, cooling=0.01)
        return rule.calls

    assert asked(tabu=3) == 1  # the route has one neighbour: its reverse
    assert asked(tabu=0) > 50


def test_recombine_takes_the_best_routes_of_several_ants():
    corners = [(100, 0), (0, 100), (-100, 0), (0, -100), (300, 300), (-300, -300)]
    points = [(x + dx, y + dy) for x, y in corners for dx, dy in [(0, 0), (1, 0), (0, 9), (1, 9)]]
    search = search_of(Problem(coordinates=[(0, 0), *points], demands=[0] + [1] * 24, capacity=2))

    def pairs(wrong):
        ways = {0: [[1, 2], [3, 4]], 1: [[1, 3], [2, 4]], 2: [[1, 4], [2, 3]]}
        routes = [np.add(route, 4 * k) for k in range(6) for route in ways[wrong[k]]]
        return search.solution(routes)

    search.ants = [pairs([0, 0, 0, 1, 1, 1]), pairs([1, 1, 2, 0, 0, 0]), pairs([2] * 6)]
    search.iteration = 1000
    search._budget._seconds = np.inf
    combined = improve(search, "recombine", min(search.ants), within=1)
    assert combined.cost == pytest.approx(pairs([0] * 6).cost)


@pytest.mark.parametrize("centre", ["mean", "median"])
def test_clusters_are_runs_of_routes_around_the_depot(centre):
    angles = np.radians([10, 190, 50, 230, 90, 270])
    search = search_of(Problem(coordinates=[(0, 0), *np.c_[np.cos(angles), np.sin(angles)]]))
    solution = search.solution([[stop] for stop in range(1, 7)])
    clusters = Registry.of().components["route_clusters"]
    fixed = clusters(count=2, centre=centre, cuts="fixed").decompose(search, solution)
    assert [part.routes for part in fixed] == [[1, 3, 5], [0, 2, 4]]
    turned = {clusters(count=2).decompose(search, solution)[0].routes[0] for _ in range(40)}
    assert turned == set(range(6))
    uneven = [clusters(count=2, cuts="random").decompose(search, solution) for _ in range(40)]
    assert {len(first.routes) for first, _ in uneven} == {1, 2, 3, 4, 5}
    circle = "".join(map(str, [1, 3, 5, 0, 2, 4] * 2))
    for first, second in uneven:
        assert len(both := [*first.routes, *second.routes]) == 6
        assert "".join(map(str, both)) in circle
