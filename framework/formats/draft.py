"""What a reader found in a file, on its way to becoming a `Problem`."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from antloom.errors import InputError, ProblemError, suggestion
from antloom.model.fields import ProblemField
from antloom.model.problem import Problem
from antloom.model.validation import MAX_STOPS
from antloom.roads.measuring import Roads
from antloom.text.dates import Calendar
from antloom.text.files import FilePath, fault, place, quoted
from antloom.text.grid import loose_key
from antloom.text.units import Unit

MAX_MATRIX_STOPS = 10_000

# A position, a name or id, or coordinates as two numbers or as text.
Depot = int | str | Sequence[float]


@dataclasses.dataclass
class Draft:
    """A file's reading so far.

    Attributes:
        path: The file.
        claimed: Whether a plugin wants the data of this name.
        fields: Arguments for `Problem`.
        lines: Where each field was read: one line, or a line for each stop.
        ids: The stops' ids, if the file has them as well as names.
        notes: Remarks for people on how the file was read.
        needs_capacity: Whether a missing capacity is a mistake.
        states_rounding: Whether the file names its rounding, which no convention then overrides.
        is_table: Whether the file is a table of stops, which leaves the fleet to the caller.
        in_minutes: Whether its times are known to be minutes.
        clock_times: Whether they also count from midnight.
        deliveries_first: Whether a route makes all its deliveries, at least one, before any pickup.
        follows_catalogue: Whether a benchmark of the same name may decide its rounding.
        scaled_rounding: A rule that rounds to whole numbers, and the factor by which distances are
            multiplied before it and divided after it.
        depot: The caller's choice of a depot.
        depots: The stops that the file has as depots, where that is known before it is built.
        dimensions: How many numbers the capacity has that the caller gives.
        has_added_depot: Whether the caller's depot is a stop that the file does not have.
        plain_minutes: The minutes in the unit that the caller gives for plain times.
        calendar: The dates in all of the problem's tables.
        distance_unit: The unit of distances, where a heading or the coordinates tell it.
        places: Each stop's place, if a table has an id that several orders share.
        variants: The components that may add fields or read the file.
        depot_labels: The position of each depot from another table, by its labels there.
        roads: Where the arcs come from, if the file lacks them.
        is_vroom: Whether the file is in VROOM's form, whose reader asks the roads itself.
    """

    path: FilePath
    claimed: Callable[[str], bool]
    fields: dict[str, Any] = dataclasses.field(default_factory=dict)
    lines: dict[str, int | Sequence[int]] = dataclasses.field(default_factory=dict)
    ids: Sequence[str] = ()
    notes: list[str] = dataclasses.field(default_factory=list)
    needs_capacity: bool = False
    states_rounding: bool = False
    is_table: bool = False
    in_minutes: bool = False
    clock_times: bool = False
    deliveries_first: bool = False
    follows_catalogue: bool = True
    scaled_rounding: tuple[Callable[[Any], Any], float] | None = None
    depot: Depot | None = None
    depots: Sequence[int] = ()
    dimensions: int = 1
    has_added_depot: bool = False
    plain_minutes: float | None = None
    calendar: Calendar = dataclasses.field(default_factory=Calendar)
    distance_unit: Unit | None = None
    places: Sequence[str] = ()
    variants: Sequence[Any] = ()
    depot_labels: dict[str, int] = dataclasses.field(default_factory=dict)
    roads: Roads | None = None
    is_vroom: bool = False

    def for_other_file(self, path: FilePath) -> "Draft":
        """One whose errors name that file. It shares the remarks and the calendar."""
        shared = {"notes": self.notes, "calendar": self.calendar, "variants": self.variants}
        return Draft(path, lambda name: False, plain_minutes=self.plain_minutes, **shared)  # type: ignore[arg-type]

    def declared(self, *owners: str) -> list[ProblemField]:
        """The variants' fields of these owners, for which a table may have columns."""
        fields = (field for variant in self.variants for field in variant.fields)
        return [one for one in fields if one.of in owners and one.headings]

    @property
    def unit_minutes(self) -> float | None:
        """The minutes in the problem's unit of time, if that is known."""
        if self.is_vroom:
            return 1 / 60
        return 1.0 if self.clock_times or self.in_minutes else self.plain_minutes

    def time_factor(self, stated_minutes: float | None = None) -> float:
        """What turns times in a stated unit, or else plain ones, into the problem's unit."""
        given, unit = stated_minutes or self.plain_minutes, self.unit_minutes
        return given / unit if given and unit else 1.0

    def warn(self, message: str) -> None:
        """A remark that the plan may not be what the user wants."""
        self.notes.append(f"Warning: {message}")

    def chosen_depot(self) -> int | None:
        """The position of the stop that the caller chose."""
        if self.depot is None:
            return None
        names = self.stop_names()
        if type(self.depot) is int and 0 <= self.depot < len(names):
            return self.depot
        if not isinstance(self.depot, str):
            rule = f"a position from 0 to {len(names) - 1}, a name, or coordinates for a table"
            raise ProblemError(f"depot is {self.depot!r}; it must be {rule}.", "depot")
        if (stop := self.stop_finder()(self.depot)) is not None:
            return stop
        found = f"--depot {quoted(self.depot)} is not the name or id of one stop"
        raise self.fault(None, f"{found}. {suggestion(self.depot, names[:1000])[:300]}")

    def stop_finder(self) -> Callable[[str], int | None]:
        """Gives the position of the one stop with a name or id, as written or else loosely."""
        indexes: list[tuple[Callable[[str], str], dict[str, int | None]]] = []
        names = self.stop_names()
        for key in (str, loose_key):
            for labels in (names, self.ids):
                index: dict[str, int | None] = {}
                for stop, label in enumerate(map(key, labels)):
                    index[label] = None if label in index else stop
                indexes.append((key, index))

        def find(label: str) -> int | None:
            if (depot := self.depot_labels.get(loose_key(label))) is not None:
                return depot
            found = (index.get(key(label)) for key, index in indexes)
            return next((stop for stop in found if stop is not None), None)

        return find

    def label_choices(self) -> list[list[str]]:
        """The ways in which a matrix may label the stops. Stops at one place may share a label."""
        names = list(self.stop_names())
        choices = [list(one) for one in (names, self.ids, self.places) if one]
        return [*choices, [str(stop) for stop in range(len(names))]]

    def put(self, field: str, value: Any, lines: int | Sequence[int]) -> None:
        self.fields[field], self.lines[field] = value, lines

    def put_once(self, field: str, value: Any, lines: int | Sequence[int], line: int) -> None:
        if field in self.fields:
            message = f"this gives {field.replace('_', ' ')} a second time. Keep one of the two."
            raise self.fault(line, message)
        self.put(field, value, lines)

    def put_data(self, name: str, value: Any) -> None:
        self.fields.setdefault("data", {})[name] = value

    def fault(self, line: int | None, message: str) -> InputError:
        return fault(self.path, line, message)

    def require_size(self, stops: int, line: int | None, *, matrix: bool = False) -> None:
        limit, kind = (MAX_MATRIX_STOPS, " with a matrix") if matrix else (MAX_STOPS, "")
        if stops > limit:
            raise self.fault(line, f"{stops:,} stops are over the limit of {limit:,}{kind}.")

    def require_distinct(
        self,
        ids: Sequence[object],
        lines: Sequence[int],
        what: str,
        advice: str = "Give each stop its own.",
    ) -> None:
        first_lines: dict[object, int] = {}
        for id_, line in zip(ids, lines, strict=True):
            if id_ in first_lines:
                repeat = f"the {what} {quoted(id_)} is repeated from line {first_lines[id_]}"
                raise self.fault(line, f"{repeat}. {advice}")
            first_lines[id_] = line

    def stop_names(self) -> Sequence[str]:
        if names := self.fields.get("names"):
            return [str(name) for name in names]
        return self.build({}).names

    def build(self, changes: Mapping[str, Any]) -> Problem:
        """The problem, or the validator's complaint with the file and line added."""
        try:
            return Problem(**{"clock_times": self.clock_times, **self.fields, **changes})
        except ProblemError as error:
            if error.field in changes:
                raise
            line = self.lines.get(error.field or "")
            if isinstance(line, Sequence):
                line = line[error.stop or 0]
            message = f"{place(self.path, line)}: {error}"
            raise ProblemError(message, error.field, error.stop) from None
