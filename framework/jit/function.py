"""The `compiled` decorator, and how compiled functions call each other."""

import functools
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import MethodType
from typing import Any, TypeVar, overload

import numpy as np
from numba import typeof
from numba.core import errors, types, typing
from numba.core.imputils import impl_ret_new_ref, lower_builtin, lower_constant
from numba.extending import models, register_model

from antloom.jit.compilation import once
from antloom.jit.compiler import Options, code_key, compile_entry, compile_helper, note_call
from antloom.jit.edits import look_again, revision_of
from antloom.jit.fingerprint import digest, function_fingerprint
from antloom.jit.helpers import Helper
from antloom.jit.relinking import Linked

F = TypeVar("F", bound=Callable[..., Any])

_plain_python = ContextVar("plain_python", default=False)


@contextmanager
def uncompiled(enabled: bool = True) -> Iterator[None]:
    """Within this block compiled functions run as plain Python: `print` and debuggers work."""
    token = _plain_python.set(enabled or _plain_python.get())
    try:
        yield
    finally:
        _plain_python.reset(token)


class Compiled:
    """A function that is compiled on first use, once for each combination of argument types."""

    def __init__(self, function: Any, options: Options) -> None:
        functools.update_wrapper(self, function)
        self.py_func = function
        self.options = options
        self._entries: dict[tuple[Any, ...], Any] = {}
        self._helpers: dict[tuple[Any, ...], Helper] = {}
        self._revision, self._fingerprint = 0, ""
        if revision_of(function.__module__):
            look_again()

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if _plain_python.get():
            return self.py_func(*arguments, **named)
        if named or len(arguments) != self.py_func.__code__.co_argcount:
            bound = inspect.signature(self.py_func).bind(*arguments, **named)
            bound.apply_defaults()
            arguments = bound.args
        if self._revision != revision_of(self.__module__):
            self._forget_if_edited()
        key = tuple(map(_type_key, arguments))
        if (entry := self._entries.get(key)) is None:
            if self._revision:
                self._forget_if_edited()
            argument_types = tuple(map(typeof, arguments))
            entry = self._entries[key] = compile_entry(self.py_func, self.options, argument_types)
        return entry.entry_point(*arguments)

    def _forget_if_edited(self) -> None:
        self._revision = revision_of(self.__module__)
        if (fingerprint := function_fingerprint(self.py_func)) != self._fingerprint:
            self._fingerprint, self._entries = fingerprint, {}

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        return self if instance is None else MethodType(self, instance)

    def __reduce__(self) -> tuple[Any, ...]:
        return Compiled, (self.py_func, self.options)

    @functools.cached_property
    def _numba_type_(self) -> "CallableType":
        return CallableType(self, None)

    def helper(self, argument_types: tuple[Any, ...]) -> Helper:
        key = once(code_key, self.py_func, self.options, argument_types)
        if (key, argument_types) not in self._helpers:
            result = compile_helper(self.py_func, self.options, argument_types, key)
            self._helpers[key, argument_types] = result
        return self._helpers[key, argument_types]


def _type_key(value: Any) -> Any:
    """A key that distinguishes types as well as numba's `typeof` does, but is much faster."""
    if type(value) in (int, float, bool):
        return type(value)
    if type(value) is np.ndarray and value.flags.c_contiguous:
        return value.dtype, value.ndim, value.flags.writeable
    return (getattr(value, "_numba_type_", None) or typeof(value))._code


@overload
def compiled(function: F, /) -> F: ...
@overload
def compiled(*, allocates: bool = False, inline: bool = False) -> Callable[[F], F]: ...
def compiled(function: Any = None, /, *, allocates: bool = False, inline: bool = False) -> Any:
    """Compile a function, or a method of a `Struct`, with numba.

    Args:
        allocates: Allow the function to create arrays, lists and strings. This adds the cost of
            reference counting.
        inline: Always inline the function into its callers. Small functions are inlined anyway.
    """
    options = Options(allocates, inline)
    if function is None:
        return lambda function: Compiled(function, options)
    return Compiled(function, options)


class CallableType(Linked):
    """The numba type of a compiled function, or of a method of the struct type `owner`.

    The type determines which code runs. At run time, the value of a method is the address of its
    struct, and the value of a function is unused.
    """

    def __init__(self, function: Compiled | None, owner: Any, name: str = "") -> None:
        self.function, self.owner = function, owner
        super().__init__(name or f"function {getattr(function, '__qualname__', '')}")

    @property
    def key(self) -> Any:
        return self.function, self.owner

    def traits(self) -> Any:
        # The signature is compiled into callers, which order named arguments and fill in defaults.
        signature = inspect.signature(self.function.py_func) if self.function else None
        listed = signature.parameters.values() if signature else ()
        return self.owner is None, [(one.name, one.kind, repr(one.default)) for one in listed]

    def unnamed_code(self) -> list[str]:
        assert self.function is not None
        return [digest(function_fingerprint(self.function.py_func), self.function.options)]

    def helper(self, arguments: tuple[Any, ...]) -> Helper:
        assert self.function is not None
        return self.function.helper(arguments if self.owner is None else (self.owner, *arguments))

    def get_call_type(self, context: Any, given: Any, named: Any) -> Any:
        if self.function is None:
            raise errors.TypingError(f"{self.name} is not a function.")
        signature = inspect.signature(self.function.py_func)
        owner = () if self.owner is None else (self.owner,)
        try:
            bound = signature.bind(*owner, *given, **named)
        except TypeError as error:
            name = self.function.py_func.__qualname__
            count = len(owner) + len(given) + len(named)
            message = f"{name}({', '.join(signature.parameters)}) is given {count} arguments"
            raise errors.TypingError(f"{message}: {error}.") from None
        argument_types = tuple(
            _widened(bound.arguments[name]) if name in bound.arguments else typeof(spec.default)
            for name, spec in signature.parameters.items()
        )
        returns = self.function.helper(argument_types).signature.return_type
        visible = list(signature.parameters.values())[len(owner) :]
        call = typing.signature(returns, *argument_types[len(owner) :], recvr=self)
        return call.replace(pysig=signature.replace(parameters=visible))

    def get_call_signatures(self) -> tuple[list[Any], bool]:
        return [], True

    def get_impl_key(self, signature: Any) -> Any:
        return CallableType


def _widened(argument_type: Any) -> Any:
    """Convert literal and narrow integer types to general ones, so they share one compilation."""
    plain = types.unliteral(argument_type)
    return types.int64 if isinstance(plain, types.Integer) and plain.bitwidth < 64 else plain


register_model(CallableType)(models.OpaqueModel)


@lower_constant(CallableType)  # type: ignore[untyped-decorator]
def _constant(context: Any, builder: Any, callable_type: Any, value: Any) -> Any:
    if callable_type.owner is not None:
        raise errors.UnsupportedError(f"The struct {type(value).__name__} is used as a global.")
    return context.get_dummy_value()


@lower_builtin(CallableType, CallableType, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
def _call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    callee, *argument_types = signature.args
    helper = note_call(callee, tuple(argument_types))
    values = values[1:] if callee.owner is None else values
    result = context.call_internal(builder, helper.description, helper.signature, values)
    return impl_ret_new_ref(context, builder, signature.return_type, result)
