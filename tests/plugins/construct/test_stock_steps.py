"""The steps of genetic, ils, tabu and focused-aco, against their definitions."""

import itertools

import numpy as np
import pytest

import antloom
from antloom import PluginError, solve
from antloom.jit.function import uncompiled
from antloom.plugins.construct.genetic import DiversePopulation, giant_tour, split
from antloom.plugins.construct.genetic.ordered import Ordered
from antloom.plugins.penalty import shared_penalty
from problems import optimum, random_problem, random_routes, scattered, search_of


@pytest.fixture(autouse=True)
def _plain_python():
    with uncompiled():
        yield


def arcs(routes):
    return {frozenset(arc) for route in routes for arc in itertools.pairwise([0, *route, 0])}


@pytest.mark.parametrize(
    "features", [("capacity",), ("windows", "asymmetric"), ("pickups", "open")]
)
@pytest.mark.parametrize("seed", range(3))
def test_split_finds_the_best_cuts(features, seed):
    problem = random_problem(seed, 7, (*features, "vehicle_cost"))
    search, order = search_of(problem), 1 + np.random.default_rng(seed).permutation(7)
    shared_penalty(search).price = 1e9
    cuts = (cut for count in range(7) for cut in itertools.combinations(range(1, 7), count))
    plans = (antloom.check(problem, np.split(order, cut)) for cut in cuts)
    found = split(search, order)
    assert [stop for route in found.routes for stop in route] == order.tolist()
    assert found.cost == pytest.approx(min(plan.cost for plan in plans if plan.feasible))


@pytest.mark.parametrize("order", [[1, 1, 2], [0, 1, 2], [1, 2, 9], [1.5, 2, 3], [[1, 2, 3]]])
def test_split_refuses_what_is_no_order(order):
    with pytest.raises(PluginError, match="each at most once"):
        split(search_of(scattered(3)), order)


@pytest.mark.parametrize("seed", range(5))
def test_ordered_crossover_keeps_a_stretch_and_the_donors_order(seed):
    problem, rng = scattered(12, capacity=1000, vehicles=1), np.random.default_rng(seed)
    search = search_of(problem)
    parent, donor = (search.solution(random_routes(rng, problem, 1)) for _ in range(2))
    [child] = map(list, Ordered().cross_parents(search, parent, donor, rng))
    own, other = (giant_tour(search, one).tolist() for one in (parent, donor))
    own = np.roll(own, -own.index(child[0])).tolist()
    kept = next((k for k in range(12) if own[k] != child[k]), 12)
    rest = [stop for stop in other if stop in child[kept:]]
    assert sorted(child) == problem.customers
    assert any(child[kept:] == rest[k:] + rest[:k] for k in range(len(rest) + 1))


def test_a_crossover_that_returns_an_order_is_told_to_split_it():
    class Flat(antloom.Component):
        def cross_parents(self, search, parent):
            return giant_tour(search, parent)

    changes = {"cross.crossover": "flat", "cross.least": 1}
    with pytest.raises(PluginError, match=r"'flat'.*must return a list of routes.*split"):
        solve(scattered(5), "genetic", overrides=changes, plugins=[Flat], max_iterations=3)


def test_the_population_counts_broken_pairs_and_drops_clones_first():
    search = search_of(scattered(4))
    population = DiversePopulation.of(search)
    for routes in ([[1, 2, 3, 4]], [[4, 3, 2, 1]], [[1, 2], [3, 4]], [[1], [2], [3], [4]]):
        population.add(search.solution(routes))
    assert population.distances[0, 1:].tolist() == [0, 2 / 8, 6 / 8]
    population.keep_fittest(3)
    assert sorted(one.route_count for one in population.members) == [1, 2, 4]


def test_biased_fitness_adds_the_ranks_by_cost_and_by_diversity():
    problem, rng = scattered(10, capacity=1000), np.random.default_rng(1)
    search = search_of(problem)
    population = DiversePopulation.of(search)
    population.elite, population.nearest = 2, 1
    for count in (1, 2, 3, 5, 8):
        population.add(search.solution(random_routes(rng, problem, count)))
    by_cost = np.argsort(np.argsort([one.cost for one in population.members]))
    by_spread = np.argsort(np.argsort(-population.distances.min(axis=1), kind="stable"))
    assert population.fitness() == pytest.approx((by_cost + (1 - 2 / 5) * by_spread) / 4)


