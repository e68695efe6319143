"""The base class of everything a recipe can name."""

import inspect
import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import BaseModel, ConfigDict

from antloom import hookspecs
from antloom.errors import PluginError, suggestion
from antloom.extension.loading import origin
from antloom.extension.specs import HookSpec, declared_among, declared_names
from antloom.hookspecs import HOOKS, RULE_HOOKS, STEP_HOOKS, hookimpl
from antloom.model.features import FEATURES

if TYPE_CHECKING:
    from antloom.model.plan import Route
    from antloom.model.problem import Problem

# The keys of a recipe's step that are not its component's parameters.
STEP_OPTIONS = (
    "enabled",
    "when",
    "apply_to",
    "recipe",
    "remember",
    "inherit_trails",
    "trails_at_best",
)
_RESERVED = (*HOOKS, *STEP_OPTIONS, "use", "before", "after", "name", "hook", "reads")
ARRAY_ADVICE = (
    "A parameter is written in a recipe, so it cannot be one. Give the array as "
    "Problem(data={'scores': array}), set reads = ('scores',), and take it from "
    "search.problem.data, where its rows and columns follow the stops."
)


class Component(BaseModel):
    """The base class of every part of an algorithm that a recipe can name.

    A component is a frozen pydantic model. Its fields are its parameters, and it implements one
    hook as a method with the hook's name. Its docstring should give its formula and source. A class
    whose name starts with an underscore is only a base for other classes, and is not registered.

    Attributes:
        name: The name that recipes use for the component. By default it is the class name in snake
            case.
        hook: The hook that the component implements. It is detected from the method names.
        reads: The keys of `Problem.data` that the component uses. File readers keep the columns
            with these names.
        dense_trails: Whether the component needs a pheromone trail on every arc. This limits the
            size of the problem.
        handles: The problem features that the component supports, beyond one depot and one vehicle
            type: any of "vehicle_types", "depots", "dimensions", "optional", "groups", "shipments",
            "reloads" and "waypoints". If it is not set, a step in plain Python supports all
            features, and a step with compiled code supports none. [The hooks](hooks.md#fleets) give
            the default for constraints.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        validate_default=True,
        allow_inf_nan=False,
    )

    name: ClassVar[str]
    hook: ClassVar[str]
    reads: ClassVar[tuple[str, ...]] = ()
    dense_trails: ClassVar[bool] = False
    handles: ClassVar[tuple[str, ...] | None] = None
    shares_name: ClassVar[bool] = False  # with a step of another hook, which `use` then means
    hook_spec: ClassVar[HookSpec | None] = None  # if a plugin has declared its hook
    construct: ClassVar[Any] = None  # pydantic has an old method of this hook's name

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for key, note in inspect.get_annotations(cls).items():
            is_parameter = not (key.startswith("_") or "ClassVar" in str(note))
            is_array = re.search(r"\b(ndarray|NDArray|Array)\b", str(note))
            if is_parameter and is_array and not cls.model_config.get("arbitrary_types_allowed"):
                raise PluginError(f"'{key}' of {cls.__name__} is an array. {ARRAY_ADVICE}")

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        super().__pydantic_init_subclass__(**options)
        if cls.__pydantic_complete__:
            # Or a class made in a function would take all that function's locals to a worker.
            cls.__pydantic_parent_namespace__ = None
        if cls.__name__.startswith("_"):
            return
        if "name" not in vars(cls):
            cls.name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()
        # A notebook's class reaches a worker empty, and cloudpickle fills it in afterwards. One
        # that stays empty is refused when it is registered.
        if _hooks_of(cls) or _own_methods(cls) or _inherits_methods(cls):
            declare(cls)

    @classmethod
    def on_declared(cls) -> None:
        pass  # for a subclass that has more to check or to register

    @classmethod
    def migrate(cls, parameters: dict[str, Any], inherited: Mapping[str, Any]) -> None:
        """Translate a step's [old keys](hooks.md#renaming-a-parameter) to the new ones, in place.

        The method is called for each recipe and override that changes the step. `parameters` is the
        step after that change, as plain data that includes its operators. `inherited` is the step
        before the change.
        """

    def faults(self, problem: "Problem", route: "Route") -> Iterator[str]:
        """Yield a phrase, with the numbers, for each way in which a route violates the constraint.

        This method is for `feasibility` components. Results and `antloom check` rely on it. By
        default it evaluates the constraint on the route in plain Python. Override it to give
        clearer messages and a check that is independent of the search.
        """
        if not (violation := self._verdict(problem, route)[0].violation) <= 0:
            yield f"breaks the constraint '{self.name}' by {violation:.6g}"

    def route_cost(self, problem: "Problem", route: "Route") -> float | None:
        """Return what the cost term adds to a route's cost, or None if no cost term is active.

        This method is for `feasibility` components. Results and `antloom check` rely on it. By
        default it evaluates the term's `cost` on the route in plain Python. Override it to give a
        check that is independent of the search.
        """
        verdict, has_cost = self._verdict(problem, route)
        return verdict.cost if has_cost else None

    def _verdict(self, problem: "Problem", route: "Route") -> tuple[Any, bool]:
        from antloom.engine.constraints import gives
        from antloom.engine.verdicts import route_verdict

        rules, network = _rules_for(self, problem, route)
        order = _customers_first(problem, route)
        stops = [1 + order.index(k) for k in range(len(route))]
        verdict = route_verdict(rules, network, stops, route.vehicle_type)
        return verdict, any(gives(one, "cost") for one in rules)

    def impossible(self, problem: "Problem") -> str | None:
        """Return the reason why the problem is infeasible, if a simple bound proves it, or None.

        This method is for `feasibility` components.
        """
        return None


def _rules_for(component: Component, problem: "Problem", route: "Route") -> tuple[list[Any], Any]:
    """A `feasibility` component's rules for a problem of this route alone, and its network."""
    from antloom.engine.network import Network

    hook = getattr(component, component.hook)
    if not hook_arguments(component) and hook() is None:  # a variant that needs no rule
        return [], None
    alone = problem.subset([route.stops[k] for k in _customers_first(problem, route)])
    offered = {"problem": alone, "network": (network := Network.of(alone))}
    rule = hook(*(offered[name] for name in hook_arguments(component)))
    return rule if isinstance(rule, list) else [] if rule is None else [rule], network


