import re

import pytest
import yaml
from jsonschema import Draft202012Validator

from antloom import Recipe, RecipeError, Registry
from antloom.recipe.schema import recipe_schema
from support import ROOT

REGISTRY = Registry(installed=False)
VALIDATOR = Draft202012Validator(recipe_schema(REGISTRY))


def test_it_is_a_schema():
    Draft202012Validator.check_schema(VALIDATOR.schema)


@pytest.mark.parametrize("path", sorted((ROOT / "recipes").glob("*.yaml")), ids=lambda p: p.stem)
def test_built_in_recipes_pass_as_written(path):
    text = path.read_text(encoding="utf-8")
    VALIDATOR.validate(yaml.safe_load(text))
    # To an editor, which reads YAML 1.2, on and off are text.
    VALIDATOR.validate(yaml.safe_load(re.sub(r": (on|off)\b", r": '\1'", text)))


@pytest.mark.parametrize("name", REGISTRY.recipe_names)
def test_built_in_recipes_pass_resolved(name):
    VALIDATOR.validate(Recipe.load(name, plugins=REGISTRY).to_dict())


@pytest.mark.parametrize(
    "text",
    [
        "trails: off",
        "steps: {swap: off, more: relocate}",
        "steps: {more: {use: relocate, neighbours: 5, before: swap, when: {every: n/2}}}",
        "steps: {ants: {candidates: off, visibility: {use: saving, g: 2}}, smooth: {when: off}}",
        "steps: {cut: {decompose: each_route, recipe: savings}}",
    ],
)
def test_it_accepts_what_antloom_accepts(text):
    recipe = {"extends": "saco", **yaml.safe_load(text)}
    Recipe.load(recipe, plugins=REGISTRY)
    VALIDATOR.validate(recipe)


@pytest.mark.parametrize(
    "text",
    [
        "step: {}",
        "extends: sako",
        "format: 2",
        "visibility: urgent",
        "visibility: metropolis",
        "visibility: {use: urgent}",
        "transition: {use: proportional, q0: 0.5}",
        "transition: {bta: 2}",
        "transition: {beta: -1}",
        "start: {improve: two_opt}",
        "steps: {a: two_op}",
        "steps: {a: {improve: two_op}}",
        "steps: {a: {construct: two_opt}}",
        "steps: {a: {improve: two_opt, neighbors: 5}}",
        "steps: {a: {improve: two_opt, rho: 0.1}}",
        "steps: {a: {improve: two_opt, accept: metropolis}}",
        "steps: {a: {improve: two_opt, construct: ants}}",
        "steps: {ants: {cuont: 5}}",
        "steps: {ants: {when: {evry: 5}}}",
        "steps: {a: {decompose: each_route, recipe: {extends: as, visibility: urgent}}}",
        "stop: {second: 5}",
        "trails: {inital: 1}",
    ],
)
def test_it_rejects_what_antloom_rejects(text):
    recipe = {"extends": "saco", **yaml.safe_load(text)}
    with pytest.raises(RecipeError):
        Recipe.load(recipe, plugins=REGISTRY)
    assert not VALIDATOR.is_valid(recipe)
