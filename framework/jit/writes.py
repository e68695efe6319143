"""Gives a thread its own copy of a struct whose compiled code writes to its data."""

import copy
import dis
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar

import numpy as np

from antloom.jit.fingerprint import frozen_values, names_in
from antloom.jit.struct import Struct

T = TypeVar("T")

_STORES = {"STORE_SUBSCR", "STORE_SLICE", "STORE_ATTR"}
_WRITING_CALLS = {"fill", "sort", "put", "putmask", "shuffle", "fill_diagonal", "itemset"}


def unshared(rule: T, shared: tuple[type, ...]) -> T:
    """Return a deep copy of a rule that may write to its data, or else the rule itself.

    The copy still shares read-only arrays, and structs of the `shared` classes.
    """
    if not isinstance(rule, Struct) or not writes(rule, shared):
        return rule
    kept = [one for one in _fields_within(rule, shared) if _is_shared(one, shared)]
    return copy.deepcopy(rule, {id(one): one for one in kept})


def writes(rule: Struct, shared: tuple[type, ...]) -> bool:
    structs = [one for one in _fields_within(rule, shared) if isinstance(one, Struct)]
    members = (m for one in structs if not isinstance(one, shared) for m in _members(one))
    seen: set[FunctionType] = set()
    return any(_may_write(member, seen) for member in members)


def _members(struct: Struct) -> list[Any]:
    return list(vars(struct)["_numba_type_"].members.values())


def _is_shared(value: Any, shared: tuple[type, ...]) -> bool:
    return not value.flags.writeable if isinstance(value, np.ndarray) else isinstance(value, shared)


def _fields_within(value: Any, shared: tuple[type, ...]) -> Iterator[Any]:
    yield value
    if isinstance(value, Struct) and not isinstance(value, shared):
        for name in vars(value)["_kinds"]:
            yield from _fields_within(getattr(value, name), shared)


def _may_write(member: Any, seen: set[FunctionType]) -> bool:
    function = getattr(member, "py_func", None)
    if function is None or function in seen:
        return False
    seen.add(function)
    names, called = set(names_in(function.__code__)), frozen_values(function)
    modules = [one for one in called if isinstance(one, ModuleType)]
    called += [vars(module).get(name) for module in modules for name in names]
    is_writing = bool(names & _WRITING_CALLS) or _has_store(function.__code__)
    return is_writing or any(_may_write(one, seen) for one in called)


@lru_cache(maxsize=4096)
def _has_store(code: CodeType) -> bool:
    """Whether the code assigns to an element, a slice or an attribute.

    `row += 1` counts too if `row` was assigned from a field or a slice, since it may be an array.
    """
    aliases, last = set(), ""
    for one in dis.get_instructions(code):
        if one.opname in _STORES:
            return True
        if one.opname == "STORE_FAST" and last in ("LOAD_ATTR", "BINARY_SLICE"):
            aliases.add(one.argval)
        elif one.opname == "STORE_FAST" and last == "IN_PLACE" and one.argval in aliases:
            return True
        last = "IN_PLACE" if one.opname == "BINARY_OP" and "=" in one.argrepr else one.opname
    return any(_has_store(one) for one in code.co_consts if isinstance(one, CodeType))
