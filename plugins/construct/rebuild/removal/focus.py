"""The `focus` components: they choose the customer near which a move removes."""

from typing import Any

import numpy as np
from pydantic import Field

from antloom import Array, Bound, Component, Random, Routes, Search, bind, compiled, switchable
from antloom.plugins.construct.rebuild.insertion.positions import SHORT_ROUTE
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.construct.rebuild.trials.trial import Trial

# Successive seeds come from a sliding window of this many customers. Customers with similar indices
# are close together in memory.
_WINDOW = 200


@compiled(inline=True)
def _uniformly(data: Any, trial: Trial, customers: Array, random: Random) -> int:
    return int(customers[random.below(len(customers))])


class Anywhere(Component):
    """Choose the seed uniformly at random among the customers."""

    def focus(self) -> Bound:
        return bind(_uniformly)


@compiled(inline=True)
def _at_long_arc(data: Any, trial: Trial, customers: Array, random: Random) -> int:
    repairing = data.repair * (1.0 if trial.route_size > SHORT_ROUTE else data.large)
    if trial.broken > 0 and not trial.is_relaxed() and random.uniform() < repairing:
        return _in_broken_route(data, trial, random)
    data.cursor += 1
    seed, cost_after = _in_window(data, customers, random), trial.routes.cost_after
    for _ in range(random.below(data.rivals) if data.rivals > 1 else 0):
        rival = _in_window(data, customers, random)
        seed = rival if cost_after[rival] > cost_after[seed] else seed
    return seed


@compiled(inline=True)
def _in_window(data: Any, customers: Array, random: Random) -> int:
    return int(customers[(data.cursor // 4 + random.below(_WINDOW)) % len(customers)])


@compiled
def _in_broken_route(data: Any, trial: Trial, random: Random) -> int:
    """Return a random customer of an infeasible route.

    Otherwise the sliding window would move on, and the route would stay infeasible until the window
    returns.
    """
    routes = trial.routes
    data.suspect %= routes.slots
    while not routes.violation[data.suspect] > 0:
        data.suspect = (data.suspect + 1) % routes.slots
    stop = routes.first[data.suspect]
    for _ in range(random.below(routes.size[data.suspect])):
        stop = routes.next[stop]
    if routes.paths.present and routes.size[data.suspect] > SHORT_ROUTE:
        return _near_breach(routes, data.suspect, random) or int(stop)
    return int(stop)


@compiled
def _near_breach(routes: Routes, route: int, random: Random) -> int:
    """Return a customer at or before a stop where the violation grows, or 0 if there is none."""
    found, stop, former, count = 0, routes.first[route], 0.0, 0
    while stop != 0:
        violation = routes.violation_up_to(stop)
        if violation > former:
            former, count = violation, count + 1
            found = int(stop) if random.below(count) == 0 else found
        stop = routes.next[stop]
    for _ in range(int(SHORT_ROUTE * random.uniform() ** 3.0) if found else 0):
        found = routes.previous[found] or found
    return int(found)


class LongArcs(Component):
    """On a large problem, prefer seeds that have a long outgoing arc or are in infeasible routes.

    Successive seeds are close together in memory, which makes good use of the processor's cache.
    """

    rivals: int = switchable(
        8,
        "On a large problem, up to this many customers are drawn, and the one with the longest "
        "outgoing arc becomes the seed. 1 turns this off.",
        off=1,
        ge=1,
        le=20,
    )
    repair: float = switchable(
        0.5,
        "The probability that the seed is taken from an infeasible route, if there is one. It "
        "applies on large problems, and where routes average over 40 stops. 0 turns this off.",
        ge=0,
        le=1,
    )

    def focus(self, search: Search, rebuild: Settings) -> Bound:
        profile = Profile(search)
        rivals = round(1 + (self.rivals - 1) * profile.large**2)
        settings = {"rivals": rivals, "repair": self.repair, "large": profile.large}
        return bind(_at_long_arc, cursor=0, suspect=0, **settings)


@compiled(inline=True)
def _at_weak_trail(data: Any, trial: Trial, customers: Array, random: Random) -> int:
    seed, weakest = 0, np.inf
    for _ in range(data.rivals):
        rival = data.draw(trial, customers, random)
        trail = data.trails.get(rival, trial.routes.next[rival])
        if seed == 0 or trail < weakest:
            seed, weakest = rival, trail
    return seed


class WeakTrails(Component):
    """Draw a few seeds with `long_arcs`, and take the one whose next arc has the least pheromone.

    Moves then tend to keep the arcs that good solutions share. The recipe needs a step that
    deposits pheromone.
    """

    rivals: int = Field(
        3, ge=1, le=20, description="The number of candidate seeds that are compared."
    )

    def focus(self, search: Search, rebuild: Settings) -> Bound:
        draw = LongArcs().focus(search, rebuild)
        return bind(_at_weak_trail, draw=draw, trails=search.trails, rivals=self.rivals)
