"""The state of one running search, which every component is given."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from antloom.engine.arrays import Array
from antloom.engine.batch import Batch
from antloom.engine.constraint_set import ConstraintSet
from antloom.engine.network import Network
from antloom.engine.partial import PartialSolution, Pricer
from antloom.engine.parts import SolvedPart
from antloom.engine.routes import FleetRoutes, Routes, tour_of
from antloom.engine.rules import own_copy
from antloom.engine.solution import Solution
from antloom.engine.trails import Trails
from antloom.errors import PluginError
from antloom.extension.assembly import Assembly
from antloom.extension.component import Component
from antloom.hookspecs import STEP_HOOKS
from antloom.model.problem import Problem
from antloom.recipe.expressions import size_for
from antloom.search.course import Course
from antloom.search.threads import Threads
from antloom.search.uses import RulesFor, Uses, state_key

T = TypeVar("T")
R = TypeVar("R")


class Search:
    """The state of one running search. The framework creates it and passes it to components.

    Attributes:
        problem: The problem with its stops renumbered. The depot is stop 0, followed by the
            customers, a stop for each possible visit to a reload or a waypoint, and any other
            depots. This copy has no name or best-known cost.
        original_stops: For each stop of `problem`, its index in the problem that the user gave.
        network: The renumbered problem in the form that compiled code uses.
        constraints: The active constraints, from which `Routes`, `Move` and `Batch` are built.
        trails: The pheromone trails.
        rng: The random generator. Use no other, so that the same seed gives the same result.
        ants: The solutions that this iteration has produced so far.
        best: The best solution so far. It is None until the first solution is constructed.
        iteration: The number of iterations completed.
        parts: The solved subproblems of the decomposition that improved a solution in this
            iteration.
        threads: The number of threads that `map` may use.
    """

    def __init__(
        self,
        problem: Problem,
        network: Network,
        constraints: ConstraintSet,
        trails: Trails,
        rng: np.random.Generator,
        course: Course,
        threads: Threads,
        assembly: Assembly,
        original_stops: Array,
        rules_for: RulesFor,
    ) -> None:
        self.problem, self.network, self.rng, self.threads = problem, network, rng, threads.count
        self.ants: list[Solution] = []
        self.best: Solution | None = None
        self.iteration = 0
        self.parts: list[SolvedPart] = []
        self.trails = trails
        self.constraints, self.original_stops = constraints, original_stops
        self._assembly, self._uses = assembly, Uses(course, assembly, rules_for)
        self._course, self._budget, self._threads = course, course.budget, threads

    @property
    def reversible(self) -> bool:
        """Whether every route is as good as its reverse."""
        return self.constraints.reversible

    @property
    def halted(self) -> bool:
        """Whether the search must end now.

        A step should check this every few tens of milliseconds, and return if it is true.
        """
        return self._budget.halted

    @property
    def share(self) -> float | None:
        """The fraction of the time limit or iteration limit that has been used.

        The current iteration counts as used. The value is None if the search has neither limit.
        """
        return self._budget.share(self._course.running)

    @property
    def seconds(self) -> float:
        """The time used so far, not counting compilation."""
        return self._budget.elapsed

    @property
    def seconds_left(self) -> float:
        """The seconds left until the time limit, or infinity if there is no limit."""
        return self._budget.seconds_left

    @property
    def iterations_left(self) -> float:
        """The iterations left, including the current one, or infinity if there is no limit."""
        return self._budget.iterations_left(self.iteration)

    @property
    def tracing(self) -> bool:
        """Whether a trace is being recorded. If not, there is no need to call `record`."""
        return self._course.recorded is not None

    @property
    def warming(self) -> bool:
        """Whether `warm` started this run. A step should then call all its compiled code once."""
        return self._assembly.warming

    def record(self, name: str, value: float) -> None:
        """Add a named value to this iteration's row of the trace, if a trace is being recorded."""
        if self._course.recorded is not None:
            self._course.recorded[name] = float(value)

    def size(self, size: int | str, n: int | None = None) -> int:
        """Evaluate a `Size` parameter to a whole number of at least 1.

        In a formula, `n` is the number of customers unless you pass another value.
        """
        return size_for(size, self.network.customers if n is None else n)

    def state(self, make: Callable[[], T]) -> T:
        """Return the running step's state, which `make` creates on the first call.

        The state is kept between the step's calls, until the search ends.
        """
        return self._kept(state_key(self._course), make)

    def shared(self, name: str, make: Callable[[], T]) -> T:
        """Return the named object that all steps share, which `make` creates on first use."""
        return self._kept((name,), make)

    def _kept(self, key: Any, make: Callable[[], T]) -> T:
        if key not in self._course.states:
            self._course.states[key] = make()
        state: T = self._course.states[key]
        return state

    def for_another_thread(self, rule: T) -> T:
        """Return a rule for use in another thread of `map`.

        The result is a copy if the rule writes to its own data, and otherwise the rule itself.
        """
        return own_copy(rule)

    def solution(
        self, routes: Iterable[Iterable[int]], vehicle_types: Sequence[int] | None = None
    ) -> Solution:
        """Evaluate routes and return them as a `Solution`.

        The routes must serve each required customer once. Empty routes are dropped. Without
        `vehicle_types`, the routes get the best assignment of types that the fleet allows.
        """
        listed = self._checked(routes)
        scratch, batch = self._scratch
        if self.constraints.general:
            scratch.load(self._pricer.typed_tour(*self._with_types(listed, vehicle_types)))
        else:
            scratch.load(tour_of(listed))
        batch.store(scratch)
        return batch.take()[0]

    def partial(self, routes: Solution | Iterable[Iterable[int]] = ()) -> PartialSolution:
        """Copy a solution or any routes into a form that can remove and insert customers."""
        types = routes.vehicle_types if isinstance(routes, Solution) else None
        listed = self._checked(routes.routes if isinstance(routes, Solution) else routes)
        return PartialSolution(self._pricer, *self._with_types(listed, types), self.solution)

    def call(self, operator: Component | str, **arguments: Any) -> Any:
        """Call one of the running step's operators through its hook, and return the result.

        `search` and `step` are passed automatically if the hook has these arguments. The method can
        also run any step, given as a component or by name:
        `search.call("swap", solution=solution)`. That step gets the recipe's rules and its own
        state.
        """
        if isinstance(operator, str) or operator.hook in STEP_HOOKS:
            return self._uses.run(operator, {"search": self, **arguments})
        path = self._course.path_of(operator)
        offered = {"search": self, "step": path, **arguments}
        return self._assembly.call(operator, path, **offered)

    def tally(self, operator: Component, *, ran: int, accepted: int, best: int) -> None:
        """Add to the result's counts of an operator's runs, acceptances and new best solutions."""
        counts = self._course.tallies.setdefault(self._course.path_of(operator), Counter())
        counts.update(ran=int(ran), accepted=int(accepted), best=int(best))

    def tally_phase(
        self, operator: Component, *, seconds: float, iterations: int, gain: float, **settings: Any
    ) -> None:
        """Add time, iterations and gain to an operator's entry in `Result.phases`.

        Each of the `settings` replaces an earlier setting with the same name.
        """
        empty = {"name": operator.name, "seconds": 0.0, "iterations": 0, "gain": 0.0}
        phase = self._course.phases.setdefault(self.path_of(operator), {**empty, "settings": {}})
        phase["seconds"] += seconds
        phase["iterations"] += iterations
        phase["gain"] += gain
        phase["settings"] |= settings

    def skip(self, operator: Component, reason: str | None) -> None:
        """Record in the result why an operator did not run. None removes an earlier reason."""
        if reason is None:
            self._course.skipped.pop(self.path_of(operator), None)
        else:
            self._course.skipped[self.path_of(operator)] = reason

    def caveat(self, operator: Component, text: str) -> None:
        """Add a sentence to the verdict of any study that swaps or changes this operator."""
        self._course.caveats[self.path_of(operator)] = text

    def path_of(self, operator: Component) -> str:
        """Return the path of one of the running step's operators, such as "steps.rebuild.cool"."""
        return self._course.path_of(operator)

    def map(self, function: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """Apply a function to each item, in parallel if the run has several threads."""
        return self._threads.map(function, items)

    def variant_of(self, cls: type) -> Any:
        return FleetRoutes if cls is Routes and self.constraints.general else cls

    def _checked(self, routes: Iterable[Iterable[int]]) -> list[list[int]]:
        listed = [list(route) for route in routes]
        stops, size = np.array([stop for route in listed for stop in route]), self.network.size
        if len(stops) and (stops.dtype.kind not in "iu" or stops.min() < 1 or stops.max() >= size):
            raise PluginError(f"Routes hold customers from 1 to {size - 1}, and not the depot.")
        visits = np.bincount(stops.astype(int), minlength=size)
        if visits.max() > 1:
            name = self.problem.names[visits.argmax()]
            raise PluginError(f"It serves customer {name} more than once.")
        return listed

    def _with_types(
        self, routes: list[list[int]], types: Sequence[int] | None
    ) -> tuple[list[list[int]], list[int]]:
        """Without the routes that have no customer."""
        known = range(len(self.problem.vehicle_types))
        if types is not None and (len(types) != len(routes) or not set(types) <= set(known)):
            raise PluginError(f"Give each route one vehicle type, from 0 to {known[-1]}.")
        kept = [
            k for k, stops in enumerate(routes) if stops and min(stops) <= self.network.customers
        ]
        routes = [routes[k] for k in kept]
        return routes, self._pricer.best_types(routes) if types is None else [
            types[k] for k in kept
        ]

    @cached_property
    def _pricer(self) -> Pricer:
        return Pricer(self)

    @cached_property
    def _scratch(self) -> tuple[Routes, Batch]:
        return Routes(self), Batch(self)
