"""Loads plugins, and keeps track of what each provides. `Registry` is its public face."""

import inspect
import os
import warnings
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any, TypeGuard

import pluggy

from antloom import hookspecs
from antloom.errors import InputError, PluginError, PluginWarning, suggestion
from antloom.extension.component import Component, declare, key_of, spec_function
from antloom.extension.loading import (
    BUILT_IN,
    PluginFile,
    Provider,
    describe_failure,
    entry_points,
    origin,
)
from antloom.extension.operators import slots_of
from antloom.extension.specs import HookSpec

Plugin = type[Component] | ModuleType | str | os.PathLike[str] | object


class PluginIndex:
    """The components, recipes and hook wrappers of some plugins, and who provided each."""

    def __init__(self, plugins: Iterable[Plugin] = (), *, installed: bool = True) -> None:
        if isinstance(plugins, str | os.PathLike | type | ModuleType):
            plugins = [plugins]
        self.components: dict[str, type[Component]] = {}
        self.providers: dict[str, Provider] = {}
        self.failures: dict[str, str] = {}
        self.specs: dict[str, HookSpec] = {}  # the hooks that plugins declare
        self._recipes: dict[str, Path] = {}
        self.recipe_providers: dict[str, Provider] = {}
        self.wrappers: list[object] = []
        self._wrapped_by: dict[str, list[str]] = {}  # the providers of each hook's wrappers
        self.installed = installed
        self.given = [
            PluginFile.read(plugin) if isinstance(plugin, str | os.PathLike) else plugin
            for plugin in plugins
        ]
        for provider, point in entry_points(third_parties=installed):
            if (plugin := self._attempt(provider, point.load)) is not None:
                self._attempt(provider, lambda: self._add(plugin, provider))  # noqa: B023
        for given in self.given:
            if not isinstance(given, PluginFile):
                self._add(given, Provider(origin(given), ""))
            elif (plugin := self._attempt(given.provider, given.load)) is not None:
                self._add(plugin, given.provider)

    @property
    def recipe_names(self) -> list[str]:
        """The recipes that can be run by name."""
        return sorted(name for name in self._recipes if not name.startswith("_"))

    @property
    def data_names(self) -> frozenset[str]:
        """The keys of `Problem.data` that some component reads."""
        return frozenset(key for component in self.components.values() for key in component.reads)

    def claims(self, name: str) -> bool:
        """Whether a component reads this data. If that cannot be told, reading must not go on."""
        files = [given.provider.name for given in self.given if isinstance(given, PluginFile)]
        for file in files:
            if name not in self.data_names and file in self.failures:
                raise PluginError(
                    f"The plugin {file} failed to load, and may hold the constraint that reads "
                    f"'{name}'. Correct it, or leave it out. {self.failures[file]}"
                )
        return name in self.data_names

    def of_hook(self, hook: str) -> dict[str, type[Component]]:
        """The components of one hook, by name."""
        return {cls.name: cls for cls in self.components.values() if cls.hook == hook}

    def _attempt(self, provider: Provider, action: Callable[[], Any]) -> Any:
        try:
            return action()
        except (Exception, SystemExit) as error:
            if provider.name == BUILT_IN:
                raise
            self.failures[provider.name] = describe_failure(error)
            message = f"The plugin {provider.name} is left out. {self.failures[provider.name]}"
            warnings.warn(message, PluginWarning, stacklevel=4)
            return None

    def _add(self, plugin: Any, provider: Provider) -> None:
        """Register all of a plugin, or none of it."""
        if isinstance(plugin, Component):
            raise InputError(f"Pass the class {type(plugin).__name__}; recipes set parameters.")
        members = [plugin] if isinstance(plugin, type) else getattr(plugin, "__dict__", {}).values()
        components: dict[str, type[Component]] = {}
        for member in members:
            if _is_component(member) and not hasattr(member, "hook"):
                declare(member)
            if _is_component(member) and self.components.get(key_of(member)) is not member:
                holder = self.providers.get(key_of(member))
                if holder or components.setdefault(key_of(member), member) is not member:
                    raise PluginError(
                        f"The name '{member.name}' of {provider.name}'s {member.__name__} is taken "
                        f"by {(holder or provider).name}. Give the class another `name`, or, if it "
                        "is the same plugin and already installed, do not pass it again."
                    )
        recipes = self._new_recipes(getattr(plugin, "RECIPES", None), provider)
        specs = self._with_specs(members, provider)
        wraps = [] if isinstance(plugin, type) else _wrapped_hooks(plugin, provider, specs)
        if not (wraps or recipes or specs != self.specs or any(map(_is_component, members))):
            raise PluginError(
                f"{provider.name} offers no component, recipe or hook wrapper. A component is a "
                "subclass of antloom.Component whose name does not start with an underscore."
            )
        self.specs |= specs
        self.components |= components
        self.providers |= dict.fromkeys(components, provider)
        self._recipes |= recipes
        self.recipe_providers = dict.fromkeys(recipes, provider) | self.recipe_providers
        if wraps and plugin not in self.wrappers:
            self.wrappers.append(plugin)
            for hook in wraps if provider.name.partition(".")[0] != BUILT_IN else ():
                self._wrapped_by.setdefault(hook, []).append(provider.name)

    def _with_specs(self, members: Iterable[Any], provider: Provider) -> dict[str, HookSpec]:
        """The declared hooks, with those that these members declare, implement or take."""
        found = [member for member in members if isinstance(member, HookSpec)]
        for cls in filter(_is_component, members):
            found += filter(None, [cls.hook_spec, *(one.spec for one in slots_of(cls).values())])
        specs = dict(self.specs)
        for spec in (one for one in found if one.name not in hookspecs.HOOKS):
            if specs.setdefault(spec.name, spec).arguments != spec.arguments:
                raise PluginError(
                    f"{provider.name} has a hook '{spec.name}', but another plugin has declared "
                    "one of that name with other arguments. Rename it."
                )
        return specs

    def _new_recipes(self, folder: Any, provider: Provider) -> dict[str, Path]:
        paths = sorted(Path(folder).glob("*.y*ml")) if folder else []
        recipes = {path.stem: path.resolve() for path in paths}
        for name, path in recipes.items():
            if self._recipes.get(name, path) != path:
                raise PluginError(
                    f"The name '{name}' of a recipe of {provider.name} is taken by "
                    f"{self.recipe_providers[name].name}. Rename {path.name}."
                )
        return recipes

    def recipe_file(self, name: str) -> Path | None:
        return self._recipes.get(name)

    def advice(self, name: object, choices: Collection[str]) -> str:
        """What to say of an unknown name."""
        failed = [f"The plugin {key} failed to load: {why}" for key, why in self.failures.items()]
        if "." in str(name) and not any("." in choice for choice in choices):
            return " ".join(failed or ["If a plugin provides it, install that or give --plugin."])
        return " ".join([suggestion(name, choices), *failed])

    def caller(self, component: Component) -> pluggy.HookCaller:
        """A pluggy hook with this component as its implementation, inside every wrapper."""
        manager = _manager({component.hook: spec_function(component)})
        manager.register(SimpleNamespace(**{component.hook: getattr(component, component.hook)}))
        for wrapper in self.wrappers:
            manager.register(wrapper)
        caller: pluggy.HookCaller = getattr(manager.hook, component.hook)
        return caller

    def credit(self, component: Component) -> str:
        return f"'{component.name}' of {self.provider_of(component).name}"

    def provider_of(self, component: Component) -> Provider:
        """A step's default operator need not be registered."""
        return self.providers.get(key_of(component)) or Provider(origin(type(component)), "")

    def blame(self, component: Component, error: Exception, place: str) -> PluginError:
        """An error that names the component at fault, and its plugin."""
        culprit = f"Component {self.credit(component)}"
        if wrappers := self._wrapped_by.get(component.hook):
            culprit += f", or its wrapper from {' or '.join(wrappers)}"
        return PluginError(f"{culprit}, in {place}: {describe_failure(error)}")


