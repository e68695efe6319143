import pytest

from antloom import InputError, Recipe
from antloom.experiments import Results, ablate
from antloom.experiments.parts import optional_parts
from antloom.experiments.walk import _next_recipes


def test_each_optional_part_is_left_out_in_turn(antloom, folder):
    status, _, err = antloom("ablate", "acs", folder, "--seeds=1", "--max-iterations=1", "--jobs=1")
    assert status == 0
    assert "'without ants' cannot work" in err
    recipes = Results.load("study.db").recipes
    parts = ("start", "repair", "repair.fallback", "local_update", "descend", "deposit", "trails")
    assert list(recipes) == ["acs", *(f"without {part}" for part in parts)]
    assert recipes["without trails"]["trails"]["enabled"] is False
    assert recipes["without descend"]["steps"]["descend"]["enabled"] is False
    assert recipes["without local_update"] == {**recipes["acs"], "local_update": False}


@pytest.mark.parametrize(("stalled", "is_idle"), [(1, False), (50, True)])
def test_the_verdict_names_a_step_that_never_ran(problems, toys, toy, stalled, is_idle):
    recipe = toy(late={"improve": "nothing", "when": {"stalled": stalled}})
    results = ablate(recipe, problems[0], plugins=toys, seeds=1, jobs=1, max_iterations=5)
    assert ("The step 'late' never ran" in results.verdict) == is_idle
    assert "'build' never ran" not in results.verdict


def test_inner_recipes_have_optional_parts_too():
    parts = set(optional_parts(Recipe.load("dsaco")))
    assert {"steps.clusters.recipe.steps.anneal", "steps.clusters.recipe.trails"} <= parts
    assert "trails" not in set(optional_parts(Recipe.load("savings")))


def test_swaps_make_a_factorial_design(problems, toys, toy):
    swap = {"build.size": [2, 1], "last": ["join", False]}
    recipe = toy(last={"improve": "nothing"})
    results = ablate(recipe, problems[0], swap=swap, plugins=toys, seeds=1, jobs=1)
    assert {run.recipe: len(run.routes) for run in results.runs} == {
        "build.size=1, last=nothing": 12,
        "build.size=1, last=join": 11,
        "build.size=1, last=off": 12,
        "build.size=2, last=nothing": 6,
        "build.size=2, last=join": 5,
        "build.size=2, last=off": 6,
    }
    assert {one.baseline for one in results.comparisons()} == {"build.size=1, last=nothing"}


def test_a_parameter_keeps_its_level_when_its_component_is_swapped(planned, problems):
    swap = {"transition.beta": [3], "transition": ["pseudo_random"]}
    recipes = planned(ablate, "as", problems[0], swap=swap).recipes.values()
    assert [(one["transition"]["beta"], one["transition"]["use"]) for one in recipes] == [
        (beta, rule) for beta in (5, 3) for rule in ("proportional", "pseudo_random")
    ]


def test_a_bare_path_stands_for_every_registered_component(planned, problems, toys):
    first, *others = planned(
        ablate, "acs", problems[0], swap={"descend": None}, plugins=toys
    ).recipes
    assert first == "descend=local_search"
    names = {*toys.of_hook("improve"), "{improve: rebuild}"} - {"rebuild"}
    assert {first, *others} == {f"descend={name}" for name in names}


def test_a_walk_takes_the_change_that_matters_first(problems, toys, toy):
    source = toy(1, idle={"improve": "nothing"})
    target = toy(2, join={"improve": "join"})
    results = ablate(source, problems[:2], towards=target, plugins=toys, seeds=1, jobs=1)
    assert list(results.recipes) == ["recipe", "build.size=2", "add join", "remove idle"]
    assert results.recipes["remove idle"] == Recipe.load(target, plugins=toys).to_dict()
    assert [one.wins for one in results.comparisons()] == [2, 2, 0]


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("as", "mmas"),
        ("savings", "racs"),
        ("dsaco", "sw-acs"),
        ("ceaco", "d-ants"),
        ("acs", "saco"),
    ],
)
def test_a_walk_arrives(source, target):
    recipe, goal, names = Recipe.load(source), Recipe.load(target), []
    while step := next(_next_recipes(recipe, goal), None):
        name, recipe = step
        assert name not in names
        names.append(name)
    assert list(recipe.components().items()) == list(goal.components().items())
    assert recipe.to_dict()["steps"] == goal.to_dict()["steps"]


def test_a_walk_can_reorder_steps(toys, toy):
    a, b = {"improve": "join"}, {"improve": "nothing"}
    source, goal = (Recipe.load(one, plugins=toys) for one in (toy(a=a, b=b), toy(b=b, a=a)))
    [(name, reordered)] = _next_recipes(source, goal)
    assert (name, list(reordered.to_dict()["steps"])) == ("reorder the steps", ["build", "b", "a"])


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--swap", "visibility=savng"], "Did you mean 'saving'?"),
        (["--swap", "decend"], "Did you mean 'descend'?"),
        (["--swap", "transition.beta"], "list its values"),
        (["--swap", "transition.beta=1,99"], "99 is not allowed"),
        (["--swap", "transition.beta="], "one or more values"),
        (["--swap", "transition.beta=2"], "nothing to compare"),
        (["--swap", "accept"], "no step of 'acs' uses it"),
        (["--swap", "accept.factor=1,2"], "no step of 'acs' uses it"),
        (["--swap", "stop.stalled=5,9", "--time-limit", "1"], "replace the recipe's stop rules"),
        (["--swap", "visibility", "--towards", "as"], "not both"),
        (["--towards", "acs"], "do not differ"),
    ],
)
def test_bad_input(antloom, folder, flags, complaint):
    status, _, err = antloom("ablate", "acs", folder, *flags)
    assert status == 2
    assert complaint in err


def test_alternatives_are_a_list(problems):
    with pytest.raises(InputError, match="give a list"):
        ablate("acs", problems, swap={"visibility": "saving"})
