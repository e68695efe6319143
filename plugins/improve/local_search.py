"""Relocate, swap, 2-opt and 2-opt*, on neighbour lists.

Each move is first priced from its few arcs. Only one that might gain is planned and checked.
"""

from collections.abc import Collection
from typing import Any, Literal

import numpy as np
from pydantic import Field

from antloom import Array, Component, Move, RecipeError, Search, Solution, compiled
from antloom.plugins.features import FLEETS
from antloom.plugins.improve.descent import Descent
from antloom.plugins.improve.moves import (
    plan_relocation,
    plan_reversal,
    plan_swap,
    plan_tail_exchange,
)

MoveName = Literal["relocate", "swap", "two_opt", "two_opt_star"]
ALL_MOVES: tuple[MoveName, ...] = ("relocate", "swap", "two_opt", "two_opt_star")
_MOST_UNLISTED = 5000  # customers, whose full lists take 100 MB


def _everyone_by_distance(search: Search) -> Array:
    """As `network.neighbours`, but with all other customers in each row."""
    problem, size = search.problem, search.network.size
    if size - 2 <= search.network.neighbours.shape[1]:
        return search.network.neighbours
    if size - 1 > _MOST_UNLISTED:
        raise RecipeError(
            f"A local search with `neighbours: off` suits at most {_MOST_UNLISTED:,} customers; "
            f"this problem has {size - 1:,}. Give it a number, such as 20."
        )
    customers = np.arange(1, size)
    lists = np.zeros((size, size - 2), np.uint32)
    for u in customers:
        others = customers[customers != u]
        nearer_way = np.minimum(problem.distance(u, others), problem.distance(others, u))
        lists[u] = others[np.argsort(nearer_way, kind="stable")]
    return lists


