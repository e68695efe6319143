"""Refuses a component that was written for less than the problem has."""

from collections.abc import Iterator, Set
from types import FunctionType, ModuleType
from typing import Any

from antloom.engine.constraints import Constraint
from antloom.errors import RecipeError
from antloom.extension.component import Component
from antloom.extension.loading import BUILT_IN
from antloom.extension.registry import Registry
from antloom.jit.fingerprint import names_in
from antloom.jit.function import Compiled
from antloom.jit.struct import Struct
from antloom.model.features import FEATURES
from antloom.model.problem import Problem


class UnhandledError(RecipeError):
    """The problem has something that a component does not handle."""


def refuse_unhandled(component: Component, needs: Set[str], registry: Registry, role: str) -> None:
    if not (lacking := [name for name in FEATURES if name in needs - set(component.handles or ())]):
        return
    advice = "Use the recipe 'default', which handles them, or switch this step off."
    if registry.index.provider_of(component).name != BUILT_IN:
        declared = (*(component.handles or ()), *lacking)
        advice = (
            f"If it does, say so in its class: handles = {declared!r}. See docs/reference/hooks.md."
        )
    raise UnhandledError(
        f"The problem has {' and '.join(FEATURES[name] for name in lacking)}, which "
        f"{registry.index.credit(component)}, {role}, does not handle. {advice}"
    )


def rule_needs(rule: Any, problem: Problem) -> Set[str]:
    """An order-free rule never meets a depot, and a summary gets each vehicle's own legs."""
    if isinstance(rule, Constraint):
        return set() if rule.order_free else problem.features & {"depots", "reloads"}
    has_speeds = any(k.pace != 1 or problem.roads_of(k) for k in problem.vehicle_types)
    return problem.features & {"depots", "reloads", *["vehicle_types"] * has_speeds}


def is_plain_python(cls: type[Component]) -> bool:
    """Whether no compiled function or struct can be reached from its methods by name."""
    pending: list[Any] = [cls]
    seen: set[int] = set()
    while pending:
        value = pending.pop()
        if isinstance(value, Compiled | Struct) or (
            isinstance(value, type) and issubclass(value, Struct)
        ):
            return False
        if id(value) not in seen:
            seen.add(id(value))
            pending += _reached_from(value)
    return True


def _reached_from(value: Any) -> Iterator[Any]:
    if isinstance(value, type):
        for base in value.__mro__:
            if not _is_library(base):
                yield from (getattr(one, "__func__", one) for one in vars(base).values())
    elif isinstance(value, FunctionType) and not _is_library(value):
        names = set(names_in(value.__code__))
        found = [value.__globals__[name] for name in names if name in value.__globals__]
        for one in [*found, *(cell.cell_contents for cell in value.__closure__ or ())]:
            if isinstance(one, ModuleType):
                yield from (getattr(one, name, None) for name in names if name in dir(one))
            else:
                yield one


def _is_library(value: Any) -> bool:
    module = str(value.__module__)
    is_kernel = module.startswith("antloom.") and not module.startswith("antloom.plugins")
    return is_kernel or module.partition(".")[0] in ("builtins", "numpy", "pydantic", "scipy")
