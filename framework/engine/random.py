"""Random numbers for compiled code."""

import numpy as np

from antloom.jit.function import compiled
from antloom.jit.struct import Struct

_MULTIPLIER = 2083801278  # a * 2^32 - 1 is a safe prime, so the period is about 2^62
_LOW_BITS = 2**32 - 1


class Random(Struct):
    """Marsaglia's multiply-with-carry generator, seeded from a numpy generator.

    Unlike numpy's generator, it can be inlined into a compiled loop. It gives the same numbers in
    compiled code and in plain Python.
    """

    state: int

    def __init__(self, rng: np.random.Generator) -> None:
        super().__init__(state=int(rng.integers(2**32, 2**62)))

    @compiled
    def _bits(self) -> int:
        state = _MULTIPLIER * (self.state & _LOW_BITS) + (self.state >> 32)
        self.state = state
        return (state ^ (state >> 32)) & _LOW_BITS

    @compiled
    def uniform(self) -> float:
        """A uniform random number strictly between 0 and 1."""
        return (self._bits() + 0.5) / 4294967296.0

    @compiled
    def below(self, bound: int) -> int:
        """A random integer from 0 to `bound` - 1."""
        return (self._bits() * int(bound)) >> 32
