"""Turns numba's long error messages into the line of source at fault and a hint."""

import linecache
import re
from types import FunctionType
from typing import Any

from numba import typeof
from numba.core import types

from antloom.errors import PluginError
from antloom.jit.compilation import compiling

_HINTS = {
    "NRT required|Only accept returning of array": (
        "It makes an array, list or string. Make it beforehand and pass it as data, or use "
        "@compiled(allocates=True)."
    ),
    "Untyped global name.*'function'": "Decorate that helper with @compiled too.",
    "Untyped global name|in globals": (
        "Compiled code sees only numbers and numpy arrays. Pass one with bind()."
    ),
    "is used as a global": "Pass it as data, as in bind(rule, tariff=TARIFF).",
    "IMPORT_NAME": "Move the import to the top of the file.",
    "NameError": "Check the spelling and the imports.",
    r"is given \d+ arguments": "Check the call against the function's arguments.",
    r"getitem\(function": "That is a function: call it with round brackets.",
    r"etitem\(.*array\(.*?\), float": "An index must be a whole number: use // or int().",
    "Unknown attribute": "Check the spelling, and that the field is passed to bind() or Struct.",
    "cannot be determined, operation: unknown": "Assign on a line of its own, not with `:=`.",
    "Cannot unify|unify return type": (
        "A variable, or the result, must keep one type on every path: write 0.0, not 0, and "
        "return a value on every path."
    ),
}
_PREAMBLES = ("Failed in nopython", "- Resolution failure")
_GENERAL_HINT = (
    "Compiled code can use numbers, tuples, numpy arrays, math and other @compiled functions."
)


class CompileError(PluginError):
    """numba cannot compile a function."""


def diagnose(function: FunctionType, error: Exception) -> CompileError:
    text = re.sub(r"\x1b\[\d*m|#[0-9a-f]{32}", "", str(error))  # colours, and structs' digests
    lines = [line.strip() for line in text.splitlines()]
    lines = [line for line in lines if line and not line.startswith(_PREAMBLES)]
    cause = lines[0] if lines else type(error).__name__
    if cause.startswith("No implementation") and len(lines) > 1:
        cause = f"No implementation of {lines[1].removeprefix('>>> ')}"
    hint = next((hint for sign, hint in _HINTS.items() if re.search(sign, text)), _GENERAL_HINT)

    file = function.__code__.co_filename
    mentioned = re.search(rf"(?:at|from) {re.escape(file)} \((\d+)\)", text)
    place = getattr(error, "loc", None)
    line = function.__code__.co_firstlineno
    if mentioned:
        line = int(mentioned[1])
    elif place is not None and place.filename == file:
        line = place.line
    return CompileError(
        f"Cannot compile {function.__qualname__} ({file}, line {line}):\n"
        f"    {linecache.getline(file, line).strip()}\n{cause[:300]}\n"
        f"{hint} With --debug it runs as plain Python."
    )


def require_result(function: Any, arguments: tuple[Any, ...], example: Any) -> None:
    """Compile a function for these arguments, and check that its result type fits `example`."""
    with compiling():
        found = function.helper(tuple(map(typeof, arguments))).signature.return_type
    if _suits(found, wanted := typeof(example)):
        return
    rule = {float: "a number", int: "a whole number"}.get(type(example))
    rule = rule or f"{wanted}; make the arrays behind it int64 or float64"
    gives = "None on some path" if isinstance(found, types.Optional) else found
    code = function.py_func.__code__
    raise CompileError(
        f"{function.__qualname__} ({code.co_filename}, line {code.co_firstlineno}) returns "
        f"{gives}, but its result must always be {rule}."
    )


def _suits(found: Any, wanted: Any) -> bool:
    if isinstance(wanted, types.BaseNamedTuple):  # numba converts numbers and plain tuples only
        return bool(found == wanted)
    if isinstance(wanted, types.BaseTuple):
        is_alike = isinstance(found, types.BaseTuple) and len(found) == len(wanted)
        return is_alike and all(map(_suits, found, wanted))
    floats = (types.Float,) if isinstance(wanted, types.Float) else ()
    return isinstance(found, (types.Integer, types.Boolean, *floats))
