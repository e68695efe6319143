"""The current point of an annealing run."""

import math
from typing import NamedTuple

import numpy as np

from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.trials.trial import Trial

COLD = 0.985  # a `Stage.phase` in the final quench, at which moves still repair violations


class Stage(NamedTuple):
    """The current point of an annealing run, and the measurements that a temperature may use.

    Attributes:
        phase: The position in the cooling schedule, from 0 at the hot start to 1 at the cold end.
        effort: The run's number of moves, divided by that of a full run. It may be above 1.
        short_arc, mean_arc: The typical cost of an arc between neighbours, and the mean cost of an
            arc in the solution.
        route_size: The mean number of stops in a route.
        large: How large the problem is: 0 up to 250 customers, rising to 1 at 2,000.
        first_cost: The cost of the first solution.
        is_relaxed: Whether the run begins with relaxed capacities. Customers then move between
            full routes at a lower temperature.
        relaxed_until: The `phase` at which the relaxation ends, or 0 if there is none.
        for_ruins: Whether the requested temperature is for ruin-and-recreate moves.
        is_plain: Whether relaxation and local moves are turned off, as in the short annealing run
            that educates a child of a crossover.
        removed: The number of customers that a move should remove, or None for the step's setting.
    """

    phase: float
    effort: float
    short_arc: float
    mean_arc: float
    route_size: float
    large: float
    first_cost: float
    is_relaxed: bool = False
    relaxed_until: float = 0.0
    for_ruins: bool = False
    is_plain: bool = False
    removed: int | None = None


def measure(trial: Trial, profile: Profile, first_cost: float) -> Stage:
    """Return the first `Stage` of a full run, with measurements of the trial's solution."""
    network, (arcs, price) = trial.network, trial.arc_costs()
    routes = max(1, trial.routes.used)
    stops = max(1, len(arcs) - routes)
    mean_arc = np.minimum(arcs, 3 * network.reach).mean() if len(arcs) else network.scale
    # Where few customers are served, they lie further apart than neighbours do.
    customers = network.customers - trial.is_elsewhere[1 : network.customers + 1].sum()
    short_arc = network.scale * math.sqrt(max(1, customers / stops))
    # Skills, groups and shipments can keep neighbours in different routes, so arcs are longer.
    # Without them, the median arc is 0.55 short arcs.
    if profile.is_rich and len(arcs):
        short_arc = max(short_arc, min(1.8 * float(np.median(arcs)), 3 * network.scale))
    return Stage(
        phase=0.0,
        effort=1.0,
        short_arc=price * short_arc,
        mean_arc=price * max(0.0, min(float(mean_arc), network.reach)),
        route_size=stops / routes,
        large=profile.large,
        first_cost=first_cost,
    )
