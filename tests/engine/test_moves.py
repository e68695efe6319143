"""A move's price and verdict equal those of plain code that walks the routes again."""

from itertools import product

import numpy as np
import pytest

import antloom
from antloom import Batch, Move, Routes
from antloom.engine.routes import tour_of
from antloom.jit.function import uncompiled
from antloom.plugins.improve import moves
from antloom.plugins.improve.exchange import Exchange
from problems import (
    EVERYTHING,
    MIXES,
    SHAPES,
    random_problem,
    random_routes,
    route_is_feasible,
    search_of,
)


def stored(search, routes):
    batch = Batch(search)
    batch.store(routes)
    return batch.take()[0]


def random_gap(rng, routes, route):
    stops = [0, int(routes.first[route])]
    while stops[-1]:
        stops.append(int(routes.next[stops[-1]]))
    k = rng.integers(len(stops) - 1)
    return stops[k], stops[k + 1]


def plan_random_move(rng, move):
    """Returns False if the draw is no move."""
    routes = move.routes
    u, v = rng.choice(np.arange(1, routes.network.size), 2, replace=False).tolist()
    a, b = int(routes.route_of[u]), int(routes.route_of[v])
    kind = rng.choice(["relocate", "alone", "swap", "cut", "exchange"])
    if kind == "exchange":
        count, exchange = int(rng.integers(2, 6)), Exchange(move, 6)
        for k in range(count):
            route = int(routes.route_of[rng.integers(1, routes.network.size)])
            before, after = random_gap(rng, routes, route)
            if exchange.is_cut(k, route, before):
                return False
            exchange.cut(k, route, before, after, int(rng.integers(2)))
        return exchange.plan(count)
    if kind in ("relocate", "alone"):
        b = routes.empty_route() if kind == "alone" else b
        before, after = random_gap(rng, routes, b)
        if u in (before, after):
            return False
        moves.plan_relocation(move, u, b, before, after)
    elif kind == "swap":
        moves.plan_swap(move, u, v)
    elif a == b:
        moves.plan_reversal(move, *sorted((u, v), key=lambda stop: move.position[stop]))
    else:
        cuts = random_gap(rng, routes, a), random_gap(rng, routes, b)
        moves.plan_tail_exchange(move, a, cuts[0], b, cuts[1], bool(rng.integers(2)))
    return True


def walk_by_moves(problem, seed, steps):
    """Returns the verdicts met, so that callers can see that both kinds were."""
    rng, search, verdicts = np.random.default_rng(seed), search_of(problem), set()
    move = Move(search)
    move.penalty = 7.0
    before = search.solution(random_routes(rng, problem, 4))
    move.load(before.tour)
    for _ in range(steps):
        if not plan_random_move(rng, move):
            continue
        if rng.integers(2):
            move.orient()
        change, gain = move.cost_change(), move.gain(-np.inf)
        move.apply()
        edited = stored(search, move.routes)
        after = search.solution(edited.routes)  # summarised from nothing
        assert (edited.cost, edited.violation) == pytest.approx((after.cost, after.violation))
        assert change == pytest.approx(after.cost - before.cost, abs=1e-6)
        assert gain == pytest.approx(7 * (before.violation - after.violation) - change, abs=1e-6)
        assert move.routes.cost == pytest.approx(after.cost)
        for route in after.routes:
            holds = move.routes.violation[move.routes.route_of[route[0]]] == 0
            assert holds == route_is_feasible(problem, route)
            verdicts.add(holds)
        if np.isfinite(cost := antloom.check(problem, after.routes).cost):
            assert after.cost == pytest.approx(cost)
        before = after
    return verdicts


@pytest.mark.parametrize(("seed", "mix"), list(enumerate(MIXES)), ids=str)
def test_moves_on_every_mix_of_constraints(seed, mix):
    shapes = [shape for k, shape in enumerate(SHAPES) if (seed * 7 + 1) >> k & 1]
    with uncompiled():
        assert walk_by_moves(random_problem(seed, 9, (*mix, *shapes)), seed, 25)


@pytest.mark.parametrize("seed", range(3))
def test_compiled_moves_with_all_constraints_at_once(seed):
    assert walk_by_moves(random_problem(seed, 10, EVERYTHING), seed, 150) == {True, False}


@pytest.mark.parametrize(
    "rule", ["capacity", "pickups", "windows", "length", "duration", "blocked"]
)
def test_verdicts_before_an_insertion_equal_the_check_after_it(rule):
    problem = random_problem(5, 9, (rule, "asymmetric", "durations"))
    rng, verdicts = np.random.default_rng(0), set()
    with uncompiled():
        routes = Routes(search_of(problem))
        for _ in range(40):
            new, *route = rng.permutation(problem.customers)[: rng.integers(2, 7)].tolist()
            routes.load(tour_of([route]))
            assert routes.fits(routes.end(0), new) == route_is_feasible(problem, [*route, new])
            k = int(rng.integers(len(route) + 1))
            gap = [0, *route, 0][k : k + 2]
            foreseen = routes.load_violation_with(new, 0) + routes.path_violation_with(new, 0, *gap)
            routes.insert(new, 0, *gap)
            assert routes.violation[0] == pytest.approx(foreseen)
            assert (foreseen == 0) == route_is_feasible(problem, [*route[:k], new, *route[k:]])
            verdicts.add(foreseen == 0)
    assert verdicts == {True, False}


def test_unlink_and_link_undo_each_other():
    with uncompiled():
        search = search_of(random_problem(1, 6, EVERYTHING))
        original, routes = search.solution([[1, 2, 3], [4], [5, 6]]), Routes(search)
        routes.load(original.tour)
        routes.unlink(4)
        routes.unlink(1)
        assert routes.used == 2
        routes.link(1, 0, 0, 2)
        routes.link(4, 1, 0, 0)
        assert routes.cost == pytest.approx(original.cost)
        assert stored(search, routes).routes == original.routes


def test_three_cuts_of_a_tour_give_all_four_pure_reconnections():
    """With the three that are 2-opt moves, these are the seven of 3-opt."""
    found = set()
    with uncompiled():
        search = search_of(random_problem(1, 8, ()))
        move = Move(search)
        cuts = [(2, 3), (4, 5), (6, 7)]
        for order, sides in product([(0, 1, 2), (0, 2, 1)], product((0, 1), repeat=3)):
            move.load(tour_of([range(1, 9)]))
            exchange = Exchange(move, 3)
            for k, (cut, side) in enumerate(zip(order, sides, strict=True)):
                exchange.cut(k, 0, *cuts[cut], side)
            if exchange.plan(3):
                move.apply()
                found.add("".join(map(str, stored(search, move.routes).routes[0])))
    assert found == {"12436578", "12563478", "12564378", "12653478"}
