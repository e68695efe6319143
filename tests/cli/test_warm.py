import subprocess
import sys

SCRIPT = """
import antloom, numpy as np
def problem(size, capacity):
    rng = np.random.default_rng(size)
    points = 100 * rng.random((4, 2))[rng.integers(4, size=size)] + rng.random((size, 2))
    return antloom.Problem(coordinates=points, demands=[0] + [1] * (size - 1), capacity=capacity)
antloom.warm(problem(6, 3))
from antloom.jit import function
def refuse(target, *arguments):
    raise SystemExit(f"{target.__qualname__} was not warmed")
function.compile_entry = refuse
for one, threads in ((problem(40, 5), 1), (problem(300, 150), 1), (problem(300, 10), 2)):
    short = {"rebuild.phases.annealing_runs.length": 4000}
    antloom.solve(one, max_iterations=6, threads=threads, overrides=short)
antloom.solve(problem(130, 8), max_iterations=60, overrides={"rebuild.count": 300})  # relaxed loads
"""


def test_after_warming_nothing_compiles_for_that_kind_of_problem():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_command_says_what_it_warmed(antloom, saved):
    problem = saved("x,y,demand\n0,0,0\n1,0,1\n0,1,1\n2,2,1\n", "stops.csv")
    status, out, _ = antloom("warm", problem, "--capacity", 2)
    assert status == 0
    assert f"Warmed: {problem}" in out
