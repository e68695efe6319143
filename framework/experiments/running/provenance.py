"""Finds the third-party code behind a run, to key its results and to send it to workers.

antloom and other installed libraries are known by name and version alone. A plugin is known by its
source, and that of the user's modules that it imports; a notebook's class by its bytecode.
"""

import ast
import contextlib
import dis
import functools
import importlib.util
import re
import sys
import tokenize
from collections.abc import Iterable, Mapping
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel

from antloom.extension.component import key_of
from antloom.extension.loading import BUILT_IN, PluginFile
from antloom.extension.registry import Registry
from antloom.jit.fingerprint import digest
from antloom.recipe import Recipe

_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
# What Python, abc and pydantic put in a class, beside what its author wrote.
_BOOKKEEPING = re.compile(r"_abc_|model_config|__pydantic|__annotate")
_WRAPPED = ("py_func", "__func__", "__wrapped__", "fget", "func")


class ModuleSource(NamedTuple):
    path: str
    text: str


def versions(recipe: Recipe) -> dict[str, str]:
    """The version of antloom, and of each plugin that takes part in this recipe's runs."""
    registry = recipe.algorithm.registry
    found = {one.name: one.version for one in registry.providers.values() if one.name == BUILT_IN}
    for name in _component_names(recipe):
        provider = registry.providers[name]
        found |= {provider.name: provider.version} if provider.version else {name: "(a class)"}
    if registry.index.wrappers:
        found["hook wrappers"] = str(len(registry.index.wrappers))
    return dict(sorted(found.items()))


def code_digest(recipe: Recipe) -> str:
    """Changes whenever the code of a plugin that takes part does."""
    registry = recipe.algorithm.registry
    classes = [registry.components[name] for name in _component_names(recipe)]
    tracer = _Tracer(registry)
    described = [tracer.describe(one) for one in (*classes, *registry.index.wrappers)]
    sources = sorted((name, source.text) for name, source in tracer.sources.items())
    return digest(*filter(None, described), *sources)


def plugin_sources(registry: Registry) -> dict[str, ModuleSource]:
    """The modules that a worker needs in order to load this registry, by name."""
    tracer = _Tracer(registry)
    for plugin in (*registry.components.values(), *registry.index.wrappers):
        tracer.describe(plugin)
    return tracer.sources


def _component_names(recipe: Recipe) -> list[str]:
    """Any constraint may claim any problem, so all of them take part."""
    used = set(map(key_of, recipe.components().values()))
    used &= recipe.algorithm.registry.components.keys()
    return sorted(used | set(recipe.algorithm.registry.of_hook("feasibility")))


