"""The subproblems into which a `decompose` step divides a solution, and their results."""

from collections.abc import Sequence
from dataclasses import dataclass

from antloom.engine.solution import Solution
from antloom.engine.trails import Trails


@dataclass(frozen=True)
class Part:
    """Some routes of a solution, to be solved as a subproblem.

    Attributes:
        routes: The indices of these routes in `solution.routes`.
        may_grow: Whether the subproblem may use more vehicles than these routes do, as far as the
            fleet allows.
    """

    routes: Sequence[int]
    may_grow: bool = True


@dataclass(frozen=True)
class SolvedPart:
    """The result of solving a `Part`.

    Attributes:
        stops: For each stop of the subproblem, its number in the whole problem. The depot is first.
        solution: The best solution of the subproblem, with the subproblem's stop numbers.
        trails: The subproblem's pheromone trails at the end of its search.
    """

    stops: list[int]
    solution: Solution
    trails: Trails

    @property
    def routes(self) -> list[list[int]]:
        """The solution's routes, with the stop numbers of the whole problem."""
        return [[self.stops[stop] for stop in route] for route in self.solution.routes]
