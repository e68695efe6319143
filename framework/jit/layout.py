"""The memory layout of a `Struct`, and how compiled code reads and writes its fields.

A struct is a sequence of 64-bit words. A number takes one word. An array takes one for its address
and one for each dimension of its shape. A table or a nested struct takes one for its address.
"""

from functools import lru_cache, reduce
from typing import Any

from llvmlite import ir
from numba import typeof
from numba.core import cgutils, types
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, models, register_model, unbox

from antloom.jit.compilation import once
from antloom.jit.compiler import note_attribute
from antloom.jit.fingerprint import digest, field_names, function_fingerprint
from antloom.jit.function import CallableType, Compiled

_WORD = ir.IntType(64)


class StructType(CallableType):
    """The numba type of a struct. Its name has a digest of every method that it can reach."""

    def __init__(
        self, cls: type, code: str, fields: tuple[tuple[str, Any], ...], flags: dict[str, bool]
    ) -> None:
        self.cls, self.code, self.fields = cls, code, dict(fields)
        self._own_members = _members(cls)
        self.members: dict[str, Any] = dict(self._own_members) | flags
        self.offsets, self.words = {}, 0
        for name, field_type in fields:
            self.offsets[name] = self.words
            self.words += 1 + (field_type.ndim if isinstance(field_type, types.Array) else 0)
        shapes = [(name, str(field_type), field_names(field_type)) for name, field_type in fields]
        name = f"{cls.__name__}#{digest(code, *shapes, *flags.items())}"
        super().__init__(self.members.get("__call__"), self, name)

    @property
    def key(self) -> Any:
        return self.cls, self.name, tuple(self.fields.values())

    def traits(self) -> Any:
        return self.words, self.members["constant"], super().traits()

    def unnamed_code(self) -> list[str]:
        """Digests of the code that has changed since the type was named; usually an empty list."""
        now = once(_code_of, self._own_members)
        parts = [one for one in self.fields.values() if isinstance(one, StructType)]
        return [now] * (now != self.code) + [c for one in parts for c in once(one.unnamed_code)]

    def attribute(self, name: str) -> tuple[Any, Any]:
        if name in self.fields:
            return self.fields[name], self.offsets[name]
        member = self.members.get(name)
        if isinstance(member, Compiled):
            return CallableType(member, self), None
        return None if member is None else typeof(member), repr(member)

    def flag(self, name: str) -> bool | None:
        if not isinstance(value := self.members.get(name), bool) or name in self.fields:
            return None
        note_attribute(self, name)
        return value

    def part(self, name: str) -> Any:
        if isinstance(found := self.fields.get(name), StructType):
            note_attribute(self, name)
            return found
        return None

    def __hash__(self) -> int:
        return hash(self.name)

    def __reduce__(self) -> tuple[Any, ...]:
        # Cached machine code is found by name and has no use for the class.
        return types.Opaque, (self.name,)


@lru_cache(maxsize=4096)
def class_code(cls: type, revision: int) -> str:
    """A digest of a class's compiled methods and constants, as they are in this revision."""
    return _code_of(_members(cls))


def _members(cls: type) -> tuple[tuple[str, Any], ...]:
    found = {name: one for base in reversed(cls.__mro__) for name, one in vars(base).items()}
    return tuple(
        (name, member)
        for name, member in sorted(found.items())
        if isinstance(member, Compiled)
        or (isinstance(member, int | float) and not name.startswith("__"))
    )


def _code_of(members: tuple[tuple[str, Any], ...]) -> str:
    described = [
        (name, function_fingerprint(member.py_func), member.options)
        if isinstance(member, Compiled)
        else (name, member)
        for name, member in members
    ]
    return digest(*described)


register_model(StructType)(models.OpaqueModel)


@unbox(StructType)  # type: ignore[untyped-decorator]
def _unbox(struct_type: StructType, struct: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(struct, "_address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer)


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = StructType

    def generic_resolve(self, struct_type: StructType, name: str) -> Any:
        note_attribute(struct_type, name)
        return struct_type.attribute(name)[0]


def _slot(builder: Any, struct: Any, offset: int, value_type: Any) -> Any:
    words = builder.bitcast(struct, _WORD.as_pointer())
    word = builder.gep(words, [_WORD(offset)], inbounds=True)
    return builder.bitcast(word, value_type.as_pointer())


def _load(builder: Any, struct: Any, offset: int, value_type: Any) -> Any:
    return builder.load(_slot(builder, struct, offset, value_type))


def _load_fixed(builder: Any, struct: Any, offset: int, value_type: Any) -> Any:
    """Load a word that compiled code never changes, so that LLVM may keep it in a register."""
    value = _load(builder, struct, offset, value_type)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@lower_getattr_generic(StructType)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, struct_type: StructType, struct: Any, name: str) -> Any:
    if name not in struct_type.fields:
        member = struct_type.members[name]
        if isinstance(member, Compiled):
            return struct
        return context.get_constant(typeof(member), member)

    field_type, offset = struct_type.fields[name], struct_type.offsets[name]
    if isinstance(field_type, types.Array):
        return _array(context, builder, field_type, struct, offset)
    if isinstance(field_type, StructType | types.CPointer):
        pointer = _load_fixed(builder, struct, offset, context.get_value_type(field_type))
        if isinstance(field_type, StructType) and field_type.words:
            # Lets LLVM lift loads of its fields out of branches and loops.
            for promise, size in (("dereferenceable", 8 * field_type.words), ("align", 8)):
                pointer.set_metadata(promise, builder.module.add_metadata([_WORD(size)]))
        return pointer
    load = _load_fixed if struct_type.members["constant"] else _load
    value = load(builder, struct, offset, context.get_data_type(field_type))
    return context.data_model_manager[field_type].from_data(builder, value)


def _array(context: Any, builder: Any, array_type: Any, struct: Any, offset: int) -> Any:
    item_type = context.get_data_type(array_type.dtype)
    item_size = _WORD(context.get_abi_sizeof(item_type))
    shape = [_load_fixed(builder, struct, offset + 1 + k, _WORD) for k in range(array_type.ndim)]
    strides = [item_size]
    for extent in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], extent))
    model = context.data_model_manager[array_type]
    fields = {
        "data": _load_fixed(builder, struct, offset, item_type.as_pointer()),
        "shape": cgutils.pack_array(builder, shape),
        "strides": cgutils.pack_array(builder, strides),
        "itemsize": item_size,
        "nitems": reduce(builder.mul, shape),
    }
    # Building the array as a value takes less code. It has no owner, since Python holds the memory.
    array = ir.Constant(model.get_value_type(), None)
    for name, value in fields.items():
        array = model.set(builder, array, value, name)
    return array


@lower_setattr_generic(StructType)  # type: ignore[untyped-decorator]
def _set(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    (struct_type, value_type), (struct, value) = signature.args, values
    field_type = struct_type.fields.get(name)
    if not isinstance(field_type, types.Number | types.Boolean):
        raise NotImplementedError(f"Compiled code can assign only to numbers; '{name}' is none.")
    if struct_type.members["constant"]:
        raise NotImplementedError(f"'{name}' is constant, as are all numbers of this struct.")
    slot = _slot(builder, struct, struct_type.offsets[name], context.get_data_type(field_type))
    value = context.cast(builder, value, value_type, field_type)
    context.pack_value(builder, field_type, value, slot)
