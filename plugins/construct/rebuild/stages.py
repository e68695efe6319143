"""Measures the sizes that a temperature goes by."""

import math

import numpy as np

from antloom import Search
from antloom.plugins.construct.rebuild.cycles import Cycles
from antloom.plugins.construct.rebuild.hooks import Stage
from antloom.plugins.construct.rebuild.settings import how_large
from antloom.plugins.construct.rebuild.trials.trial import Trial


class Gauge:
    def __init__(self, search: Search, first_cost: float) -> None:
        self._search, self._first_cost, self._large = search, first_cost, how_large(search)

    def stage(self, trial: Trial, cycles: Cycles, *, is_whole: bool) -> Stage:
        """By the solution under trial, which is whole or a sector of one."""
        network = self._search.network
        arcs, price = trial.arc_costs()
        routes = max(1, trial.routes.used)
        stops = max(1, len(arcs) - routes)
        # Where few customers are served, they lie further apart than neighbours do.
        sparseness = math.sqrt(max(1, network.customers / stops)) if is_whole else 1
        mean_arc = np.minimum(arcs, 3 * network.reach).mean() if len(arcs) else network.scale
        short_arc = network.scale * sparseness
        if self._search.constraints.general and len(arcs):
            # Skills and windows keep neighbours apart. The median is about 0.55 without them.
            short_arc = max(short_arc, min(1.8 * float(np.median(arcs)), 3 * network.scale))
        return Stage(
            phase=cycles.phase,
            effort=cycles.length / cycles.wanted_length,
            short_arc=price * short_arc,
            mean_arc=price * max(0.0, min(float(mean_arc), network.reach)),
            route_size=stops / routes,
            large=self._large,
            first_cost=self._first_cost,
        )
