"""Steps as building blocks: within other steps, from Python, and on several threads."""

import numpy as np
import pytest

import antloom
from antloom import Component, InputError, PluginError, Recipe, RecipeError, bind, compiled, solve
from antloom.plugins.improve import Relocate, Swap
from problems import scattered

PROBLEM = scattered(25)


def run(steps, *plugins, iterations=1, **options):
    recipe = {"start": False, "repair": False, "steps": {"first": "nearest_neighbour", **steps}}
    options = {"max_iterations": iterations, "plugins": plugins, "debug": True, **options}
    return solve(PROBLEM, recipe, seed=1, **options)


class ByName(Component):
    def improve(self, search, solution):
        return search.call("relocate", solution=search.call("swap", solution=solution))


class ByMethod(Component):
    def improve(self, search, solution):
        return Relocate().improve(search, Swap().improve(search, solution))


class ByOperators(Component):
    parts: tuple[Component, ...] = antloom.operator("improve", (Swap(), Relocate()), "In turn.")

    def improve(self, search, solution):
        for part in self.parts:
            solution = search.call(part, solution=solution)
        return solution


@pytest.mark.parametrize("cls", [ByName, ByMethod, ByOperators])
def test_two_steps_within_one_do_what_they_do_in_a_recipe(cls):
    listed, swapped = run({"a": "swap", "b": "relocate"}), run({"a": "swap"})
    assert listed.cost < swapped.cost
    assert run({"own": cls.name}, cls).routes == listed.routes


def test_a_recipe_chooses_and_sets_the_steps_within_a_step():
    inner = [{"use": "two_opt", "neighbours": 3}, {"from": "acs.descend"}]
    own = run({"own": {"use": "by_operators", "parts": inner}}, ByOperators)
    assert own.routes == run({"a": inner[0], "b": {**inner[1], "apply_to": "all"}}).routes
    assert Recipe.load(own.recipe, plugins=[ByOperators]).to_dict() == own.recipe


def test_each_use_has_its_state_and_each_search_what_is_shared():
    seen = []

    class Count(Component):
        def improve(self, search, solution):
            own, shared = search.state(list), search.shared("calls", list)
            own.append(0)
            shared.append(0)
            seen.append((len(own), len(shared)))
            return solution

    for _ in range(2):
        steps = {"a": "count", "b": {"use": "by_operators", "parts": ["count", "count"]}}
        run(steps, Count, ByOperators, iterations=2)
    assert seen == 2 * [(1, 1), (1, 2), (1, 3), (2, 4), (2, 5), (2, 6)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda search, one: search.call("swop", solution=one), "no step 'swop'.*swap"),
        (lambda search, one: search.call("swap"), "needs solution="),
    ],
)
def test_a_wrong_call_is_explained(call, message):
    class Wrong(Component):
        def improve(self, search, solution):
            return call(search, solution)

    with pytest.raises(PluginError, match=message):
        run({"own": "wrong"}, Wrong)


def test_a_step_is_copied_from_another_recipe():
    copied = Recipe.load({"steps": {"mine": {"from": "acs.ants", "count": 3}}}).to_dict()
    assert copied["steps"]["mine"] == Recipe.load("acs").to_dict()["steps"]["ants"] | {"count": 3}
    for source, message in (("acs.antz", "no step 'antz'"), ("acs", "RECIPE.STEP")):
        with pytest.raises(RecipeError, match=message):
            Recipe.load({"steps": {"mine": {"from": source}}})


@pytest.mark.parametrize("step", ["local_search", Relocate(), {"use": "rebuild", "count": 100}])
def test_a_step_improves_given_routes(step):
    routes = [PROBLEM.customers[k : k + 5] for k in range(0, 25, 5)]
    result = antloom.improve(PROBLEM, routes, step, seed=1, debug=True, verify=True)
    assert result.feasible
    assert result.cost < 0.8 * antloom.check(PROBLEM, routes).cost


def test_a_recipe_for_given_routes_asks_for_them():
    with pytest.raises(InputError, match="--initial"):
        solve(PROBLEM, {"steps": {"a": "given"}, "start": False}, max_iterations=1, debug=True)


@compiled
def _count_call(counts):
    counts[0] += 1


@compiled
def _writes(data, current, temperature, random):
    _count_call(data.counts)
    return current


@compiled
def _reads(data, current, temperature, random):
    return current + data.counts[0]


@pytest.mark.parametrize(("function", "is_copied"), [(_writes, True), (_reads, False)])
def test_only_a_rule_that_writes_is_copied_for_a_thread(function, is_copied):
    rule, copies = bind(function, counts=np.zeros(1)), []

    class Copy(Component):
        def perturb(self, search):
            copies.append(search.for_another_thread(rule))

    run({"own": "copy"}, Copy)
    assert np.shares_memory(copies[0].counts, rule.counts) != is_copied


@compiled
def _beyond_four(data, stops):
    """It counts in a scratch array, which two threads would spoil for each other."""
    data.scratch[0] = 0.0
    for _ in stops:
        data.scratch[0] += 1.0
    return max(0.0, data.scratch[0] - 4)


class Scratchy(Component):
    def feasibility(self):
        return bind(_beyond_four, scratch=np.zeros(1))


def test_a_constraint_with_a_scratch_array_is_repeatable_on_threads():
    options = {"plugins": [Scratchy], "threads": 2, "max_iterations": 30, "seed": 1}
    first, *others = (solve(scattered(60), "sisr", **options) for _ in range(3))
    assert max(map(len, first.routes)) == 4
    assert [one.routes for one in others] == [first.routes] * 2


def test_a_constraint_that_is_steered_and_writes_is_refused_on_threads():
    class Steered(Scratchy):
        def before_iteration(self, search):
            pass

    with pytest.raises(PluginError, match="one thread"):
        run({}, Steered, threads=2)
