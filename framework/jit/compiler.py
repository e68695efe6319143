"""Runs numba so that helpers become LLVM code only, and each entry point is optimised as a whole.

By default, numba optimises and assembles every helper, and does so again inside each of its
callers.
"""

import itertools
from collections.abc import Callable
from contextvars import ContextVar
from types import FunctionType
from typing import Any, NamedTuple

from llvmlite import binding as llvm
from numba.core import compiler, errors, types
from numba.core.bytecode import FunctionIdentity
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target

from antloom.jit import cache
from antloom.jit.ahead import is_second_process, side_by_side
from antloom.jit.clock import off_the_clock
from antloom.jit.compilation import compiling, once
from antloom.jit.diagnosis import diagnose
from antloom.jit.fingerprint import digest, field_names, function_fingerprint, is_followed
from antloom.jit.helpers import Helper, keep_helper, load_helper, with_callees
from antloom.jit.passes import Passes
from antloom.jit.relinking import Linked, Uses, keep_outline, relinked

# Called just before a compilation starts, so that the user can be told the reason for the wait.
on_compile: ContextVar[Callable[[], None] | None] = ContextVar("on_compile", default=None)


# A stack with one entry for each function being compiled. The compiler's lock guards it.
_uses: list[Uses] = []
_numbers = FunctionIdentity._unique_ids


class Options(NamedTuple):
    allocates: bool
    inline: bool


class _EntryLibrary(JITCodeLibrary):  # type: ignore[misc]
    """The code library of an entry point. It links each helper once, however many call it."""

    def __init__(self, name: str, uses: Uses) -> None:
        super().__init__(cpu_target.target_context.codegen(), name)
        self._uses = uses

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        module = self._final_module
        own = {one.name for one in module.functions if one.linkage.name == "external"}
        helpers = with_callees(self._uses.calls.values())
        for helper in helpers:
            module.link_in(llvm.parse_bitcode(helper.bitcode))
        # Private copies inline better, and cannot be confused with another cached file's.
        imported = {helper.description.mangled_name for helper in helpers}
        for function in module.functions:
            is_copy = function.name in imported or function.name not in own
            if is_copy and not function.is_declaration:
                function.linkage = "internal"
        passes, builder = self._codegen._module_pass_manager()
        passes.run(module, builder)


class _HelperLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


def note_call(callee: Linked, arguments: tuple[Any, ...]) -> Helper:
    """Record that the function being compiled makes this call, and return the callee's code."""
    helper = _uses[-1].calls[callee, arguments] = callee.helper(arguments)
    return helper


def note_attribute(owner: Linked, name: str) -> None:
    """Record that the function being compiled uses this attribute, if antloom is compiling it."""
    if _uses:
        _uses[-1].attributes[owner, name] = None


def compile_helper(function: FunctionType, options: Options, arguments: Any, key: str) -> Helper:
    """Compile a function for other compiled code to call, or load it from the disk cache."""
    known = load_helper(key, arguments) or relinked(function, options, arguments, key)
    return known or _new_helper(function, options, arguments, key)


def _new_helper(function: FunctionType, options: Options, arguments: Any, key: str) -> Helper:
    library = _HelperLibrary(cpu_target.target_context.codegen(), function.__qualname__)
    description = _compile(function, options, arguments, library, key, uses := Uses()).fndesc
    library._ensure_finalized()
    is_storable = _is_storable(library, description)
    module, callees = library._final_module, uses.calls.values()
    helper = keep_helper(key, description, module, callees, is_storable=is_storable)
    if is_storable:
        keep_outline(function, options, helper, uses, description.calltypes)
    return helper


def compile_entry(function: FunctionType, options: Options, arguments: tuple[Any, ...]) -> Any:
    """Compile a function for Python to call, or load it from the disk cache.

    The compiled function releases the GIL.
    """
    with off_the_clock(), compiling():
        # The first key is faster to compute, and equals the second unless code has been edited.
        for key_of in (_key_by_names, code_key):
            key = digest("entry", key_of(function, options, arguments))
            if (result := _load_entry(key)) is not None:
                return result
        if (notify := on_compile.get()) and not is_second_process():
            notify()
        with side_by_side(key):
            return _load_entry(key) or _new_entry(function, options, arguments, key)


def _new_entry(function: FunctionType, options: Options, arguments: Any, key: str) -> Any:
    library = _EntryLibrary(function.__qualname__, uses := Uses())
    library.enable_object_caching()
    result = _compile(function, options, arguments, library, key, uses)
    if _is_storable(library, result.fndesc) and all(h.is_storable for h in uses.calls.values()):
        cache.save(key, result._reduce)
    cache.trim()
    return result


def _is_storable(library: Any, description: Any) -> bool:
    """Whether a function's code may be cached on disk.

    Its key must cover all of its own code, and the code must hold no memory address of this
    process.
    """
    variables = set(description.typemap.values())
    return not library.has_dynamic_globals and all(map(is_followed, variables))


def code_key(function: FunctionType, options: Options, arguments: tuple[Any, ...]) -> str:
    """A cache key that identifies the code that compiling the function now would produce."""
    key = _key_by_names(function, options, arguments)
    return digest(key, *unnamed) if (unnamed := _unnamed_code(arguments)) else key


def _key_by_names(function: FunctionType, options: Options, arguments: tuple[Any, ...]) -> str:
    code = once(function_fingerprint, function)
    return digest(code, options, *arguments, *map(field_names, arguments))


def _unnamed_code(arguments: Any) -> list[str]:
    found = []
    for one in arguments:
        if isinstance(one, Linked):
            found += once(one.unnamed_code)
        elif isinstance(one, types.BaseTuple):
            found += _unnamed_code(one)
    return found


def _load_entry(key: str) -> Any:
    try:
        stored = cache.load(key)
        return stored and compiler.CompileResult._rebuild(cpu_target.target_context, *stored)
    except Exception:  # after any failure the code is simply compiled again
        return None


def _compile(
    function: FunctionType,
    options: Options,
    arguments: Any,
    library: Any,
    key: str,
    uses: Uses,
) -> Any:
    for_python = isinstance(library, _EntryLibrary)
    flags = compiler.Flags()
    flags.nrt = options.allocates  # without it there is no reference counting either
    flags.error_model = "numpy"
    flags.forceinline = options.inline and not for_python
    flags.no_cfunc_wrapper = True
    flags.no_cpython_wrapper = flags.no_compile = not for_python
    flags.release_gil = for_python
    contexts = (cpu_target.typing_context, cpu_target.target_context)
    # numba numbers functions in the order that it meets them. A number taken from the key gives the
    # code the same name in every process.
    numbers = FunctionIdentity._unique_ids
    FunctionIdentity._unique_ids = itertools.chain([int(key[:15], 16)], _numbers)
    _uses.append(uses)
    try:
        return compiler.compile_extra(
            *contexts, function, arguments, None, flags, {}, library, Passes
        )
    except (errors.NumbaError, errors.UnsupportedBytecodeError, NotImplementedError) as error:
        raise diagnose(function, error) from None
    finally:
        _uses.pop()
        FunctionIdentity._unique_ids = numbers
