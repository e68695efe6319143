"""Small awkward inputs. Their costs in expected.csv are optima found by brute force."""

import csv
import shlex
from pathlib import Path

import pytest

from antloom import Registry

FOLDER = Path(__file__).parent / "cases"


def cases(folder):
    rows = csv.DictReader((folder / "expected.csv").read_text("utf-8").splitlines())
    return [pytest.param(row, id=f"{row['file']} {row['flags']}".strip()) for row in rows]


def assert_outcome(antloom, case, *flags):
    outcome = antloom("solve", case["file"], "--json", *flags, *shlex.split(case["flags"]))
    assert outcome.status == int(case["exit"]), outcome.err
    message = outcome.err.replace(case["file"], "").lower()
    assert [word for word in case["message_has"].split() if word not in message] == []
    if case["cost"]:
        assert outcome.json["cost"] == pytest.approx(float(case["cost"]), rel=1e-6)


@pytest.mark.parametrize("case", cases(FOLDER))
def test_case(antloom, monkeypatch, case):
    monkeypatch.chdir(FOLDER)
    assert_outcome(antloom, case, "--max-iterations", 100)


@pytest.mark.parametrize("case", cases(FOLDER / "files"))
def test_files_as_their_owners_wrote_them(antloom, monkeypatch, case):
    monkeypatch.chdir(FOLDER / "files")
    assert_outcome(antloom, case, "--max-iterations", 3, "--recipe", "acs", "--debug")


@pytest.mark.parametrize("case", cases(FOLDER / "exports"))
def test_exports_of_other_systems(antloom, monkeypatch, case):
    monkeypatch.chdir(FOLDER / "exports")
    assert_outcome(antloom, case, "--max-iterations", 8, "--set", "rebuild.count=30", "--debug")


@pytest.mark.parametrize("recipe", Registry().recipe_names)
@pytest.mark.parametrize(("customers", "cost"), [(0, 0), (1, 6), (2, 12)])
def test_the_smallest_problems_in_every_recipe(antloom, tmp_path, recipe, customers, cost):
    path = tmp_path / "stops.csv"
    path.write_text("".join(["x,y\n", "0,0\n", "3,0\n", "3,4\n"][: customers + 2]))
    outcome = antloom("solve", path, "--json", "--recipe", recipe, "--time-limit", 0.05, "--debug")
    assert (outcome.status, outcome.json["cost"]) == (0, cost)
