"""Helpers: compiled functions that other compiled functions call.

Each helper is cached in a file of its own. After an edit, or with a new combination of rules, only
the helpers that are affected are compiled again.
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
    """A compiled helper. Its bitcode defines the helper itself, and only declares its callees.

    Attributes:
        is_storable: Whether its key covers all of its code and that of its callees. If not, neither
            the helper nor any of its callers may be cached on disk.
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
    """Make a `Helper` from an LLVM module, and cache it on disk if possible.

    Its symbol is derived from its key, so that callers find it whether it was compiled, loaded or
    relinked.
    """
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
    # The cache stores only the name of a struct's type, so the real argument types are put back.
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
    """Whether a result type is loaded from the cache as exactly the type that callers expect."""
    if isinstance(result_type, types.BaseNamedTuple):
        cls = result_type.instance_class
        module = sys.modules.get(cls.__module__)
        is_importable = cls.__module__ != "__main__" and getattr(module, cls.__name__, None) is cls
        return is_importable and all(map(_is_plain, result_type))
    if isinstance(result_type, types.BaseTuple):
        return all(map(_is_plain, result_type))
    return isinstance(result_type, types.Number | types.Boolean | types.NoneType | types.Array)