@pytest.mark.parametrize("seed", range(4))
def test_swap_star_ends_where_no_exchange_to_any_positions_gains(seed):
    places = np.random.default_rng(seed).uniform(0, 100, (9, 2))
    problem = antloom.Problem(coordinates=places, demands=[0] + 8 * [1], capacity=4)
    step = {"use": "penalised_search", "moves": ["swap_star"]}
    found = antloom.improve(problem, [[1, 2, 3, 4], [5, 6, 7, 8]], step, verify=True)
    left, right = map(list, found.routes)
    for i, j, k, m in itertools.product(range(4), repeat=4):
        a, b = left[:i] + left[i + 1 :], right[:j] + right[j + 1 :]
        routes = [[*a[:k], right[j], *a[k:]], [*b[:m], left[i], *b[m:]]]
        assert antloom.check(problem, routes).cost >= found.cost - 1e-9


def test_tabu_search_leaves_a_local_optimum():
    problem = scattered(30)
    descended = antloom.improve(
        problem, [[stop] for stop in problem.customers], "local_search", seed=1
    )
    step = {"use": "tabu_search", "moves": 100, "neighbours": 6, "tenure": 5}
    assert (
        antloom.improve(problem, descended.routes, step, seed=1, verify=True).cost < descended.cost
    )


def built_by(step, problem, iterations=10, **overrides):
    """The start, and the solutions that a step makes of it."""
    seen = []

    class Keep(antloom.Component):
        def perturb(self, search):
            seen.extend(search.ants)

    steps = {"make": step, "keep": "keep"}
    recipe = {"start": "savings_or_insertion", "repair": False, "steps": steps, **overrides}
    solve(problem, recipe, plugins=[Keep], max_iterations=iterations, seed=1, verify=True)
    return solve(problem, {"steps": {"only": "savings_or_insertion"}}, max_iterations=1), seen


def test_a_focused_ant_changes_few_arcs():
    problem = scattered(60, capacity=1000)
    start, ants = built_by({"use": "focused_ants", "new_arcs": 2}, problem, trails={"sparse": True})
    changed = [len(arcs(ant.routes) - arcs(start.routes)) for ant in ants]
    assert min(changed) >= 1
    assert np.median(changed) <= 6  # to move a customer makes three arcs


def test_a_kick_takes_any_removal():
    problem = scattered(30)
    start, kicked = built_by({"use": "kick", "remove": "route", "insert": "regret"}, problem)
    assert all(one.feasible for one in kicked)
    assert any(arcs(one.routes) != arcs(start.routes) for one in kicked)


@pytest.mark.parametrize("recipe", ["genetic", "ils", "tabu", "focused-aco"])
@pytest.mark.parametrize("features", [("capacity",), ("capacity", "windows", "asymmetric")])
def test_the_recipes_solve_a_tiny_problem(recipe, features):
    problem = random_problem(3, 6, features)
    iterations = 1 if recipe == "tabu" else 60
    result = solve(problem, recipe, max_iterations=iterations, seed=1, verify=True)
    assert result.cost == pytest.approx(optimum(problem)[1])


def test_repair_falls_back_on_ruin_and_recreate():
    """The loads fill the vehicles exactly, and single moves do not find that packing."""
    places, demands = np.random.default_rng(1).uniform(0, 100, (13, 2)), [0, *4 * [13, 8, 2]]
    problem = antloom.Problem(coordinates=places, demands=demands, capacity=23, vehicles=4)
    routes = [[1, 4], [7, 10], [2, 5, 8], [11, 3, 6, 9, 12]]
    weak = {"use": "repair", "neighbours": 1, "rounds": 1}
    assert not antloom.improve(problem, routes, weak | {"fallback": False}, seed=1).feasible
    assert antloom.improve(problem, routes, weak, seed=1).feasible
