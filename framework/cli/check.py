"""`antloom check`."""

import contextlib
import json
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import antloom
from antloom.cli import options, problem_flags
from antloom.cli.console import show, tell

if TYPE_CHECKING:
    from antloom.model.plan import Plan
    from antloom.model.problem import Problem

FORMAT_VERSION = 1

SolutionFile = Annotated[
    Path,
    typer.Argument(
        metavar="SOLUTION",
        help="The solution to check: a .sol, .tour, .json, .csv or .xlsx file.",
        show_default=False,
    ),
]


@options.with_flags(*problem_flags.FLAGS)
def check(
    instance: options.Instance,
    solution: SolutionFile,
    as_json: options.AsJson = False,
    plugin_files: options.PluginFiles = None,
    no_installed_plugins: options.NoInstalledPlugins = False,
    **flags: Any,
) -> None:
    """Compute a solution's cost, and explain every constraint that it violates.

    Exits with 0 if the solution is feasible, 1 if it is not, and 2 on bad input.
    """
    from antloom.cli.summary import plan_summary
    from antloom.formats.solutions.reading import read_solution
    from antloom.text.wording import counted, rounded

    with contextlib.redirect_stdout(sys.stderr if as_json else sys.stdout):
        plugins = options.load_plugins(plugin_files, no_installed_plugins)
        problem = problem_flags.load_problem(instance, plugins, flags)
        stored = read_solution(solution, problem)
        stored.require_known(solution)
        tell(*stored.remarks())
        plan, stated_cost = (
            antloom.check(problem, stored.routes, plugins=plugins),
            stored.stated_cost,
        )

    if as_json:
        show([_as_json(problem, plan, stated_cost)])
    else:
        show(plan_summary(problem, plan))
        if stated_cost and math.isfinite(plan.cost) and not _agrees(stated_cost, plan.cost):
            found = f"The file states a cost of {stated_cost}, but it is {rounded(plan.cost)}."
            show(["", f"{found} {_explanation(float(stated_cost), plan.cost)}"])
        if plan.faults:
            show(["", f"{counted(len(plan.faults), 'fault')}:", *(f"- {f}" for f in plan.faults)])
    if not plan.feasible:
        raise typer.Exit(1)


def _agrees(stated: str, cost: float) -> bool:
    """Whether the cost rounds to the stated one, at as many decimals as that has."""
    decimals = len(stated.partition(".")[2]) if "e" not in stated.lower() else 15
    # Some published costs print more digits than their single-precision sums had.
    return math.isclose(float(stated), cost, rel_tol=1e-7, abs_tol=0.5000001 * 0.1**decimals)


def _explanation(stated: float, cost: float) -> str:
    for factor in (10, 100, 1000, 10_000, 0.1, 0.01):
        if math.isclose(stated, factor * cost, rel_tol=1e-4):
            return f"It seems to be in other units, {factor:g} times these."
    return "Was it made with other rules, another --parameter or another --rounding?"


def _as_json(problem: "Problem", plan: "Plan", stated_cost: str | None) -> str:
    from antloom.cli.summary import gap_of

    document = {
        "format": FORMAT_VERSION,
        "feasible": plan.feasible,
        "cost": _finite(plan.cost),
        "stated_cost": _finite(float(stated_cost)) if stated_cost else None,
        "cost_agrees": _agrees(stated_cost, plan.cost) if stated_cost else None,
        "gap": gap_of(problem, plan),
        "rounding": problem.rounding,
        "routes": [list(route) for route in plan.routes],
        "faults": plan.faults,
        "vehicles": [route.vehicle for route in plan.routes],
        "terms": {term: _finite(cost) for term, cost in plan.terms.items()},
        "unserved": plan.unserved,
        "reasons": plan.reasons,
        "self_checked": plan.self_checked,
    }
    return json.dumps(document)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
