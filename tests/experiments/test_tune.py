import pytest
import yaml

from antloom import Recipe
from antloom.experiments import Results, tune


def test_a_grid_finds_the_best_and_judges_it_on_other_instances(
    antloom, tmp_path, folder, toy, toys, toy_file
):
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump({**toy(), "stop": {"iterations": 7}}))
    command = ["tune", "mine.yaml", folder, "--grid", "build.size=2,4,3", "--plugin", toy_file]
    status, out, _ = antloom(*command, "--seeds=1", "--max-iterations=1", "--jobs=1")
    assert status == 0
    assert "Of 3 settings tried on 2 instances, the best is build.size=4" in out
    assert "Too little data" in out

    written = Recipe.load(tmp_path / "mine-tuned.yaml", plugins=toys).to_dict()
    assert (written["steps"]["build"]["size"], written["stop"]) == (4, {"iterations": 7})
    [kept_out] = {run.instance for run in Results.load("study.db").runs}
    trials = [run for run in Results.load("study.db", everything=True).runs if "=" in run.recipe]
    assert {run.instance for run in trials} == {"p1", "p2", "p3"} - {kept_out}


def test_optuna_searches_declared_ranges_and_resumes(tmp_path, problems, toy, toys):
    pytest.importorskip("optuna")
    seen = []
    options = {"plugins": toys, "seeds": 1, "jobs": 1, "store": tmp_path / "study.db"}
    tuned = tune(toy(), problems[:8], test=problems[2:8], trials=14, **options)
    assert tuned.recipe.components()["steps.build"].size == 4
    assert len(tuned.trials) == 15
    assert {run.instance for run in tuned.results.runs} == {f"p{k}" for k in range(3, 9)}
    assert tuned.results.comparisons()[0].finding == "better"

    again = tune(
        toy(), problems[:8], test=problems[2:8], trials=14, progress=seen.append, **options
    )
    assert again.trials == tuned.trials
    assert all(progress.stored == progress.total for progress in seen)


def test_ranges_come_from_the_components():
    kinds = pytest.importorskip("optuna.distributions")
    from antloom.experiments.ranges import distributions

    wanted = {"transition": None, "transition.beta": (1, 4), "ants.count": (5, 20)}
    assert distributions(Recipe.load("as"), wanted | {"ants.start": None}) == {
        "transition.alpha": kinds.FloatDistribution(0, 5),
        "transition.beta": kinds.FloatDistribution(1, 4),
        "steps.ants.count": kinds.IntDistribution(5, 20),
        "steps.ants.start": kinds.CategoricalDistribution(
            ("depot", "each_customer", "random_customer")
        ),
    }
    cooling = distributions(Recipe.load("saco"), None)["steps.anneal.cooling"]
    assert 0 < cooling.low < cooling.high < 1


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--grid", "transition.beta"], "one or more values"),
        (["--grid", "transition.beta=1,2", "--trials", "3"], "either a grid"),
        (["--range", "transition.beta=4..1"], "a lower and a higher number"),
        (["--range", "transition.beta=1..99"], "99 is not allowed"),
        (["--range", "transition.bta"], "Did you mean 'transition.beta'?"),
        (["--range", "ants.count"], "declares no range"),
        (["--holdout", "1"], "holdout is 1.0"),
        (["--test", "instances"], "none is left to tune on"),
        (["--out", "missing/tuned.yaml"], "there is no folder missing"),
    ],
)
def test_bad_input(antloom, folder, flags, complaint):
    pytest.importorskip("optuna")
    status, _, err = antloom("tune", "acs", folder, *flags)
    assert status == 2
    assert complaint in err
