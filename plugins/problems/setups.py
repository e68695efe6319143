"""Time that is spent once at a place, however many of its stops follow each other."""

import itertools
from typing import Annotated

import numpy as np
from pydantic import Field

from antloom import Array, Problem, ProblemField, Variant, Vehicle
from antloom.plugins.features import EVERYTHING
from antloom.plugins.problems.rule import Label


def place_numbers(problem: Problem) -> Array:
    """The same number for stops at the same place."""
    if problem.places is not None:
        numbers: dict[object, int] = {}
        labels = (k if label is None else str(label) for k, label in enumerate(problem.places))
        return np.array([numbers.setdefault(label, len(numbers)) for label in labels])
    if problem.coordinates is not None:
        return np.unique(problem.coordinates, axis=0, return_inverse=True)[1].ravel()
    assert problem.distances is not None
    return np.asarray((problem.distances + problem.distances.T == 0).argmax(axis=1))


def setups_along(problem: Problem, path: Array) -> Array:
    """For each stop of a path, the setup time that it takes."""
    if problem.setup_times is None:
        return np.zeros(len(path))
    if problem.places is not None:
        labels = [problem.places[stop] for stop in path]
        is_same = [a is not None and a == b for a, b in itertools.pairwise(labels)]
    elif problem.coordinates is not None:
        is_same = (problem.coordinates[path[1:]] == problem.coordinates[path[:-1]]).all(axis=1)
    else:
        is_same = problem.distance(path[:-1], path[1:]) + problem.distance(path[1:], path[:-1]) == 0
    return np.where(np.append(True, is_same), 0.0, problem.setup_times[path])


class SetupTimes(Variant):
    """A stop's setup time is spent before its service, unless the stop before is at the same place.

    A window applies to the start of the setup. The search adds setups to its time constraints.
    """

    handles = EVERYTHING
    fields = (
        ProblemField(
            "setup_times",
            Annotated[float, Field(ge=0, le=1e100)],
            "Spent before service, as for parking, unless the stop before is at the same place.",
            of="stop",
            default=0.0,
            unit="duration",
            headings=("setup", "setup time", "setup duration", "parking time"),
            label="Setup",
        ),
        ProblemField(
            "places",
            Label | None,
            "Stops with the same label are at one place. By default, those with equal coordinates.",
            of="stop",
            at_depots=True,
            headings=("same_place", "place id"),
            label="Place",
        ),
    )

    def pauses(self, problem: Problem, path: Array, vehicle: Vehicle) -> Array:
        return setups_along(problem, path)

    def sample(self, problem: Problem) -> Problem:
        stops = np.arange(problem.size)
        return problem.replace(setup_times=0.2 * (stops % 3), places=(stops // 2).tolist())
