"""Draws one of several removals or insertions by fixed weights."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field, NonNegativeFloat

from antloom import Array, Component, Random, RecipeError, Struct, compiled


class RouletteWheel(Struct):
    weights: Array

    @compiled(inline=True)
    def choose(self, random: Random) -> int:
        left = 0.0
        for weight in self.weights:
            left += weight
        left *= random.uniform()
        for k in range(len(self.weights) - 1):
            left -= self.weights[k]
            if left < 0:
                return k
        return len(self.weights) - 1

    @compiled(inline=True)
    def update(self, chosen: int, outcome: int, cost: float) -> None:
        pass


class Fixed(Component):
    """Draw each operator in proportion to a fixed weight."""

    weights: dict[str, NonNegativeFloat] = Field(
        {},
        description="The weight of each operator, by name, as in {strings: 4}. An operator that "
        "is not listed has weight 1.",
    )

    def select(self, names: Sequence[str]) -> Struct:
        weights = np.array([self.weights.get(name, 1.0) for name in names])
        if not weights.any():
            raise RecipeError(f"select.weights: one of {', '.join(names)} needs a weight above 0.")
        return RouletteWheel(weights=weights)
