"""Exchanges the tails of two ruined routes: 2-opt*. No insertion could make this move.

Each route is cut after a stop, or at its start if that is 0. `crossed` joins head to head and tail
to tail.
"""

import math
from typing import Any

from antloom import Bound, Routes, Search, bind, compiled
from antloom.plugins.construct.rebuild.trials.trial import Trial

_MOST_CHARGE = 10  # in short arcs: for the lateness that an exchange may cause, under prices


def tail_exchange(search: Search) -> Bound:
    """A function of (trial, a, a_cut, b, b_cut, crossed) that says whether it has exchanged."""
    # In a fleet, a route that is too heavy may still change its vehicle.
    return bind(_exchange if search.constraints.general else _exchange_if_sound)


@compiled
def _exchange(
    data: Any, trial: Trial, a: int, a_cut: int, b: int, b_cut: int, crossed: bool
) -> bool:
    routes = trial.routes
    a_tail, b_tail = _tail(routes, a, a_cut), _tail(routes, b, b_cut)
    stop, before = (b_cut if crossed else b_tail), a_cut
    while stop != 0:
        following = routes.previous[stop] if crossed else routes.next[stop]
        trial.transfer(stop, a, before, a_tail)
        before, stop = stop, following
    stop = a_tail
    while stop != 0:
        following = routes.next[stop]
        if crossed:
            trial.transfer(stop, b, 0, routes.first[b])
        else:
            trial.transfer(stop, b, routes.last[b], 0)
        stop = following
    return True


@compiled
def _exchange_if_sound(
    data: Any, trial: Trial, a: int, a_cut: int, b: int, b_cut: int, crossed: bool
) -> bool:
    """Insertions cannot mend a rule that the exchange breaks, so the whole move would be lost."""
    routes = trial.routes
    a_tail, b_tail = _tail(routes, a, a_cut), _tail(routes, b, b_cut)
    if not crossed and (a_cut == b_cut or a_tail == b_tail):
        return False  # the routes would be the same
    if trial.is_relaxed():
        charge = trial.penalty * _order_violation(routes, a_cut, a_tail, b_cut, b_tail)
        if not crossed and charge > _MOST_CHARGE * routes.network.scale:
            return False
    elif not trial.is_soft:
        allowed = routes.violation[a] + routes.violation[b]
        if not crossed and _order_violation(routes, a_cut, a_tail, b_cut, b_tail) > allowed:
            return False
        b_head, b_rest = _load(routes, routes.first[b], b_tail), _load(routes, b_tail, 0)
        a_head, a_rest = _load(routes, routes.first[a], a_tail), _load(routes, a_tail, 0)
        one = routes.join_loads(a_head, b_head if crossed else b_rest)
        other = routes.join_loads(a_rest, b_rest if crossed else b_head)
        if routes.load_violation_of(one) + routes.load_violation_of(other) > allowed:
            return False
    return _exchange(data, trial, a, a_cut, b, b_cut, crossed)


@compiled(inline=True)
def _order_violation(routes: Routes, a_cut: int, a_tail: int, b_cut: int, b_tail: int) -> float:
    network = routes.network
    if max(network.cost(a_cut, b_tail), network.cost(b_cut, a_tail)) >= network.blocked:
        return math.inf
    if not routes.paths.present:
        return 0.0
    return routes.spliced_violation(a_cut, b_tail) + routes.spliced_violation(b_cut, a_tail)


@compiled
def _load(routes: Routes, stop: int, end: int) -> Any:
    load = routes.loads.stop(0)
    while routes.loads.present and stop != end:
        load, stop = routes.join_loads(load, routes.loads.stop(stop)), routes.next[stop]
    return load


@compiled(inline=True)
def _tail(routes: Routes, route: int, cut: int) -> Any:
    return routes.next[cut] if cut else routes.first[route]
