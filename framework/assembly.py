"""Calls components through pluggy, holds them to their contracts, and names the one at fault."""

import inspect
from collections.abc import Sequence
from typing import Any

from antloom.component import Component
from antloom.engine.constraints import Constraint, ConstraintSet, example_summary
from antloom.engine.network import Network
from antloom.engine.rules import Transition, Visibility, unchanged_trail
from antloom.engine.solution import Solution
from antloom.errors import InputError, PluginError
from antloom.jit.function import Compiled
from antloom.jit.struct import Bound, bind
from antloom.parts import Part
from antloom.problem import Problem
from antloom.registry import Registry
from antloom.search import Search

_FUNCTION_ARGUMENTS = {
    "visibility": ("data, network, i, j", "data, network, i, j, ant"),
    "local_update": ("data, trail, initial",),
    "accept": ("data, current, temperature, random",),
    "feasibility": ("data, stops",),
}
_METHOD_ARGUMENTS: dict[type, dict[str, str]] = {
    Transition: {"weight": "self, trail, visibility", "choose": "self, weights, random"},
    Constraint: {
        "stop": "self, stop",
        "join": "self, left, right, leg",
        "violation": "self, route, vehicle",
    },
}


class BlamedError(PluginError):
    """It names its component already, so outer steps let it pass."""


class Assembly:
    """The hook callers of one solve, shared with the searches of its parts."""

    def __init__(self, registry: Registry, *, verify: bool, debug: bool) -> None:
        self.registry, self.verify, self.debug = registry, verify, debug
        self.constraint_components = [cls() for cls in registry.of_hook("feasibility").values()]
        self._callers: dict[int, Any] = {}

    def call(self, component: Component, place: str, **arguments: Any) -> Any:
        if id(component) not in self._callers:
            self._callers[id(component)] = self.registry._caller(component)
        try:
            result = self._callers[id(component)](**arguments)
            _check_result(component.hook, result, arguments)
        except (BlamedError, InputError):
            raise
        except Exception as error:
            if self.debug and not isinstance(error, PluginError):
                raise  # a debugger wants the original
            raise self.blame(component, error, place) from error
        return result

    def blame(self, component: Component, error: Exception, place: str) -> BlamedError:
        return BlamedError(str(self.registry._blame(component, error, place)))

    def constraints(self, problem: Problem, network: Network) -> ConstraintSet:
        offered = [
            self.call(component, "feasibility", problem=problem, network=network)
            for component in self.constraint_components
        ]
        return ConstraintSet(network, [rule for rule in offered if rule is not None])

    def rule(self, hook: str, component: Component | None, search: Search, step: str) -> Any:
        if component is None:
            unchanged = bind(unchanged_trail)
            unchanged.source = "none"
            return unchanged
        rule = self.call(component, f"the {hook} of {step}", search=search, step=step)
        if hook == "visibility":
            rule = Visibility.of(rule)
        rule.source = f"'{component.name}' of {self.registry.providers[component.name].name}"
        return rule


def _check_result(hook: str, result: Any, arguments: dict[str, Any]) -> None:
    if hook == "improve":
        _require(isinstance(result, Solution), result, "a Solution: use search.solution(routes)")
    elif hook == "construct":
        _require(_is_list_of(Solution, result), result, "a list of search.solution(routes)")
        if not result and arguments["search"].best is None:
            raise PluginError("It built no solution, and the search has none yet.")
    elif hook == "decompose":
        _require(_is_list_of(Part, result), result, "a list of Parts")
        taken = [route for part in result for route in part.routes]
        count = arguments["solution"].route_count
        if len(set(taken)) < len(taken) or not set(taken) <= set(range(count)):
            raise PluginError(f"Parts hold routes from 0 to {count - 1}, each at most once.")
    elif hook == "transition":
        _require(isinstance(result, Transition), result, "a Transition")
        _check_methods(result, Transition)
    elif hook == "feasibility" and isinstance(result, Constraint):
        _check_methods(result, Constraint)
        example_summary(result, arguments["network"])
    elif hook in _FUNCTION_ARGUMENTS and not (hook == "feasibility" and result is None):
        _require(isinstance(result, Bound), result, "bind(function, ...)")
        _check_arguments(type(result).__call__, _FUNCTION_ARGUMENTS[hook])


def _is_list_of(kind: type, result: Any) -> bool:
    return isinstance(result, Sequence) and all(isinstance(item, kind) for item in result)


def _require(holds: bool, result: Any, wanted: str) -> None:
    if not holds:
        raise PluginError(f"It returned {repr(result)[:60]}, but must return {wanted}.")


def _check_methods(struct: object, base: type) -> None:
    for name, arguments in _METHOD_ARGUMENTS[base].items():
        method = getattr(type(struct), name)
        if not isinstance(method, Compiled):
            raise PluginError(f"{type(struct).__name__} needs a @compiled {name}({arguments}).")
        _check_arguments(method, [arguments])


def _check_arguments(function: Any, forms: Sequence[str]) -> None:
    taken = list(inspect.signature(function).parameters)
    if all(len(taken) != len(form.split(",")) for form in forms):
        wanted = " or ".join(f"({form})" for form in forms)
        raise PluginError(f"{function.__qualname__}({', '.join(taken)}) must take {wanted}.")
