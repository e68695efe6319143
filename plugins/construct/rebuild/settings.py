"""The numbers that `rebuild` takes. Several are the defaults of its operators."""

import math
from collections import Counter

import numpy as np
from pydantic import Field

from antloom import Component, Search, Size
from antloom.plugins.features import visit_count

# Between these numbers of customers, what suits a large problem is phased in.
_SMALL, _LARGE = 250, 2000
_USUAL_ROUTE, _LONGEST = 11, 9
_FEW_ROUTES = 15
# In a route with more stops, a late one may belong far from its neighbours.
VERY_LONG_ROUTE = 80
HURRIED = 1e-4  # seconds for a customer: too few for anything but plain moves


class _Settings(Component):
    count: Size = Field(
        "max(3000, min(5*n, 30000))",
        description="Moves in an iteration, on each thread. Against the clock it may do more.",
    )
    removed: float = Field(
        9, ge=2, le=100, description="Customers that a move removes, on average."
    )
    longest: float = Field(10, ge=1, le=100, description="For `strings`: the longest string.")
    split: float = Field(
        0.5, ge=0, le=1, description="For `strings`: how often one spares its middle."
    )
    bold: float = Field(0.1, ge=0, le=1, description="How often a move removes 2.5 times as many.")
    grow: float = Field(
        0,
        ge=0,
        le=1,
        description="If large, with windows: removals grow with the routes' length, to this power.",
    )
    cross: float = Field(
        0.1,
        ge=0,
        le=1,
        description="For `strings`: how often two routes also exchange tails where they are cut.",
    )
    neighbours: int = Field(
        12,
        ge=0,
        le=100,
        description="For `greedy`: the routes of so many neighbours are searched for a position.",
    )
    radius: float = Field(
        1.5,
        ge=0,
        le=10,
        description="If large: so are those of neighbours within this many times the best detour.",
    )
    long_arcs: int = Field(
        8,
        ge=1,
        le=20,
        description="For `long_arcs`, if large: a move starts at the longest of up to so many.",
    )
    blink: float = Field(
        0.01, ge=0, le=0.5, description="For `greedy`: how often it overlooks a position."
    )
    guidance: float = Field(
        0, ge=0, le=0.5, description="That chance is higher by this where there is no pheromone."
    )
    hot: float = Field(
        1.0, gt=0, le=10, description="For `scaled`: the first temperature, in typical arcs."
    )
    cold: float = Field(0.025, gt=0, le=1, description="For `scaled`: the last, in short arcs.")
    local_heat: float = Field(
        1,
        ge=0,
        le=2,
        description="If large: the temperature follows the customers' spacing, to this power.",
    )
    cycle: Size = Field("2500*n", description="The fewest moves in a cycle, if there are several.")
    afresh: float = Field(
        0.7, ge=0, le=1, description="How often a cycle starts from nothing, not from the best."
    )
    breed: float = Field(
        0,
        ge=0,
        le=0.9,
        description="This share of the budget crosses the cycles' solutions; half of it last.",
    )
    population: int = Field(12, ge=2, le=1000, description="The most solutions kept for that.")
    reheat: float = Field(
        0.5, ge=0, le=1, description="A child is annealed over this last part of the cooling."
    )
    relax: float = Field(
        0,
        ge=0,
        le=0.95,
        description="Loads have prices up to about this phase, if alone or with wide windows.",
    )
    resume: float = Field(
        0.7,
        ge=0,
        le=1,
        description="With `relax`: the share of the cycles that only half melt the best solution.",
    )
    rework: float = Field(
        0,
        ge=0,
        le=0.9,
        description="With `relax` and `breed`: the most of the budget, last, to anneal regions.",
    )
    squeeze: float = Field(
        0,
        ge=0,
        le=0.9,
        description="Up to this phase, long and full routes are as few as their load allows.",
    )
    melts: int = Field(
        0,
        ge=0,
        le=100,
        description="A few very long routes with windows start from the best of so many melts.",
    )
    follow: bool = Field(
        False, description="If another step improves the cycle's best solution, go on from that."
    )
    strict: float = Field(
        0.6, ge=0, le=1, description="The share of unpriced moves that avoid breaking a constraint."
    )
    feasible: float = Field(
        0.85, gt=0, lt=1, description="The penalty aims at this share of feasible solutions."
    )
    least_penalty: float = Field(
        4,
        ge=0,
        le=20,
        description="If large: a unit of violation costs at least as much as so many arcs.",
    )


Settings = _Settings  # the underscore keeps the class from being registered as a component


def how_large(search: Search) -> float:
    """0 for a small problem and 1 for a large one."""
    size = math.log(visit_count(search.problem) + 1)
    return float(np.interp(size, np.log([_SMALL, _LARGE]), [0, 1]))


def how_short(route_size: float) -> float:
    """1 for routes of up to 8 stops, and 0 from 18 on."""
    return float(np.interp(route_size, [8, 18], [1, 0]))


def is_few_and_long(customers: int, routes: int, stops: int) -> bool:
    """Whether the customers are in a few routes, with so many stops each."""
    return 0 < routes <= min(_FEW_ROUTES, customers / stops)


def how_long(search: Search, route_size: float) -> float:
    """From 1 to 9: how long the routes of a large problem are, if windows bind their order.

    To serve a place at another time of day, such a route must change a good part of its course.
    """
    if search.problem.time_windows is None:
        return 1.0
    route_size /= 4 if search.constraints.general else 1  # fleets run that much hotter already
    return float(np.clip(route_size / _USUAL_ROUTE, 1, _LONGEST) ** min(1, 1.5 * how_large(search)))


def breadth(search: Search) -> float:
    """From 1 to 1.5. Where skills bar most routes to a customer, a move must reach more of them."""
    problem = search.problem
    if not problem.skills:
        return 1.0
    needs = Counter(problem.skills[stop] for stop in problem.customers)
    able = sum(
        n for one, n in needs.items() for kind in problem.vehicle_types if one <= kind.skills
    )
    return min(1.5, math.sqrt(needs.total() * len(problem.vehicle_types) / max(1, able)))
