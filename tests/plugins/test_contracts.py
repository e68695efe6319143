"""Every built-in component and recipe keeps the contracts, on every variant."""

import pytest

from antloom import Component, Recipe, Registry, solve
from antloom.extension.assembly import Assembly
from antloom.extension.contracts import check_compiles
from antloom.hookspecs import HOOKS, RULE_HOOKS, STEP_HOOKS
from antloom.testing import check_component, sample_problems
from antloom.testing.problems import RICHEST, all_problems
from antloom.testing.recipes import Runner, check_on
from shrinking import shrunk, small_parameters

REGISTRY = Registry(installed=False)
# On the others a search this short may miss the few solutions that there are.
ROOMY = ("capacity", "pickup and delivery", "open routes", "time windows", "tour")


@pytest.mark.parametrize("name", REGISTRY.components)
def test_component(name):
    cls = REGISTRY.components[name]
    parameters = small_parameters(cls())
    options = {"customers": 6 if cls.hook == "feasibility" else 4, "compiled": False}
    check_component(cls, parameters=parameters, plugins=REGISTRY, **options)


@pytest.mark.parametrize("name", REGISTRY.recipe_names)
def test_recipe(name):
    problems = all_problems(4, None)
    results = check_on(shrunk(name, REGISTRY), problems, iterations=2, compiled=False)
    assert set(problems) - set(results) <= {"shipments and groups", "reloads"}
    assert [variant for variant in ROOMY if not results[variant].feasible] == []


@pytest.mark.parametrize("name", REGISTRY.recipe_names)
@pytest.mark.parametrize("customers", [0, 1, 2])
def test_recipe_on_next_to_nothing(name, customers):
    recipe = shrunk(name, REGISTRY)
    for variant, problem in sample_problems(customers).items():
        result = solve(problem, recipe, max_iterations=2, verify=True, debug=True)
        assert result.feasible, variant
        assert sorted(stop for route in result.routes for stop in route) == problem.customers


def test_built_in_names_have_no_dot_and_are_no_hooks():
    names = [*REGISTRY.components, *REGISTRY.recipe_names]
    assert [name for name in names if "." in name or name in HOOKS] == []


@pytest.mark.parametrize("name", REGISTRY.components)
def test_component_explains_itself(name):
    cls = REGISTRY.components[name]
    assert cls.__doc__
    assert [key for key, field in cls.model_fields.items() if not field.description] == []


def test_all_steps_take_the_same_course_compiled():
    steps = {}
    for hook in STEP_HOOKS:
        for name, cls in REGISTRY.of_hook(hook).items():
            steps[key := f"{hook}_{name}"] = {hook: name, **small_parameters(cls())}
            if hook == "decompose":
                inner = {"repair": False, "start": False, "steps": {"ants": "ants"}}
                steps[key]["recipe"] = inner | {"stop": {"iterations": 1}}
    recipe = Recipe.load({"steps": steps}, plugins=REGISTRY)
    result = Runner(recipe, iterations=1).check(sample_problems(6)[RICHEST], compiled=True)
    assert set(result.step_seconds) >= set(steps)


@pytest.mark.parametrize("hook", RULE_HOOKS)
def test_every_rule_compiles(hook):
    """Each on its own: a loop for each would take minutes."""
    problem, compiled = sample_problems()[RICHEST], []

    class Compile(Component):
        def perturb(self, search):
            assembly = Assembly(REGISTRY, verify=True, debug=False)
            for name, cls in REGISTRY.of_hook(hook).items():
                check_compiles(
                    hook, assembly.call(cls(), "", search=search, step=""), search.network
                )
                compiled.append(name)

    recipe = {"start": False, "steps": {"ants": {"use": "ants", "count": 1}, "all": "compile"}}
    solve(problem, recipe, plugins=[Compile], max_iterations=1, debug=True)
    assert compiled == list(REGISTRY.of_hook(hook))
