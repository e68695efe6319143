"""Speeds that depend on the time of day."""

import dataclasses
import math
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from antloom import (
    Array,
    Leg,
    Moment,
    Problem,
    ProblemError,
    ProblemField,
    Timetable,
    Trait,
    Variant,
    compiled,
)
from antloom.plugins.features import EVERYTHING


class _Given(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    periods: list[Annotated[float, Field(ge=0, le=1e100)]] = Field(min_length=1)
    speeds: list[list[Annotated[float, Field(ge=1e-6, le=1e6)]]] = Field(min_length=1)
    classes: list[list[Annotated[int, Field(ge=0, lt=2**15)]]] | None = None


@dataclasses.dataclass(frozen=True, eq=False)
class Speeds:
    periods: Array
    speeds: Array
    classes: Array | None


def _as_arrays(given: _Given) -> Speeds:
    periods, rows = np.array(given.periods), given.classes
    if (np.diff(periods) <= 0).any():
        raise ValueError("each period must begin after the one before it")
    if any(len(row) != len(periods) for row in given.speeds):
        raise ValueError(
            f"each row of speeds needs a factor for each of the {len(periods)} periods"
        )
    if rows is not None and any(len(row) != len(rows) for row in rows):
        raise ValueError("classes needs a row and a column for each stop")
    if rows and (highest := max(map(max, rows))) >= len(given.speeds):
        raise ValueError(f"an arc has the class {highest}, which has no row in speeds")
    classes = None if rows is None else np.array(rows, np.int16)
    return Speeds(periods, np.array(given.speeds), classes)


def _of_stops(traffic: Speeds, stops: Array) -> Speeds:
    if traffic.classes is None:
        return traffic
    return dataclasses.replace(traffic, classes=traffic.classes[np.ix_(stops, stops)])


class _Periods(Timetable):
    has_classes: Trait
    ends: Array
    speeds: Array
    classes: Array

    @compiled(inline=True)
    def drive(self, leg: Leg, leaves: float) -> Moment:
        road, period = self.classes[leg.origin, leg.target] if self.has_classes else 0, 0
        while self.ends[period] <= leaves:
            period += 1
        first, holds_for = self.speeds[road, period], self.ends[period] - leaves
        clock, left, speed = leaves, leg.duration, first
        while left > (self.ends[period] - clock) * speed:
            left, clock = left - (self.ends[period] - clock) * speed, self.ends[period]
            period += 1
            speed = self.speeds[road, period]
        clock, slope = clock + left / speed, first / speed
        return Moment(clock, slope, min(holds_for, (self.ends[period] - clock) / slope))

    def least_travel(self) -> float:
        return float(1 / self.speeds.max())


class Traffic(Variant):
    """In each period, a class of road has its own factor on the speed (Ichoua et al. 2003).

    The speed changes on the way when a period ends, so a later start never arrives sooner.
    """

    handles = EVERYTHING
    fields = (
        ProblemField(
            "traffic",
            Annotated[_Given, AfterValidator(_as_arrays)],
            "`periods`: the times at which periods begin. `speeds`: for each class of road, a "
            "factor on the speed in each period. `classes`: each arc's class; by default 0.",
            subset=_of_stops,
        ),
    )

    def require_valid(self, problem: Problem) -> None:
        if (classes := problem.traffic.classes) is not None and len(classes) != problem.size:
            found = f"traffic.classes has {len(classes)} rows for {problem.size} stops."
            raise ProblemError(found, "traffic")

    def timetable(self, problem: Problem) -> Timetable:
        traffic = problem.traffic
        return _Periods(
            has_classes=traffic.classes is not None,
            ends=np.append(traffic.periods[1:], math.inf),
            speeds=traffic.speeds,
            classes=np.zeros((0, 0), np.int16) if traffic.classes is None else traffic.classes,
        )

    def sample(self, problem: Problem) -> Problem:
        classes = np.add.outer(*2 * [np.arange(problem.size)]) % 2
        speeds: Any = [[1, 2, 1, 1.5], [3, 1, 1.2, 1]]  # never slower, so it stays solvable
        traffic = {"periods": [0, 40, 90, 200], "speeds": speeds, "classes": classes}
        return problem.replace(traffic=traffic)
