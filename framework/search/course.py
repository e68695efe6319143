"""The kernel's record of a search: where it stands, and when it improved."""

from collections import Counter
from typing import Any

from antloom.engine.solution import Solution
from antloom.extension.component import Component
from antloom.model.result import Improvement
from antloom.search.budget import Budget

# Improvements closer than this share of the iterations so far are kept as one.
_HISTORY_SPACING = 0.005


class Course:
    """The pipeline writes it; `Search` and the steps' conditions read it.

    Attributes:
        running: The iteration under way, counted from 1; 0 is the start.
        improved_at: The iteration of the last new best, counted in the same way.
        step: The path of the step under way.
        component: That step's component.
        states: What each step keeps between its calls, by path; and what steps share, by name.
        operators: The path of each operator, by its `id`.
        tallies: How often each operator ran, was accepted and found a new best, by path.
        phases: The seconds, iterations, gain and settings of each phase of a step, by path.
        skipped: Why an operator did not run, by path.
        caveats: What limits a comparison of an operator with another, by path.
        recorded: The figures that components gave for this iteration; None without a trace.
    """

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.running = self.improved_at = 0
        self.history: list[Improvement] = []
        self.step = ""
        self.component: Component | None = None
        self.states: dict[Any, Any] = {}
        self.operators: dict[int, str] = {}
        self.tallies: dict[str, Counter[str]] = {}
        self.phases: dict[str, dict[str, Any]] = {}
        self.skipped: dict[str, str] = {}
        self.caveats: dict[str, str] = {}
        self.recorded: dict[str, float] | None = None

    def path_of(self, operator: Component) -> str:
        return self.operators.get(id(operator)) or f"{self.step}.{operator.hook}"

    def note_best(self, solution: Solution) -> None:
        self.improved_at = iteration = self.running
        if solution.feasible:
            history = self.history
            if len(history) > 1 and iteration <= history[-2].iteration * (1 + _HISTORY_SPACING):
                history.pop()
            history.append(Improvement(self.budget.elapsed, iteration, solution.cost))
