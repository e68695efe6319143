"""Matches a stored plan's visits to a problem's stops, whose rows may have been sorted since."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from antloom.model.problem import Problem
from antloom.text.files import FilePath, fault, printable, quoted
from antloom.text.grid import loose_key
from antloom.text.spreadsheet import as_text


class Mention(NamedTuple):
    """What a plan says of one visit. It has a position, or a label, or both."""

    line: int | None
    position: int | None
    id: str = ""
    name: str = ""
    start: float | None = None
    amount: float | None = None

    @property
    def label(self) -> str:
        return self.name or self.id


@dataclass
class MentionedRoute:
    """What a plan says of one route."""

    visits: list[Mention] = field(default_factory=list)
    departure: float | None = None
    break_starts: list[float] = field(default_factory=list)


def matched_stops(
    mentions: Sequence[Mention], problem: Problem | None, path: FilePath
) -> list[int | None]:
    """Each visit's stop, by its id, its name or else its position. None if the problem lacks it."""
    if problem is None:
        for one in (one for one in mentions if one.position is None):
            raise fault(path, one.line, "a stop is known only by name, so the problem is needed.")
        return [one.position for one in mentions]
    finder = _Finder(problem, path)
    found = [finder.stop(one) if one.label else one.position for one in mentions]
    if _were_names_lost(mentions, found, problem):
        return [one.position for one in mentions]
    return found


def _were_names_lost(
    mentions: Sequence[Mention], found: Sequence[int | None], problem: Problem
) -> bool:
    """A `.vrp` file or a table without names only numbers its stops, so positions must do."""
    labelled = [(one, stop) for one, stop in zip(mentions, found, strict=True) if one.label]
    if any(one.position is None for one in mentions):
        return False
    in_plan = _count_up([(one.position or 0, one.label) for one, _ in labelled])
    in_problem = _count_up(list(enumerate(problem.ids or problem.names)))
    depots, none_fit = problem.depots, all(stop is None for _, stop in labelled)
    hits_depot = any(stop in depots and one.position not in depots for one, stop in labelled)
    return (in_plan or hits_depot or none_fit) if in_problem else in_plan and none_fit


def _count_up(labels: list[tuple[int, str]]) -> bool:
    return any(all(label == str(k + first) for k, label in labels) for first in (0, 1))


class _Finder:
    def __init__(self, problem: Problem, path: FilePath) -> None:
        self._path, self._has_ids = path, problem.ids is not None
        self._ids, self._names = _index(problem.ids or problem.names), _index(problem.names)

    def stop(self, mention: Mention) -> int | None:
        searches = [(self._ids, mention.id), (self._names, mention.id)]
        if not (mention.id and self._has_ids and mention.name):
            searches += [(self._names, mention.name), (self._ids, mention.name)]
        else:  # a new order of a known customer is another stop
            searches.pop()
        for index, label in searches:
            if label and (stops := index.get(label) or index.get(loose_key(label))):
                if len(stops) > 1 and mention.position not in stops:
                    advice = "Give the plan a column 'id', or the stops names that differ."
                    message = f"{quoted(label)} is the name of several stops. {advice}"
                    raise fault(self._path, mention.line, message)
                return stops[0] if len(stops) == 1 else mention.position
        return None


def _index(labels: Sequence[str]) -> dict[str, list[int]]:
    """By each label as it is, as a written table has it, and as a spreadsheet may change it."""
    exact: dict[str, list[int]] = {}
    loose: dict[str, list[int]] = {}
    for stop, label in enumerate(labels):
        exact.setdefault(label, []).append(stop)
        for key in {loose_key(one) for one in (label, as_text(label), printable(label))}:
            loose.setdefault(key, []).append(stop)
    return loose | exact
