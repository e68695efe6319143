"""Roads of their own for some vehicle types, such as bicycles."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator

from antloom import Array, Problem, ProblemError, ProblemField, Variant, Vehicle
from antloom.plugins.features import EVERYTHING
from antloom.plugins.problems.rule import Label

_KEYS = ("distances", "durations")
Matrices = Mapping[str, Mapping[str, Array]]


def _as_matrices(given: Any) -> Matrices:
    is_shaped = isinstance(given, Mapping) and all(
        isinstance(one, Mapping) and set(one) == set(_KEYS) for one in given.values()
    )
    if not is_shaped:
        raise ValueError("it must be like {'bike': {'distances': [...], 'durations': [...]}}")
    return {
        str(name): {key: _matrix(one[key], f"{name}.{key}") for key in _KEYS}
        for name, one in given.items()
    }


def _matrix(rows: Any, title: str) -> Array:
    try:
        matrix = np.array(rows, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{title} must be rows of numbers, equally long") from None
    if matrix.ndim != 2 or len(matrix) != matrix.shape[1]:
        raise ValueError(f"{title} needs a row and a column for each stop")
    if not isinstance(rows, np.ndarray):  # None, as in JSON, is an arc that cannot be driven
        matrix[np.equal(np.array(rows, object), None)] = np.inf  # type: ignore[call-overload]
    np.fill_diagonal(matrix, 0)
    if not ((matrix >= 0) & ((matrix <= 1e100) | (matrix == np.inf))).all():
        raise ValueError(f"{title} must hold numbers from 0 to 1e100")
    matrix.flags.writeable = False
    return matrix


def _of_stops(profiles: Matrices, stops: Array) -> Matrices:
    block = np.ix_(stops, stops)
    return {name: {key: x[block] for key, x in one.items()} for name, one in profiles.items()}


class Profiles(Variant):
    """A vehicle type with a profile drives by that profile's matrices, and not by the problem's."""

    handles = EVERYTHING
    fields = (
        ProblemField(
            "profiles",
            Annotated[Any, PlainValidator(_as_matrices)],
            "The profiles by name, each with a matrix of `distances` and one of `durations`.",
            subset=_of_stops,
        ),
        ProblemField(
            "profile",
            Label,
            "The name of the profile whose matrices this type uses.",
            of="vehicle",
            headings=("profile", "routing profile", "road profile"),
        ),
    )

    def require_valid(self, problem: Problem) -> None:
        profiles: Matrices = problem.profiles or {}
        for name, one in profiles.items():
            if {len(matrix) for matrix in one.values()} != {problem.size}:
                found = f"The profile {name!r} needs a row for each of the {problem.size} stops."
                raise ProblemError(found, "profiles")
        for kind in (kind for kind in problem.vehicle_types if kind.profile in profiles):
            if kind.pace != 1 and problem.durations is None:
                found = f"{kind.name} has both a speed and a profile with travel times"
                raise ProblemError(f"{found}. Leave out one.", "fleet")

    def roads(self, problem: Problem, vehicle: Vehicle) -> tuple[Array, Array] | None:
        if not vehicle.profile:
            return None
        # Not in `require_valid`, so that `Roads.measure` can take a problem that lacks them.
        if (own := (problem.profiles or {}).get(name := vehicle.profile)) is None:
            found = f"{vehicle.name} has the profile {name!r}, which has no matrices"
            advice = f"Give them in `profiles`, with --profile, or with --roads {name}=URL."
            raise ProblemError(f"{found}. {advice}", "fleet")
        return own["distances"], own["durations"]

    def sample(self, problem: Problem) -> Problem | None:
        if not problem.fleet:
            return None
        stops = np.arange(problem.size)
        shorter = 1 - (3 * stops[:, None] + stops) % 4 / 10
        own = {
            "distances": problem.distance(stops[:, None], stops) * shorter,
            "durations": problem.duration(stops[:, None], stops) * shorter.T,
        }
        fleet = [replace(problem.fleet[0], profile="bike", speed=None), *problem.fleet[1:]]  # type: ignore[call-arg]
        return problem.replace(profiles={"bike": own}, fleet=fleet)
