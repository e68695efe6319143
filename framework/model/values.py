"""Checks single values of a problem. Each error names the value, its owner and the rule."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from antloom.errors import ProblemError, suggestion
from antloom.model.fleet import vehicle_keys

T = TypeVar("T")

# Squares and long sums of such numbers stay finite.
MAX_MAGNITUDE = 1e100


@dataclasses.dataclass(frozen=True)
class Value:
    """A value as it was given. `title` is what messages call it, and `field` its key."""

    given: Any
    title: str
    field: str

    def fault(self, rule: str) -> ProblemError:
        return ProblemError(f"{self.title} is {self.given!r:.80}; it must be {rule}.", self.field)

    def number(self, *, may_be_zero: bool = False) -> float:
        value = self.given
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if not (is_number and 0 <= value <= MAX_MAGNITUDE and (may_be_zero or value > 0)):
            raise self.fault(f"a number, {'0 or more' if may_be_zero else 'above 0'}")
        return float(value)

    def limit(self, *, may_be_zero: bool = False) -> float | None:
        value = self.given
        unlimited = value is None or (isinstance(value, float) and value == math.inf)
        return None if unlimited else self.number(may_be_zero=may_be_zero)

    def count(self, *, may_be_zero: bool = False) -> int | None:
        if (limit := self.limit(may_be_zero=may_be_zero)) is not None and not limit.is_integer():
            raise self.fault("a whole number")
        return None if limit is None else int(limit)

    def stop(self, size: int) -> int:
        value = self.given
        is_whole = isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0
        if not (is_whole and 0 <= value < size):
            raise self.fault(f"a position from 0 to {size - 1}")
        return int(value)

    @property
    def is_list(self) -> bool:
        is_scalar = isinstance(self.given, np.ndarray) and not self.given.ndim
        is_other = is_scalar or isinstance(self.given, str | bytes | Mapping)
        return isinstance(self.given, Iterable) and not is_other

    def items(self) -> list["Value"]:
        if not self.is_list:
            raise self.fault("a list")
        return [Value(one, f"{self.title}[{k}]", self.field) for k, one in enumerate(self.given)]

    def names(self) -> frozenset[str]:
        """One name stands for a list of one."""
        if self.given is None or isinstance(self.given, str):
            return frozenset([self.given] if self.given else [])
        if not self.is_list or not all(isinstance(one, str | int) for one in self.given):
            raise self.fault("a list of names")
        return frozenset(map(str, self.given))

    def amounts(self, dimensions: int, *, are_limits: bool) -> Any:
        """A number if the loads have one dimension, and otherwise a tuple."""
        parts = self.items() if self.is_list else [self]
        if len(parts) != dimensions:
            numbers = "one number" if dimensions == 1 else f"a list of {dimensions} numbers"
            raise self.fault(f"{numbers}, as the loads have")
        if not are_limits:
            found = [part.number(may_be_zero=True) for part in parts]
        elif dimensions == 1:
            return parts[0].limit()
        else:
            limits = [part.limit(may_be_zero=True) for part in parts]
            found = [math.inf if limit is None else limit for limit in limits]
        return found[0] if dimensions == 1 else tuple(found)

    def record(self, cls: type[T]) -> T:
        """An instance of a dataclass, which may be given as a mapping."""
        if isinstance(self.given, cls):
            return self.given
        keys = list(vars(cls)["__dataclass_fields__"])
        if not isinstance(self.given, Mapping):
            raise self.fault(f"a {cls.__name__}, or a mapping with its keys")
        if self.given.keys() - set(keys) and "declared" in keys:
            keys = vehicle_keys()
        for key in self.given.keys() - set(keys):
            message = f"{self.title} has no key {key!r:.60}. {suggestion(key, keys)}"
            raise ProblemError(message, self.field)
        try:
            return cls(**self.given)
        except TypeError:
            raise self.fault(f"a mapping with the keys {', '.join(keys)}") from None