def _customers_first(problem: "Problem", route: "Route") -> list[int]:
    """The route's positions in the order that a `Network` needs: repeatable visits come last."""
    return sorted(range(len(route)), key=lambda k: route.stops[k] in problem.repeatable)


def checks_itself(component: Component, problem: "Problem", route: "Route") -> bool:
    """Whether it is active, and its check falls back on the code that it gives the search."""
    from antloom.engine.constraints import gives

    checks = {"violation": "faults", "cost": "route_cost"}
    cls = type(component)
    unchecked = [key for key, own in checks.items() if getattr(cls, own) is getattr(Component, own)]
    rules = _rules_for(component, problem, route)[0] if unchecked else []
    return any(gives(rule, method) for rule in rules for method in unchecked)


def declare(cls: type[Component]) -> None:
    """Find the hook that a class implements, and check how it does."""
    try:
        cls.hook, cls.hook_spec = _find_hook(cls)
        _check_declaration(cls)
        cls.on_declared()
    except PluginError as error:
        raise PluginError(f"Component '{cls.name}' of {origin(cls)}: {error}") from None
    hookimpl(getattr(cls, cls.hook))


def key_of(component: Component | type[Component]) -> str:
    """Its key in a registry. Each declared hook has names of its own, so `greedy` may be in two."""
    is_qualified = component.hook_spec or component.shares_name
    return f"{component.hook}:{component.name}" if is_qualified else component.name


def spec_function(component: Component | type[Component]) -> Any:
    spec = component.hook_spec
    return spec.function if spec else getattr(hookspecs, component.hook)


def hook_arguments(component: Component | type[Component]) -> list[str]:
    cls = component if isinstance(component, type) else type(component)
    return list(inspect.signature(getattr(cls, cls.hook)).parameters)[1:]


