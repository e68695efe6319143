"""The contract of a component: it is placed in a small recipe, which must keep its own."""

import contextlib
from collections.abc import Mapping
from typing import Any

from antloom.checking import check
from antloom.errors import InputError, ProblemError
from antloom.extension.component import Component
from antloom.extension.handling import UnhandledError
from antloom.extension.operators import slots_of
from antloom.extension.registry import Plugins, Registry, extended
from antloom.extension.rulebook import rulebook
from antloom.extension.variant import Variant
from antloom.hookspecs import RULE_HOOKS
from antloom.model.problem import Problem
from antloom.recipe import Recipe
from antloom.search.restating import Restating
from antloom.testing.constraints import judge_routes
from antloom.testing.problems import all_problems
from antloom.testing.recipes import check_on, on
from antloom.testing.watch import ContractError

_ANTS = {"construct": "ants", "count": 2}
_DEPOSIT = {"global_update": "all_ants"}
_RELOCATE = {"improve": "relocate"}
_ANNEAL = {"improve": "annealing", "moves": 10, "cooling": 0.4}
# The steps of the recipe for each hook. None is the place of the step under test.
_SETTINGS: dict[str, list[dict[str, Any] | None]] = {
    "construct": [None, _DEPOSIT],
    "improve": [_ANTS, None],
    "decompose": [_ANTS, None],
    "global_update": [_ANTS, None],
    "perturb": [_ANTS, _DEPOSIT, None],
    "visibility": [_ANTS, _DEPOSIT],
    "transition": [_ANTS, _DEPOSIT],
    "local_update": [_ANTS, _DEPOSIT],
    "accept": [_ANTS, _ANNEAL],
    "feasibility": [_ANTS, _RELOCATE],
}
_BARE = {"start": False, "repair": False}
_ROUTES_FOR_EACH_RULE = 6


def check_component(
    component: type[Component],
    *,
    parameters: Mapping[str, Any] | None = None,
    plugins: Plugins = (),
    data: Mapping[str, Any] | None = None,
    customers: int = 8,
    compiled: bool = True,
) -> None:
    """Test a component of any hook, by placing it in a small recipe and running `check_recipe`.

    An operator of a hook that a plugin has declared runs in the first step that accepts it. A
    `Variant` runs on the problems that its `sample` method returns.

    A constraint or cost term is also tested on random routes. Its segment summaries must agree with
    its `faults` and `route_cost`, however the segments are joined and on any subset of the problem.
    If it declares `order_free` or `reversible`, that property must hold. For a constraint, some of
    the routes must violate it and some must satisfy it.

    Args:
        component: The component's class.
        parameters: The component's parameters, as a recipe would give them.
        plugins: Any other plugins that the component needs.
        data: Data for the sample problems, as for `sample_problems`. Give the data that makes a
            constraint active.
        customers: The number of customers in each sample problem.
        compiled: Whether to test the compiled code too, as in `check_recipe`.

    Raises:
        ContractError: A check failed. The message names the problem, the step and the check.
    """
    if not (isinstance(component, type) and issubclass(component, Component)):
        raise InputError(f"check_component takes a Component's class, not {component!r:.60}.")
    registry = extended(Registry.of(plugins), component)
    problems = all_problems(customers, data)
    if issubclass(component, Variant):
        problems = _check_variant(component(**parameters or {}), registry, problems)
    elif component.hook == "feasibility":
        own = {component.name: parameters or {}}
        problems = {name: one.replace(parameters=own) for name, one in problems.items()}
        problems = _check_constraint(component(**parameters or {}), registry, problems)
    recipe = Recipe.load(_recipe_around(component, parameters or {}, registry), plugins=registry)
    results = check_on(recipe, problems, iterations=2, compiled=compiled)
    if component.hook != "feasibility":
        return
    for name, problem in problems.items():
        alone = [[customer] for customer in problem.customers]
        if (
            name in results
            and check(problem, alone, plugins=registry).feasible
            and not results[name].feasible
        ):
            with on(problem):
                fault = results[name].faults[0]
                raise ContractError(f"Every customer fits a route alone, but ants fail: {fault}")


def _recipe_around(
    cls: type[Component], parameters: Mapping[str, Any], registry: Registry
) -> dict[str, Any]:
    own = {cls.hook if cls.shares_name else "use": cls.name, **parameters}
    if cls.hook_spec:
        settings = cls.hook_spec.tested_in.keys()
        for host in (
            one for one in registry.components.values() if settings <= one.model_fields.keys()
        ):
            for key in (key for key, slot in slots_of(host).items() if slot.spec.name == cls.hook):
                return _recipe_around(host, {**cls.hook_spec.tested_in, key: own}, registry)
        raise InputError(f"No component takes a '{cls.hook}'; give its plugin as `plugins`.")
    if cls.hook == "decompose":
        own = {"recipe": {**_BARE, "steps": {"ants": _ANTS}, "stop": {"iterations": 1}}} | own
    steps = {
        next(iter(step.values())) if step else "tested": step or own for step in _SETTINGS[cls.hook]
    }
    recipe = {**_BARE, "steps": steps}
    if cls.hook == "construct":  # it may build on the best solution so far
        recipe["start"] = _ANTS
    return recipe | {cls.hook: own} if cls.hook in RULE_HOOKS else recipe


def _check_variant(
    variant: Variant, registry: Registry, problems: Mapping[str, Problem]
) -> dict[str, Problem]:
    """Return its samples. It may change what any rule finds, so all are tried."""
    samples = {}
    for name, problem in problems.items():
        with on(problem), contextlib.suppress(UnhandledError):
            if (sample := variant.sample(problem)) is None:
                continue
            given = dict(sample.parameters.get(variant.name, {})) | variant.model_dump(
                exclude_unset=True
            )
            sample = sample.replace(
                name=name, parameters={**sample.parameters, variant.name: given}
            )
            try:
                searched = Restating(sample, registry).searched.problem
            except ProblemError:  # a mix that it refuses
                continue
            for rule in rulebook(searched, registry):
                judge_routes(rule, searched, registry, _ROUTES_FOR_EACH_RULE)
            samples[name] = sample
    if not samples:
        raise ContractError(
            f"Variant '{variant.name}' is not tested, since `sample` gives no problem."
        )
    return samples


def _check_constraint(
    component: Component, registry: Registry, problems: Mapping[str, Problem]
) -> dict[str, Problem]:
    """Return the problems that it handles."""
    verdicts: set[bool] = set()
    handled = {}
    for name, problem in problems.items():
        if "reloads" in problem.features - set(component.handles or ()):
            continue  # its `faults` may never have met a depot within a route
        with on(problem), contextlib.suppress(UnhandledError):
            verdicts |= judge_routes(component, problem, registry)
            handled[name] = problem
    if len(verdicts) < 2:
        found = "no route breaks it" if True in verdicts else "no route keeps it"
        raise ContractError(
            f"Constraint '{component.name}' is not tested, since "
            f"{found if verdicts else 'no sample problem makes it active'}. Give `data` under "
            "which it is active and, unless it is a cost term, some short routes break it."
        )
    return handled
