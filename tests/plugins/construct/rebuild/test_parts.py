"""Each mechanism of `rebuild` has a path, and its old key leads there."""

import pytest

from antloom import Component, Recipe, RecipeError, RecipeWarning, bind, compiled, solve
from antloom.experiments import ablate
from antloom.experiments.parts import optional_parts
from antloom.experiments.ranges import distributions
from antloom.plugins.construct import Rebuild
from antloom.plugins.construct.rebuild import Moves, Penalty
from antloom.testing import check_component
from problems import scattered


def step_of(changes, recipe="default"):
    loaded = Recipe.load(recipe, overrides={f"rebuild.{key}": x for key, x in changes.items()})
    assert Recipe.load(loaded.to_dict()).to_dict() == loaded.to_dict()
    return loaded.components()["steps.rebuild"]


def parts_of(step):
    listed = (step.remove, step.adjust, step.insert, step.moves, step.penalty, step.phases)
    return {one.name: one for part in (*listed, [step.cool, step.focus]) for one in part}


def test_every_mechanism_can_be_left_out_and_nothing_else_changes():
    recipe, step = Recipe.load("default"), step_of({})
    paths = [path for path in optional_parts(recipe) if path.startswith("steps.rebuild.")]
    for key in ("adjust", "moves", "penalty", "phases"):
        assert {f"steps.rebuild.{key}.{one.name}" for one in getattr(step, key)} <= {*paths}
    switches = ("annealing_runs.restart", "annealing_runs.probe", "popmusic.crossover")
    assert {f"steps.rebuild.phases.{path}" for path in switches} <= {*paths}
    for path in paths:
        before, after = (
            recipe.components(),
            Recipe.load(recipe, overrides={path: "off"}).components(),
        )
        changed = [at for at in before if before[at] != after.get(at)]
        assert changed
        assert all(f"{path}.".startswith(f"{at}.") or at.startswith(path) for at in changed)


@pytest.mark.parametrize("key", ["grow", "squeeze"])
def test_an_old_key_whose_mechanism_is_gone_is_accepted_with_a_warning(key, recwarn):
    assert step_of({key: 0}).phases == step_of({}).phases
    assert not recwarn
    with pytest.warns(RecipeWarning, match=f"`{key}` has been removed"):
        assert getattr(step_of({key: 0.4}), key) == 0.4


def test_tuning_takes_the_operators_parameters_and_an_old_key_only_by_name():
    found = distributions(Recipe.load("default"), None)
    assert {"steps.rebuild.phases.popmusic.share", "steps.rebuild.remove.strings.split"} <= {*found}
    assert "steps.rebuild.rework" not in found
    assert [*distributions(Recipe.load("default"), {"rebuild.hot": None})] == ["steps.rebuild.hot"]


@pytest.mark.parametrize(
    "key",
    [
        key
        for key, field in Rebuild.model_fields.items()
        if "path" in (field.json_schema_extra or ())
    ],
)
def test_an_old_key_sets_its_new_place_and_follows_it(key):
    field = Rebuild.model_fields[key]
    path = field.json_schema_extra["path"]
    _, name, parameter = path.split(".")
    old, new = (0.3, 0.2) if field.annotation is float and key != "longest" else (3, 2)
    assert getattr(parts_of(step_of({key: old}))[name], parameter) == old
    path = path if path.split(".")[0] not in ("cool", "focus") else path.replace(f".{name}", "")
    step = step_of({key: old, path: new})
    assert getattr(parts_of(step)[name], parameter) == getattr(step, key) == new
    assert getattr(step_of({path: new}), key) == new


@pytest.mark.parametrize(
    ("key", "gone"),
    [
        ("relax", {"augmented_lagrangian", "local_moves", "popmusic"}),
        ("breed", {"memetic", "popmusic"}),
        ("rework", {"popmusic"}),
        ("melts", {"multi_start"}),
        ("cross", {"exchange_tails"}),
        ("remove.cross", {"exchange_tails"}),
    ],
)
def test_an_old_key_of_0_switches_off_what_it_did(key, gone):
    assert parts_of(step_of({})).keys() - parts_of(step_of({key: 0})).keys() == gone


