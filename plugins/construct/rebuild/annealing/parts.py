"""What a kind of move, and a penalty, hand to a worker."""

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
    """One kind of move on one worker. Subclass it, and write `run`.

    Attributes:
        outcomes: Add to it the moves that were rejected (0), accepted (1), an improvement (2) or a
            new best (3). The result lists them.
    """

    def __init__(self) -> None:
        self.outcomes = np.zeros(4, np.int64)

    def share(self, stage: Stage) -> float | None:
        """Its share of the effort; None for an equal part of what the other kinds leave."""
        return None

    def begin(self, stage: Stage) -> None:
        """Get ready for a new stage, for example with `worker.temperature(stage)`."""

    def run(self, moves: int, customers: Array) -> None:
        """Make moves at these customers, for about the time of so many ruin-and-recreate moves."""
        raise NotImplementedError

    def operator_outcomes(self) -> Iterator[tuple[Component, Array]]:
        # The same counts for each operator that it uses.
        return iter(())


class Penalty:
    """A fixed price for each unit of violation, on one worker. Subclass it for one that adapts.

    Attributes:
        until: The phase of a run at which the next penalty of the recipe takes over.
        relaxes: Whether solutions stay infeasible while it is in charge.
    """

    until, relaxes = math.inf, False

    def __init__(self, trial: Trial, price: float) -> None:
        self.trial, self.price = trial, price

    def begin(self, stage: Stage) -> None:
        """Set `trial.penalty` for a new stage."""
        self.trial.is_soft, self.trial.penalty = True, self.price

    def update(self, moves: float) -> None:
        """Prepare the next round, which has so many moves for each customer."""

    def end(self) -> None:
        """Hand over to another penalty."""
        self.trial.is_soft = False


class _ForLoadBound(Component):
    """A part that is made for load-bound problems."""

    always: bool = Field(
        False, description="Use it wherever it can work, and not only on load-bound problems."
    )

    def skip_reason(self, profile: Profile) -> str | None:
        return profile.why_not_relaxable if self.always else profile.why_not_load_bound


ForLoadBound = _ForLoadBound  # the underscore keeps the class from being registered


def skip_reason(part: Component, profile: Profile) -> str | None:
    """Why a part does not apply to the problem, if it has a method that says so."""
    return part.skip_reason(profile) if hasattr(part, "skip_reason") else None


def applicable(parts: Sequence[Component], profile: Profile) -> list[Component]:
    return [part for part in parts if skip_reason(part, profile) is None]
