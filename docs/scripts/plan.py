"""Draws docs/images/plan.svg: a day of an invented firm with two depots, trucks and vans."""

from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

import antloom
from antloom.plots import draw_routes

# Each town's centre and radius in km, and its number of customers.
TOWNS = [
    ((10, 24), 3.2, 22),
    ((12, 7), 3.0, 18),
    ((31, 27), 2.8, 18),
    ((36, 7), 3.2, 20),
    ((58, 26), 3.0, 20),
    ((67, 10), 3.2, 22),
]


def invented_problem() -> antloom.Problem:
    random = np.random.default_rng(4)
    towns = [random.normal(centre, radius, (count, 2)) for centre, radius, count in TOWNS]
    farms = random.uniform((2, 1), (74, 32), (28, 2))
    places = np.vstack([(21, 16), (52, 14), *towns, farms, (78, 33), (0, 35)])
    customers = len(places) - 2
    truck = {"count": 2, "capacity": 95, "fixed_cost": 60, "distance_cost": 1.3}
    van = {"count": 2, "capacity": 40, "fixed_cost": 15, "distance_cost": 0.8}
    return antloom.Problem(
        name="Two depots",
        coordinates=places,
        names=["West depot", "East depot", *(f"Customer {k + 1}" for k in range(customers))],
        demands=[0, 0, *random.integers(1, 7, customers)],
        prizes=[None] * customers + [4, 4],
        fleet=[
            {"name": f"{side} {name}", "start": depot, **kind}
            for depot, side in enumerate(["West", "East"])
            for name, kind in [("truck", truck), ("van", van)]
        ],
    )


def draw(problem: antloom.Problem, result: antloom.Result) -> None:
    picture = Figure(figsize=(9, 4.4), layout="constrained")
    axes = picture.subplots()
    draw_routes(axes, problem, result.routes)
    axes.margins(0.02)
    axes.set_axis_off()
    with matplotlib.rc_context({"svg.hashsalt": "plan"}):  # the same file every time
        picture.savefig(Path(__file__).parents[1] / "images/plan.svg", metadata={"Date": None})


if __name__ == "__main__":
    problem = invented_problem()
    # Uncompiled, since this much search takes no longer than compiling would.
    result = antloom.solve(problem, debug=True, overrides={"rebuild.count": 25}, max_iterations=60)
    draw(problem, result)
