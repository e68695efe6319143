"""Turns numba's pages of trace into a line of source and a hint."""

import linecache
import re
from types import FunctionType

from antloom.errors import PluginError

_HINTS = {
    "NRT required|Only accept returning of array": (
        "It makes an array, list or string. Make it beforehand and pass it as data, or use "
        "@compiled(allocates=True)."
    ),
    "Untyped global name.*'function'": "Decorate that helper with @compiled too.",
    "Untyped global name": "Compiled code sees only numbers and arrays. Pass it with bind().",
    "Unknown attribute": "Check the spelling, and that the field is passed to bind() or Struct.",
    "Cannot unify|unify return type": (
        "A variable, or the result, must keep one type on every path: write 0.0, not 0, and "
        "return a value on every path."
    ),
}
_GENERAL_HINT = (
    "Compiled code can use numbers, tuples, numpy arrays, math and other @compiled functions."
)


class CompileError(PluginError):
    """numba cannot compile a function; `module` and `function` say which."""

    def __init__(self, message: str, module: str = "", function: str = "") -> None:
        super().__init__(message)
        self.module, self.function = module, function


def diagnose(function: FunctionType, error: Exception) -> CompileError:
    text = re.sub(r"\x1b\[\d*m", "", str(error))
    lines = [line.strip() for line in text.splitlines()]
    lines = [line for line in lines if line and not line.startswith("Failed in nopython")]
    cause = lines[0] if lines else type(error).__name__
    if cause.startswith("No implementation") and len(lines) > 1:
        cause = f"No implementation of {lines[1].removeprefix('>>> ')}"
    hint = next((hint for sign, hint in _HINTS.items() if re.search(sign, text)), _GENERAL_HINT)

    file = function.__code__.co_filename
    mentioned = re.search(rf"at {re.escape(file)} \((\d+)\)", text)
    place = getattr(error, "loc", None)
    line = function.__code__.co_firstlineno
    if mentioned:
        line = int(mentioned[1])
    elif place is not None and place.filename == file:
        line = place.line
    return CompileError(
        f"Cannot compile {function.__qualname__} ({file}, line {line}):\n"
        f"    {linecache.getline(file, line).strip()}\n{cause[:300]}\n"
        f"{hint} With --debug it runs as plain Python.",
        function.__module__,
        function.__qualname__,
    )