def test_old_keys_add_their_operators_in_the_right_order():
    keys = {"rework": 0.3, "relax": 0.8, "breed": 0.2, "melts": 2}
    recipe = {"steps": {"rebuild": {"construct": "rebuild", **keys}}}
    default = step_of({})
    for step in (step_of({}, recipe), Rebuild(**keys)):
        assert list(parts_of(step)) == list(parts_of(default))
    assert "popmusic" not in parts_of(Rebuild(rework=0.3))
    without = step_of({"phases.memetic": "off"}, recipe)
    assert (without.breed, without.rework) == (0, 0.3)


def test_an_old_key_reaches_an_operator_that_is_listed_later():
    assert step_of({"blink": 0.2, "insert": ["regret", "greedy"]}).insert[1].blink == 0.2


def test_an_old_cross_does_not_undo_a_later_exchange_of_tails():
    step = step_of({"remove": "worst", "cross": 0, "adjust": ["exchange_tails"]})
    assert [one.name for one in step.adjust] == ["exchange_tails"]


def test_old_keys_still_change_sisr():
    parts = parts_of(step_of({"cycle": 1000, "strict": 0.5}, "sisr"))
    assert (parts["annealing_runs"].length, parts["adaptive_penalty"].strict) == (1000, 0.5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"moves": "ruin_recreate", "moves.ruin_recreate": "off"}, "its only component"),
        ({"phases": []}, "one or more"),
        ({"phases.memetic.crossover": "off"}, "names no component"),
        ({"phases.popmusik.share": 0.1}, "popmusic"),
        ({"relax": 2}, "not allowed"),
    ],
)
def test_a_mistake_is_named(changes, message):
    with pytest.raises(RecipeError, match=message):
        step_of(changes)


@compiled
def nothing(data, trial, seed, count, random):
    pass


class Nothing(Component):
    name = "lab.nothing"

    def remove(self):
        return bind(nothing)


def test_with_ruin_and_recreate_alone_an_empty_removal_stays_near_its_start():
    def gain(removal):
        changes = {"rebuild.moves": "ruin_recreate", "rebuild.remove": removal}
        result = solve(scattered(200), overrides=changes, max_iterations=200, plugins=[Nothing])
        return result.history[0].cost - result.cost

    assert gain("lab.nothing") < 0.1 * gain("strings")


def test_a_study_says_that_a_part_never_ran_and_that_a_removal_is_not_alone():
    options = {"seeds": 1, "jobs": 1, "max_iterations": 25, "overrides": {"rebuild.count": 300}}
    problems = [scattered(30, name="small"), scattered(130, name="large")]

    def verdict(swap):
        return ablate("default", problems, swap=swap, **options).verdict

    idle = verdict({"rebuild.phases.sectors": [False]})
    assert "changed nothing, because rebuild.phases.sectors never ran: the search has one" in idle
    assert "rebuild.moves" not in idle
    partly = verdict({"rebuild.relax": [0.5]})
    assert "changed nothing on 1 of 2 instances, because rebuild.penalty.augmented_lag" in partly
    swapped = verdict({"rebuild.remove.longest": [5]})
    assert "only one source of moves, beside local_moves" in swapped
    assert "set rebuild.moves=ruin_recreate" in swapped
    assert "changed nothing" not in swapped


class FixedPrice(Component):
    def penalise(self, worker):
        return Penalty(worker.trial, 1e4)


class _Idle(Moves):
    def run(self, moves, customers):
        self.outcomes[0] += moves


class Idle(Component):
    def make_moves(self):
        return _Idle()


def test_a_plugin_s_moves_share_the_effort_and_are_counted():
    changes = {"rebuild.moves": ["ruin_recreate", "idle"], "rebuild.penalty": "fixed_price"}
    options = {"max_iterations": 2, "plugins": [Idle, FixedPrice], "debug": True}
    result = solve(scattered(10), overrides=changes | {"rebuild.count": 20}, **options)
    counts = [
        result.operators[f"steps.rebuild.moves.{one}"]["ran"] for one in changes["rebuild.moves"]
    ]
    assert counts == [20, 20]


class Twice(Component):
    def cross_parents(self, parent):
        return [*parent.routes, [1]]


def test_the_contract_tests_reach_a_crossover():
    with pytest.raises(AssertionError, match="each at most once"):
        check_component(Twice, customers=4, compiled=False)
