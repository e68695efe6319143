"""Programs written against release 2 keep working, and what it stored keeps opening.

`surface.json` and the files in `stored/` were written by commit f058296. Never write them anew.
"""

import csv
import json
import pickle
import runpy
import shutil
from pathlib import Path
from types import ModuleType

import pytest
import yaml

import antloom
from antloom.experiments import Results, run_study
from shrinking import shrunk
from surface import (
    assert_holds,
    assert_hooks_components_recipes_and_flags_are_kept,
    assert_name_is_kept,
)

pytestmark = pytest.mark.filterwarnings("ignore:The mechanism of rebuild")

HERE = Path(__file__).parent
STORED = HERE / "stored"
THEN = json.loads((HERE / "surface.json").read_text())
ROUTES = {"fleet": [[10, 6, 7, 2, 0, 3], [], [5, 4]], "terms": [[2, 3, 6], [7, 4, 5, 1]]}
TERMS = {
    "fleet": {
        "distance": 86.75674744166173,
        "vehicles": 40,
        "prizes": 5,
        "duration_cost": 7.0874957348499485,
    },
    "terms": {
        "distance": 87.7153003883173,
        "vehicles": 30,
        "lateness_cost": 49.13764795443646,
        "load_cost": 15.141635675338943,
    },
}
each_problem = pytest.mark.parametrize("name", ROUTES)


def unpickled(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("key", THEN["names"])
def test_a_public_name_is_still_there(key):
    assert_name_is_kept(THEN, key)


def test_hooks_components_recipes_and_flags_are_still_there():
    assert_hooks_components_recipes_and_flags_are_kept(THEN)


@each_problem
def test_a_problem_opens(name):
    for problem in (antloom.read_problem(STORED / f"{name}.json"), unpickled(name)):
        plan = antloom.check(problem.replace(name="again"), ROUTES[name])
        assert plan.feasible
        assert plan.terms == pytest.approx(TERMS[name], rel=1e-12)


def test_a_fleet_opens_from_vrplib():
    kinds = antloom.read_problem(STORED / "types.vrp").vehicle_types
    assert [(one.count, *one.capacity, one.fixed_cost) for one in kinds] == [(2, 5, 0), (1, 9, 10)]


@each_problem
@pytest.mark.parametrize("suffix", ["json", "sol", "csv", "xlsx"])
def test_a_plan_opens(name, suffix):
    routes = antloom.read_routes(STORED / f"{name}-result.{suffix}")
    assert antloom.check(unpickled(name), routes).terms == pytest.approx(TERMS[name], rel=1e-12)


@each_problem
def test_a_result_opens_whole(name):
    text = (STORED / f"{name}-result.json").read_text()
    stored = json.loads(text)
    for result in (antloom.Result.from_json(text), unpickled(f"{name}-result")):
        written = json.loads(result.to_json())
        for then, now in zip(stored["route_details"], written["route_details"], strict=True):
            assert now.items() >= then.items()
        for key in stored.keys() - {"format", "route_details"}:
            assert written[key] == stored[key]
    assert unpickled(f"{name}-plan").terms == pytest.approx(TERMS[name], rel=1e-12)


@each_problem
def test_a_result_s_recipe_runs_again_and_gives_the_old_fields(name):
    stored = json.loads((STORED / f"{name}-result.json").read_text())
    written = json.loads(antloom.solve(unpickled(name), stored["recipe"], debug=True).to_json())
    assert written["cost"] == pytest.approx(stored["cost"])
    assert written.keys() >= stored.keys()
    assert written["operators"].keys() >= stored["operators"].keys()
    assert written["route_details"][0].keys() >= stored["route_details"][0].keys()


@pytest.mark.parametrize("path", sorted(STORED.glob("recipes/*.yaml")), ids=lambda path: path.stem)
def test_a_resolved_recipe_keeps_its_values_and_runs(path):
    stored = yaml.safe_load(path.read_text())
    if step := stored["steps"].get("rebuild"):
        # An operator's unset parameter now shows its value, and `cross` shows the one in effect.
        own = [one.pop("cross") for one in step["remove"] if one["use"] == "strings"]
        step["cross"] = step["cross"] if own == [None] else 0
        for one in (*step["remove"], *step["insert"]):
            one.update({key: step[key] for key in one.keys() & step.keys() if one[key] is None})
    assert_holds(antloom.Recipe.load(path).to_dict(), stored)
    small = shrunk(path, antloom.Registry.of())
    assert antloom.solve(unpickled("terms"), small, max_iterations=1, debug=True).feasible


@pytest.mark.parametrize("name", ["default", "sisr", "alns"])
def test_a_resolved_recipe_keeps_its_mechanisms(name):
    step = antloom.Recipe.load(STORED / f"recipes/{name}.yaml").components()["steps.rebuild"]
    parts = {one.name: one for one in (*step.adjust, *step.moves, *step.penalty, *step.phases)}
    additions = {"exchange_tails", "local_moves", "augmented_lagrangian", "multi_start", "memetic"}
    if name == "default":
        assert parts.keys() >= additions
        assert (parts["popmusic"].share, parts["ruin_recreate"].large) == (0.4, 0.1)
    else:
        assert not parts.keys() & {*additions, "popmusic"}
        assert (parts["annealing_runs"].length, parts["adaptive_penalty"].strict) == (1e15, 1)


def test_a_pickled_recipe_opens():
    step = unpickled("recipe").components()["steps.rebuild"]
    assert (step.rework, step.hot) == (0.3, 2)


def test_a_plugin_s_operators_and_hooks_still_run():
    plugin = ModuleType("old")
    vars(plugin).update(runpy.run_path(str(HERE / "plugin.py")))
    overrides = {"rebuild.count": 20, "rebuild.hot": 2, "rebuild.longest": 3, "rebuild.bold": 0.2}
    overrides |= {"rebuild.remove": "old.ball", "rebuild.insert": "old.in_turn"}
    overrides |= {"rebuild.cool": "old.linear", "steps.child": {"construct": "old.offspring"}}
    options = {"max_iterations": 3, "debug": True, "verify": True, "plugins": [plugin]}
    result = antloom.solve(unpickled("terms"), overrides=overrides, **options)
    assert result.operators["steps.rebuild.remove.old.ball"]["ran"] == 60
    assert "child" in result.step_seconds
    given = {"longest": 3, "bold": 0.2, "hot": 2}
    defaults = {"removed": 9, "blink": 0.01, "neighbours": 12, "cold": 0.025, "relax": 0.86}
    assert given | defaults == plugin.SEEN


def test_a_store_opens_whole_and_takes_more_runs(tmp_path):
    store = shutil.copy(STORED / "study.sqlite", tmp_path)
    results = Results.load(store)
    results.report(tmp_path / "runs.csv")
    results.report(tmp_path / "report.html")
    then, now = (
        list(csv.DictReader((folder / "runs.csv").read_text().splitlines()))
        for folder in (STORED, tmp_path)
    )
    assert all(new.items() >= old.items() for old, new in zip(then, now, strict=True))
    assert [sorted(route.vehicle for route in run.routes)[-1] for run in results.runs] == [2] * 6
    again = run_study(STORED / "study.yaml", store=store, jobs=1, only=["strict"], seeds=3)
    assert [run.feasible for run in again.runs if run.recipe == "strict"] == [True] * 3
    assert len(Results.load(store, everything=True).runs) >= 7
