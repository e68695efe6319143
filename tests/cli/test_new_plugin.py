"""`.ci/plugins` installs a starter and runs its tests."""

import tomllib

import pytest

from antloom import Recipe


def test_the_starter_is_a_plugin_with_a_recipe(antloom, tmp_path):
    assert antloom("new-plugin", tmp_path / "My-Lab").status == 0
    project = tomllib.loads((tmp_path / "My-Lab/pyproject.toml").read_text())["project"]
    assert (project["name"], project["entry-points"]) == (
        "My-Lab",
        {"antloom": {"my_lab": "my_lab"}},
    )
    recipe = Recipe.load("my_lab.colony", plugins=[tmp_path / "My-Lab/src/my_lab/__init__.py"])
    assert recipe.components()["visibility"].name == "my_lab.nearness"


def test_nothing_is_overwritten(antloom, tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab/README.md").write_text("mine")
    outcome = antloom("new-plugin", tmp_path / "lab")
    assert (outcome.status, "exists already" in outcome.err) == (2, True)
    assert [path.read_text() for path in (tmp_path / "lab").iterdir()] == ["mine"]


@pytest.mark.parametrize(
    "name", ["2lab", "my lab", "lab-", "a.b", "class", "json", "numpy", "Antloom"]
)
def test_a_name_that_could_not_be_imported_is_refused(antloom, tmp_path, name):
    outcome = antloom("new-plugin", tmp_path / name)
    assert (outcome.status, name.lower() in outcome.err) == (2, True)
    assert not list(tmp_path.iterdir())


def test_a_folder_that_cannot_be_made_is_explained(antloom, tmp_path):
    (tmp_path / "file").touch()
    outcome = antloom("new-plugin", tmp_path / "file/lab")
    assert (outcome.status, "Cannot write" in outcome.err) == (2, True)
