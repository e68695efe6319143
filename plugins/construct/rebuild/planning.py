"""How `rebuild` spends its budget: the lengths of iterations and cycles, and the breeding."""

import math

import numpy as np

from antloom import Search, Solution
from antloom.plugins.construct.rebuild.settings import Settings, how_large, is_few_and_long
from antloom.plugins.features import visit_count

# Against the clock, an iteration grows up to so many moves. That spares time in Python, and threads
# wait less for each other. It stays below this share of the budget, or of a cycle.
_MOST_MOVES, _LONGEST_ITERATION = 12_000, 0.011
_FEWEST_ROUTES_TO_BREED = 4
# Which of a few long routes serves which district is settled early, and by luck. Without windows
# they anneal quickly, so they breed from more and shorter cycles.
_LONG_ROUTE, _SHORT_CYCLE = 30, 0.25
# Above this many stops, a cycle grows with the routes' length, up to so many times.
_SHORT_ROUTE, _MOST_STRETCH = 7, 4
# How many times as far a customer's 90th neighbour is as its 10th. An even spread gives about 3.2.
_EVEN, _CLUSTERED = 3.6, 5.3
_LOOSE = 0.4  # the least share of neighbours whose windows allow either order


def can_breed(search: Search, solution: Solution) -> bool:
    return solution.feasible and may_breed(search, solution)


def may_breed(search: Search, solution: Solution) -> bool:
    """Once such a solution is feasible."""
    return solution.route_count >= _FEWEST_ROUTES_TO_BREED and not search.constraints.general


def how_clustered(search: Search) -> float:
    """From 0 to 1. Which clusters share a route is luck too, and crossover keeps each lucky one."""
    if not 0 < how_large(search) < 1 or search.constraints.general:
        return 0.0  # a small problem has many cycles anyway, and a large one has time for one
    stops = np.arange(1, search.network.size)[:, None]
    others = search.network.neighbours[stops, [9, 89]]
    distance = search.problem.distance
    near, far = np.median(np.minimum(distance(stops, others), distance(others, stops)), axis=0)
    is_measured = 0 < near <= far < math.inf
    return float(np.interp(far / near, [_EVEN, _CLUSTERED], [0, 1])) if is_measured else 0.0


def has_loose_windows(search: Search) -> bool:
    """Whether many customers could be served either before their nearest neighbours or after."""
    network, duration = search.network, search.problem.duration
    stops = np.arange(1, network.size)[:, None]
    near, done = network.neighbours[1 : network.size, :5], network.ready + network.service
    is_before = done[stops] + duration(stops, near) <= network.due[near]
    is_after = done[near] + duration(near, stops) <= network.due[stops]
    return bool((is_before & is_after).mean() >= _LOOSE)


def has_short_cycles(search: Search, settings: Settings, first: Solution) -> bool:
    is_free = not search.constraints.unpriced_paths.present
    is_bred = settings.breed > 0 and can_breed(search, first)
    is_long = is_few_and_long(search.network.customers, first.route_count, _LONG_ROUTE)
    return is_free and is_bred and is_long


def cycle_length(search: Search, settings: Settings, first: Solution) -> float:
    length = search.size(settings.cycle) * visit_count(search.problem) / search.network.customers
    if has_short_cycles(search, settings, first):
        return length * _SHORT_CYCLE
    return length * shortening(search, settings)


def shortening(search: Search, settings: Settings) -> float:
    """The factor on a cycle's length for clusters."""
    return float(_SHORT_CYCLE ** (how_clustered(search) if settings.breed else 0))


def cycle_stretch(search: Search, routes: int) -> float:
    """How much longer a cycle should be. Many long routes cross badly, and gain more from time."""
    customers = search.network.customers
    if is_few_and_long(customers, routes, _LONG_ROUTE):
        return 1.0
    stretch = min(max(customers / routes / _SHORT_ROUTE, 1), _MOST_STRETCH)
    return float(stretch ** (min(1, 2.5 * how_large(search)) * (1 - how_clustered(search))))


def iteration_length(search: Search, settings: Settings, cycle: float) -> int:
    """The moves on each thread, in a cycle that has so many."""
    moves = search.size(settings.count)
    if not 1 < search.seconds_left < math.inf:
        return moves
    if search.threads > 1:
        return max(moves, min(3 * moves, _MOST_MOVES))
    # On a small problem, other steps want the solutions of many iterations.
    longest = min(4 * moves, _MOST_MOVES, _LONGEST_ITERATION * cycle) if how_large(search) else 0
    return max(moves, int(longest))
