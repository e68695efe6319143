"""Which stops to leave out first."""

from typing import Annotated

import numpy as np
from pydantic import Field

from antloom import Array, Problem, ProblemError, ProblemField, Variant
from antloom.plugins.features import EVERYTHING


class Priorities(Variant):
    """With `allow_unserved`, a plan loses the least sum of priorities, and then the fewest stops.

    A shipment has the priorities of both its stops. A stop with a prize is judged by that alone.
    """

    handles = EVERYTHING
    fields = (
        ProblemField(
            "priorities",
            Annotated[int, Field(ge=0, le=1000)],
            "A whole number up to 1,000. With `allow_unserved`, higher ones are served first.",
            of="stop",
            default=0,
            headings=("priority",),
            lenient=True,
            label="Priority",
        ),
    )

    def require_valid(self, problem: Problem) -> None:
        for group in problem.groups:
            if len(set(problem.priorities[list(group)])) > 1:
                found = f"The stops in the group of {problem.names[group[0]]} differ in priority"
                raise ProblemError(f"{found}. Give them the same.", "priorities", group[0])

    def importance(self, problem: Problem) -> Array:
        return np.asarray(problem.priorities * (problem.customer_count + 1), np.int64)

    def sample(self, problem: Problem) -> Problem | None:
        is_open = problem.allow_unserved and not problem.groups
        return problem.replace(priorities=np.arange(problem.size) % 3) if is_open else None
