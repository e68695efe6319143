"""Rules run once for each arc or move, so they hand over compiled code."""

import math
from typing import Any

from pydantic import Field

from antloom import Array, Bound, Component, Network, Random, Search, Transition, bind, compiled


@compiled
def heavy_first(data: Any, network: Network, i: int, j: int) -> float:
    nearness = 1 / (0.01 + network.distance(i, j) / network.scale)
    return float(nearness * (1 + data.per_demand * network.demand[j]))


class HeavyFirst(Component):
    """eta = (1 + bias q(j) / mean q) / d(i,j): large orders are placed while there is room."""

    name = "example.heavy_first"
    bias: float = Field(0.5, ge=0, le=5, description="The pull of an order of mean size.")

    def visibility(self, search: Search) -> Bound:
        mean_demand = search.network.demand[1:].mean()
        return bind(heavy_first, per_demand=self.bias / mean_demand if mean_demand else 0.0)


class BestOfSome(Transition):
    beta: float
    entrants: int

    @compiled
    def weight(self, trail: float, visibility: float) -> float:
        return math.pow(visibility, self.beta) * trail

    @compiled
    def choose(self, weights: Array, random: Random) -> int:
        best = random.below(len(weights))
        for _ in range(self.entrants - 1):
            rival = random.below(len(weights))
            if weights[rival] > weights[best]:
                best = rival
        return best


class Tournament(Component):
    """Draw some arcs at random, and take the one of highest tau eta^beta."""

    name = "example.tournament"
    beta: float = Field(2, ge=0, le=10, description="The influence of visibility.")
    entrants: int = Field(8, ge=1, le=100, description="How many arcs are drawn.")

    def transition(self) -> Transition:
        return BestOfSome(beta=self.beta, entrants=self.entrants)


@compiled
def fade(data: Any, trail: float, initial: float) -> float:
    return float(min(trail, max(initial, data.keep * trail)))


class Fade(Component):
    """tau = keep tau, but not below tau0."""

    name = "example.fade"
    keep: float = Field(0.9, ge=0, le=1, description="The share of a trail that an ant leaves.")

    def local_update(self) -> Bound:
        return bind(fade, keep=self.keep)


@compiled
def near_record(data: Any, current: float, temperature: float, random: Random) -> float:
    data.record = min(data.record, current)  # bound data keeps its state from call to call
    return float(max(current, data.record * (1 + data.deviation)))


class RecordToRecord(Component):
    """Accept a lower cost, or one within a share of the lowest cost met so far."""

    name = "example.record_to_record"
    deviation: float = Field(0.02, ge=0, le=1, description="That share.")

    def accept(self) -> Bound:
        return bind(near_record, record=math.inf, deviation=self.deviation)