class Neighbourhoods(Descent):
    relocate: bool
    swap: bool
    two_opt: bool
    two_opt_star: bool
    only_broken: bool  # leave feasible routes alone, unless a move also touches a broken one
    within_routes: bool  # whether relocate and swap may stay in one route
    partners: Array

    def __init__(
        self,
        search: Search,
        neighbours: int | None,
        moves: Collection[str],
        only_broken: bool = False,
        within_routes: bool = True,
        **more: Any,
    ) -> None:
        partners = search.network.neighbours if neighbours else _everyone_by_distance(search)
        super().__init__(
            search,
            Move(search),
            neighbours or 0,
            only_broken=only_broken,
            within_routes=within_routes,
            partners=partners,
            **{name: name in moves for name in ALL_MOVES},
            **more,
        )
        self.neighbours = self.neighbours or partners.shape[1]

    @compiled
    def visit(self, u: int, since: int) -> None:
        move, routes = self.move, self.routes
        if self._is_open(routes.route_of[u], routes.route_of[u], since):
            may_turn = self.swap and self.within_routes and not self.network.symmetric
            if may_turn and routes.next[u] != 0:
                self._swap(u, routes.next[u], np.inf)  # turning their own arc round may be the gain
            if self.two_opt:
                self._reverse_from(u)
            if self.relocate and routes.used < routes.fleet and routes.size[routes.route_of[u]] > 1:
                home = routes.route_of[u]
                self._relocate(u, routes.empty_route(), 0, 0, self._allowance(home, home))
        if not (self.relocate or self.swap or self.two_opt_star):
            return
        radius, moves = self._radius(u), move.moves
        for v in self.partners[u, : self.neighbours]:
            a, b = routes.route_of[u], routes.route_of[v]
            is_near = min(self.network.cost(u, v), self.network.cost_into(u, v)) < radius
            if move.moves > moves or not (is_near or self.relocate or self.two_opt_star):
                break
            if b < 0 or not self._is_open(a, b, since) or (a == b and not self.within_routes):
                continue
            # Each move puts u next to v.
            allowance = self._allowance(a, b)
            if self.relocate and (a == b or self._has_room(u, b)):
                self._relocate(u, b, v, routes.next[v], allowance)
                if move.moves == moves:
                    self._relocate(u, b, routes.previous[v], v, allowance)
            for other in (routes.next[v], routes.previous[v]):
                if self.swap and is_near and move.moves == moves and other != 0 and other != u:
                    self._swap(u, other, allowance)
            # The depot is on no list, so an exchange whose short arc ends there is found from afar.
            is_worth = is_near or routes.next[v] == 0 or routes.previous[v] == 0
            if self.two_opt_star and is_worth and a != b and move.moves == moves:
                self._exchange_tails(u, v, allowance)

    @compiled(inline=True)
    def _radius(self, u: int) -> float:
        """A swap or 2-opt* that gains gives some customer a new neighbour within its radius."""
        routes, route = self.routes, self.routes.route_of[u]
        if routes.size[route] == 1 or self.move.slack(route) > 0:
            return np.inf
        arriving, leaving = routes.gap_cost(route, routes.previous[u]), routes.cost_after[u]
        depot = min(self.network.cost(0, u), self.network.cost_into(0, u))
        return float(max(arriving, leaving, arriving + leaving - depot))

    @compiled(inline=True)
    def _has_room(self, u: int, route: int) -> bool:
        """Or else a broken route is involved, and only the full check can tell."""
        routes = self.routes
        is_broken = routes.violation[route] + routes.violation[routes.route_of[u]] > 0
        return bool(is_broken or routes.load_violation_with(u, route) == 0)

    @compiled(inline=True)
    def _is_open(self, a: int, b: int, since: int) -> bool:
        if max(self.move.changed_at[a], self.move.changed_at[b]) <= since:
            return False
        return not self.only_broken or self.routes.violation[a] + self.routes.violation[b] > 0

    @compiled(inline=True)
    def _allowance(self, a: int, b: int) -> float:
        """The rise in cost below which a move on these routes might gain."""
        return self.move.slack(a) + self.move.slack(b) - self.network.tolerance

    @compiled(inline=True)
    def _detour(self, before: int, stop: int, after: int) -> float:
        return self.network.cost_into(stop, before) + self.network.cost(stop, after)

    @compiled(inline=True)
    def _relocate(self, u: int, route: int, before: int, after: int, allowance: float) -> None:
        routes = self.routes
        if u == before or u == after:  # noqa: SIM109
            return
        added = self._detour(before, u, after) - routes.gap_cost(route, before)
        previous, following = routes.previous[u], routes.next[u]
        saved = self._arcs_at(u) - self.network.cost(previous, following)
        if added - saved < allowance:
            plan_relocation(self.move, u, route, before, after)
            self.commit()

    @compiled(inline=True)
    def _swap(self, u: int, v: int, allowance: float) -> None:
        move, routes = self.move, self.routes
        rise = self._detour(routes.previous[u], v, routes.next[u]) - self._arcs_at(u)
        rise += self._detour(routes.previous[v], u, routes.next[v]) - self._arcs_at(v)
        if rise < allowance:  # for adjacent customers it is too low, which is safe
            if routes.route_of[u] != routes.route_of[v]:
                overload = move.load_violation_instead(u, v) + move.load_violation_instead(v, u)
                rise += move.penalty * overload
            if rise < allowance:
                plan_swap(move, u, v)
                self.commit()

    @compiled(inline=True)
    def _arcs_at(self, stop: int) -> float:
        routes = self.routes
        arriving = routes.gap_cost(routes.route_of[stop], routes.previous[stop])
        return float(arriving + routes.cost_after[stop])

    @compiled
    def _reverse_from(self, u: int) -> None:
        """In a short route try every reversal that starts at u; in a long one, by neighbours."""
        routes, position, route = self.routes, self.move.position, self.routes.route_of[u]
        if routes.size[route] <= self.neighbours + 1:
            v = routes.next[u]
            while v != 0 and not self._reverse(u, v):
                v = routes.next[v]
            return
        for v in self.partners[u, : self.neighbours]:
            if routes.route_of[v] == route and abs(position[u] - position[v]) > 1:
                low, high = (u, v) if position[u] < position[v] else (v, u)
                if not self._reverse(routes.next[low], high):
                    self._reverse(low, routes.previous[high])

    @compiled
    def _reverse(self, u: int, v: int) -> bool:
        routes, network, route = self.routes, self.network, self.routes.route_of[u]
        before, after = routes.previous[u], routes.next[v]
        rise = network.cost(before, v) + network.cost(u, after)
        rise -= routes.gap_cost(route, before) + routes.cost_after[v]
        if network.symmetric and rise >= self._allowance(route, route):
            return False
        plan_reversal(self.move, u, v)
        return self.commit()

    @compiled
    def _exchange_tails(self, u: int, v: int, allowance: float) -> None:
        """The four ways to join u to v, by cutting the arc on either side of each."""
        routes, network = self.routes, self.network
        a, b = routes.route_of[u], routes.route_of[v]
        for way in range(4):
            a_cut = (routes.previous[u], u) if way & 1 else (u, routes.next[u])
            b_cut = (routes.previous[v], v) if way & 2 else (v, routes.next[v])
            crossed = way == 0 or way == 3
            if not crossed:
                rise = network.cost(a_cut[0], b_cut[1]) + network.cost(b_cut[0], a_cut[1])
            elif network.symmetric:
                rise = network.cost(a_cut[0], b_cut[0]) + network.cost(a_cut[1], b_cut[1])
            else:
                rise = -np.inf  # the reversed segments change in cost too
            if rise - routes.gap_cost(a, a_cut[0]) - routes.gap_cost(b, b_cut[0]) < allowance:
                plan_tail_exchange(self.move, a, a_cut, b, b_cut, crossed)
                if self.commit():
                    return


