"""Finds out, before anything compiles, whether a recipe can work on a problem."""

from antloom.extension.component import Component
from antloom.extension.handling import UnhandledError, is_plain_python, refuse_unhandled
from antloom.extension.operators import operators_within
from antloom.extension.registry import Registry
from antloom.model.problem import Problem
from antloom.recipe.algorithm import Algorithm


def require_handled(recipe: Algorithm, problem: Problem) -> None:
    if not problem.features:
        return
    for step in recipe.active_steps():
        require_step_handles(step.component, step.path, problem, recipe.registry)
        if step.recipe is not None:
            if problem.repeatable:
                visits = "waypoints" if problem.waypoints else "reloads"
                raise UnhandledError(
                    f"The problem has {visits}, and {step.path} cannot cut routes with {visits} "
                    "into parts. Use the recipe 'default', or switch this step off."
                )
            require_handled(step.recipe, problem)


def require_step_handles(step: Component, path: str, problem: Problem, registry: Registry) -> None:
    for place, one in (
        {path: step, **operators_within(step, path)}.items() if problem.features else ()
    ):
        builds_routes = one.hook in ("construct", "improve", "perturb")
        if one.handles is not None or (builds_routes and not is_plain_python(type(one))):
            refuse_unhandled(one, problem.features, registry, f"in {place}")
