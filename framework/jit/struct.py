"""Named data that Python and compiled code share."""

import copy
import inspect
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

import numpy as np
from numba import from_dtype, typeof
from numba.core import types

from antloom.errors import PluginError
from antloom.jit.edits import revision_of
from antloom.jit.function import Compiled, compiled
from antloom.jit.layout import StructType, class_code

_NUMBERS = {bool: types.boolean, int: types.int64, float: types.float64}

Trait = Annotated[bool, "a flag of a struct that is compiled in"]


class Table:
    """A field of a struct that holds `size` values with the same types as `example`.

    A value is a number or a nested tuple of numbers. Compiled code reads and writes the values by
    index. Use a table for the summaries of constraints, whose form depends on the active rules.
    """

    def __init__(self, example: Any, size: int) -> None:
        self.example = example
        self.memory = np.zeros(size * _numbers_in(example) + 1, np.int64)
        self._rows: dict[int, Any] = {}  # stands in for the memory when running uncompiled

    def __getitem__(self, index: int) -> Any:
        return self._rows.get(index, self.example)

    def __setitem__(self, index: int, value: Any) -> None:
        self._rows[index] = value


def _numbers_in(value: Any) -> int:
    return sum(map(_numbers_in, value)) if isinstance(value, tuple) else 1


class Struct:
    """Named fields that Python and compiled code share, with `@compiled` methods.

    Compiled code receives a struct as one pointer. A field is a number, a numpy array of numbers, a
    `Table` or another struct. Compiled code can assign to the numbers and to the elements of the
    arrays. A field annotated `float` is a float even if it is given an integer. Numbers defined on
    the class are constants.

    Changing the value of a field does not cause a new compilation. A field annotated `Trait` is
    different: it is a flag that cannot change, and its value is compiled in. Code under `if
    self.trait:` is not compiled at all if the flag is False.

    Attributes:
        constant: Set it if compiled code never assigns to the struct's numbers. Loops can then keep
            them in registers.
    """

    constant: ClassVar[bool] = False

    def __init__(self, **fields: Any) -> None:
        cls: type = type(self)
        floats, flags = _fields_noted(cls, float), _fields_noted(cls, Trait)
        traits = {name: bool(fields.pop(name)) for name in flags if name in fields}
        fields = {name: float(v) if name in floats else _plain(v) for name, v in fields.items()}
        kinds = tuple((name, _kind(name, value)) for name, value in fields.items())
        code = class_code(cls, revision_of(cls.__module__))
        struct_type = _struct_type(cls, code, kinds, tuple(traits.items()))
        memory = np.zeros(struct_type.words + 1, np.int64)
        self.__dict__.update(
            traits,
            _traits=traits,
            _numba_type_=struct_type,
            _kinds=dict(kinds),
            _address=_address_of(memory),
            _words=memory.data,
            _floats=memory.view(np.float64).data,
        )
        for name, value in fields.items():
            self._store(name, value)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Struct":
        """Copy the struct into memory of its own, so that another thread can use it."""
        fields = {name: getattr(self, name) for name in self.__dict__["_kinds"]}
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        Struct.__init__(twin, **copy.deepcopy(fields, memo), **self.__dict__["_traits"])
        return twin

    def _store(self, name: str, value: Any) -> None:
        own = self.__dict__
        offset, words = own["_numba_type_"].offsets[name], own["_words"]
        kind = own["_kinds"][name]
        if kind is float:
            own["_floats"][offset] = value
        elif kind is int or kind is bool:
            words[offset] = value
        else:
            own[name] = value
            if isinstance(value, Struct):
                words[offset] = value.__dict__["_address"]
            elif isinstance(value, Table):
                words[offset] = _address_of(value.memory)
            else:
                for k, word in enumerate((_address_of(value), *value.shape)):
                    words[offset + k] = word

    if not TYPE_CHECKING:  # type checkers should see the annotated fields alone

        def __getattr__(self, name):
            kind = self.__dict__.get("_kinds", {}).get(name)
            if kind is None:
                raise AttributeError(f"{type(self).__name__} has no field '{name}'")
            offset = self._numba_type_.offsets[name]
            return self._floats[offset] if kind is float else kind(self._words[offset])

        def __setattr__(self, name, value):
            kind = self.__dict__.get("_kinds", {}).get(name)
            if name in self.__dict__.get("_traits", ()):
                raise TypeError(f"The trait '{name}' cannot change.")
            if kind is None:  # an ordinary attribute, which compiled code cannot see
                self.__dict__[name] = value
            elif kind in _NUMBERS:
                self._store(name, kind(value))
            elif _kind(name, value := _plain(value)) == kind:
                self._store(name, value)
            else:
                raise TypeError(f"The field '{name}' cannot change its type.")


def _address_of(array: Any) -> int:
    return int(array.__array_interface__["data"][0])


@cache
def _fields_noted(cls: type, kind: Any) -> tuple[str, ...]:
    notes = [item for base in cls.__mro__ for item in inspect.get_annotations(base).items()]
    spellings = (kind, "float" if kind is float else "Trait")
    return tuple({name: None for name, note in notes if note in spellings})


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return np.ascontiguousarray(value) if value.ndim else value.item()
    return value.item() if isinstance(value, np.generic) else value


def _kind(name: str, value: Any) -> Any:
    """A cheap stand-in for the numba type of a field."""
    if type(value) in _NUMBERS:
        return type(value)
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        return value.dtype, value.ndim
    if isinstance(value, Struct):
        return value.__dict__["_numba_type_"]
    if isinstance(value, Table):
        return types.CPointer(typeof(value.example))
    what = f"an array of {value.dtype}" if isinstance(value, np.ndarray) else type(value).__name__
    raise PluginError(
        f"Compiled code cannot take '{name}', which is {what}. Give a number, a numpy array of "
        "numbers or a Struct; np.unique(..., return_inverse=True) turns text into numbers."
    )


@cache
def _struct_type(
    cls: type, code: str, kinds: tuple[tuple[str, Any], ...], traits: Any
) -> StructType:
    def numba_type(kind: Any) -> Any:
        if isinstance(kind, tuple):
            return types.Array(from_dtype(kind[0]), kind[1], "C")
        return _NUMBERS.get(kind, kind)

    fields = tuple((name, numba_type(kind)) for name, kind in kinds)
    return StructType(cls, code, fields, dict(traits))


class Bound(Struct):
    """A compiled function bound to its data, as `bind` returns it.

    A call passes the data to the function as its first argument.

    Attributes:
        active: False if this is a placeholder for a rule that the recipe has switched off.
    """

    active: ClassVar[bool] = True
    __call__: Callable[..., Any]
    source: str


def bind(function: Callable[..., Any], /, **data: Any) -> Bound:
    """Bind a compiled function to `data`, which it gets as the fields of its first argument."""
    return _bound_class(function)(**data)


@cache
def _bound_class(function: Any) -> type[Bound]:
    if not isinstance(function, Compiled):
        function = compiled(getattr(function, "py_func", function))
    members = {"__call__": function, "__module__": function.__module__}
    return type(function.py_func.__name__, (Bound,), members)
