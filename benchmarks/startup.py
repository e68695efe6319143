"""The wall time of whole commands: with an empty cache, with a full one, and after edits.

    python benchmarks/startup.py INSTANCE

Each solve has a limit of 1 s. Nothing else should run meanwhile, since compiling uses two cores.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

REMOVAL = """
from antloom import Component, bind, compiled

@compiled
def around_seed(data, trial, seed, count, random):
    for stop in trial.network.neighbours[seed, : count + EDIT]:
        trial.remove(stop)

class Ball(Component):
    name = "lab.ball"

    def remove(self):
        return bind(around_seed)
"""
RULE = """
from antloom import Component, Constraint, compiled

class Stops(Constraint):
    order_free = True

    @compiled
    def stop(self, stop):
        return 0.0 if stop == 0 else 1.0

    @compiled
    def join(self, left, right, leg):
        return left + right

    @compiled
    def violation(self, route, vehicle):
        return route - 100 - EDIT

class MostStops(Component):
    name = "lab.most_stops"

    def feasibility(self):
        return Stops()
"""


def seconds(folder, *arguments):
    environment = {**os.environ, "ANTLOOM_CACHE_DIR": str(folder / "cache")}
    command, started = Path(sys.executable).with_name("antloom"), time.perf_counter()
    subprocess.run([command, *arguments], env=environment, capture_output=True, check=True)
    return time.perf_counter() - started


def main(instance, folder):
    solve, plugin = ("solve", instance, "--time-limit", "1"), folder / "lab.py"
    print(f"| The first solve | {seconds(folder, *solve):.1f} |")
    print(f"| The same again | {seconds(folder, *solve):.1f} |")
    for name, source, flags in (
        ("removal", REMOVAL, ("--set", "rebuild.remove=lab.ball")),
        ("constraint", RULE, ()),
    ):
        for edit in ("1", "22"):  # Python's own cache tells a quick edit by the file's size
            plugin.write_text(source.replace("EDIT", edit))
            taken = seconds(folder, *solve, "--plugin", plugin, *flags)
        print(f"| After an edit to a plugin's {name} | {taken:.1f} |")
    print(f"| `antloom --help` | {seconds(folder, '--help'):.1f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