def _is_component(member: Any) -> TypeGuard[type[Component]]:
    is_subclass = inspect.isclass(member) and issubclass(member, Component)
    return is_subclass and member is not Component and not member.__name__.startswith("_")


def _manager(functions: dict[str, Any]) -> pluggy.PluginManager:
    manager = pluggy.PluginManager("antloom")
    specs: Any = SimpleNamespace(**functions)
    manager.add_hookspecs(specs)
    return manager


def _wrapped_hooks(plugin: object, provider: Provider, declared: dict[str, HookSpec]) -> list[str]:
    functions = {hook: getattr(hookspecs, hook) for hook in hookspecs.HOOKS}
    functions |= {name: spec.function for name, spec in declared.items()}
    manager = _manager(functions)
    try:
        manager.register(plugin, provider.name)
    except pluggy.PluginValidationError as error:
        raise PluginError(" ".join(str(error).split())) from None
    callers = manager.get_hookcallers(plugin) or []
    for caller in callers:
        if not caller.has_spec():
            advice = suggestion(caller.name, functions)
            raise PluginError(f"'{caller.name}' of {provider.name} is not a hook. {advice}")
        if not all(implementation.wrapper for implementation in caller.get_hookimpls()):
            raise PluginError(
                f"{provider.name} implements '{caller.name}' outside a component. Make it a method "
                "of a Component, or use @hookimpl(wrapper=True) to wrap other components' calls."
            )
    return [caller.name for caller in callers]
