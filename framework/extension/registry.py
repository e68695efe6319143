"""The components, recipes and hook wrappers that a run may use."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import cloudpickle

from antloom.extension.component import Component
from antloom.extension.index import Plugin, PluginIndex


class Registry:
    """The components, recipes and hook wrappers that plugins provide.

    A plugin is a module. Its public `Component` classes are registered. Its optional `RECIPES`
    names a folder of YAML files. Its `@hookimpl(wrapper=True)` functions wrap every call of their
    hook. A registry can be pickled, with its plugins, for use in other processes.

    Args:
        plugins: Component classes, modules, paths of Python files, or objects with hook wrappers.
        installed: Whether to load installed plugins besides antloom's own.

    Attributes:
        components: The component classes, by name. For a hook that a plugin has declared, the key
            is `HOOK:NAME`.
        providers: Where each component comes from: a package and its version, or a file and its
            checksum. The keys are those of `components`.
        failures: The reason for each plugin that failed to load and was left out.
    """

    def __init__(self, plugins: Iterable[Plugin] = (), *, installed: bool = True) -> None:
        self.index = index = PluginIndex(plugins, installed=installed)
        self.components, self.providers = index.components, index.providers
        self.failures = index.failures

    @staticmethod
    def of(plugins: "Plugins" = ()) -> "Registry":
        """Return a registry of these plugins and the installed ones, or the given `Registry`."""
        if isinstance(plugins, Registry):
            return plugins
        return Registry(plugins) if plugins else _installed_only()

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (cloudpickle.dumps(self.index.given), self.index.installed)

    @property
    def recipe_names(self) -> list[str]:
        """The names of the registered recipes."""
        return self.index.recipe_names

    @property
    def data_names(self) -> frozenset[str]:
        """The keys of `Problem.data` that some component reads."""
        return self.index.data_names

    def of_hook(self, hook: str) -> dict[str, type[Component]]:
        """Return the component classes that implement a hook, by name."""
        return self.index.of_hook(hook)


Plugins = Registry | Iterable[Plugin]


def extended(registry: Registry, *plugins: Plugin) -> Registry:
    return Registry([*registry.index.given, *plugins], installed=registry.index.installed)


@cache
def _installed_only() -> Registry:
    return Registry()


def _restore(pickled_plugins: bytes, installed: bool) -> Registry:
    return Registry(cloudpickle.loads(pickled_plugins), installed=installed)
