"""`Roads`: gives a problem its matrices, and a plan its lines."""

import dataclasses
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from antloom.errors import InputError, RoadsError
from antloom.model.plan import Plan
from antloom.model.problem import Floats, Problem
from antloom.roads.fetching import line, table
from antloom.roads.server import Server
from antloom.roads.store import Store
from antloom.text.files import quoted
from antloom.text.units import unit_named
from antloom.text.wording import listed

MAX_PLACES = 10_000
# In metres from the nearest road: a stop to warn of, and one that cannot be on the server's map.
_FAR, _OFF_THE_MAP = 500, 10_000
_USUAL = "car"


class Roads:
    """Real roads, from OSRM servers. It sends them the stops' coordinates, and nothing else.

    Answers are kept for a week in the cache folder, by the server's address.

    Args:
        servers: A server's address, or a mapping with one for each profile. The profile "" is for
            vehicle types that have none; "car" may stand for it.
        timeout: The seconds that one request may take. Each is tried three times.
        progress: Called with the blocks of a matrix that are done, and their number.
        notify: Called with each remark for people. By default they are Python warnings.
    """

    def __init__(
        self,
        servers: str | Mapping[str, str],
        *,
        timeout: float = 30.0,
        progress: Callable[[int, int], object] | None = None,
        notify: Callable[[str], object] | None = None,
    ) -> None:
        urls = servers if isinstance(servers, Mapping) else {"": servers}
        if not urls or not timeout > 0:
            raise InputError("Roads needs the address of a server, and a timeout above 0.")
        self._servers = {name: Server(url, timeout) for name, url in urls.items()}
        self._progress = progress or (lambda done, total: None)
        self._notify = notify or (lambda remark: warnings.warn(remark, stacklevel=4))
        self._store = Store()

    def measure(self, problem: Problem) -> Problem:
        """The problem with the distances and durations of the roads, for each of its profiles.

        It needs latitudes and longitudes. The matrices are in its `units`, or else in km and
        minutes. They replace any speeds.

        Raises:
            RoadsError: A server failed, or a stop is not on its map.
        """
        return problem.replace(**self.fields_for(problem))

    def fields_for(self, problem: Problem) -> dict[str, Any]:
        if problem.coordinates is None or problem.metric != "great_circle":
            advice = "Give them as columns lat and lon, or with the metric great_circle."
            raise InputError(f"Roads need each stop's latitude and longitude. {advice}")
        units = {"distance": "km", "time": "min", **problem.units}
        length, time = (unit_named(units[key].lower(), key) for key in ("distance", "time"))
        if not (length and time):
            raise InputError(
                f"Roads cannot be measured in {units['distance']} and {units['time']}."
            )
        used = list(dict.fromkeys(_profile_of(kind) for kind in problem.vehicle_types))
        found = {}
        for name in used:
            points = problem.coordinates[:, :2]
            metres, seconds = self.matrices(name, used, points, problem.names, problem.depots)
            found[name] = {
                "distances": metres / (1000 * length.size),
                "durations": seconds / (60 * time.size),
            }
        if any(kind.speed for kind in problem.fleet or ()):
            self._notify("The roads' travel times replace the vehicles' speeds.")
        fleet = problem.fleet and [dataclasses.replace(x, speed=None) for x in problem.fleet]
        usual = found.pop("", None) or found[used[0]]
        return {**usual, "profiles": found or None, "fleet": fleet, "units": units, "speed": 1.0}

    def matrices(
        self,
        profile: str,
        used: Sequence[str],
        points: Floats,
        names: Sequence[str],
        depots: Sequence[int],
    ) -> tuple[Floats, Floats]:
        # Metres and seconds. `used` has all of the problem's profiles.
        server = self._server(profile, used)
        places: dict[tuple[float, ...], int] = {}
        rows = [places.setdefault(tuple(x), len(places)) for x in _on_the_map(points).tolist()]
        if len(places) > MAX_PLACES:
            raise InputError(
                f"{len(places):,} places are over the limit of {MAX_PLACES:,} for roads."
            )
        metres, seconds, offsets = table(
            server, self._store, np.array(list(places)), self._progress
        )
        metres, seconds = (matrix[np.ix_(rows, rows)] for matrix in (metres, seconds))
        roads = f"road for {profile}" if len(used) > 1 and profile else "road"
        self._require_near(offsets[rows], names, roads)
        ends = list(depots)
        is_cut_off = np.isinf(seconds[ends]).all(axis=0) | np.isinf(seconds[:, ends]).all(axis=1)
        if is_cut_off.any():
            stops = listed(quoted(names[stop]) for stop in np.flatnonzero(is_cut_off).tolist())
            self._notify(
                f"Warning: No {roads} leads from a depot to these stops and back: {stops}."
            )
        return metres, seconds

    def lines(self, problem: Problem, plan: Plan) -> list[Floats | None]:
        """For each route, its way in rows of (latitude, longitude); None if that is not known.

        If a server fails, there is a warning and no error, so that the plan is not lost.
        """
        lines: list[Floats | None] = [None] * len(plan.routes)
        if problem.coordinates is None or problem.metric != "great_circle":
            self._notify("Warning: Some stops have no coordinates, so no roads are drawn.")
            return lines
        used = list(dict.fromkeys(map(_profile_of, problem.vehicle_types)))
        for k, route in enumerate(plan.routes):
            kind = problem.vehicle_types[route.vehicle_type]
            has_start = problem.distance(kind.start, route[0], kind) > 0  # or it starts anywhere
            path = [kind.start] * bool(has_start) + [*route] + [kind.end] * (not kind.open)
            if np.isfinite(route.distance) and path[1:]:
                points = _on_the_map(problem.coordinates[path, :2])
                try:
                    lines[k] = line(self._server(_profile_of(kind), used), self._store, points)
                except RoadsError as error:
                    self._notify(f"Warning: Some routes are drawn as straight lines. {error}")
                    break
        return lines

    def _server(self, profile: str, used: Sequence[str]) -> Server:
        """OSRM has one profile for each server, so no other may stand in."""
        is_usual, servers = profile in ("", _USUAL), self._servers
        names = [profile, *["", _USUAL] * is_usual]
        if len(used) == len(servers) == 1 and "" in (profile, *servers):
            names += servers
        if server := next((servers[name] for name in names if name in servers), None):
            return server
        whose = f"the profile {profile!r}" if profile else "vehicles without a profile"
        raise RoadsError(
            f"There is no server for {whose}. Give --roads {profile}{'=' * bool(profile)}URL."
        )

    def _require_near(self, offsets: Floats, names: Sequence[str], roads: str) -> None:
        def named(limit: float) -> str:
            far = np.flatnonzero(offsets > limit).tolist()
            return listed(f"{quoted(names[k])} ({offsets[k] / 1000:,.1f} km)" for k in far)

        if stops := named(_OFF_THE_MAP):
            advice = "Are latitude and longitude swapped, or is the server's map of another region?"
            raise RoadsError(f"These stops are far from any {roads}: {stops}. {advice}")
        if stops := named(_FAR):
            found = f"These stops are far from any {roads}, so the nearest is used: {stops}"
            self._notify(f"Warning: {found}.")


def _profile_of(kind: Any) -> str:
    return str(kind.profile or "")


def _on_the_map(points: Floats) -> Floats:
    north, east = points.T
    return np.column_stack(
        [north, np.where(abs(east) > 180, (east + 180) % 360 - 180, east)]
    ).round(6)
