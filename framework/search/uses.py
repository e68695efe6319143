"""Runs one step from within another. Each use has its own path, state and rules."""

import inspect
import threading
from collections.abc import Callable, Collection
from typing import Any

from antloom.errors import PluginError, suggestion
from antloom.extension.assembly import Assembly
from antloom.extension.component import Component
from antloom.extension.operators import operators_within
from antloom.hookspecs import STEP_HOOKS
from antloom.search.course import Course

# Gives a step at a path the rules that its caller does not, or refuses one that cannot run.
RulesFor = Callable[[Component, str, Collection[str]], dict[str, Any]]


class Uses:
    def __init__(self, course: Course, assembly: Assembly, rules_for: RulesFor) -> None:
        self._course, self._assembly, self._rules_for = course, assembly, rules_for
        self._thread = threading.current_thread()
        self._unlisted: dict[tuple[str, str], Component] = {}
        self._rules: dict[str, dict[str, Any]] = {}

    def run(self, step: Component | str, arguments: dict[str, Any]) -> Any:
        course, outer = self._course, self._course.step
        if threading.current_thread() is not self._thread:
            raise PluginError("It calls a step within search.map, but a step runs on one thread.")
        if id(step) not in course.operators or isinstance(step, str):
            step = self._listed(step)
        path = course.path_of(step)
        if path not in self._rules:
            self._rules[path] = self._rules_for(step, path, arguments)
        if step.hook in ("improve", "decompose") and "solution" not in arguments:
            raise PluginError(f"It calls the step '{step.name}', which needs solution=....")
        course.step, former, course.component = path, course.component, step
        try:
            return self._assembly.call(
                step, path, **{**self._rules[path], **arguments, "step": path}
            )
        finally:
            course.step, course.component = outer, former

    def _listed(self, step: Component | str) -> Component:
        """A step that no recipe names gets a path below its caller's. Equal ones share it."""
        course, key = self._course, (self._course.step, repr(step))
        if key not in self._unlisted:
            known = self._assembly.registry.components
            steps = {name: cls for name, cls in known.items() if cls.hook in STEP_HOOKS}
            if isinstance(step, str) and step not in steps:
                raise PluginError(f"There is no step '{step}'. {suggestion(step, steps)}")
            own = steps[step]() if isinstance(step, str) else step.model_copy(deep=True)
            count = sum(
                at == key[0] and one.name == own.name for (at, _), one in self._unlisted.items()
            )
            path = f"{course.step}.{own.name}" + f"_{count + 1}" * bool(count)
            self._unlisted[key] = own
            within = {path: own, **operators_within(own, path)}
            course.operators |= {id(one): place for place, one in within.items()}
        return self._unlisted[key]


def state_key(course: Course) -> Any:
    """Whose state `search.state` is asked for.

    A plugin may call a step's method directly, which the kernel does not see. The nearest step
    among the callers is then not the running one, and gets a state of its own.
    """
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_code.co_varnames[:1] == ("self",):
            owner = frame.f_locals.get("self")
            if isinstance(owner, Component) and getattr(owner, "hook", "") in STEP_HOOKS:
                if owner is course.component:
                    break
                return course.step, course.operators.get(id(owner)) or repr(owner)
    return course.step
