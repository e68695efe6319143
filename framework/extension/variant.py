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
    """A transformed problem that the search solves instead of the user's problem.

    Its methods convert routes between the two problems. Both problems must have the same vehicles
    in the same order, but a vehicle type may be split into several types. Other variants may
    transform the new problem again. The final plan is checked against the user's problem.

    Attributes:
        problem: The problem that the search solves.
    """

    problem: Problem

    def restored(self, stops: list[int], vehicle_type: int) -> tuple[list[int], list[float] | None]:
        """Convert a route of the search to a route of the user's problem.

        Return the stops, and the amount delivered to each. The amounts are None if every stop
        receives its full demand.
        """
        raise NotImplementedError

    def restated(self, routes: Sequence[Route]) -> list[list[int]]:
        """Convert the user's initial routes to routes of the search. Customers may be missing."""
        raise NotImplementedError


class _Variant(Component):
    """A `feasibility` component that defines a problem variant by adding fields to the problem.

    Every method is optional. Except for `read` and `sample`, the methods below are called only for
    problems that use one of the variant's fields. A `path` argument is an array of a route's stops,
    including its start and its end.

    Attributes:
        fields: A `ProblemField` for each field that the variant adds.
        benchmarks: A CSV file with a row for each of the variant's benchmark instances, for use
            with `antloom bench SET`. The columns are set, name, file, best_known, rounding, sha256
            and url.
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
        """Raise `ProblemError` if the variant's fields conflict with the rest of the problem."""

    def roads(self, problem: Problem, vehicle: Vehicle) -> tuple[Array, Array] | None:
        """Return a vehicle type's own distance matrix and duration matrix, or None."""
        return None

    def driving_price(self, problem: Problem, vehicle: Vehicle) -> float:
        """Return the cost per unit of travel time for a vehicle type.

        The search adds this cost to the arcs, so it needs no separate cost term. `route_cost` must
        include the cost too.
        """
        return 0.0

    def importance(self, problem: Problem) -> ArrayLike | None:
        """Return a whole number for each stop: the extra stops that it counts as if unserved."""
        return None

    def timetable(self, problem: Problem) -> Timetable | None:
        """Return how travel times and the start of service depend on the time of day, or None."""
        return None

    def not_before(self, problem: Problem, path: Array, vehicle: Vehicle) -> ArrayLike | None:
        """Return the earliest start of service at each stop of a path, or None.

        This affects only the plan's schedule. The search needs a matching constraint.
        """
        return None

    def pauses(self, problem: Problem, path: Array, vehicle: Vehicle) -> ArrayLike | None:
        """Return the time spent at each stop of a path in addition to service, or None.

        This affects only the plan's schedule. The search needs a matching constraint.
        """
        return None

    def schedule(self, problem: Problem, journey: Journey) -> tuple[float, Sequence[Break]] | None:
        """Return a route's departure time and its breaks, or None.

        This affects only the plan's schedule. The search needs a matching constraint.
        """
        return None

    def rest_of_day(self, problem: Problem, route: Route) -> Mapping[str, Any]:
        """Return the new values of a vehicle type's fields after it has driven this route.

        `replan` calls this method. The route is the part driven so far, without the final trip to
        the route's end. Raise `ProblemError` if the variant does not support replanning.
        """
        return {}

    def figures(self, problem: Problem, route: Route) -> Mapping[str, ArrayLike]:
        """Return named values to report, each with one number for each stop of the route.

        Results, tables and the HTML page show them.
        """
        return {}

    def restate(self, problem: Problem) -> Restatement | None:
        """Return a transformed problem for the search to solve, or None to keep this one.

        The search inserts waypoints itself, unless the transformed problem has none.
        """
        return None

    def deliveries(
        self, problem: Problem, routes: Sequence[tuple[Sequence[int], int]]
    ) -> Sequence[Sequence[float]] | None:
        """Return the amount delivered at each visit, for routes that do not state the amounts.

        Each route is a pair (stops, vehicle type). A customer may be visited several times unless
        this method returns None.
        """
        return None

    def plan_faults(self, problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
        """Yield a sentence for each way in which the routes together violate the variant's rule."""
        return iter(())

    def read(self, text: str) -> Mapping[str, Any] | None:
        """Parse a file's text into arguments of `Problem`, or return None for another format.

        Raise `InputError` or `ValueError` if the file is in the variant's format but has errors.
        """
        return None

    def sample(self, problem: Problem) -> Problem | None:
        """Return the given small problem with the variant's fields added, for `check_component`.

        The returned problem must still have a feasible solution.
        """
        return None


Variant = _Variant  # the underscore keeps the class from being registered
