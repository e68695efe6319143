"""Calls components through pluggy, holds them to their contracts, and names the one at fault."""

from typing import Any, NamedTuple

from antloom.engine.batch import NanViolationError
from antloom.engine.constraint_set import ConstraintSet
from antloom.engine.context import Context
from antloom.engine.network import Network
from antloom.engine.rules import NoLocalUpdate, Visibility, has_scratch
from antloom.errors import AntloomError, InputError, PluginError
from antloom.extension.component import Component, key_of
from antloom.extension.contracts import (
    check_compiles,
    check_gives_number,
    check_result,
    check_trails,
    check_violations,
)
from antloom.extension.handling import refuse_unhandled, rule_needs
from antloom.extension.loading import BUILT_IN
from antloom.extension.registry import Registry
from antloom.extension.rulebook import rulebook
from antloom.hookspecs import STEP_HOOKS
from antloom.jit.diagnosis import CompileError
from antloom.jit.edits import look_again
from antloom.jit.function import Compiled
from antloom.model.problem import Problem


class BlamedError(PluginError):
    """It names its component already, so outer steps let it pass."""


class _Handover(NamedTuple):
    """Compiled code that a component has handed over, to run within other components' loops."""

    component: Component
    place: str
    rule: Any
    network: Network


class Assembly:
    """The hook callers of one solve, shared with the searches of its parts."""

    def __init__(
        self,
        registry: Registry,
        *,
        verify: bool,
        debug: bool,
        warming: bool = False,
        threads: int = 1,
    ) -> None:
        self.threads = threads
        look_again()
        self.registry, self.verify, self.debug, self.warming = registry, verify, debug, warming
        self.parameters: dict[str, dict[str, Any]] = {}  # of the active constraints and terms
        self._rulebook: list[Component] = []
        self._callers: dict[int, Any] = {}
        self._handovers: dict[str, _Handover] = {}

    def call(self, component: Component, place: str, **arguments: Any) -> Any:
        if id(component) not in self._callers:
            self._callers[id(component)] = self.registry.index.caller(component)
        try:
            result = self._callers[id(component)](**arguments)
            check_result(component, result, arguments)
            if component.hook in STEP_HOOKS and self._watches_trails(component):
                check_trails(arguments["search"].trails)
        except (BlamedError, InputError):
            raise
        except Exception as error:
            if self.debug and not isinstance(error, AntloomError):
                raise  # a debugger wants the original
            if component.hook in STEP_HOOKS:
                self.examine_handovers(error)
            raise self.blame(component, error, place) from _worth_showing(error)
        hands_over = component.hook not in STEP_HOOKS and result is not None
        if hands_over and self._is_third_party(component):
            network = arguments.get("network") or arguments["search"].network
            self._handovers[key_of(component)] = _Handover(component, place, result, network)
            try:
                check_gives_number(component.hook, result, network)
            except PluginError as error:
                raise self.blame(component, error, place) from None
            except Exception:
                pass  # any other fault is told better when the code is compiled or run
        return result

    def blame(self, component: Component, error: Exception, place: str) -> BlamedError:
        message = str(self.registry.index.blame(component, error, place))
        inside = [self.registry.index.credit(one.component) for one in self._handovers.values()]
        if inside and component.hook in ("construct", "improve"):
            if any(credit in str(error) for credit in inside):
                message = f"In {place}: {error}"
            elif not isinstance(error, AntloomError):
                message = f"{message.rstrip('.')}. The step also runs {' and '.join(inside)}."
        return BlamedError(message)

    def examine_handovers(self, error: Exception) -> None:
        """A loop has failed. Raise if code that is bound into it fails on its own, too."""
        for component, place, rule, network in list(self._handovers.values()):
            try:
                if isinstance(error, NanViolationError):
                    if component.hook == "feasibility" and network.size == error.size:
                        check_violations(rule, network, error.solution)
                elif component.hook_spec:
                    if isinstance(error, CompileError) and _source_of(rule) in str(error):
                        raise error
                elif not self.debug:
                    check_compiles(component.hook, rule, network)
            except Exception as fault:
                raise self.blame(component, fault, place) from _worth_showing(fault)

    def constraints(self, problem: Problem, network: Network) -> ConstraintSet:
        self._rulebook = self._rulebook or rulebook(problem, self.registry)  # parts have the same
        active = []
        for component in self._rulebook:
            offered = self.call(component, "feasibility", problem=problem, network=network)
            for rule in offered if isinstance(offered, list) else filter(None, [offered]):
                refuse_unhandled(
                    component, rule_needs(rule, problem), self.registry, "a constraint"
                )
                if (
                    self.threads > 1
                    and hasattr(component, "before_iteration")
                    and has_scratch(rule)
                ):
                    error = PluginError(
                        "It has before_iteration, and its compiled code writes to its data. Each "
                        "thread's copy would miss those changes. Run it on one thread."
                    )
                    raise self.blame(component, error, "feasibility")
                self.parameters[component.name] = component.model_dump(mode="json")
                active.append(rule)
        return ConstraintSet(problem, network, active, is_threaded=self.threads > 1)

    def steer(self, search: Context) -> None:
        """Let each active rule that has a `before_iteration` prepare the next iteration."""
        for component in self._rulebook:
            if component.name in self.parameters and hasattr(component, "before_iteration"):
                try:
                    component.before_iteration(search)
                except Exception as error:
                    raise self.blame(component, error, "feasibility") from _worth_showing(error)

    def rule(self, hook: str, component: Component | None, search: Context, step: str) -> Any:
        if component is None:
            return NoLocalUpdate()
        rule = self.call(component, f"the {hook} of {step}", search=search, step=step)
        if hook == "visibility":
            rule = Visibility.of(rule)
        rule.source = self.registry.index.credit(component)
        return rule

    def _is_third_party(self, component: Component) -> bool:
        return self.registry.index.provider_of(component).name != BUILT_IN

    def _watches_trails(self, component: Component) -> bool:
        """It takes a pass over all trails. A later step would notice, but blame the wrong one."""
        tends_trails = component.hook in ("global_update", "perturb")
        return self.verify or (tends_trails and self._is_third_party(component))


def _source_of(rule: Any) -> str:
    """How a compiler's message names the file of a handed-over function or struct."""
    methods = [one for one in vars(type(rule)).values() if isinstance(one, Compiled)]
    return f"({methods[0].py_func.__code__.co_filename}," if methods else "\0"


def _worth_showing(error: Exception) -> Exception | None:
    """Our own messages say it all; their tracebacks are pages of numba's insides."""
    return None if isinstance(error, AntloomError) else error
