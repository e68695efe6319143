"""numba's passes from bytecode to LLVM code, without the work that antloom's code does not need."""

import operator
from types import CodeType
from typing import Any

from numba.core import compiler, ir, ir_utils, types
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.typed_passes import NopythonRewrites, NopythonTypeInference
from numba.core.untyped_passes import InlineClosureLikes, IRProcessing

_NUMBERS = (types.Number, types.Boolean)
_INDEXING = (operator.getitem, operator.setitem)


class _Typer:
    """Wraps numba's typing context, and caches the signatures of arithmetic and indexing.

    Without the cache, numba tries dozens of templates at each `+`, and compiles `min` again for
    each set of flags.
    """

    _signatures: dict[tuple[Any, ...], Any] = {}  # noqa: RUF012 (shared on purpose)

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, named: Any) -> Any:
        if named or not _is_on_numbers(function, arguments):
            return self._context.resolve_function_type(function, arguments, named)
        key = (function, *arguments)
        if self._signatures.get(key) is None:
            self._signatures[key] = self._context.resolve_function_type(function, arguments, named)
        return self._signatures[key]


def _is_on_numbers(function: Any, arguments: Any) -> bool:
    called = getattr(function, "typing_key", function)
    if getattr(called, "__module__", None) not in ("builtins", "_operator"):
        return False
    if called in _INDEXING and isinstance(arguments[0], types.Array | types.BaseTuple):
        index, *value = arguments[1:]
        arguments = [*(index if isinstance(index, types.BaseTuple) else [index]), *value]
    return all(isinstance(one, _NUMBERS) for one in arguments)


@register_pass(mutates_CFG=True, analysis_only=False)
class _Typing(NopythonTypeInference):  # type: ignore[misc]
    """Type inference that lets a helper return a view of an array.

    Python owns the memory, so the view needs no reference counting.
    """

    _name = "antloom_typing"

    def run_pass(self, state: Any) -> Any:
        counts, context = state.targetctx.enable_nrt, state.typingctx
        state.targetctx.enable_nrt = counts or state.flags.no_compile
        state.typingctx = _Typer(context)
        try:
            return super().run_pass(state)
        finally:
            state.targetctx.enable_nrt, state.typingctx = counts, context


@register_pass(mutates_CFG=False, analysis_only=False)
class _Flags(FunctionPass):  # type: ignore[misc]
    """Replaces reads of a struct's constant flags by their values, so numba drops dead branches.

    LLVM would drop them too, but only after those branches and everything they call had been
    compiled.
    """

    _name = "antloom_flags"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        function = state.func_ir

        def struct_of(variable: Any) -> Any:
            value = ir_utils.guard(ir_utils.get_definition, function, variable)
            if isinstance(value, ir.Arg):
                return state.args[value.index] if hasattr(state.args[value.index], "flag") else None
            owner = _is_attribute(value) and struct_of(value.value)
            return owner.part(value.attr) if owner else None

        for block in function.blocks.values():
            for line in block.find_insts(ir.Assign):
                owner = _is_attribute(line.value) and struct_of(line.value.value)
                if owner and (flag := owner.flag(line.value.attr)) is not None:
                    line.value = ir.Const(flag, line.loc)
        function._definitions = ir_utils.build_definitions(function.blocks)
        return True


def _is_attribute(value: Any) -> bool:
    return isinstance(value, ir.Expr) and value.op == "getattr"


class Passes(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        constants = self.state.func_id.code.co_consts
        is_plain = not self.state.flags.nrt and not any(isinstance(c, CodeType) for c in constants)
        # These two passes matter only for closures and for code that creates arrays.
        idle = (InlineClosureLikes, NopythonRewrites) if is_plain else ()
        manager.passes = [
            (_Typing if one is NopythonTypeInference else one, note)
            for one, note in manager.passes
            if one not in idle
        ]
        manager.add_pass_after(_Flags, IRProcessing)
        manager.finalize()
        return [manager]
