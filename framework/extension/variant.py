"""The base of components that add a kind of problem."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from antloom.engine.arrays import Array
from antloom.engine.timetable import Timetable
from antloom.errors import PluginError
from antloom.extension.component import Component
from antloom.model.fields import ProblemField, declare_fields
from antloom.model.fleet import Vehicle, VehicleType
from antloom.model.plan import Route
from antloom.model.problem import Problem
from antloom.model.timing import Break, Journey


class Restatement:
    """Another problem, which the search solves in place of the user's, and the way back.

    Both must have the same vehicles, in the same order, but a type may be split into several. Other
    variants may restate it in turn. The plan that comes back is checked against the user's problem.

    Attributes:
        problem: The problem for the search.
    """

    problem: Problem

    def restored(self, stops: list[int], vehicle_type: int) -> tuple[list[int], list[float] | None]:
        """A route of the search as the user's stops; and what each receives, or None for all."""
        raise NotImplementedError

    def restated(self, routes: Sequence[Route]) -> list[list[int]]:
        """The user's initial routes as those of the search. They may lack customers."""
        raise NotImplementedError


class _Variant(Component):
    """A `feasibility` component that adds fields to the problem. Every method is optional.

    The methods that it adds, but for `read` and `sample`, are called only for problems that use one
    of its fields. A `path` is an array of a route's stops, with its start and its end.

    Attributes:
        fields: A `ProblemField` for each key that it adds.
        benchmarks: A CSV file with a row for each instance of its literature, so that `antloom
            bench SET` works. The columns are set, name, file, best_known, rounding, sha256 and url.
    """

    fields: ClassVar[tuple[ProblemField, ...]] = ()
    benchmarks: ClassVar[Path | None] = None

    @classmethod
    def on_declared(cls) -> None:
        if not (cls.fields and all(isinstance(one, ProblemField) for one in cls.fields)):
            raise PluginError("a variant needs a tuple of fields: fields = (ProblemField(...),).")
        records = (Problem, VehicleType, Vehicle)
        taken = [one.name for record in records for one in dataclasses.fields(record)]
        declare_fields(cls, [*taken, *vars(Problem)])

    def feasibility(self) -> Any:
        return None

    def require_valid(self, problem: Problem) -> None:
        """Raise `ProblemError` if its fields do not fit the rest of the problem."""

    def roads(self, problem: Problem, vehicle: Vehicle) -> tuple[Array, Array] | None:
        """A vehicle type's own matrices of distances and of durations."""
        return None

    def driving_price(self, problem: Problem, vehicle: Vehicle) -> float:
        """The cost of a unit of travel time. The search adds it to the arcs, so it needs no rule.

        `route_cost` must give it too.
        """
        return 0.0

    def importance(self, problem: Problem) -> ArrayLike | None:
        """For each stop, a whole number: left out, it counts as so many more stops."""
        return None

    def timetable(self, problem: Problem) -> Timetable | None:
        """How travel and the start of service depend on the time of day."""
        return None

    def not_before(self, problem: Problem, path: Array, vehicle: Vehicle) -> ArrayLike | None:
        """For the plan: the earliest start at each stop of a path. The search needs a rule too."""
        return None

    def pauses(self, problem: Problem, path: Array, vehicle: Vehicle) -> ArrayLike | None:
        """For the plan: the time spent at each stop beyond service. The search needs a rule too."""
        return None

    def schedule(self, problem: Problem, journey: Journey) -> tuple[float, Sequence[Break]] | None:
        """For the plan: a route's departure and its breaks. The search needs a rule too."""
        return None

    def rest_of_day(self, problem: Problem, route: Route) -> Mapping[str, Any]:
        """For `replan`: the fields of a vehicle type that change once it has driven this route.

        The route lacks the way to its end. Raise `ProblemError` if a day cannot be planned again.
        """
        return {}

    def figures(self, problem: Problem, route: Route) -> Mapping[str, ArrayLike]:
        """By name, a number for each stop of a route. Results, tables and the page show them."""
        return {}

    def restate(self, problem: Problem) -> Restatement | None:
        """The problem that the search is to solve. One with waypoints must be restated."""
        return None

    def deliveries(
        self, problem: Problem, routes: Sequence[tuple[Sequence[int], int]]
    ) -> Sequence[Sequence[float]] | None:
        """What each visit delivers, for routes that do not say. Each is (stops, vehicle type).

        Unless it returns None, a customer may be visited several times.
        """
        return None

    def plan_faults(self, problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
        """A sentence for each way in which the routes together break its rule."""
        return iter(())

    def read(self, text: str) -> Mapping[str, Any] | None:
        """The arguments of `Problem` from a file's text, or None if that is not in its format.

        Raise `InputError` or `ValueError` for a file that is in its format but faulty.
        """
        return None

    def sample(self, problem: Problem) -> Problem | None:
        """For `check_component`: this small problem with its fields added, and still solvable."""
        return None


Variant = _Variant  # the underscore keeps the class from being registered
