"""Reads the routes of an answer in VROOM's form, or the steps of a problem's vehicles."""

import sys
from pathlib import Path
from typing import Any

from antloom.formats.solutions.matching import Mention, MentionedRoute
from antloom.formats.solutions.vehicles import MOST_VEHICLES_LISTED
from antloom.formats.vroom.ids import stop_id, task_labels, vehicle_id
from antloom.model.problem import Problem
from antloom.text.files import FilePath, decode, fault, read_bytes
from antloom.text.json_objects import is_json, parse_object

_TASKS = ("job", "pickup", "delivery")


def is_vroom_plan(document: dict[str, Any]) -> bool:
    listed = document.get("routes", document.get("vehicles"))
    if not (isinstance(listed, list) and all(isinstance(one, dict) for one in listed)):
        return False
    return any(one.get("steps") for one in listed) or "summary" in document


def has_steps(path: Path) -> bool:
    """Of a problem's file that has been read without a fault."""
    if not (path.is_file() and b'"steps"' in (data := read_bytes(path))):
        return False
    text = decode(data, path).text
    return is_json(text) and is_vroom_plan(parse_object(text, path, newest_format=sys.maxsize))


def planned_visits(
    document: dict[str, Any], path: FilePath, problem: Problem
) -> dict[int, MentionedRoute]:
    """By each vehicle's place in the fleet."""
    stops = {label: stop for stop, label in task_labels(problem).items()}
    fleet = range(min(problem.first_vehicles[-1], MOST_VEHICLES_LISTED))
    places = {vehicle_id(problem, vehicle): vehicle for vehicle in fleet}
    listed, key = ("routes", "vehicle") if "routes" in document else ("vehicles", "id")
    seconds, found = 60 * (problem.unit_minutes or 1 / 60), {}

    def starts(steps: list[dict[str, Any]], kind: str) -> list[float]:
        timed = (step for step in steps if step["type"] == kind and "arrival" in step)
        return [(step["arrival"] + step.get("waiting_time", 0)) / seconds for step in timed]

    def mention(step: dict[str, Any]) -> Mention:
        label, start = (step["type"], step["id"]), min(starts([step], step["type"]), default=None)
        if "stop_id" in step:
            return Mention(None, int(step["id"]), str(step["stop_id"]), start=start)
        if label in stops:
            return Mention(None, stops[label], start=start)
        return Mention(None, None, name=f"{stop_id(*label)} (a {label[0]})")

    for k, route in enumerate(document[listed]):
        try:
            steps = route.get("steps", ())
            visits = [mention(step) for step in steps if step["type"] in _TASKS]
            departure, breaks = min(starts(steps, "start"), default=None), starts(steps, "break")
            place = places.get(route[key])
        except (KeyError, TypeError, ValueError, OverflowError):
            advice = f"It needs its '{key}', and each step a 'type' and an 'id'."
            raise fault(path, None, f"{listed}[{k}] is incomplete. {advice}") from None
        if visits and (place is None or place in found):
            why = "the problem has no" if place is None else "there are two routes for the"
            raise fault(path, None, f"{why} vehicle {route[key]!r:.60}.")
        if visits and place is not None:
            found[place] = MentionedRoute(visits, departure, breaks)
    return found
