"""Small seeded problems with any mix of constraints, and their optima by brute force."""

import math
from functools import cache
from itertools import combinations, permutations

import numpy as np

import antloom
from antloom.extension.assembly import Assembly
from antloom.search.budget import Budget
from antloom.search.pipeline import Pipeline

RULES = ("capacity", "pickups", "windows", "length", "duration", "blocked")
SHAPES = ("asymmetric", "durations", "open", "vehicle_cost")
EVERYTHING = (*RULES, *SHAPES)
MIXES = [mix for size in range(len(RULES) + 1) for mix in combinations(RULES, size)]


def random_problem(seed, customers, features, **changes):
    """The limits bind, yet each customer can be served alone."""
    rng, size = np.random.default_rng(seed), customers + 1
    points = rng.uniform(0, 100, (size, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    if "asymmetric" in features:  # and far from the triangle inequality
        distances = rng.uniform(1, 100, (size, size))
    durations = distances * rng.uniform(0.5, 1.5, (size, size)) if "durations" in features else None
    times = distances if durations is None else durations
    fields = {"distances": distances, "durations": durations, "open_routes": "open" in features}
    fields["service_times"] = rng.uniform(0, 5, size)
    if {"capacity", "pickups"} & set(features):
        fields |= {"demands": [0, *rng.uniform(1, 10, customers)], "capacity": 20}
    if "pickups" in features:
        fields["pickups"] = [0, *rng.uniform(1, 10, customers)]
    if "windows" in features:
        ready = rng.uniform(0, 200, size)
        windows = np.c_[ready, np.maximum(ready, times[0] + 3) + rng.uniform(30, 200, size)]
        windows[0] = 3, 500
        fields["time_windows"] = windows
    if "length" in features:
        fields["max_length"] = (distances[0] + distances[:, 0]).max() + 30
    if "duration" in features:
        fields["max_duration"] = (times[0] + times[:, 0]).max() + 40
    if "blocked" in features:
        distances[1:, 1:][rng.random((customers, customers)) < 0.15] = np.inf
        distances[1, 2] = np.inf
    if "vehicle_cost" in features:
        fields["vehicle_cost"] = 25
    return antloom.Problem(**{**fields, **changes})


def scattered(customers, capacity=40, **fields):
    """Customers in a square, with demands from 1 to 7."""
    rng = np.random.default_rng(1)
    places, demands = rng.uniform(0, 100, (customers + 1, 2)), rng.integers(1, 8, customers)
    return antloom.Problem(coordinates=places, demands=[0, *demands], capacity=capacity, **fields)


def with_windows(customers, width, **fields):
    opens = np.random.default_rng(2).uniform(100, 1100 - width, customers)
    windows = [(0, 1300), *zip(opens, opens + width, strict=True)]
    return scattered(customers, time_windows=windows, **fields)


def long_day(customers):
    """One vehicle. The windows lie around the times of a sweep, so it can keep them all."""
    places = np.random.default_rng(1).uniform(-50, 50, (customers, 2))
    places = np.r_[[(0, 0)], places[np.argsort(np.arctan2(*places.T))]]
    times = np.r_[0, np.linalg.norm(np.diff(places, axis=0), axis=1).cumsum()]
    windows = np.c_[(times - 300).clip(0), times + 300]
    windows[0, 1] = 1e5
    return antloom.Problem(coordinates=places, time_windows=windows, vehicles=1)


def random_routes(rng, problem, count):
    order = rng.permutation(problem.customers)
    cuts = np.sort(rng.choice(np.arange(1, len(order)), count - 1, replace=False))
    return [route.tolist() for route in np.split(order, cuts)]


def search_of(problem, recipe="acs", seed=1, **overrides):
    """A search that has not started, to call components on."""
    recipe = antloom.Recipe.load(recipe, overrides=overrides)
    assembly = Assembly(antloom.Registry.of(), verify=False, debug=False)
    budget = Budget(recipe.algorithm.stop, problem.size - 1)
    return Pipeline(recipe.algorithm, problem, assembly, budget, np.random.default_rng(seed)).search


def route_is_feasible(problem, stops):
    alone = problem.subset(stops, vehicles=None)
    return antloom.check(alone, [range(1, alone.size)]).feasible


def optimum(problem):
    """(routes, cost) of the best solution, from every order of every set of customers."""

    @cache
    def best_route(stops):
        orders = sorted((route_cost(problem, order), order) for order in permutations(stops))
        feasible = (cost for cost, order in orders if route_is_feasible(problem, order))
        return next(feasible, math.inf)

    @cache
    def cheapest(stops, routes):
        if not stops or not routes:
            return math.inf if stops or routes else 0
        first, *others = stops
        return min(
            best_route((first, *company))
            + cheapest(tuple(stop for stop in others if stop not in company), routes - 1)
            for size in range(len(stops))
            for company in combinations(others, size)
        )

    counts = range(1, (problem.vehicles or problem.size) + 1)
    options = [(count, cheapest(tuple(problem.customers), count)) for count in counts]
    options = [option for option in options if option[1] < math.inf]
    return min(options, key=None if problem.objective == "vehicles" else lambda pair: pair[1])


def route_cost(problem, stops):
    path = [problem.depot, *stops, problem.depot]
    return problem.distance(path[:-1], path[1:]).sum() + problem.vehicle_cost
