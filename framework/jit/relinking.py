"""Reuses a helper's code for new struct types, if they differ in nothing that the helper uses.

A struct's type depends on every rule within it. After an edit to one rule, nearly every helper
therefore has new argument types, although it reads the same fields and gets the same types from its
calls. A helper's outline records those fields and calls. If they are unchanged, the helper is not
compiled again: its old code is linked to the new callees.
"""

import copy
import sys
from collections.abc import Iterable, Sequence
from types import FunctionType
from typing import Any, NamedTuple

from llvmlite import binding as llvm
from numba.core import ir, types

from antloom.jit import cache
from antloom.jit.fingerprint import digest, field_names, frozen_values, function_fingerprint
from antloom.jit.helpers import Helper, keep_helper
from antloom.jit.mode import takes_shortcuts


class Linked(types.Callable):  # type: ignore[misc]
    """The numba type of a struct or a compiled function, whose code is linked to its callers."""

    def traits(self) -> Any:
        """The properties of this type that are compiled into any code that uses it."""
        raise NotImplementedError

    def attribute(self, name: str) -> tuple[Any, Any]:
        """An attribute's type, and its offset or constant value."""
        return None, None

    def unnamed_code(self) -> list[str]:
        """Digests of the type's current code, as far as the type's name does not cover it."""
        raise NotImplementedError

    def helper(self, arguments: tuple[Any, ...]) -> Helper:
        """The compiled helper for a call with arguments of these types."""
        raise NotImplementedError


class Uses:
    """The struct attributes that the function being compiled uses, and the calls it makes."""

    def __init__(self) -> None:
        self.attributes: dict[tuple[Linked, str], None] = {}
        self.calls: dict[tuple[Linked, tuple[Any, ...]], Helper] = {}


class _Outline(NamedTuple):
    """A helper's code, with the attributes and calls that it depends on.

    Each `Linked` type is stored as its index in the list of types that `_survey` returns.
    """

    attributes: list[tuple[int, str]]
    facts: list[Any]
    calls: list[tuple[int, list[Any], Any, str]]  # callee, arguments, result, symbol
    result: Any
    description: Any
    bitcode: bytes


def keep_outline(
    function: FunctionType, options: Any, helper: Helper, uses: Uses, signatures: dict[Any, Any]
) -> None:
    """Cache a helper's outline, unless it uses a struct in a way that an outline cannot record."""
    arguments, attributes = helper.signature.args, []
    met = _roots(function, arguments)
    try:
        for owner, name in uses.attributes:
            attributes.append((met.index(owner), name))
            met.append(owner.attribute(name)[0])
        calls = [
            (
                met.index(callee),
                [met.index(one) if isinstance(one, Linked) else _stored(one) for one in given],
                _layout(code.signature.return_type),
                code.description.mangled_name,
            )
            for (callee, given), code in uses.calls.items()
        ]
        result = _stored(helper.signature.return_type)
    except ValueError:
        return
    if takes_shortcuts() and not _hands_to_numba(met, signatures):
        description = copy.copy(helper.description)
        description.argtypes = description.restype = None
        facts = _survey(_roots(function, arguments), attributes)[1]
        outline = _Outline(attributes, facts, calls, result, description, helper.bitcode)
        cache.save(_outline_key(function, options, arguments), lambda: tuple(outline))


def relinked(
    function: FunctionType, options: Any, arguments: tuple[Any, ...], key: str
) -> Helper | None:
    """Link a function's cached code for these arguments. Return None if its outline differs."""
    if (stored := cache.load(_outline_key(function, options, arguments))) is None:
        return None
    outline = _Outline(*stored)
    met, facts = _survey(_roots(function, arguments), outline.attributes)
    if facts != outline.facts or (result := _restored(outline.result)) is None:
        return None
    callees, symbols = [], set()
    for callee, given, returned, symbol in outline.calls:
        given = [met[one] if isinstance(one, int) else _restored(one) for one in given]
        if None in given:
            return None
        callees.append(code := met[callee].helper(tuple(given)))
        if _layout(code.signature.return_type) != returned:
            return None
        symbols.add((symbol, code.description.mangled_name))
    if not len(symbols) == len(dict(symbols)) == len({new for _, new in symbols}):
        return None
    outline.description.argtypes, outline.description.restype = arguments, result
    return keep_helper(key, outline.description, _calling(outline.bitcode, symbols), callees)


def _outline_key(function: FunctionType, options: Any, arguments: Sequence[Any]) -> str:
    # Each class has an outline of its own, so that subclasses do not overwrite each other's.
    kinds = [t.name.partition("#")[0] if isinstance(t, Linked) else _layout(t) for t in arguments]
    return digest("outline", function_fingerprint(function), options, *kinds)


def _roots(function: FunctionType, arguments: Sequence[Any]) -> list[Any]:
    named = (getattr(value, "_numba_type_", None) for value in frozen_values(function))
    return [one for one in (*arguments, *named) if isinstance(one, Linked)]


def _survey(roots: list[Any], attributes: list[tuple[int, str]]) -> tuple[list[Any], list[Any]]:
    """List the types of the roots and attributes, and the facts that code can depend on."""
    met, facts = list(roots), []
    for place, name in attributes:
        owner = met[place]
        found, detail = owner.attribute(name) if isinstance(owner, Linked) else (None, None)
        met.append(found)
        facts.append(detail)
    facts += [(met.index(t), t.traits()) if isinstance(t, Linked) else _layout(t) for t in met]
    return met, facts


def _hands_to_numba(met: list[Any], signatures: dict[Any, Any]) -> bool:
    """Whether a struct is passed to a numba function, whose code becomes part of the helper."""
    given = " ".join(
        str(signature.args)
        for node, signature in signatures.items()
        if signature and not (isinstance(signature.recvr, Linked) or isinstance(node, ir.SetAttr))
    )
    return any(one.name in given for one in met if isinstance(one, Linked))


def _calling(bitcode: bytes, symbols: Iterable[tuple[str, str]]) -> Any:
    module = llvm.parse_bitcode(bitcode)
    renamed = [(module.get_function(old), new) for old, new in symbols]
    for suffix in ("'", ""):  # rename in two steps, since two callees may have swapped names
        for declared, new in renamed:
            declared.name = new + suffix
    return module


def _layout(plain: Any) -> str:
    return f"{plain}{field_names(plain)}"


def _stored(plain: Any) -> Any:
    """Convert a type to a form that can be cached, or raise ValueError if there is none.

    numba's own pickle of a named tuple's type would restore the field names from before an edit.
    """
    stored: Any = plain
    if isinstance(plain, types.BaseTuple):
        cls = getattr(plain, "instance_class", None)
        stored = cls and (cls.__module__, cls.__name__, cls._fields), [_stored(t) for t in plain]
    if _restored(stored) != plain:
        raise ValueError(plain)
    return stored


def _restored(stored: Any) -> Any:
    if not isinstance(stored, tuple):
        is_plain = isinstance(stored, types.Number | types.Boolean | types.NoneType | types.Array)
        return stored if is_plain else None
    named, items = stored[0], [_restored(one) for one in stored[1]]
    cls = named and getattr(sys.modules.get(named[0]), named[1], None)
    if None in items or (named and getattr(cls, "_fields", None) != named[2]):
        return None
    return types.BaseTuple.from_types(items, cls)
