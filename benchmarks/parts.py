"""What each part of the default recipe is worth, on the problems that it is meant for.

Usage: python benchmarks/parts.py [STORE]

Each row leaves one part out. A study's usual sources give the instances, so set ANTLOOM_INSTANCES
to use local files. With a store, an interrupted run goes on where it stopped.
"""

import sys
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from antloom import Problem, Recipe
from antloom.experiments import bench


class Group(NamedTuple):
    title: str
    instances: list[Any]
    paths: list[str]
    seconds: float = 5
    problem: dict[str, Any] | None = None
    threads: int = 1
    seeds: int = 1


def named(set_name: str, names: str) -> list[str]:
    return [f"{set_name}/{name}" for name in names.split()]


def villages(seed: int) -> Problem:
    """Ten tight clusters of 50 customers, and two vehicles' loads."""
    rng = np.random.default_rng(seed)
    places = np.repeat(rng.uniform(0, 100, (10, 2)), 50, axis=0) + rng.normal(0, 0.3, (500, 2))
    fields = {"coordinates": [(50, 50), *places], "demands": [0] + [1] * 500}
    return Problem(name=f"villages-{seed}", **fields, capacity=275)


def long_day(seed: int) -> Problem:
    """750 customers for three vehicles. A third of them have a window."""
    rng = np.random.default_rng(seed)
    ready = rng.choice([0, 600, 1200], 750)
    windows = np.where(rng.random((750, 1)) < 1 / 3, np.c_[ready, ready + 600], (0, 1800))
    return Problem(
        name=f"long-day-{seed}",
        coordinates=rng.uniform(0, 100, (751, 2)),
        time_windows=[(0, 1900), *windows],
        service_times=np.ones(751),
        vehicles=3,
    )


GROUPS = [
    Group(
        "Eight X and two XL",
        named("x", "X-n242-* X-n317-* X-n439-* X-n573-* X-n685-* X-n819-* X-n895-* X-n979-*")
        + named("xl", "XL-n1514-* XL-n3408-*"),
        [
            "rebuild.moves.local_moves",
            "rebuild.penalty.augmented_lagrangian",
            "rebuild.phases.popmusic",
            "rebuild.phases.memetic",
        ],
        seconds=10,
    ),
    Group(
        "Four of `pcvrptw`",
        named("pcvrptw", "C1_10_5 C2_10_2 R1_10_7 RC2_10_7"),
        ["rebuild.adjust.retry_unserved"],
    ),
    Group(
        "Five of `hfvrp`",
        named("hfvrp", "X129-FSMFD X195-FSMF X247-HVRP X303-FSMFD X393-HVRP"),
        ["rebuild.adjust.reassign_vehicles"],
    ),
    Group("Six of `homberger`", ["homberger/*_10_1"], ["rebuild.adjust.exchange_tails"]),
    Group(
        "Three of `homberger`, two threads",
        named("homberger", "C1_10_1 R1_10_1 RC1_10_1"),
        ["rebuild.phases.sectors"],
        threads=2,
    ),
    Group("Four of `tsp`", named("tsp", "rl1323 fl1577 u1817 d2103"), ["tours"]),
    Group("Four generated, with villages", list(map(villages, range(4))), ["segments"]),
    Group(
        "Four generated, with three long routes",
        list(map(long_day, range(4))),
        ["rebuild.phases.multi_start"],
        seconds=10,
    ),
    Group(
        "Fourteen of `sdvrptw`, three seeds",
        named("sdvrptw", "PR03 PR04 PR10 PR11A PR12A PR13B PR15A PR16 PR17B PR19A PR19B")
        + named("sdvrptw", "PR21B PR23A PR24"),
        ["rebuild.penalty.adaptive_penalty"],
        seeds=3,
    ),
    Group(
        "Four of `pdptw`, for the fewest vehicles",
        named("pdptw", "lc1_4_5 lc2_4_6 lrc1_2_2 lrc2_2_2"),
        ["rebuild.phases.minimise_fleet"],
        problem={"objective": "vehicles"},
    ),
]


def rows(group: Group, **options: Any) -> list[str]:
    recipes = {"default": "default"}
    recipes |= {path: Recipe.load("default", overrides={path: "off"}) for path in group.paths}
    own = {"seeds": group.seeds, "time_limit": group.seconds, "threads": group.threads}
    options = own | options
    results = bench(group.instances, recipes, problem=group.problem, **options)
    vehicles = {
        x: fmean(len(run.routes) for run in results.runs if run.recipe == x) for x in recipes
    }
    found = []
    for one in (one for one in results.comparisons() if one.baseline == "default"):
        change = f"{one.difference:+.2f}"
        if group.problem:
            change = f"{vehicles[one.variant] - vehicles['default']:+.2f} vehicles"
        elif one.interval:
            change += " ({:+.2f} to {:+.2f})".format(*one.interval)
        cells = (f"`{one.variant}`", group.title, f"{group.seconds:g}", change)
        found.append(f"| {' | '.join(cells)} | {one.losses} of {one.instances} |")
    return found


if __name__ == "__main__":
    print("| Left out | Instances | Seconds | Change in gap | Worse on |")
    print("| --- | --- | ---: | ---: | ---: |")
    for group in GROUPS:
        print(*rows(group, store=sys.argv[1] if sys.argv[1:] else None), sep="\n", flush=True)
