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
    """Build and return new solutions, which are added to this iteration's `search.ants`.

    Each solution must serve every required customer. It may violate constraints or use too many
    vehicles. Return at least one solution if `search.best` is None. The step may change the
    pheromone trails.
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
    """Return a better solution, or the given one.

    The hook is called for each solution that the step's `apply_to` selects. The result replaces
    that solution in `search.ants`. The best solution so far is replaced only by a better one. The
    step may change the pheromone trails.
    """


@hookspec(firstresult=True)
def decompose(search: "Search", step: str, solution: "Solution") -> "Sequence[Part]":
    """Split a solution into parts, each a group of its routes, without changing anything.

    The framework runs the step's `recipe` on every part and merges the results. Routes that are in
    no part stay as they are.
    """


@hookspec
def global_update(search: "Search", step: str) -> None:
    """Update the pheromone in `search.trails`, usually from the ranking of `search.ants`."""


@hookspec
def perturb(search: "Search", step: str) -> None:
    """Diversify a stalled search, by changing `search.trails` or the list `search.ants`."""


@hookspec(firstresult=True)
def visibility(search: "Search", step: str) -> "Bound":
    """Define the heuristic value of an arc: how attractive it is, apart from its pheromone.

    Return `bind(function, ...)`, where `function(data, network, i, j)` returns a finite number, 0
    or more. If the value depends on the route built so far, give the function a fifth argument,
    which receives the `Ant`.
    """


@hookspec(firstresult=True)
def transition(search: "Search", step: str) -> "Transition":
    """Define how an ant chooses its next stop.

    Return a `Transition`. It combines an arc's pheromone trail and visibility into a weight, and
    chooses among the candidates by their weights.
    """


@hookspec(firstresult=True)
def local_update(search: "Search", step: str) -> "Bound":
    """Define how an ant changes the pheromone trail of an arc that it has just used.

    Return `bind(function, ...)`, where `function(data, trail, initial)` returns the new trail.
    """


@hookspec(firstresult=True)
def accept(search: "Search", step: str) -> "Bound":
    """Define the acceptance criterion: which neighbour may replace the current solution.

    Return `bind(function, ...)`, where `function(data, current, temperature, random)` returns a
    cost threshold. A neighbour that costs less than the threshold is accepted. The function is
    called once for each neighbour, before the neighbour is built, so that the search can abandon a
    poor one early. The temperature is in units of cost.
    """


@hookspec(firstresult=True)
def feasibility(problem: "Problem", network: "Network") -> "Rule | list[Rule] | None":
    """Return the constraint or cost term that the problem needs, a list of them, or None.

    The hook is called on every registered `feasibility` component, so recipes do not name these
    components. For a quick experiment, return `bind(function, ...)`, where `function(data, stops)`
    returns the violation of a whole route.

    The component's methods `faults`, `route_cost` and `impossible` state the same rule for the
    solution checker. Without `faults` and `route_cost`, the checker runs the same code as the
    search, and the result's `self_checked` reports this.

    If the component has a method `before_iteration(search)`, that method is called before each
    iteration while the rule is active.
    """
