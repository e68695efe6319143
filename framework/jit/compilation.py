"""The state of a compilation: the compiler's lock, and cached results that depend on globals."""

import gc
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

T = TypeVar("T")

# The results of `once`. They are kept until the current compilation ends.
_memo: dict[Any, Any] = {}


# A child forked in the middle of a compilation would inherit LLVM's half-changed state, and locks
# that nobody is left to release. So a fork waits for the compiler.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Pause garbage collection, which would scan the compiler's millions of long-lived objects."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def compiling() -> Iterator[None]:
    """Take the compiler's lock and prepare its state. Use it around every use of the compiler."""
    with global_compiler_lock, _no_garbage_collection():
        cpu_target.target_context.refresh()
        _memo.clear()
        try:
            yield
        finally:
            _memo.clear()


def once(work: Callable[..., T], *arguments: Any) -> T:
    """Call `work` once per compilation for these arguments, and reuse the result.

    The result may depend on globals, because they cannot change during a compilation.
    """
    if (key := (work, *arguments)) not in _memo:
        _memo[key] = work(*arguments)
    return cast(T, _memo[key])
