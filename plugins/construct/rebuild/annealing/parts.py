"""The base classes for kinds of move and for penalties, which a worker uses."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from pydantic import Field

from antloom import Array, Component
from antloom.plugins.construct.rebuild.annealing.stage import Stage
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.trials.trial import Trial

REJECTED, ACCEPTED, IMPROVED, NEW_BEST = range(4)


class Moves:
    """One kind of move on one worker. Subclass it, and implement `run`.

    Attributes:
        outcomes: The number of moves that were rejected (0), accepted (1), an improvement (2) or a
            new best (3). `run` should add to these counts, which the result lists.
    """

    def __init__(self) -> None:
        self.outcomes = np.zeros(4, np.int64)

    def share(self, stage: Stage) -> float | None:
        """Return this kind's share of the effort, or None for an equal part of what is left."""
        return None

    def begin(self, stage: Stage) -> None:
        """Prepare for a new stage, for example by calling `worker.temperature(stage)`."""

    def run(self, moves: int, customers: Array) -> None:
        """Make moves at these customers, for about as long as `moves` ruin-and-recreate moves."""
        raise NotImplementedError

    def operator_outcomes(self) -> Iterator[tuple[Component, Array]]:
        # Yield each operator that this kind of move uses, with its counts as in `outcomes`.
        return iter(())


class Penalty:
    """A fixed penalty per unit of violation, on one worker. Subclass it for an adaptive penalty.

    Attributes:
        until: The `Stage.phase` at which the next penalty of the recipe takes over.
        relaxes: Whether solutions stay infeasible while this penalty is active.
    """

    until, relaxes = math.inf, False

    def __init__(self, trial: Trial, price: float) -> None:
        self.trial, self.price = trial, price

    def begin(self, stage: Stage) -> None:
        """Set `trial.penalty` for a new stage."""
        self.trial.is_soft, self.trial.penalty = True, self.price

    def update(self, moves: float) -> None:
        """Prepare for the next round of moves, which has `moves` moves per customer."""

    def end(self) -> None:
        """Clean up before another penalty takes over."""
        self.trial.is_soft = False


class _ForLoadBound(Component):
    """The base class of components that are designed for load-bound problems."""

    always: bool = Field(
        False,
        description="Whether to use this component on every problem that it can handle. Off: only "
        "on load-bound problems.",
    )

    def skip_reason(self, profile: Profile) -> str | None:
        return profile.why_not_relaxable if self.always else profile.why_not_load_bound


ForLoadBound = _ForLoadBound  # the underscore keeps the class from being registered


def skip_reason(part: Component, profile: Profile) -> str | None:
    """Return why a component does not apply to the problem, or None if it gives no reason."""
    return part.skip_reason(profile) if hasattr(part, "skip_reason") else None


def applicable(parts: Sequence[Component], profile: Profile) -> list[Component]:
    return [part for part in parts if skip_reason(part, profile) is None]
