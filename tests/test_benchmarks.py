"""The benchmarks still fit the code. Nothing here is timed."""

import importlib.util
import runpy
from pathlib import Path

import pytest

import antloom
from antloom.jit.function import uncompiled
from support import ROOT, SHARED, needs_shared


def test_the_hook_benchmarks_contestants_build_alike(capsys):
    path = Path(__file__).parents[1] / "benchmarks/hook_overhead.py"
    spec = importlib.util.spec_from_file_location("hook_overhead", path)
    spec.loader.exec_module(benchmark := importlib.util.module_from_spec(spec))
    benchmark.ITERATIONS, benchmark.bare = 5, benchmark.bare.py_func
    with uncompiled():
        benchmark.compare(20)
    hooks, *others = map(float, capsys.readouterr().out.split("|")[-2].split(","))
    assert others == pytest.approx([hooks, hooks], rel=0.1)


@needs_shared
@pytest.mark.parametrize(
    "plan", sorted(ROOT.glob("benchmarks/plans/*/*.sol")), ids=lambda x: x.stem
)
def test_a_kept_plan_is_feasible_and_beats_the_best_known(plan):
    folder = SHARED / "variants" / plan.parent.name
    if plan.parent.name == "evrp":
        problem = antloom.read_problem(folder / f"{plan.stem}.evrp")
    else:
        script = runpy.run_path(str(ROOT / "benchmarks/variants.py"))
        known = script["TRAFFIC"][plan.stem.removeprefix("Lera-").partition("_")[0]]
        problem = script["with_traffic"](folder / f"{plan.stem}.vrp.json", known)
    checked = antloom.check(problem, antloom.read_routes(plan))
    assert checked.feasible
    assert checked.cost == pytest.approx(float(plan.read_text().split()[-1]), abs=0.01)
    assert checked.cost < problem.best_known
