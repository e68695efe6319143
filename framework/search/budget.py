"""How much a search may still do."""

import math

from antloom.engine.solution import Solution
from antloom.jit.clock import Clock
from antloom.recipe.expressions import evaluate, size_for
from antloom.recipe.settings import Stop


class Budget:
    """The stop rules of one search. A part's search also ends when its `parent`'s must."""

    def __init__(self, stop: Stop, customers: int, parent: "Budget | None" = None) -> None:
        self.clock: Clock = parent.clock if parent else Clock()
        self._started = self.clock()
        self._parent = parent
        self._seconds = evaluate(stop.seconds, n=customers) if stop.seconds else math.inf
        self._iterations = size_for(stop.iterations, customers) if stop.iterations else math.inf
        self._stalled = size_for(stop.stalled, customers) if stop.stalled else math.inf
        self._cost = -math.inf if stop.cost is None else stop.cost
        self.halted_by: str | None = None

    @property
    def elapsed(self) -> float:
        return self.clock() - self._started

    @property
    def seconds_left(self) -> float:
        inherited = self._parent.seconds_left if self._parent else math.inf
        return min(inherited, self._seconds - self.elapsed)

    @property
    def halted(self) -> bool:
        """Whether the search must end now, even within a step."""
        if self.halted_by is None and self._seconds < math.inf and self.elapsed >= self._seconds:
            self.halted_by = "seconds"
        return self.halted_by is not None or (self._parent is not None and self._parent.halted)

    def iterations_left(self, done: int) -> float:
        return self._iterations - done

    def share(self, iterations: int) -> float | None:
        if self._seconds == self._iterations == math.inf:
            return None
        by_time = self.elapsed / self._seconds if self._seconds > 0 else 1.0
        return min(1.0, max(by_time, iterations / self._iterations))

    def rule_met(self, iterations: int, stalled: int, best: Solution | None) -> str | None:
        if best is not None and best.feasible and best.cost <= self._cost * (1 + 1e-12):
            return "cost"
        if self.halted:
            return self.halted_by or "seconds"
        if iterations >= self._iterations:
            return "iterations"
        return "stalled" if stalled >= self._stalled else None
