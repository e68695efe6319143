"""Computes a function's fingerprint: a digest of its code and of every value numba compiles in.

The fingerprint is taken from the bytecode and the globals that the bytecode names, not from files.
It therefore covers helpers in other modules, and works for functions defined in a notebook. It
cannot cover code that numba compiles by itself, such as an `njit` function or an overload.
`is_followed` detects such code.
"""

import hashlib
import sys
from collections import defaultdict
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core import types

# The code of these libraries needs no fingerprint, because their versions are in every cache key.
_LIBRARIES = {*sys.stdlib_module_names, "numba", "numpy"}
# The attributes in which numba's template for a function keeps the Python code behind it.
_BODIES = ("key", "_overload_func", "_definition_func")
# The user's plain Python functions seen so far, by module and qualified name.
_definitions: dict[tuple[str, str], list[Any]] = defaultdict(list)


def digest(*parts: object) -> str:
    return hashlib.sha256("\0".join(map(str, parts)).encode()).hexdigest()[:32]


def function_fingerprint(function: FunctionType, trail: tuple[Any, ...] = ()) -> str:
    if function in trail:
        return function.__qualname__
    trail = (*trail, function)
    names = sorted(set(names_in(function.__code__)))
    frozen = [*frozen_values(function), function.__code__, function.__defaults__]
    return digest(function.__qualname__, *(_describe(value, names, trail) for value in frozen))


def frozen_values(function: FunctionType) -> list[Any]:
    """The values that numba treats as constants: the globals a function names, and its closure."""
    names = sorted(set(names_in(function.__code__)) & function.__globals__.keys())
    cells = function.__closure__ or ()
    return [*(function.__globals__[name] for name in names), *(c.cell_contents for c in cells)]


def names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)


def _describe(value: Any, names: list[str], trail: tuple[Any, ...]) -> str:
    def describe_all(values: Any) -> str:
        return digest(*(_describe(item, names, trail) for item in values))

    if isinstance(value, CodeType):
        shape = (value.co_code, value.co_names, value.co_varnames[: value.co_argcount])
        return digest(*shape, describe_all(value.co_consts))
    if isinstance(value, ModuleType):
        if _is_library(value.__name__) or value in trail:
            return value.__name__
        trail = (*trail, value)
        return describe_all(getattr(value, name) for name in names if hasattr(value, name))
    if isinstance(value, np.ndarray | np.generic):
        return digest(value.dtype, value.shape, hashlib.sha256(value.tobytes()).hexdigest())
    if isinstance(value, tuple):
        return digest(getattr(value, "_fields", ()), describe_all(value))
    if isinstance(value, frozenset):
        return digest(*sorted(map(repr, value)))
    if isinstance(value, type):
        listed = (getattr(value, key, ()) for key in ("_fields", "_field_defaults", "__members__"))
        return digest(value.__qualname__, *listed)
    if hasattr(value, "py_func"):  # a `Compiled`, or numba's own dispatcher
        return digest(function_fingerprint(value.py_func, trail), getattr(value, "options", ""))
    function = getattr(value, "__wrapped__", value)
    if isinstance(function, FunctionType) and not _is_library(function.__module__):
        return digest(function_fingerprint(function, trail), _redefinitions(function))
    return str(getattr(value, "__qualname__", None) or repr(value))


def _redefinitions(function: FunctionType) -> int:
    """Number the definitions of one name, since identical code may have different overloads."""
    if function.__module__.startswith("antloom."):
        return 0
    if function not in (known := _definitions[function.__module__, function.__qualname__]):
        known.append(function)
    return known.index(function)


def _is_library(module: object) -> bool:
    return str(module).partition(".")[0] in _LIBRARIES


def is_followed(value_type: Any) -> bool:
    """Whether a fingerprint covers all the code behind a variable of this numba type."""
    if isinstance(value_type, types.Dispatcher | types.ClassType | types.ClassInstanceType):
        return False
    templates = [*getattr(value_type, "templates", ()), getattr(value_type, "template", None)]
    # Another package may overload `len`, say. That matters only once it has been used.
    used = [one for one in templates if _is_used(one)]
    bodies = [getattr(one, key, None) for one in used for key in _BODIES]
    modules = {getattr(one, "__module__", None) for one in (type(value_type), *used, *bodies)}
    return all(_is_library(one) or one.startswith("antloom.") for one in filter(None, modules))


def _is_used(template: Any) -> bool:
    tried = getattr(template, "_impl_cache", None)
    if tried is None or not _is_library(getattr(template.key, "__module__", "builtins")):
        return True
    return (
        not callable(template.key)
        or isinstance(template.key, type)
        or any(code for code, _ in tried.values())
    )


def field_names(field_type: Any) -> list[Any]:
    """The field names of the named tuples in a numba type. The type's own name omits them."""
    if isinstance(field_type, types.CPointer):
        return field_names(field_type.dtype)
    if isinstance(field_type, types.BaseTuple):
        return [getattr(field_type, "fields", ()), *map(field_names, field_type)]
    return []
