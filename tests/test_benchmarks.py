"""The benchmarks still fit the code. Nothing here is timed."""

import gzip
import importlib
import json
import sys
from functools import partial

import pytest

import antloom
from antloom.experiments import bench
from antloom.jit.function import uncompiled
from support import ROOT, SHARED, needs_shared

EXAMPLE = ROOT / "examples/capacity.vrp"
SMALL = antloom.Problem(
    name="small", coordinates=[(0, 0), (3, 0), (3, 4)], demands=[0, 1, 1], capacity=5, best_known=12
)


@pytest.fixture
def script(monkeypatch):
    """Imports a script, and replaces some of its names."""
    monkeypatch.syspath_prepend(ROOT / "benchmarks")

    def load(name, **constants):
        module = importlib.import_module(name)
        for key, value in constants.items():
            monkeypatch.setattr(module, key, value)
        return module

    return load


@pytest.fixture
def quick(monkeypatch):
    solve = antloom.solve

    def briefly(problem, **options):
        short = {"time_limit": None, "max_iterations": 2, "overrides": {"rebuild.count": 5}}
        return solve(problem, **options | short, debug=True)

    monkeypatch.setattr(antloom, "solve", briefly)


def brief_bench(instances, recipes, **options):
    short = {"time_limit": None, "max_iterations": 1, "seeds": 1, "jobs": 1}
    return bench(instances, recipes, **options | short)


def test_every_script_has_a_test():
    helpers = {"answers", "integers", "solvers", "pyvrp_adapter", "vroom_adapter"}  # of peers
    scripts = {path.stem for path in ROOT.glob("benchmarks/*.py")} - helpers
    assert {name for name in scripts if f"test_{name}" not in globals()} == set()


def test_hook_overhead(script, capsys):
    benchmark = script("hook_overhead", ITERATIONS=5)
    benchmark = script("hook_overhead", bare=benchmark.bare.py_func)
    with uncompiled():
        benchmark.compare(20)
    hooks, *others = map(float, capsys.readouterr().out.split("|")[-2].split(","))
    assert others == pytest.approx([hooks, hooks], rel=0.1)


def test_candidates(script):
    candidates = script("candidates")
    assert all(candidates.overhead(*arguments) > 0 for arguments in candidates.KINDS.values())


def test_moves(script, quick, capsys):
    script("moves").terms(1, customers=12)
    assert capsys.readouterr().out.count("\n") == 5


def test_scaling(script, quick):
    assert script("scaling").measure(30, 0).startswith("| 30 | ")


def test_startup(script, tmp_path, capsys):
    seconds, seen = script("startup").seconds, set()

    def uncompiled_once(folder, *arguments):
        if arguments in seen:
            return 0.0
        seen.add(arguments)
        short = ["--debug", "--max-iterations", "1", "--set", "rebuild.count=2"]
        return seconds(folder, *arguments, *short * (arguments[0] == "solve"))

    (path := tmp_path / "stops.csv").write_text("x,y\n0,0\n3,0\n3,4\n")
    script("startup", seconds=uncompiled_once).main(path, tmp_path)
    assert capsys.readouterr().out.count("\n") == 5


def test_study_overhead(script, capsys):
    constants = {"bench": brief_bench, "solve": partial(antloom.solve, debug=True), "INSTANCES": 2}
    script("study_overhead", **constants).main(1)
    assert "report.csv" in capsys.readouterr().out


def test_papers(script, tmp_path, capsys):
    brief_bench([SMALL], {"ants": script("study_overhead").RECIPE}, store=tmp_path / "papers.db")
    script("papers").main(tmp_path / "papers.db")
    assert "| 1 | 1 | 0.00 | 0.00 |" in capsys.readouterr().out


def test_parts(script):
    parts = script("parts", bench=brief_bench)
    for path in (path for group in parts.GROUPS for path in group.paths):
        antloom.Recipe.load("default", overrides={path: "off"})
    assert (parts.villages(0).customer_count, parts.long_day(0).customer_count) == (500, 750)
    [row] = parts.rows(parts.Group("Small", [SMALL, SMALL.replace(capacity=2)], ["tours"]))
    assert row.startswith("| `tours` | Small | 5 | +0.00")


def test_variants(script, tmp_path, capsys):
    (folder := tmp_path / "tdvrptw").mkdir()
    timing = {"time_periods": [[0, 99]], "speeds": [[2.0]], "categories_path": "roads.gz"}
    fields = {"coordinates": [[0, 0], [4, 0]], "demands": [0, 1], "service_times": [0, 0]}
    fields |= {"time_windows": [[0, 99]] * 2, "vehicle_capacity": 1, "num_vehicles": 1}
    text = json.dumps(fields | {"instance_name": "one", "td": timing})
    (folder / "Lera-C1_2_4-S2.vrp.json").write_text(text)
    (folder / "roads.gz").write_bytes(gzip.compress(b'{"categories": ["00", "00"]}'))
    cheap = {"ants": script("study_overhead").RECIPE}
    script("variants", bench=lambda instances, _, **more: brief_bench(instances, cheap, **more))
    variants = script("variants", TRAFFIC={"C1": 5}, PLANS=tmp_path)
    variants.main(tmp_path, ["tdvrptw"])
    assert "tdvrptw: mean gap -20.00%" in capsys.readouterr().out
    assert antloom.read_routes(folder / "one.sol") == [[1]]


def test_peers(script, quick, tmp_path, monkeypatch, capsys):
    peers = script("peers")
    with pytest.raises(SystemExit, match="The run of pyvrp on"):
        peers.run_apart(("pyvrp", EXAMPLE, 1, 0.1), None)  # it has no best-known cost
    script("peers", run_apart=lambda job, kill_after: peers.run(job, lambda: None))
    known = SMALL.replace(rounding="nearest", best_known=10)
    monkeypatch.setattr(antloom, "read_problem", lambda path: known)
    flags = ["--seconds", "0.1", "--seeds", "1", "--solvers", "antloom,pyvrp", "--plot", "gaps.svg"]
    monkeypatch.setattr(sys, "argv", ["peers.py", "set/small.vrp", *flags])
    monkeypatch.chdir(tmp_path)
    peers.main()
    assert "| small | 20.00 | 20.00 |" in capsys.readouterr().out
    assert (tmp_path / "gaps.svg").exists()


def test_vroom_days(script, quick, capsys):
    def by_antloom(path, problem, seconds):
        return antloom.solve(problem)

    stand_in = {} if importlib.util.find_spec("vroom") else {"by_vroom": by_antloom}
    script("vroom_days", **stand_in).main(1, [ROOT / "examples/vroom.json"])
    assert "Where both serve as much" in capsys.readouterr().out


@needs_shared
@pytest.mark.parametrize(
    "plan", sorted(ROOT.glob("benchmarks/plans/*/*.sol")), ids=lambda x: x.stem
)
def test_a_kept_plan_is_feasible_and_beats_the_best_known(script, plan):
    folder = SHARED / "variants" / plan.parent.name
    if plan.parent.name == "evrp":
        problem = antloom.read_problem(folder / f"{plan.stem}.evrp")
    else:
        variants = script("variants")
        known = variants.TRAFFIC[plan.stem.removeprefix("Lera-").partition("_")[0]]
        problem = variants.with_traffic(folder / f"{plan.stem}.vrp.json", known)
    checked = antloom.check(problem, antloom.read_routes(plan))
    assert checked.feasible
    assert checked.cost == pytest.approx(float(plan.read_text().split()[-1]), abs=0.01)
    assert checked.cost < problem.best_known