class _Tracer:
    """Describes objects, and gathers the `sources` of the modules that it meets on the way."""

    def __init__(self, registry: Registry) -> None:
        self.sources: dict[str, ModuleSource] = {}
        self._files = {one.path: one for one in registry.index.given if isinstance(one, PluginFile)}
        plugins = (*registry.components.values(), *registry.index.wrappers)
        self._plugin_packages = {_module_name(one).partition(".")[0] for one in plugins}
        self._open: list[int] = []

    def describe(self, value: Any) -> str:
        """The empty string for antloom's own classes, which may be rearranged freely."""
        if id(value) in self._open:
            return "itself"
        self._open.append(id(value))
        try:
            return self._describe(value)
        finally:
            self._open.pop()

    def _describe(self, value: Any) -> str:
        if isinstance(value, type | FunctionType | ModuleType):
            return self._definition(value)
        if isinstance(value, CodeType):
            for instruction in dis.get_instructions(value):
                if instruction.opname == "IMPORT_NAME":
                    self._follow(instruction.argval)
            shape = (value.co_code, value.co_names, value.co_varnames)
            return digest(*shape, self._all(value.co_consts))
        if isinstance(value, np.ndarray):
            return digest(value.dtype, value.tolist())
        if isinstance(value, Mapping):
            return self._all(value.items())
        if isinstance(value, list | tuple):
            return self._all(value)
        if isinstance(value, set | frozenset):
            return digest(*sorted(map(self.describe, value)))
        if isinstance(value, functools.partial):
            return self._all((value.func, value.args, value.keywords))
        for attribute in _WRAPPED:
            if isinstance(inner := getattr(value, attribute, None), FunctionType):
                return self._all((inner, getattr(value, "__self__", None)))
        if hasattr(value, "__dict__") and not self._is_library(type(value).__module__):
            return self._all((type(value), vars(value)))
        return re.sub(r" at 0x\w+", "", repr(value))

    def _all(self, values: Iterable[Any]) -> str:
        return digest(*map(self.describe, values))

    def _definition(self, value: type | FunctionType | ModuleType) -> str:
        module, name = _module_name(value), getattr(value, "__qualname__", "")
        is_nested = "<" in name  # a closure holds values that its module's source does not show
        if self._is_library(module):
            return "" if isinstance(value, type) and hasattr(value, "hook") else f"{module}.{name}"
        file = self._files.get(getattr(sys.modules.get(module), "__file__", ""))
        if file is not None:
            self._follow_imports(file.source, "")
            return file.provider.version
        if self._follow(module) and not is_nested:
            return f"{module}.{name}"
        if isinstance(value, FunctionType):
            names = sorted(_global_names(value.__code__) & set(value.__globals__))
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            defaults = (value.__defaults__, value.__kwdefaults__)
            return self._all((value.__code__, defaults, cells, *map(value.__globals__.get, names)))
        members = {
            key: member
            for key, member in sorted(vars(value).items())
            if not _BOOKKEEPING.match(key) and (key[:2] != "__" or isinstance(member, FunctionType))
        }
        if isinstance(value, type) and issubclass(value, BaseModel):
            fields: dict[str, Any] = {**value.model_fields, **value.__private_attributes__}
            members |= {key: (one.default, one.default_factory) for key, one in fields.items()}
        declared = [getattr(value, key, ()) for key in ("__bases__", "__annotations__")]
        return self._all((name, *declared, members))

    def _is_library(self, module: str) -> bool:
        package = module.partition(".")[0]
        if package == "antloom" or package in sys.stdlib_module_names:
            return True
        if package in (*self._plugin_packages, "__main__") or (spec := _spec(package)) is None:
            return False
        place = spec.origin or next(iter(spec.submodule_search_locations or ()), "")
        return bool(_LIBRARY_FOLDERS & set(Path(place).parts))

    def _follow(self, module: str) -> bool:
        """Take in a module's source and all that it imports; say whether it has a source."""
        if module in self.sources or module == "__main__" or self._is_library(module):
            return module in self.sources
        if (spec := _spec(module)) is None:
            return False
        if spec.origin is None and spec.submodule_search_locations:  # a namespace package
            place = Path(next(iter(spec.submodule_search_locations)), "__init__.py")
            self.sources[module] = ModuleSource(str(place), "")
        elif spec.origin and spec.origin.endswith(".py") and Path(spec.origin).is_file():
            with tokenize.open(spec.origin) as file:
                self.sources[module] = ModuleSource(spec.origin, file.read())
        else:
            return False
        if parent := module.rpartition(".")[0]:
            self._follow(parent)
        self._follow_imports(self.sources[module].text, spec.parent or "")
        return True

    def _follow_imports(self, source: str, package: str) -> None:
        with contextlib.suppress(SyntaxError):  # edited since its import; a worker will say so
            for node in ast.walk(ast.parse(source)):
                if isinstance(node, ast.Import):
                    for alias in node.names:
                        self._follow(alias.name)
                elif isinstance(node, ast.ImportFrom) and (package or not node.level):
                    written = "." * node.level + (node.module or "")
                    if self._follow(module := importlib.util.resolve_name(written, package)):
                        for alias in node.names:
                            self._follow(f"{module}.{alias.name}")


def _module_name(value: Any) -> str:
    return value.__name__ if isinstance(value, ModuleType) else str(value.__module__)


def _spec(module: str) -> ModuleSpec | None:
    try:
        return importlib.util.find_spec(module)
    except (AttributeError, ImportError, ValueError):
        return None


def _global_names(code: CodeType) -> set[str]:
    inner = [_global_names(one) for one in code.co_consts if isinstance(one, CodeType)]
    loads = [
        one for one in dis.get_instructions(code) if one.opname in ("LOAD_GLOBAL", "LOAD_NAME")
    ]
    return {one.argval for one in loads}.union(*inner)
