"""Programs written against release 1 keep working, and what it stored keeps opening.

`surface.json` and the files in `stored/` were written by commit 7b12b34. Never write them anew.
"""

import csv
import importlib
import json
import pickle
import shutil
from pathlib import Path

import pytest
import yaml

import antloom
from antloom.experiments import Results, run_study
from antloom.moved import MOVED
from shrinking import shrunk
from surface import (
    assert_holds,
    assert_hooks_components_recipes_and_flags_are_kept,
    assert_name_is_kept,
)

HERE = Path(__file__).parent
STORED = HERE / "stored"
THEN = json.loads((HERE / "surface.json").read_text())
ROUTES, COST = [[0, 2, 5], [3, 4]], pytest.approx(53.231610320391354, rel=1e-12)


@pytest.mark.parametrize("key", THEN["names"])
def test_a_public_name_is_still_there(key):
    assert_name_is_kept(THEN, key)


def test_hooks_components_recipes_and_flags_are_still_there():
    assert_hooks_components_recipes_and_flags_are_kept(THEN)


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_module_is_the_new_one(old):
    assert importlib.import_module(old) is importlib.import_module(MOVED[old])


@pytest.mark.parametrize("name", ["problem.json", "problem.vrp", "problem.pickle"])
def test_a_problem_opens(name):
    path = STORED / name
    is_pickle = path.suffix == ".pickle"
    problem = pickle.loads(path.read_bytes()) if is_pickle else antloom.read_problem(path)
    assert (problem.depot, problem.capacity, problem.vehicles) == (1, 8, 3)
    assert problem.pickups.tolist() == [1, 0, 0, 2, 0, 3]
    assert antloom.check(problem.replace(name="again"), ROUTES).cost == COST
    assert antloom.solve(problem, "savings", debug=True).cost == COST


@pytest.mark.parametrize("suffix", ["json", "sol", "csv", "xlsx"])
def test_a_plan_opens(suffix):
    assert antloom.read_routes(STORED / f"result.{suffix}") == ROUTES


def test_a_result_opens_whole():
    text = (STORED / "result.json").read_text()
    stored = json.loads(text)
    for result in (
        antloom.Result.from_json(text),
        pickle.loads((STORED / "result.pickle").read_bytes()),
    ):
        written = json.loads(result.to_json())
        for then, now in zip(stored["route_details"], written["route_details"], strict=True):
            assert now.items() >= then.items()
        for key in stored.keys() - {"format", "route_details"}:
            assert written[key] == stored[key]
    plan = pickle.loads((STORED / "plan.pickle").read_bytes())
    assert (plan.cost, [list(route) for route in plan.routes]) == (COST, ROUTES)


def test_a_new_result_has_the_old_fields():
    stored = json.loads((STORED / "result.json").read_text())
    result = antloom.solve(antloom.read_problem(STORED / "problem.json"), "savings", debug=True)
    written = json.loads(result.to_json())
    assert written.keys() >= stored.keys()
    assert written["route_details"][0].keys() >= stored["route_details"][0].keys()


@pytest.mark.parametrize("path", sorted(STORED.glob("recipes/*.yaml")), ids=lambda path: path.stem)
def test_a_resolved_recipe_keeps_its_values_and_runs(path):
    assert_holds(antloom.Recipe.load(path).to_dict(), yaml.safe_load(path.read_text()))
    problem = antloom.read_problem(STORED / "problem.json")
    small = shrunk(path, antloom.Registry.of())
    assert antloom.solve(problem, small, max_iterations=1, debug=True).feasible


def test_a_pickled_recipe_opens():
    assert pickle.loads((STORED / "recipe.pickle").read_bytes()).name == "default"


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
    assert [sorted(map(sorted, run.routes)) for run in results.runs] == [ROUTES] * 4
    again = run_study(STORED / "study.yaml", store=store, jobs=1, only=["savings"], seeds=3)
    assert [run.cost for run in again.runs if run.recipe == "savings"] == [COST] * 3
    assert len(Results.load(store, everything=True).runs) >= 5
