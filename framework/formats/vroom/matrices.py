"""The arcs of a problem in VROOM's JSON: from its own matrices, or else from a routing server."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from antloom.formats.draft import Draft
from antloom.formats.vroom.schema import Day, Matrices
from antloom.model.problem import Floats
from antloom.text.files import plain_number, quoted


class Place(NamedTuple):
    index: int | None  # type: ignore[assignment]
    location: tuple[float, float] | None


def read_matrices(
    day: Day, places: Sequence[Place], titles: Sequence[str], depots: int, draft: Draft
) -> dict[str, Any]:
    """The fields that say where the stops are. The first `depots` of the places are those."""
    reader = _Reader(day, places, titles, depots, draft)
    used = list(dict.fromkeys(vehicle.profile for vehicle in day.vehicles))
    found = {profile: reader.of_profile(profile, used) for profile in used}
    units = {unit for _, unit in found.values()}
    if len(units) > 1 and "cost" in units:
        raise draft.fault(None, "only some profiles have a matrix of 'costs'. Give it for all.")
    arcs = {profile: matrices for profile, (matrices, _) in found.items()}
    fields: dict[str, Any] = {
        **arcs[used[0]],
        # A lone profile has a name only so that its server can be found for the lines.
        "profiles": {name: one for name, one in arcs.items() if name != "car"} or None,
        "units": {"time": "s", "distance": units.pop() if len(units) == 1 else "s"},
        "details": {},
    }
    fields |= arcs.get("car", {})
    if reader.given:
        fields["places"] = [None if one.index is None else str(one.index) for one in places]
    if reader.points is not None:
        fields |= {"coordinates": reader.points, "metric": "great_circle"}
    elif any(texts := [", ".join(map(plain_number, one.location or ())) for one in places]):
        fields["details"]["location"] = texts
    return fields


class _Reader:
    def __init__(
        self, day: Day, places: Sequence[Place], titles: Sequence[str], depots: int, draft: Draft
    ) -> None:
        self._day, self._places, self._titles, self._draft = day, places, titles, draft
        self._depots = depots
        self.given = day.matrices or (
            {} if day.matrix is None else {"car": Matrices(durations=day.matrix)}
        )
        self._anywhere = [k for k in range(depots) if places[k] == (None, None)]
        self._real = [k for k in range(len(places)) if k not in self._anywhere]
        self.points: Floats | None = None
        if all(places[k].location for k in self._real):
            known = np.array([places[k].location for k in self._real])[:, ::-1]
            self.points = np.tile(known.mean(axis=0), (len(places), 1))
            self.points[self._real] = known

    def of_profile(self, profile: str, used: Sequence[str]) -> tuple[dict[str, Floats], str]:
        """Its distances and durations, and the unit of the distances."""
        own, draft = self.given.get(profile, Matrices()), self._draft
        vehicles = [one for one in self._day.vehicles if one.profile == profile]
        needs_distances = any(one.costs.per_km or one.max_distance is not None for one in vehicles)
        seconds, metres, costs = (
            None
            if (rows := getattr(own, key)) is None
            else self._matrix(rows, f"matrices.{profile}.{key}")
            for key in ("durations", "distances", "costs")
        )
        if seconds is None or (metres is None and needs_distances):
            fetched = self._fetched(profile, used, "durations" if seconds is None else "distances")
            metres, seconds = (
                x if x is not None else y for x, y in zip((metres, seconds), fetched, strict=True)
            )
        assert seconds is not None
        if costs is None:
            return {
                "distances": seconds if metres is None else metres,
                "durations": seconds,
            }, "s" if metres is None else "m"
        if needs_distances or any(one.costs.per_hour != 3600 for one in vehicles):
            found = f"the profile {quoted(profile)} has a matrix of 'costs'"
            raise draft.fault(
                None,
                f"{found}, which 'per_hour', 'per_km' and 'max_distance' cannot be combined with.",
            )
        draft.notes.append(f"The costs of {quoted(profile)} take the place of its distances.")
        return {"distances": costs, "durations": seconds}, "cost"

    def _matrix(self, rows: Any, title: str) -> Floats:
        draft = self._draft
        is_square = isinstance(rows, list) and all(
            isinstance(row, list) and len(row) == len(rows) and set(map(type, row)) <= {int, float}
            for row in rows
        )
        try:
            matrix = np.array(rows if is_square else np.nan, np.float64)
        except OverflowError:
            matrix = np.array(np.nan)
        if not ((matrix >= 0) & (matrix < 1e100)).all():
            raise draft.fault(None, f"{title[:200]} must be a square matrix of numbers, 0 or more.")
        for k in self._real:
            if (index := self._places[k].index) is None or index >= len(matrix):
                found = "no index" if index is None else f"the index {index}"
                rule = f"{title[:200]} has {len(matrix)} rows"
                raise draft.fault(None, f"{self._titles[k]} has {found}, but {rule}.")
        indexes = np.array([self._places[k].index for k in self._real])
        return self._with_anywhere(matrix[np.ix_(indexes, indexes)])

    def _fetched(self, profile: str, used: Sequence[str], lacking: str) -> list[Floats]:
        draft = self._draft
        if draft.roads is None:
            flag = "--roads URL" if len(used) == 1 else f"--roads {profile}=URL"
            advice = f"Give them in 'matrices', or give an OSRM server with {flag}."
            raise draft.fault(None, f"the profile {quoted(profile)} has no {lacking}. {advice}")
        if self.points is None:
            title = next(self._titles[k] for k in self._real if not self._places[k].location)
            raise draft.fault(None, f"{title} has no coordinates, which the roads need.")
        titles = [self._titles[k] for k in self._real]
        depots = range(self._depots - len(self._anywhere))
        found = draft.roads.matrices(profile, used, self.points[self._real], titles, depots)
        return [self._with_anywhere(matrix.round()) for matrix in found]

    def _with_anywhere(self, matrix: Floats) -> Floats:
        whole = np.zeros((len(self._places),) * 2)
        whole[np.ix_(self._real, self._real)] = matrix
        return whole