class _OnNeighbours(Component):
    handles = FLEETS

    neighbours: int | None = Field(
        20,
        ge=1,
        le=100,
        description="The number of nearest customers with which moves are tried for each customer. "
        "Off: all customers.",
    )

    def _moves(self) -> Collection[str]:
        raise NotImplementedError

    def _descent(self, search: Search) -> Neighbourhoods:
        return Neighbourhoods(search, self.neighbours, self._moves())

    def improve(self, search: Search, solution: Solution) -> Solution:
        return search.state(lambda: self._descent(search)).improved(search, solution)


class _Exchanging(_OnNeighbours):
    within_routes: bool = Field(
        True,
        description="Whether a relocation or swap may stay within one route. If off, it always "
        "involves two routes.",
    )

    def _descent(self, search: Search) -> Neighbourhoods:
        moves = self._moves()
        return Neighbourhoods(search, self.neighbours, moves, within_routes=self.within_routes)


class Relocate(_Exchanging):
    """Move one customer at a time to a better position, until no such move improves the solution.

    The new position is next to a nearby customer in any route, or in a new route.
    """

    def _moves(self) -> Collection[str]:
        return ["relocate"]


class Swap(_Exchanging):
    """Exchange two customers at a time, until no exchange improves the solution (Osman 1993).

    The customers may be in the same route or in different routes.
    """

    def _moves(self) -> Collection[str]:
        return ["swap"]


class TwoOpt(_OnNeighbours):
    """Reverse segments within a route, until no reversal improves the solution (Croes 1958)."""

    def _moves(self) -> Collection[str]:
        return ["two_opt"]


class TwoOptStar(_OnNeighbours):
    """Cut two routes and reconnect their parts, until no such move improves the solution.

    This is 2-opt*, the form of 2-opt between routes (Potvin and Rousseau 1995).
    """

    def _moves(self) -> Collection[str]:
        return ["two_opt_star"]


class LocalSearch(_Exchanging):
    """Apply several kinds of move in one local search, until none improves the solution."""

    moves: tuple[MoveName, ...] = Field(
        ALL_MOVES, min_length=1, description="The kinds of move to try."
    )

    def _moves(self) -> Collection[str]:
        return self.moves
