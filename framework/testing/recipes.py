"""The contract of a recipe, and so of every component in it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import zip_longest
from typing import Any

import numpy as np

from antloom.checking import check
from antloom.errors import PluginError, ProblemError
from antloom.extension.handling import UnhandledError
from antloom.extension.registry import Plugins, Registry, extended
from antloom.model.problem import Problem
from antloom.model.result import Result
from antloom.recipe.inheritance import Source
from antloom.recipe.model import Recipe
from antloom.solving import solve
from antloom.testing.problems import RICHEST, all_problems, sample_problems
from antloom.testing.watch import ContractError, Watch

# Runs on these are made twice, to see that the seed decides all.
_REPEATED = ("capacity", "asymmetric tour", "open mix", RICHEST)


def check_recipe(
    recipe: Source | Recipe,
    *,
    overrides: Mapping[str, Any] | None = None,
    plugins: Plugins = (),
    data: Mapping[str, Any] | None = None,
    customers: int = 8,
    iterations: int = 2,
    compiled: bool = True,
) -> dict[str, Result]:
    """Test a recipe on the sample problems without compiling, and return the results by name.

    The sample problems with fleets are also tested if the recipe's components support them, but
    their results are not returned.

    After every step, each customer must be served once, cost and feasibility must be correct, and
    trails must be finite and not negative. No `improve` step may make a feasible solution worse.
    Two runs with the same seed must agree at every step.

    Args:
        recipe: The recipe, in any form that `solve` accepts.
        overrides: Changes to the recipe, by path. Use them to shorten a step that is slow when it
            is not compiled.
        plugins: A `Registry`, or plugins to add to the installed ones.
        data: Data for the sample problems, as for `sample_problems`. A problem that this data makes
            infeasible is skipped.
        customers: The number of customers in each sample problem.
        iterations: The number of iterations to run on each problem.
        compiled: Whether to also run compiled code on the problem that has every constraint. That
            run must agree with the uncompiled run at every step. The first compilation takes some
            tens of seconds.

    Raises:
        ContractError: A check failed. The message names the problem, the step and the check.
    """
    recipe = Recipe.load(recipe, overrides=overrides, plugins=plugins)
    results = check_on(recipe, all_problems(customers, data), iterations, compiled)
    return {name: results[name] for name in sample_problems(customers) if name in results}


def check_on(
    recipe: Recipe, problems: Mapping[str, Problem], iterations: int, compiled: bool
) -> dict[str, Result]:
    runner, results = Runner(recipe, iterations), {}
    for name, problem in problems.items():
        with on(problem), suppress(UnhandledError):
            if (result := runner.check(problem, compiled and name == RICHEST)) is not None:
                results[name] = result
    return results


@contextmanager
def on(problem: Problem) -> Iterator[None]:
    """Say on which problem a fault arose. Other exceptions keep their tracebacks."""
    place = f"On the sample problem '{problem.name}'"
    try:
        yield
    except (ContractError, PluginError) as error:
        raise ContractError(f"{place}: {error}") from None
    except Exception as error:
        error.add_note(f"{place}.")
        raise


class Runner:
    def __init__(self, recipe: Recipe, iterations: int) -> None:
        self.watch, self.iterations = Watch(), iterations
        registry = extended(recipe.algorithm.registry, self.watch)
        self.recipe = Recipe.load(recipe, plugins=registry)

    def check(self, problem: Problem, compiled: bool) -> Result | None:
        try:
            result, course = self._run(problem, debug=True)
        except ProblemError as error:
            if error.field is not None:
                raise
            _require_plausible(error, problem, self.recipe.algorithm.registry)
            return None
        again = self._run(problem, debug=True)[1] if problem.name in _REPEATED else course
        if step := _first_difference(course, again):
            raise ContractError(
                f"Two runs with one seed differ at {step}. Draw from search.rng or the `random` "
                "argument alone, and keep state in search.state."
            )
        if compiled and (step := _first_difference(course, self._run(problem, debug=False)[1])):
            raise ContractError(
                f"The compiled run differs from the uncompiled one at {step}. Compiled integers "
                "overflow, stops in arrays are unsigned, and globals are frozen."
            )
        return result

    def _run(self, problem: Problem, debug: bool) -> tuple[Result, list[Any]]:
        self.watch.course = []
        limit = self.iterations
        result = solve(problem, self.recipe, max_iterations=limit, verify=True, debug=debug)
        return result, self.watch.course


def _first_difference(first: list[Any], second: list[Any]) -> str | None:
    for (step, a), (other, b) in zip_longest(first, second, fillvalue=("", [])):
        if step != other or len(a) != len(b) or not np.allclose(a, b, rtol=1e-9, atol=0):
            return str(step or other)
    return None


def _require_plausible(error: ProblemError, problem: Problem, registry: Registry) -> None:
    alone = [[customer] for customer in problem.customers]
    if check(problem, alone, plugins=registry).feasible:
        raise ContractError(f"A vehicle for each customer is feasible, yet: {error}")
