"""Hooks that plugins declare, beside the kernel's ten."""

import contextlib
import dataclasses
import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Any, overload

from antloom import hookspecs
from antloom.errors import PluginError
from antloom.extension.loading import entry_points

_DECLARED: dict[str, "HookSpec"] = {}


@dataclasses.dataclass(frozen=True, eq=False)
class HookSpec:
    function: Callable[..., Any]
    check: Callable[[Any], None] | None
    tested_in: Mapping[str, Any]

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def arguments(self) -> list[str]:
        return list(inspect.signature(self.function).parameters)


@overload
def hookspec(function: Callable[..., Any], /) -> HookSpec: ...
@overload
def hookspec(
    *, check: Callable[[Any], None] | None = None, tested_in: Mapping[str, Any] | None = None
) -> Callable[[Callable[..., Any]], HookSpec]: ...
def hookspec(
    function: Any = None,
    /,
    *,
    check: Callable[[Any], None] | None = None,
    tested_in: Mapping[str, Any] | None = None,
) -> Any:
    """Declare a new hook, by decorating a function that has no body.

    The function's name and arguments define the hook. Components implement it in the same way as
    the ten built-in hooks. A step takes such components as a parameter that is declared with
    `operator`, and calls them with `search.call`.

    Args:
        check: A function that is called with a component's return value. It should raise
            `PluginError` if the value is invalid.
        tested_in: Parameters for the step in which `check_component` tests the hook's components.
            Choose values that keep the test short.
    """

    def declare(function: Callable[..., Any]) -> HookSpec:
        if function.__name__ in hookspecs.HOOKS:
            raise PluginError(f"'{function.__name__}' is one of the kernel's hooks; rename yours.")
        spec = HookSpec(hookspecs.hookspec(firstresult=True)(function), check, tested_in or {})
        _DECLARED[spec.name] = spec
        return spec

    return declare if function is None else declare(function)


def declared_among(methods: Collection[str]) -> list[HookSpec]:
    """The declared hooks with these names. A plugin that declares one may not be loaded yet."""
    points = entry_points(third_parties=True) if not _DECLARED.keys() & methods else ()
    for _, point in points:
        with contextlib.suppress(Exception):  # the registry reports a plugin that fails
            point.load()
        if _DECLARED.keys() & methods:
            break
    return [spec for name, spec in _DECLARED.items() if name in methods]


def declared_names() -> list[str]:
    return list(_DECLARED)
