"""The ten hooks: the contract between the kernel and its components.

A component implements one hook, as a method of that name, and declares only the arguments it wants.
`step` is the path of the recipe's part that is running, such as "steps.anneal".

Five hooks are steps of a recipe, called by pluggy in each iteration. The other five would run
millions of times a second, so they are called once for a search and hand over compiled code.
"""

# mypy: disable-error-code="empty-body"

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from antloom.engine.constraints import Constraint, WholeRoute
    from antloom.engine.network import Network
    from antloom.engine.parts import Part
    from antloom.engine.rules import Transition, Visibility
    from antloom.engine.solution import Solution
    from antloom.jit.struct import Bound
    from antloom.model.problem import Problem
    from antloom.search.state import Search

    Rule = Constraint | WholeRoute | Bound

hookspec = pluggy.HookspecMarker("antloom")
hookimpl = pluggy.HookimplMarker("antloom")

STEP_HOOKS = ("construct", "improve", "decompose", "global_update", "perturb")
RULE_HOOKS = ("visibility", "transition", "local_update", "accept")
HOOKS = (*STEP_HOOKS, *RULE_HOOKS, "feasibility")


@hookspec(firstresult=True)
def construct(
    search: "Search",
    step: str,
    visibility: "Visibility",
    transition: "Transition",
    local_update: "Bound",
    accept: "Bound",
) -> "Sequence[Solution]":
    """Build new solutions, which join this iteration's `search.ants`.

    Each serves every required customer; it may break constraints or use too many vehicles. Return
    at least one if `search.best` is None. It may change trails.
    """


@hookspec(firstresult=True)
def improve(
    search: "Search",
    step: str,
    solution: "Solution",
    visibility: "Visibility",
    transition: "Transition",
    local_update: "Bound",
    accept: "Bound",
) -> "Solution":
    """Return a better solution, or the same one. It may change trails.

    It is called for each solution that the step's `apply_to` selects. The result takes that ant's
    place; the best so far is replaced only by a better one.
    """


@hookspec(firstresult=True)
def decompose(search: "Search", step: str, solution: "Solution") -> "Sequence[Part]":
    """Cut a solution into parts, each a group of its routes, and change nothing.

    The kernel runs the step's `recipe` on every part and puts the results together. Routes in no
    part stay as they are.
    """


@hookspec
def global_update(search: "Search", step: str) -> None:
    """Change `search.trails`, usually by the ranking of `search.ants`."""


@hookspec
def perturb(search: "Search", step: str) -> None:
    """Shake a search that has stalled: change `search.trails`, or the list `search.ants`."""


@hookspec(firstresult=True)
def visibility(search: "Search", step: str) -> "Bound":
    """Say how good an arc looks before any trail is laid.

    Return `bind(function, ...)`, where `function(data, network, i, j)` gives a finite number, 0 or
    more. To depend on the route so far, take a fifth argument: the `Ant`.
    """


@hookspec(firstresult=True)
def transition(search: "Search", step: str) -> "Transition":
    """Say how trail and visibility make a weight, and how an ant chooses by weight."""


@hookspec(firstresult=True)
def local_update(search: "Search", step: str) -> "Bound":
    """Say what an ant does to the trail of an arc that it has just taken.

    Return `bind(function, ...)`, where `function(data, trail, initial)` gives the new trail.
    """


@hookspec(firstresult=True)
def accept(search: "Search", step: str) -> "Bound":
    """Say which neighbour may replace the current solution.

    Return `bind(function, ...)`, where `function(data, current, temperature, random)` gives a cost:
    a neighbour below it is accepted. It is asked once for each neighbour, before that is built, so
    the search can give up on one early. The temperature is in units of cost.
    """


@hookspec(firstresult=True)
def feasibility(problem: "Problem", network: "Network") -> "Rule | list[Rule] | None":
    """Return the constraint or cost term that this problem's data calls for, a list, or None.

    Every registered component is asked; recipes do not name them. For a quick experiment return
    `bind(function, ...)`, where `function(data, stops)` gives the violation of a whole route.
    The component's `faults`, `route_cost` and `impossible` state the same rule for the check.
    Without the first two the check runs the rule's own code, and a result's `self_checked` says so.
    If it has a method `before_iteration(search)`, that is called while the rule is active.
    """
