"""Removes strings of customers from routes that pass near one place."""

from typing import Any

from pydantic import Field

from antloom import Bound, Component, Random, Search, bind, compiled
from antloom.plugins.construct.rebuild.profile import LONG_ROUTE
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.construct.rebuild.trials.trial import Trial


@compiled
def _remove_strings(data: Any, trial: Trial, seed: int, count: int, random: Random) -> None:
    routes, larger = trial.routes, count / data.usual_count
    longest = min(larger * data.longest, trial.route_size)
    strings = int(1 + random.uniform() * (4 * larger * data.removed / (1 + longest) - 1))
    _remove_string(data, trial, seed, longest, random)
    for stop in trial.network.neighbours[seed]:
        if strings <= 1:
            break
        route = routes.route_of[stop]
        if route >= 0 and (not trial.is_touched[route] or routes.size[route] > data.long_route):
            _remove_string(data, trial, stop, longest, random)
            strings -= 1


@compiled(inline=True)
def _remove_string(data: Any, trial: Trial, stop: int, longest: float, random: Random) -> None:
    routes = trial.routes
    size = routes.size[routes.route_of[stop]]
    length, spared = 1 + int(random.uniform() * min(longest, size)), 0
    if 1 < length < size and random.uniform() < data.split:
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

    spared_at = 1 + random.below(length - 1) if spared else 0
    for k in range(length + spared):
        following = routes.next[first]
        if not spared_at <= k < spared_at + spared:
            trial.remove(first)
        first = following


class Strings(Component):
    """Remove a string of customers from each of a few routes that pass near the seed.

    A string is a sequence of consecutive customers. A split string leaves a segment in its middle
    in the route (Christiaens and Vanden Berghe 2020).
    """

    size: float | None = Field(
        None,
        ge=2,
        le=100,
        description="The mean number of customers that a move removes. Off: the step's `removed`.",
    )
    longest: float | None = Field(
        10, ge=1, le=100, description="The maximum length of a string, in customers. Off: 10."
    )
    split: float | None = Field(
        0.5, ge=0, le=1, description="The probability that a string is split. Off: 0.5."
    )
    cross: float | None = Field(
        None,
        ge=0,
        le=1,
        description="Replaced by `exchange_tails.probability`.",
        json_schema_extra={"deprecated": True},
    )
    spare: float = Field(
        0.95,
        ge=0,
        lt=1,
        description="The probability that the segment that a split string leaves in the route "
        "grows by one more customer. It is applied repeatedly.",
    )
    revisit: bool = Field(
        True,
        description="Whether a move may remove several strings from one route of more than 30 "
        "stops.",
    )

    def remove(self, search: Search, rebuild: Settings) -> Bound:
        return bind(
            _remove_strings,
            usual_count=round(rebuild.removed),
            removed=float(self.size or rebuild.removed),
            longest=float(self.longest or 10),
            split=0.5 if self.split is None else float(self.split),
            spare=float(self.spare),
            long_route=LONG_ROUTE if self.revisit else search.network.size,
        )
