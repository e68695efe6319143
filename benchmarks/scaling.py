"""How the default recipe's set-up, speed and memory grow with the number of customers.

    python benchmarks/scaling.py [SECONDS]

Customers lie at random in a square, about 15 to a route. Each size runs in a process of its own,
which first loads the compiled code in a short run. Memory is the peak resident size (Unix only).
"""

import multiprocessing
import resource
import sys

import numpy as np

import antloom

SIZES, MOVES = (3000, 10_000, 30_000), 15_000


def random_problem(customers):
    rng = np.random.default_rng(customers)
    places = rng.uniform(0, 100 * customers**0.5, (customers + 1, 2))
    return antloom.Problem(
        coordinates=places, demands=[0, *rng.integers(1, 20, customers)], capacity=150
    )


def megabytes():
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def measure(customers, seconds):
    problem, marks = random_problem(customers), []
    antloom.solve(problem, max_iterations=1)

    def mark(progress):
        if not progress.compiling:
            marks.append((progress.seconds, megabytes()))

    antloom.solve(problem, time_limit=seconds, overrides={"rebuild.count": MOVES}, observers=[mark])
    times, memory = np.array(marks).T
    move = 1e6 * np.median(np.diff(times)) / MOVES
    early = memory[np.searchsorted(times, seconds / 5)]
    return f"| {customers:,} | {times[0]:.2f} | {move:.1f} | {early:.0f} | {memory[-1]:.0f} |"


if __name__ == "__main__":
    seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 20
    print("| Customers | Set-up and start, s | µs a move | MB after a fifth | MB at the end |")
    print("| ---: " * 5 + "|")
    for size in SIZES:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(pool.apply(measure, (size, seconds)), flush=True)
