"""Goods that reach the depot during the day."""

import itertools
from typing import Annotated

import numpy as np
from pydantic import Field

from antloom import Array, Problem, ProblemField, Variant, Vehicle
from antloom.plugins.features import EVERYTHING


class ReleaseTimes(Variant):
    """A trip does not leave its depot before the goods of all its customers are there.

    The search enforces this through the constraint `time_windows`.
    """

    handles = EVERYTHING
    fields = (
        ProblemField(
            "release_times",
            Annotated[float, Field(ge=0, le=1e100)],
            "When the stop's goods are at the depot. Its trip does not leave before.",
            of="stop",
            default=0.0,
            unit="time",
            headings=("release", "release time", "released", "goods ready"),
            label="Goods ready",
            format=2,
        ),
    )

    def not_before(self, problem: Problem, path: Array, vehicle: Vehicle) -> Array:
        earliest = np.zeros(len(path))
        at_depots = [k for k, stop in enumerate(path.tolist()) if stop in problem.depots]
        for a, b in itertools.pairwise(at_depots):
            earliest[a] = problem.release_times[path[a + 1 : b]].max(initial=0)
        return earliest

    def sample(self, problem: Problem) -> Problem | None:
        return problem if problem.release_times is not None else None
