"""Removes strings of customers from routes that pass near one place."""

from typing import Any

from pydantic import Field

from antloom import Bound, Component, Random, Search, bind, compiled
from antloom.plugins.construct.rebuild.adjustment.tails import tail_exchange
from antloom.plugins.construct.rebuild.settings import Settings, breadth, how_large
from antloom.plugins.construct.rebuild.trials.trial import Trial

# A route longer than this may pass the place twice, and so may lose several strings.
_LONG_ROUTE = 30
# Large problems whose routes have a direction gain from more exchanges of tails.
_DIRECTED = 4
# The step's `split` holds for a route of this size. Shorter ones have up to so many times as much.
_USUAL_ROUTE, _MOST_SPLIT = 20, 1.6


@compiled
def _remove_strings(data: Any, trial: Trial, seed: int, count: int, random: Random) -> None:
    routes, larger = trial.routes, count / data.usual_count
    longest = min(larger * data.longest, trial.route_size)
    strings = int(1 + random.uniform() * (4 * larger * data.removed / (1 + longest) - 1))
    home = routes.route_of[seed]
    cut = _remove_string(data, trial, seed, longest, random)
    # With prices the short moves exchange tails; but windows need the ruin to make room for one.
    cross = random.uniform() < data.cross and (routes.paths.present or not trial.is_relaxed())
    if cross:
        strings = max(strings, 2)
    for stop in trial.network.neighbours[seed]:
        if strings <= 1:
            break
        route = routes.route_of[stop]
        if route >= 0 and (not trial.is_touched[route] or routes.size[route] > data.long_route):
            other = _remove_string(data, trial, stop, longest, random)
            strings -= 1
            if route == home:
                cut = other  # the former may be gone
            elif cross:
                cross = not _exchange_tails(data, trial, home, cut, route, other, random)


@compiled(inline=True)
def _exchange_tails(
    data: Any, trial: Trial, a: int, a_cut: int, b: int, b_cut: int, random: Random
) -> bool:
    crossed = data.either_way and random.below(2) == 0
    for _ in range(2 if data.either_way else 1):
        if data.exchange(trial, a, a_cut, b, b_cut, crossed):
            return True
        crossed = not crossed
    return False


@compiled(inline=True)
def _remove_string(data: Any, trial: Trial, stop: int, longest: float, random: Random) -> int:
    """Return the stop before it."""
    routes = trial.routes
    size = routes.size[routes.route_of[stop]]
    length, spared = 1 + int(random.uniform() * min(longest, size)), 0
    if 1 < length < size and random.uniform() < _split_chance(data, size):
        spared = 1
        while length + spared < size and random.uniform() < data.spare:
            spared += 1

    first = last = stop
    behind = random.below(length + spared)
    for k in range(length + spared - 1):
        if routes.next[last] == 0 or (k < behind and routes.previous[first] != 0):
            first = routes.previous[first]
        else:
            last = routes.next[last]

    before = routes.previous[first]
    spared_at = 1 + random.below(length - 1) if spared else 0
    for k in range(length + spared):
        following = routes.next[first]
        if not spared_at <= k < spared_at + spared:
            trial.remove(first)
        first = following
    return int(before)


@compiled(inline=True)
def _split_chance(data: Any, size: int) -> float:
    """A split makes room elsewhere in the route. That counts where each customer weighs much."""
    factor = min(_USUAL_ROUTE / size, _MOST_SPLIT) if data.splits_by_size else 1.0
    return float(data.split * factor)


class Strings(Component):
    """Remove a string of customers from each of a few routes that pass near the seed.

    A split string spares a segment in its middle (Christiaens and Vanden Berghe 2020). Two of the
    routes may also exchange their tails. A parameter that is off is the step's, and is then suited
    to the problem: short routes are split more often than long ones, and where skills bar routes,
    the strings are more and shorter.
    """

    size: float | None = Field(None, ge=2, le=100, description="Customers removed, on average.")
    longest: float | None = Field(None, ge=1, le=100, description="The longest string.")
    split: float | None = Field(None, ge=0, le=1, description="How often a string is split.")
    cross: float | None = Field(None, ge=0, le=1, description="How often tails are exchanged.")
    spare: float = Field(0.95, ge=0, lt=1, description="The chance that a spared segment grows.")
    revisit: bool = Field(True, description="A route of over 30 stops may lose several strings.")

    def remove(self, search: Search, rebuild: Settings) -> Bound:
        wider = breadth(search)
        cross = rebuild.cross / wider**4 if self.cross is None else self.cross
        if self.cross is None and not (search.reversible or search.constraints.general):
            cross *= 1 + _DIRECTED * how_large(search)
        return bind(
            _remove_strings,
            usual_count=round(rebuild.removed),
            removed=float(self.size or rebuild.removed * wider),
            longest=float(self.longest or max(1, rebuild.longest / wider**2)),
            split=float(rebuild.split if self.split is None else self.split),
            splits_by_size=self.split is None and not search.constraints.general,
            cross=0.0 if search.problem.shipments else float(cross),  # it would part their stops
            exchange=tail_exchange(search),
            spare=float(self.spare),
            long_route=_LONG_ROUTE if self.revisit else search.network.size,
            either_way=search.reversible,
        )
