"""Where an annealing run stands."""

import math
from typing import NamedTuple

import numpy as np

from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.trials.trial import Trial

COLD = 0.985  # a phase within the quench, at which moves still repair violations


class Stage(NamedTuple):
    """Where an annealing run stands, and the sizes that a temperature may depend on.

    Attributes:
        phase: From 0 at the hot start of the run to 1 at its cold end.
        effort: The run's moves, as a share of those that it should have. It may be above 1.
        short_arc, mean_arc: The cost of an arc between neighbours, and of one in the solution.
        route_size: The mean number of stops in a route.
        large: 0 up to 250 customers, and 1 from 2,000 on.
        first_cost: The cost of the first solution.
        is_relaxed: Whether the run begins with relaxed capacities. Customers then move between
            full routes at a lower temperature.
        relaxed_until: The phase at which the relaxation ends, or 0.
        for_ruins: Whether the temperature is asked for ruin-and-recreate moves.
        is_plain: Whether the phase asks for no relaxation and no local moves, as for the brief
            education of a child.
        removed: The customers that a move should remove, if the phase has its own number.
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
    """The hot start of a full run, with the sizes of the solution under trial."""
    network, (arcs, price) = trial.network, trial.arc_costs()
    routes = max(1, trial.routes.used)
    stops = max(1, len(arcs) - routes)
    mean_arc = np.minimum(arcs, 3 * network.reach).mean() if len(arcs) else network.scale
    # Where few customers are served, they lie further apart than neighbours do.
    customers = network.customers - trial.is_elsewhere[1 : network.customers + 1].sum()
    short_arc = network.scale * math.sqrt(max(1, customers / stops))
    # Skills and ties keep neighbours apart. Without them, the median arc is 0.55 short ones.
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