def rules_of(component: Component | type[Component]) -> list[str]:
    """The compiled rules that a step's component asks its recipe for."""
    asked = hook_arguments(component) if component.hook in STEP_HOOKS else []
    return [name for name in asked if name in RULE_HOOKS]


def _hooks_of(cls: type[Component]) -> list[str]:
    return [hook for hook in HOOKS if callable(getattr(cls, hook, None))]


def _own_methods(cls: type[Component]) -> list[str]:
    public = (name for name in vars(cls) if not name.startswith(("_", "model_")))
    return [name for name in public if callable(getattr(cls, name, None))]


def _inherits_methods(cls: type[Component]) -> bool:
    bases = [base for base in cls.__mro__[1:] if issubclass(base, Component)]
    return any(map(_own_methods, bases[:-1]))


def _find_hook(cls: type[Component]) -> tuple[str, HookSpec | None]:
    """The kernel's hooks come first, so a step may have a helper that is named like another."""
    found, specs = _hooks_of(cls), []
    if not found:
        bases = [base for base in cls.__mro__ if issubclass(base, Component)]
        specs = declared_among({method for base in bases[:-1] for method in _own_methods(base)})
        found = [spec.name for spec in specs]
    if len(found) > 1:
        raise PluginError(f"it implements {' and '.join(found)}; make a component for each.")
    known = [*HOOKS, *declared_names()]
    if not (found and found[0] in vars(cls)):  # a misspelling would leave the base's method at work
        for method in _own_methods(cls):
            nearest = get_close_matches(method, found or known, n=1, cutoff=0.85 if found else 0.7)
            if nearest:
                raise PluginError(f"'{method}' is not a hook. Did you mean '{nearest[0]}'?")
    if not found:
        raise PluginError(f"it implements no hook. Give it one of the methods {', '.join(known)}.")
    return found[0], specs[0] if specs else None


def _check_declaration(cls: type[Component]) -> None:
    for key in ("name", "reads"):
        if key in cls.model_fields:
            raise PluginError(f"'{key}' is not a parameter; set it without a type: {key} = ...")
    if not (isinstance(cls.name, str) and re.fullmatch(r"[A-Za-z][\w.-]*", cls.name)):
        raise PluginError("a name is a letter, then letters, digits, '_', '-' or '.'.")
    if taken := [field for field in cls.model_fields if field in _RESERVED]:
        raise PluginError(f"recipes reserve the word '{taken[0]}'; rename that parameter.")
    if isinstance(cls.reads, str):
        raise PluginError(f"'reads' must be a tuple: write reads = ('{cls.reads}',).")
    for key in cls.reads:
        if key != (plain := re.sub(r"[\s-]+", "_", key.lower())):
            raise PluginError(f"readers would never give it '{key}'; in 'reads' write '{plain}'.")
    if cls.hook == "feasibility" and any(f.is_required() for f in cls.model_fields.values()):
        raise PluginError(
            "a constraint is asked on every problem, so each parameter needs a default."
        )

    if isinstance(cls.handles, str):
        raise PluginError(f"'handles' must be a tuple: write handles = ('{cls.handles}',).")
    for feature in set(cls.handles or ()) - set(FEATURES):
        raise PluginError(f"it cannot handle {feature!r}. {suggestion(feature, FEATURES)}")

    method = inspect.getattr_static(cls, cls.hook)
    if not inspect.isfunction(method):
        raise PluginError(f"{cls.hook}() must be a plain method, without a decorator.")
    offered = list(inspect.signature(spec_function(cls)).parameters)
    parameters = list(inspect.signature(method).parameters.values())
    if not parameters or parameters[0].name != "self":
        raise PluginError(f"the first argument of {cls.hook}() must be 'self'.")
    for parameter in parameters[1:]:
        if parameter.name not in offered:
            advice = suggestion(parameter.name, offered)
            raise PluginError(f"{cls.hook}() has no argument '{parameter.name}'. {advice}")
        is_plain = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        if not is_plain or parameter.default is not parameter.empty:
            raise PluginError(f"'{parameter.name}' must be a plain argument, with no default.")
