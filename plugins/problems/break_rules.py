"""A vehicle type's breaks, as users state them."""

import itertools
import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from antloom import Vehicle
from antloom.plugins.problems.rule import Label
from antloom.plugins.problems.several_windows import GivenWindows


class BreakRule(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    time_windows: GivenWindows = ((0.0, math.inf),)
    duration: float = Field(ge=0, le=1e100)
    name: Label | None = None
    id: int | None = None

    @property
    def title(self) -> str:
        return self.name or "Break"

    def start_from(self, time: float) -> float:
        """The earliest start. After the last window it is that time itself."""
        opens = (ready for ready, due in self.time_windows if time <= due * (1 + 1e-11))
        return max(time, next(opens, time))

    def start_by(self, time: float) -> float:
        """The latest start; minus infinity if there is none."""
        return max(
            (min(due, time) for ready, due in self.time_windows if ready <= time), default=-math.inf
        )


def _in_order(rules: tuple[BreakRule, ...]) -> tuple[BreakRule, ...]:
    return tuple(sorted(rules, key=lambda rule: rule.time_windows[0][0]))


BreakRules = Annotated[tuple[BreakRule, ...], Field(max_length=10), AfterValidator(_in_order)]


def earliest_ends(vehicle: Vehicle) -> list[float]:
    """For 0 breaks, 1 and so on: when so many can be over, if the driver does nothing else."""
    rules: Sequence[BreakRule] = vehicle.breaks or ()
    ends = itertools.accumulate(
        rules, lambda time, rule: rule.start_from(time) + rule.duration, initial=vehicle.shift[0]
    )
    return list(ends)


def latest_starts(vehicle: Vehicle) -> list[float]:
    """For 0 breaks taken, 1 and so on: by when the others must begin, to fit into the shift."""
    rules: Sequence[BreakRule] = vehicle.breaks or ()
    starts = itertools.accumulate(
        reversed(rules),
        lambda time, rule: rule.start_by(time * (1 + 1e-13) - rule.duration),
        initial=vehicle.shift[1],
    )
    return list(starts)[::-1]
