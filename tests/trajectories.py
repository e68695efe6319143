"""One short run for each regime of the default search, and the course that it takes.

A change that should not alter the search must leave `trajectories.json` as it is. After one that
is meant to, run `python tests/trajectories.py` to write it anew.
"""

import json
from pathlib import Path

import numpy as np

from antloom import VehicleType, solve
from problems import long_day, scattered, with_windows

STORED = Path(__file__).with_suffix(".json")
TYPES = [VehicleType(count=4, capacity=30), VehicleType(capacity=50, fixed_cost=40)]
PRIZES = [None, *np.random.default_rng(3).uniform(0, 30, 60)]
SHORT = {"rebuild.count": 300, "rebuild.phases.annealing_runs.length": 5000}

# The problem, the recipe, its overrides, the iterations and the threads.
REGIMES = {
    "small": (scattered(60), "default", SHORT, 80, 1),
    "relaxed loads": (scattered(300), "default", SHORT, 300, 1),
    "relaxed loads on two threads": (scattered(300), "default", SHORT, 300, 2),
    "short routes": (scattered(200, capacity=16), "default", SHORT, 200, 1),
    "a few long routes": (scattered(200, capacity=165), "default", SHORT, 100, 1),
    "large, in a hurry": (scattered(1100), "default", {}, 6, 1),
    "sectors": (scattered(1100), "default", {}, 6, 2),
    "fewest vehicles": (with_windows(100, 200, objective="vehicles"), "default", SHORT, 60, 1),
    "narrow windows": (with_windows(300, 60), "default", SHORT, 60, 1),
    "wide windows": (with_windows(200, 600), "default", SHORT, 200, 1),
    "a very long route with windows": (long_day(100), "default", SHORT, 30, 1),
    "fleet and prizes": (scattered(60, None, fleet=TYPES, prizes=PRIZES), "default", SHORT, 40, 1),
    "sisr": (scattered(60), "sisr", {"rebuild.count": 300}, 30, 1),
}


def trajectory(regime):
    """The iteration and the cost of each new best solution."""
    problem, recipe, overrides, iterations, threads = REGIMES[regime]
    result = solve(problem, recipe, overrides=overrides, max_iterations=iterations, threads=threads)
    return [[point.iteration, round(point.cost, 4)] for point in result.history]


if __name__ == "__main__":
    lines = (f' "{regime}": {json.dumps(trajectory(regime))}' for regime in REGIMES)
    STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
