"""Warns of a table's coordinates and speeds that are valid, but hardly what was meant."""

import numpy as np

from antloom.formats.draft import Draft
from antloom.model.metrics import great_circle
from antloom.model.problem import Floats, Problem
from antloom.text.units import KM
from antloom.text.wording import figure, listed

_ROAD_SPEEDS = (2, 150)  # km an hour
_INHABITED_LATITUDES = (-60, 80)
_MOST_HOURS = 48  # a later time is hardly counted in hours


def warn_of_doubts(draft: Draft, problem: Problem, *, has_speed: bool) -> None:
    on_earth = False
    if problem.coordinates is not None and problem.distances is None:
        if on_earth := problem.metric == "great_circle":
            _doubt_globe(draft, problem, problem.coordinates)
        else:
            _doubt_plane(draft, problem, problem.coordinates)
    if has_speed or problem.durations is not None:
        _doubt_pace(draft, problem, in_km=on_earth and has_speed)


def doubt_speed(draft: Draft, km_an_hour: float) -> None:
    if not _ROAD_SPEEDS[0] <= km_an_hour <= _ROAD_SPEEDS[1]:
        draft.warn(f"A speed of {figure(km_an_hour)} km an hour is unlikely on a road.")


def _doubt_plane(draft: Draft, problem: Problem, points: Floats) -> None:
    """Degrees are fractions that lie close together, far from zero."""
    if draft.has_added_depot and problem.customer_count > 1:
        depots, points = points[list(problem.depots)], points[problem.customers]
        centre, width = np.median(points, axis=0), np.ptp(points, axis=0).max()
        away, if_swapped = (np.hypot(*(one - centre).T) for one in (depots, depots[:, ::-1]))
        if ((away > 10 * width) & (if_swapped < away / 5)).any():
            draft.warn("A depot lies far from all stops. Give it as x,y, in the table's order.")
    smaller, larger = np.sort(np.abs(points).max(axis=0))[:2]
    spread = np.ptp(points, axis=0).max()
    if smaller <= 90 and 0 < 4 * spread < larger <= 180 and (points % 1).any():
        draft.warn(
            "x and y look like degrees, but are read as a plane. For kilometres on the globe, "
            "name them with --column lat=HEADING --column lon=HEADING."
        )


def _doubt_globe(draft: Draft, problem: Problem, points: Floats) -> None:
    centre = np.median(points, axis=0)
    away = great_circle(centre, points.T)
    strays = (away > max(300, 20 * np.median(away))) | (~points.any(axis=1) & (away > 300))
    if strays.any():
        names = listed([problem.names[stop] for stop in np.flatnonzero(strays)])
        draft.warn(f"Check the coordinates of {names}: up to {away.max():,.0f} km from the others.")
    if not _INHABITED_LATITUDES[0] < centre[0] < _INHABITED_LATITUDES[1]:
        draft.warn("The stops lie near a pole. Are latitude and longitude swapped?")


def _doubt_pace(draft: Draft, problem: Problem, *, in_km: bool) -> None:
    unit = KM if in_km else draft.distance_unit if problem.durations is None else None
    if unit and (minutes := draft.unit_minutes):
        doubt_speed(draft, problem.speed * unit.size * 60 / minutes)
        return
    times = np.append(
        [] if problem.time_windows is None else problem.time_windows, problem.max_duration or 0
    )
    horizon = times[np.isfinite(times)].max()
    trips = problem.duration(problem.depot, np.arange(problem.size))
    longest = trips[np.isfinite(trips)].max()
    # A service of five units or more is hardly counted in hours either.
    is_in_hours = horizon <= _MOST_HOURS and problem.service_times.max() < 5
    if (in_km and problem.speed > 3 and not is_in_hours) or 0 < 200 * longest < horizon:
        draft.warn(
            f"The farthest stop is only {figure(longest)} units of time from the depot, which is "
            "little beside the table's times. Check the units: with --time-unit s, min or h, "
            "plain numbers are in that unit and --speed is per hour."
        )
