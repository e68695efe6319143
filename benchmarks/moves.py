"""Moves a second of the default search: beside another installation, and with each cost term.

    python benchmarks/moves.py beside OTHER_PYTHON INSTANCE...
    python benchmarks/moves.py terms

The contestants take turns, each in a process of its own, and the best of their turns counts.
"""

import argparse
import subprocess
import sys

import numpy as np

import antloom

COUNT, ITERATIONS, TURNS = 20_000, 5, 5


def moves_a_second(problem, seed=1):
    overrides = {"rebuild.count": COUNT}
    result = antloom.solve(problem, overrides=overrides, max_iterations=ITERATIONS, seed=seed)
    return COUNT * ITERATIONS / result.step_seconds["rebuild"]


def serve():
    """Answers each path on stdin with a rate."""
    for line in sys.stdin:
        print(moves_a_second(antloom.read_problem(line.strip())), flush=True)


def beside(other, paths):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    workers = [
        subprocess.Popen([one, __file__, "serve"], **pipes) for one in (sys.executable, other)
    ]
    print("| Instance | This | Other | Ratio |\n| --- | ---: | ---: | ---: |")
    for path in paths:
        rates = np.zeros((TURNS, 2))
        for turn, k in np.ndindex(rates.shape):
            print(path, file=workers[k].stdin)
            rates[turn, k] = float(workers[k].stdout.readline())
        this, that = rates.max(axis=0)
        print(f"| {path.rpartition('/')[2]} | {this:,.0f} | {that:,.0f} | {this / that:.2f} |")
    for worker in workers:
        worker.communicate()


def terms(seconds, customers=200):
    rng = np.random.default_rng(1)
    plain = antloom.Problem(
        coordinates=rng.uniform(0, 100, (customers + 1, 2)),
        demands=[0, *rng.integers(1, 10, customers)],
        capacity=80,
        vehicles=16,
    )
    windows = np.c_[np.zeros(customers + 1), [np.inf, *rng.uniform(50, 200, customers)]]
    variants = {
        "lateness_cost": plain.replace(time_windows=windows, lateness_cost=1),
        "load_cost": plain.replace(load_cost=0.05),
        "objective: longest": plain.replace(objective="longest"),
    }

    def objective(problem, plan):
        is_longest = problem.objective == "longest"
        return max(route.duration for route in plan.routes) if is_longest else plan.cost

    blind = antloom.solve(plain, time_limit=seconds).routes
    print("| Term | Plan for distance | Plan for the term | Share of the moves a second |")
    print("| --- | ---: | ---: | ---: |")
    for name, problem in variants.items():
        aware = antloom.solve(problem, time_limit=seconds)
        share = moves_a_second(problem) / moves_a_second(plain)
        before = objective(problem, antloom.check(problem, blind))
        print(f"| {name} | {before:.1f} | {objective(problem, aware):.1f} | {share:.2f} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("what", choices=["beside", "terms", "serve"])
    parser.add_argument("arguments", nargs="*")
    parser.add_argument("--seconds", type=float, default=3)
    options = parser.parse_args()
    if options.what == "beside":
        beside(options.arguments[0], options.arguments[1:])
    elif options.what == "terms":
        terms(options.seconds)
    else:
        serve()


if __name__ == "__main__":
    main()
