import json

import pytest
import yaml
from pydantic import BaseModel

from antloom import Recipe, Registry
from antloom.cli.components import parameter_rows, parameters

REGISTRY = Registry(installed=False)
PLUGIN = '''
import enum
from pathlib import Path
from pydantic import Field
from antloom import Component

print("loading")
RECIPES = Path(__file__).parent

class Mode(enum.Enum):
    SOFT = "soft"
    HARD = "hard"

class Shake(Component):
    """tau = [bold]0[/bold]"""

    name = "lab.shake"
    rate: float = Field(0.5, gt=0, le=1, description="How hard.")
    mode: Mode = Mode.SOFT
    depth: int
    sizes: list[int] = Field(default_factory=lambda: [1, 2])

    def perturb(self): ...
'''


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "lab.good.yaml").write_text("description: Mine.\nextends: as\n")
    (tmp_path / "lab.bad.yml").write_text("extends: nothing\n")
    (path := tmp_path / "lab.py").write_text(PLUGIN)
    return path


def test_components_are_listed_under_their_hooks(antloom):
    listed = antloom("components", "--json", "--no-installed-plugins").json["components"]
    assert {(c["name"], c["hook"]) for c in listed} == {
        (cls.name, cls.hook) for cls in REGISTRY.components.values()
    }
    text = antloom("components", "accept").out
    assert text.startswith("accept\n  improving ")
    assert "two_opt" not in text


def test_a_component_shows_its_formula_ranges_and_provider(antloom, plugin):
    lines = antloom("components", "lab.shake", "--plugin", plugin).out.splitlines()
    assert lines[0].startswith("lab.shake: perturb, from lab.py ")
    assert [" ".join(line.split()) for line in lines[2:]] == [
        "tau = [bold]0[/bold]",
        "",
        "Parameter Default Allows Meaning",
        "rate 0.5 a number > 0 and <= 1 How hard.",
        "mode soft soft, hard",
        "depth required a whole number",
        "sizes [1, 2] a list of: a whole number",
    ]


def test_a_component_as_json(antloom):
    facts = antloom("components", "pseudo_random", "--json").json
    assert (facts["hook"], facts["provider"]) == ("transition", "antloom")
    assert (facts["parameters"]["q0"]["minimum"], facts["parameters"]["q0"]["maximum"]) == (0, 1)


@pytest.mark.parametrize(
    ("command", "typed", "meant"),
    [("components", "two_op", "two_opt"), ("recipes", "sako", "saco")],
)
def test_an_unknown_name_gets_the_nearest(antloom, command, typed, meant):
    outcome = antloom(command, typed)
    assert outcome.status == 2
    assert f"Did you mean '{meant}'?" in outcome.err


def test_recipes_are_listed_though_one_is_broken(antloom, plugin):
    listed = {
        r["name"]: r for r in antloom("recipes", "--json", "--plugin", plugin).json["recipes"]
    }
    assert set(listed) >= set(REGISTRY.recipe_names)
    assert listed["lab.good"] == {
        "name": "lab.good",
        "provider": "lab.py",
        "description": "Mine.",
        "error": None,
    }
    assert "There is no recipe 'nothing'" in listed["lab.bad"]["error"]
    assert "Mine. (from lab.py)" in antloom("recipes", "--plugin", plugin).out
    assert Recipe.load("lab.good", plugins=[plugin]).name == "lab.good"


@pytest.mark.parametrize("name", REGISTRY.recipe_names)
def test_a_shown_recipe_is_a_file_of_the_same_recipe(antloom, tmp_path, name):
    (path := tmp_path / "shown.yaml").write_text(antloom("recipes", name).out, encoding="utf-8")
    assert Recipe.load(path).to_dict() == antloom("recipes", name, "--json").json
    assert Recipe.load(path).to_dict() == Recipe.load(name).to_dict()


def test_a_recipe_is_shown_with_overrides(antloom):
    shown = antloom("recipes", "saco", "--set", "visibility=urgency").out
    assert yaml.safe_load(shown)["visibility"]["use"] == "urgency"
    assert antloom("recipes", "--set", "visibility=urgency").status == 2


def test_the_schema_knows_a_plugin(antloom, plugin):
    from jsonschema import Draft202012Validator

    validator = Draft202012Validator(json.loads(antloom("schema", "--plugin", plugin).out))
    step = {"perturb": "lab.shake", "depth": 1}
    assert validator.is_valid({"extends": "lab.good", "steps": {"s": step | {"mode": "hard"}}})
    assert not validator.is_valid({"steps": {"s": step | {"mode": "firm"}}})
    assert not Draft202012Validator(antloom("schema").json).is_valid({"steps": {"s": step}})


def test_a_switch_that_may_be_unset_is_not_listed_as_off():
    class Choices(BaseModel):
        tidy: bool | None = None
        limit: int | None = None

    assert [row[:3] for row in parameter_rows(parameters(Choices))[1:]] == [
        ["tidy", "unset", "on or off"],
        ["limit", "off", "a whole number, or off"],
    ]
