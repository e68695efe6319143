import csv
import json

import pytest
from matplotlib.figure import Figure

from antloom import InputError, Problem
from antloom.experiments import Results, bench, run_study
from antloom.experiments.analysis.trade_off import TradeOff
from antloom.experiments.storage.store import Outcome

PRICES = {"problem.vehicle_cost": [0, 10]}


@pytest.fixture(scope="module")
def swept(problems, toy, toys, tmp_path_factory):
    store, recipes = tmp_path_factory.mktemp("sweep") / "study.db", {"two": toy(2), "four": toy(4)}
    bench(problems[:2], recipes, sweep=PRICES, seeds=2, plugins=toys, store=store, jobs=1)
    return Results.load(store)


def test_each_recipe_runs_with_each_value_and_keeps_its_terms(swept):
    assert len(swept.runs) == 2 * 2 * 2 * 2
    assert {run.instance for run in swept.runs} == {"p1", "p2"}
    for run in swept.runs:
        price = run.sweep["problem.vehicle_cost"]
        assert run.recipe.endswith(f", problem.vehicle_cost={price}")
        assert sum(run.terms.values()) == pytest.approx(run.cost)
        assert run.terms.get("vehicles", 0) == price * len(run.routes)
        assert run.amounts == {"vehicles": len(run.routes)}


def test_recipes_are_compared_only_within_a_setting(swept):
    pairs = [(one.baseline, one.variant) for one in swept.comparisons()]
    named = "{}, problem.vehicle_cost={}".format
    assert pairs == [(named("two", price), named("four", price)) for price in (0, 10)]


def test_the_tables_of_runs_have_terms_and_settings(swept, tmp_path):
    swept.report(tmp_path / "runs.csv")
    rows = list(csv.DictReader((tmp_path / "runs.csv").read_text().splitlines()))
    frame = swept.to_dataframe()
    assert list(frame.columns) == list(rows[0])
    assert frame["term.distance"].tolist() == [run.terms["distance"] for run in swept.runs]
    assert [rows[-1][key] for key in ("term.vehicles", "sweep.problem.vehicle_cost")] == [
        "30.0",
        "10",
    ]


def test_a_price_of_nothing_does_not_flatter_a_plan(swept, tmp_path):
    points = TradeOff(swept.record).points["p1"]
    assert {point.values[1] for point in points} == {3, 6}
    assert {one.variant.partition(",")[0] for one in points if not one.is_dominated} == {"four"}
    swept.report(tmp_path / "report.html")
    assert "vehicles (at a price of 1)" in (tmp_path / "report.html").read_text()
    swept.draw(axes := Figure().subplots(), "trade-off")
    assert axes.get_xlabel() == "distance"


def test_only_plans_that_none_beats_are_marked(invented):
    pairs = [(1, 9), (2, 5), (2, 5), (2, 6), (3, 5), (4, 1), (5, 1), (5, 7)]
    plans = [json.dumps({"terms": {"distance": x, "late": y}}) for x, y in pairs]
    costs = {f"v{k}": [[Outcome(cost=1, feasible=True, plan=plan)]] for k, plan in enumerate(plans)}
    record = invented(costs).record
    assert TradeOff(record).points == {}
    record.design = record.design.model_copy(update={"trade_off": ("distance", "late")})
    front = [one.variant for one in TradeOff(record).points["i0"] if not one.is_dominated]
    assert front == ["v0", "v1", "v2", "v5"]


SHORT = """
from antloom import Component, bind, compiled

@compiled
def _never(data, stops):
    return 0.0

class Short(Component):
    name = "mylab.short"
    most: int = 9

    def feasibility(self):
        return bind(_never)

    def faults(self, problem, route):
        return ["is too long"] * (len(route) > self.most)
"""


def test_a_study_file_sweeps_a_plugins_parameter(folder, toy, toy_file, saved):
    saved(SHORT, "short.py")
    study = {"instances": ["instances/p1.json"], "seeds": 1, "plugins": [str(toy_file), "short.py"]}
    study |= {"recipes": {"a": {"recipe": toy(3)}, "b": {"recipe": toy(2)}}}
    study |= {"sweep": {"mylab.short.most": [2, 3]}, "trade_off": ["distance", "rootes"]}
    results = run_study(saved(json.dumps(study), "study.yaml"), only="a", jobs=1)
    assert {run.recipe: run.feasible for run in results.runs} == {
        "a, mylab.short.most=2": False,
        "a, mylab.short.most=3": True,
    }
    assert "no plan has the term 'rootes'. Did you mean 'routes'?" in results.verdict


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--sweep", "vehicle_cost"], "needs a list of values"),
        (["--sweep", "problem.vehicle_kost=1,2"], "vehicle_cost"),
        (["--sweep", "mylab.none.price=1,2"], "no constraint or cost term 'mylab.none'"),
        (["--sweep", "vehicle_cost=1,-2"], "vehicle_cost"),
        (["--trade-off", "distance"], "between two terms"),
    ],
)
def test_a_wrong_sweep_is_refused_before_any_run(antloom, folder, flags, message):
    status, _, error = antloom("bench", folder, "--max-iterations", 1, *flags)
    assert status == 2
    assert message in error
    assert "to run" not in error


def test_a_sweep_is_a_mapping():
    with pytest.raises(InputError, match="a list of values for each parameter"):
        bench(Problem(coordinates=[(0, 0), (1, 1)]), "savings", sweep=["capacity"])
