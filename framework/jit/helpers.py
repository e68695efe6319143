"""Compiled functions that other compiled functions call.

Each is kept on disk by itself, so an edit, or a new mix of rules, compiles only what it touches.
"""

import copy
import dataclasses
import sys
from collections.abc import Iterable
from typing import Any

from numba.core import types, typing

from antloom.jit import cache


@dataclasses.dataclass(frozen=True, eq=False)
class Helper:
    """Its bitcode holds its own code, and only declares that of its callees.

    Attributes:
        is_storable: Whether its key stands for all its code, and its callees' too. Otherwise
            neither it nor any caller may be kept on disk.
    """

    key: str
    signature: Any
    description: Any
    bitcode: bytes
    callees: tuple["Helper", ...]
    is_storable: bool = True


def with_callees(helpers: Iterable[Helper]) -> list[Helper]:
    found: dict[str, Helper] = {}
    pending = list(helpers)
    while pending:
        if (helper := pending.pop()).key not in found:
            found[helper.key] = helper
            pending += helper.callees
    return list(found.values())


def keep_helper(
    key: str, description: Any, module: Any, callees: Iterable[Helper], *, is_storable: bool = True
) -> Helper:
    """Its symbol follows from its key, so that callers find it however it was made."""
    description, symbol = copy.copy(description), f"{description.qualname}.{key}"
    module.get_function(description.mangled_name).name = symbol
    description.mangled_name = symbol
    description.typemap = description.calltypes = description.global_dict = None
    signature = typing.signature(description.restype, *description.argtypes)
    bitcode = module.as_bitcode()
    callees = tuple(dict.fromkeys(callees))
    is_storable = is_storable and all(one.is_storable for one in callees)
    helper = Helper(key, signature, description, bitcode, callees, is_storable)
    if is_storable and _is_plain(description.restype):
        cache.save(key, lambda: (description, bitcode, [one.key for one in helper.callees]))
    return helper


def load_helper(key: str, arguments: tuple[Any, ...]) -> Helper | None:
    if (helper := _loaded(key, {})) is None:
        return None
    # A struct's type is stored by its name alone.
    helper.description.argtypes = arguments
    signature = typing.signature(helper.description.restype, *arguments)
    return dataclasses.replace(helper, signature=signature)


def _loaded(key: str, known: dict[str, Helper | None]) -> Helper | None:
    if key not in known:
        known[key] = None
        if (stored := cache.load(key)) is not None:
            description, bitcode, keys = stored
            callees = [_loaded(one, known) for one in keys]
            if all(callees):
                known[key] = Helper(key, None, description, bitcode, tuple(filter(None, callees)))
    return known[key]


def _is_plain(result_type: Any) -> bool:
    """Whether it comes back from a file as the very type that its callers expect."""
    if isinstance(result_type, types.BaseNamedTuple):
        cls = result_type.instance_class
        module = sys.modules.get(cls.__module__)
        is_importable = cls.__module__ != "__main__" and getattr(module, cls.__name__, None) is cls
        return is_importable and all(map(_is_plain, result_type))
    if isinstance(result_type, types.BaseTuple):
        return all(map(_is_plain, result_type))
    return isinstance(result_type, types.Number | types.Boolean | types.NoneType | types.Array)
