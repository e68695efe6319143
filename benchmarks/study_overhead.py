"""What a study adds to each of many short runs, and how long its reports take.

Usage: python benchmarks/study_overhead.py [RUNS]
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from antloom import Problem, Recipe, solve
from antloom.experiments import Results, bench

INSTANCES, CUSTOMERS, BETAS = 20, 10, (1, 2, 3, 4, 5)
RECIPE = {
    "start": False,
    "repair": False,
    "steps": {"ants": {"construct": "ants", "count": 1}},
    "stop": {"iterations": 1},
}


def random_problem(seed: int) -> Problem:
    places = np.random.default_rng(seed).uniform(0, 100, (CUSTOMERS + 1, 2))
    return Problem(coordinates=places, demands=[0] + CUSTOMERS * [1], capacity=4, name=f"r{seed}")


def main(runs: int) -> None:
    problems = [random_problem(seed) for seed in range(INSTANCES)]
    recipes = {f"beta {b}": Recipe.load(RECIPE, overrides={"transition.beta": b}) for b in BETAS}
    seeds = max(1, runs // (INSTANCES * len(recipes)))
    solve(problems[0], RECIPE)  # fills the compile cache

    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "study.db")
        for what in ("study", "the same again"):
            started = time.perf_counter()
            results = bench(problems, recipes, seeds=seeds, store=store, jobs=1)
            print(f"{what}: {len(results.runs):,} runs in {(took := since(started)):.1f} s")
            if what == "study":
                # All but the search's own clock counts: starting the worker, checking, storing.
                searching = sum(run.seconds or 0 for run in results.runs)
                each = 1000 / len(results.runs)
                print(
                    f"  a run: {each * searching:.1f} ms, and {each * (took - searching):.1f} added"
                )
        for suffix in (".html", ".md", ".tex", ".csv"):
            started = time.perf_counter()
            Results.load(store).report(Path(folder, f"report{suffix}"))
            print(f"report{suffix}: {since(started):.1f} s")


def since(moment: float) -> float:
    return time.perf_counter() - moment


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000)
