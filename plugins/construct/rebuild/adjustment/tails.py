"""Exchanges the tails of two ruined routes (2-opt*), which an insertion cannot do.

Each route is cut after a stop, or at its start if that stop is 0. If `crossed` is true, the
exchange joins head to head and tail to tail.
"""

import math
from typing import Any

from pydantic import Field

from antloom import Bound, Component, Random, Routes, Search, bind, compiled
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.trials.trial import Trial

# An exchange takes time for every stop that it moves, so it is tried less often on routes with more
# stops than this.
_USUAL_UP_TO = 100


@compiled(inline=True)
def _now_and_then(data: Any, trial: Trial, random: Random) -> bool:
    if trial.is_relaxed() and not data.has_windows:
        return False
    # If this move has ruined only one route, the exchange is postponed to the next move.
    rarer = max(1.0, trial.route_size / _USUAL_UP_TO)
    data.is_due = data.is_due or random.uniform() * rarer < data.probability
    if not data.is_due or trial.touched_count < 2:
        return False
    data.is_due = False
    return _with_any_other(data, trial, random)


@compiled
def _with_any_other(data: Any, trial: Trial, random: Random) -> bool:
    a = trial.touched[0]
    a_cut, crossed = trial.cut_in(a), data.either_way and random.below(2) == 0
    for b in trial.touched[1 : trial.touched_count if a_cut >= 0 else 1]:
        b_cut = trial.cut_in(b)
        for _ in range(0 if b_cut < 0 else 2 if data.either_way else 1):
            if _is_sound(data, trial, a, a_cut, b, b_cut, crossed):
                _exchange(trial, a, a_cut, b, b_cut, crossed)
                trial.settle(random)
                return True
            crossed = data.either_way and not crossed
    return False


@compiled
def _exchange(trial: Trial, a: int, a_cut: int, b: int, b_cut: int, crossed: bool) -> None:
    routes = trial.routes
    a_tail, b_tail = routes.after(a, a_cut), routes.after(b, b_cut)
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


@compiled
def _is_sound(
    data: Any, trial: Trial, a: int, a_cut: int, b: int, b_cut: int, crossed: bool
) -> bool:
    """Whether the exchange is worth making, given the violations that it would cause.

    Insertions cannot repair a rule that the exchange breaks, so the whole move would be wasted.
    """
    routes = trial.routes
    a_tail, b_tail = routes.after(a, a_cut), routes.after(b, b_cut)
    if not crossed and (a_cut == b_cut or a_tail == b_tail):
        return False  # the routes would be the same
    if trial.is_relaxed():
        charge = trial.penalty * _order_violation(routes, a, a_cut, b, b_cut)
        if not crossed and charge > data.most_charge:
            return False
    elif not trial.is_soft:
        allowed = routes.violation[a] + routes.violation[b]
        if not crossed and _order_violation(routes, a, a_cut, b, b_cut) > allowed:
            return False
        b_head, b_rest = _load(routes, routes.first[b], b_tail), _load(routes, b_tail, 0)
        a_head, a_rest = _load(routes, routes.first[a], a_tail), _load(routes, a_tail, 0)
        one = routes.join_loads(a_head, b_head if crossed else b_rest)
        other = routes.join_loads(a_rest, b_rest if crossed else b_head)
        if routes.has_types and routes.has_room_for(one) and routes.has_room_for(other):
            return True  # a route that is too heavy may still change its vehicle
        return bool(
            routes.load_violation_in(a, one) + routes.load_violation_in(b, other) <= allowed
        )
    return True


@compiled(inline=True)
def _order_violation(routes: Routes, a: int, a_cut: int, b: int, b_cut: int) -> float:
    network, a_tail, b_tail = routes.network, routes.after(a, a_cut), routes.after(b, b_cut)
    if max(network.cost(a_cut, b_tail), network.cost(b_cut, a_tail)) >= network.blocked:
        return math.inf
    if not routes.paths.present:
        return 0.0
    if (
        routes.has_types
        and routes.types.kin[routes.vehicle[a]] != routes.types.kin[routes.vehicle[b]]
    ):
        return 0.0  # path summaries of unrelated vehicle types cannot be joined
    return routes.spliced_violation(a_cut, b_tail) + routes.spliced_violation(b_cut, a_tail)


@compiled
def _load(routes: Routes, stop: int, end: int) -> Any:
    load = routes.loads.stop(0)
    while routes.loads.present and stop != end:
        load, stop = routes.load_with(load, stop), routes.next[stop]
    return load


class ExchangeTails(Component):
    """Exchange the tails of two ruined routes at the points where the removal cut them (2-opt*).

    The exchange is skipped if it would break a rule. On a problem without time windows, it is also
    skipped while capacities are relaxed.
    """

    probability: float = Field(
        0.1, ge=0, le=1, description="The probability that a move tries the exchange."
    )
    directed: float = Field(
        5,
        ge=1,
        le=10,
        description="A factor on `probability` for a large problem whose routes cannot be "
        "reversed. It does not apply with groups, reloads, waypoints, prizes or a mixed fleet.",
    )
    lateness: float = Field(
        10,
        ge=0,
        le=100,
        description="While capacities are relaxed, the largest penalty that an exchange may cause "
        "by breaking time windows or other rules on the order of stops, in short arcs.",
    )

    def skip_reason(self, profile: Profile) -> str | None:
        return "it would part the stops of shipments" if profile.search.problem.shipments else None

    def adjust_ruin(self, search: Search) -> Bound:
        probability, has_windows = self.probability, search.problem.time_windows is not None
        if not (search.reversible or (profile := Profile(search)).is_rich):
            probability *= 1 + (self.directed - 1) * profile.large
        return bind(
            _now_and_then,
            probability=probability,
            either_way=search.reversible,
            has_windows=has_windows,
            most_charge=self.lateness * search.network.scale * search.network.price,
            is_due=False,
        )
