"""What `score` adds to the searches' own time, for candidates that it has never seen.

Usage: python benchmarks/candidates.py [CANDIDATES]
"""

import sys
import time
from pathlib import Path
from statistics import median

from antloom.experiments import score

INSTANCE = Path(__file__).parents[1] / "examples" / "capacity.vrp"

VISIBILITY = """
from antloom import Component, bind, compiled

@compiled
def eta(data, network, i, j):
    return (network.scale / (network.distance(i, j) + {number} * network.scale)) ** 1.5

class Candidate(Component):
    def visibility(self):
        return bind(eta)
"""
REMOVAL = """
from antloom import Component, bind, compiled

@compiled
def near(data, trial, seed, count, random):
    trial.remove(seed)
    for stop in trial.network.neighbours[seed, : random.below(2 * count)]:
        if random.uniform() >= {number} / 4:
            trial.remove(stop)

class Candidate(Component):
    def remove(self):
        return bind(near)
"""
KINDS = {
    "visibility": (VISIBILITY, "acs", "visibility"),
    "removal": (REMOVAL, "default", "rebuild.remove"),
}


def overhead(template: str, recipe: str, path: str) -> float:
    source = template.format(number=time.time() % 1)  # new code, which no cache holds
    started = time.perf_counter()
    found = score(source, INSTANCE, recipe, path, seeds=1, time_limit=0.5)
    if found.error:
        sys.exit(found.error)
    return time.perf_counter() - started - found.seconds


def main(count: int) -> None:
    for kind, arguments in KINDS.items():
        first, *later = (overhead(*arguments) for _ in range(1 + count))
        print(f"{kind}: first {first:.2f} s; median {median(later):.2f} s, most {max(later):.2f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 7)
