"""`solve`: from a problem and a recipe to a checked result."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from antloom.checking import as_routes
from antloom.errors import InputError, RecipeError
from antloom.extension.assembly import Assembly
from antloom.extension.component import Component
from antloom.extension.operators import written
from antloom.extension.registry import Plugins, Registry, extended
from antloom.jit.compiler import on_compile
from antloom.jit.diagnosis import CompileError
from antloom.jit.function import uncompiled
from antloom.model.coverage import coverage_faults
from antloom.model.plan import Assigned
from antloom.model.problem import Problem
from antloom.model.result import Interrupted, Result
from antloom.recipe.inheritance import Source
from antloom.recipe.model import Recipe
from antloom.recipe.remarks import warn_of_unused
from antloom.recipe.settings import Stop
from antloom.search.budget import Budget
from antloom.search.course import Course
from antloom.search.handling import require_handled
from antloom.search.numbering import Numbering
from antloom.search.pipeline import Pipeline, needs_dense_trails
from antloom.search.restating import Restating
from antloom.search.signals import safe_interrupts
from antloom.search.tracing import Tracer

MAX_THREADS = 1024


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A snapshot of the search that is passed to observers. It cannot change the search.

    Attributes:
        iteration: The number of iterations completed.
        seconds: The time used so far, not counting compilation.
        cost: The cost of the best solution so far, or None if there is no solution yet.
        feasible: Whether the best solution so far is feasible.
        share: The fraction of the time limit or iteration limit that has been used. None if the
            search has neither limit.
        compiling: True in the extra calls that are made just before code is compiled.
    """

    iteration: int
    seconds: float
    cost: float | None
    feasible: bool
    share: float | None
    compiling: bool = False


Observer = Callable[[Progress], bool | None]


def solve(
    problem: Problem,
    recipe: Source | Recipe = "default",
    *,
    overrides: Mapping[str, Any] | None = None,
    seed: int = 1,
    time_limit: float | None = None,
    max_iterations: int | None = None,
    max_stalled: int | None = None,
    target_cost: float | None = None,
    threads: int = 1,
    initial: Iterable[Iterable[int]] | None = None,
    observers: Iterable[Observer] = (),
    plugins: Plugins = (),
    verify: bool = False,
    debug: bool = False,
    trace: bool = False,
) -> Result:
    """Search for the best routes, check them, and return the result.

    If `time_limit`, `max_iterations` or `max_stalled` is given, it replaces all of the recipe's
    stop rules. Without a time limit, the same seed always gives the same result.

    Args:
        problem: The problem to solve.
        recipe: The algorithm: a registered recipe's name, a YAML file, the content of such a file
            as a mapping, or a `Recipe`.
        overrides: Changes to the recipe by path, as with `--set`: `{"transition.beta": 3}`.
        seed: The random seed.
        time_limit: The limit in seconds for set-up and search. One-time compilation does not count.
        max_iterations: The maximum number of iterations. An iteration is one pass through the
            recipe's steps.
        max_stalled: Stop after this many iterations in a row without a new best solution.
        target_cost: Also stop at a feasible solution that costs no more than this.
        threads: The number of threads that steps may use.
        initial: Routes to start from. Missing customers are inserted first. The result is never
            worse than this completed solution.
        observers: Functions that are called with a `Progress` after every iteration. An observer
            stops the search by returning True.
        plugins: A `Registry`, or plugins to add to the installed ones.
        verify: Check every solution after every step, and name the step that produced an invalid
            one.
        debug: Run everything as plain Python, so that `print` and debuggers work. This is very
            slow.
        trace: Record statistics of every iteration in `Result.trace`.

    Raises:
        InputError: The recipe or an argument is invalid, or the problem is clearly infeasible.
        PluginError: A component did not follow the contract of its hook.
        Interrupted: The user pressed Ctrl-C. This `KeyboardInterrupt` holds the best result so far.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a Problem, not {problem!r:.60}; see read_problem.")
    seed, threads = _whole("seed", seed, 0), _whole("threads", threads, 1, MAX_THREADS)
    recipe = Recipe.load(recipe, overrides=overrides, plugins=plugins)
    warn_of_unused(recipe.algorithm, overrides or ())
    stop = _stop_rules(recipe, time_limit, max_iterations, max_stalled, target_cost)
    restating = _restating(problem, recipe)
    run = _Run(restating, recipe, stop, seed, list(observers), trace)
    restating.searched.require_possible()
    first = None if initial is None else restating.restated(initial_routes(problem, initial))
    problem = restating.searched.problem
    has_choice = problem.features & {"vehicle_types", "optional", "waypoints"}
    if problem.customer_count <= (0 if has_choice else 1):
        return run.result(as_routes(problem, [problem.customers]), "trivial")
    with uncompiled(debug), safe_interrupts(), run.budget.clock.timing():
        return run.search(
            Assembly(recipe.algorithm.registry, verify=verify, debug=debug, threads=threads),
            first,
            threads,
        )


def improve(
    problem: Problem,
    routes: Iterable[Iterable[int]],
    step: str | Mapping[str, Any] | Component,
    **options: Any,
) -> Result:
    """Run one `improve` step once on the given routes, and return the result.

    Args:
        problem: The problem that the routes belong to.
        routes: The routes, in any form that `check` accepts. Missing customers are inserted first.
        step: The step to run: a name, such as "local_search"; a mapping as in a recipe, such as
            `{"use": "rebuild", "count": 5000}`; or an instance of a component.
        options: Any other arguments of `solve`, such as `seed` or `plugins`.
    """
    if isinstance(step, Component):
        options["plugins"] = extended(Registry.of(options.get("plugins", ())), type(step))
        step = written(step)
    own = {"use": step} if isinstance(step, str) else dict(step)
    if "use" in own:
        own["improve"] = own.pop("use")
    steps = {"improve": {**own, "apply_to": "best"}}
    recipe = {"start": "given", "repair": False, "steps": steps, "stop": {"iterations": 1}}
    if options.get("time_limit") is not None:
        options.setdefault("max_iterations", 1)
    return solve(problem, recipe, initial=routes, **options)


def warm(
    problem: Problem,
    recipe: Source | Recipe = "default",
    *,
    overrides: Mapping[str, Any] | None = None,
    threads: int = 1,
    plugins: Plugins = (),
) -> None:
    """Compile in advance all the code that `solve` needs for this recipe and this kind of problem.

    Two problems are of the same kind if they have the same constraints, cost terms, features and
    source of distances. That source is either a matrix, or a metric with a rounding rule. Problems
    with up to 1,200 stops always use a matrix.

    The function runs every step twice, ignoring the step's `when`. The compiled code is kept in
    this process and in the cache on disk.
    """
    if not isinstance(problem, Problem) or problem.customer_count < 2:
        raise InputError(f"warm takes a Problem with two customers or more, not {problem!r:.60}.")
    threads = _whole("threads", threads, 1, MAX_THREADS)
    recipe = Recipe.load(recipe, overrides=overrides, plugins=plugins)
    run = _Run(_restating(problem, recipe), recipe, Stop(iterations=2), 1, [], False)
    assembly = Assembly(
        recipe.algorithm.registry, verify=False, debug=False, warming=True, threads=threads
    )
    with safe_interrupts(), run.budget.clock.timing():
        run.search(assembly, None, threads)
        assert run.pipeline is not None
        assert run.pipeline.search.best is not None
        run.pipeline.search.solution(run.pipeline.search.best.routes)  # as for `initial`


def _restating(problem: Problem, recipe: Recipe) -> Restating:
    """Raises if the recipe cannot work on the problem."""
    restating = Restating(problem, recipe.algorithm.registry)
    needs_dense_trails(recipe.algorithm, restating.searched.problem.size)
    require_handled(recipe.algorithm, restating.searched.problem)
    return restating


class _Run:
    def __init__(
        self,
        restating: Restating,
        recipe: Recipe,
        stop: Stop,
        seed: int,
        observers: list[Observer],
        trace: bool,
    ) -> None:
        self.restating, self.judge, self.problem = (
            restating,
            restating.given,
            restating.given.problem,
        )
        self.recipe, self.stop, self.seed = recipe, stop, seed
        self.observers, self.tracer = observers, Tracer() if trace else None
        self.budget = Budget(stop, max(1, self.problem.customer_count))
        self.pipeline: Pipeline | None = None

    def search(self, assembly: Assembly, first: list[Assigned] | None, threads: int) -> Result:
        numbering = Numbering(self.restating.searched.problem, first or ())
        start = None if first is None else numbering.start(first)
        rng = np.random.default_rng(self.seed)
        self.pipeline = Pipeline(
            self.recipe.algorithm,
            numbering.problem,
            assembly,
            self.budget,
            rng,
            threads,
            self.tracer,
            numbering.original_stops,
        )

        token = on_compile.set(lambda: self._observe(compiling=True))
        try:
            stopped_by = self.pipeline.run(start, observe=self._observe)
        except KeyboardInterrupt:
            if self.pipeline.search.best is None:
                raise
            stopped_by = "interrupt"
        except CompileError as error:  # outside any step: in pricing the initial routes
            assembly.examine_handovers(error)
            raise
        finally:
            on_compile.reset(token)
        best = self.pipeline.search.best
        assert best is not None
        result = self.result(numbering.routes(best), stopped_by)
        if stopped_by == "interrupt":
            raise Interrupted(result)
        return result

    def _observe(self, compiling: bool = False) -> None:
        if not self.observers or self.pipeline is None:
            return
        search = self.pipeline.search
        progress = Progress(
            iteration=search.iteration,
            seconds=self.budget.elapsed,
            cost=search.best.cost if search.best else None,
            feasible=search.best is not None and search.best.feasible,
            share=search.share,
            compiling=compiling,
        )
        for observer in self.observers:
            if observer(progress):
                self.budget.halted_by = "observer"

    def result(self, routes: list[Assigned], stopped_by: str) -> Result:
        seconds, pipeline = self.budget.elapsed, self.pipeline
        plan = self.judge.plan(self.restating.restored(routes))
        checked: dict[str, Any] = vars(plan) | {"reasons": self.judge.reasons(plan)}
        course = pipeline.course if pipeline else Course(self.budget)
        phases = (
            {"path": path, **phase, "skipped": course.skipped.get(path)}
            for path, phase in course.phases.items()
        )
        return Result(
            **checked,
            parameters=pipeline.assembly.parameters if pipeline else self.problem.parameters,
            operators={path: dict(counts) for path, counts in course.tallies.items()},
            phases=tuple(phases),
            skipped=course.skipped,
            caveats=course.caveats,
            instance=self.problem.name,
            stop_ids=stop_ids(self.problem),
            rounding=self.problem.rounding,
            best_known=self.problem.best_known,
            recipe={**self.recipe.to_dict(), "stop": self.stop.model_dump(exclude_none=True)},
            seed=self.seed,
            iterations=pipeline.search.iteration if pipeline else 0,
            seconds=seconds,
            step_seconds=dict(pipeline.seconds) if pipeline else {},
            stopped_by=stopped_by,
            history=tuple(course.history),
            trace=self.tracer.trace() if self.tracer else None,
        )


def stop_ids(problem: Problem) -> tuple[str, ...]:
    is_unnamed = all(name == str(stop) for stop, name in enumerate(problem.names))
    return problem.ids or (() if is_unnamed else problem.names)


def _stop_rules(recipe: Recipe, seconds: Any, iterations: Any, stalled: Any, cost: Any) -> Stop:
    stop = Stop(
        seconds=None if seconds is None else _amount("The time limit", seconds, 1e-9),
        iterations=None if iterations is None else _whole("The iteration limit", iterations, 1),
        stalled=None if stalled is None else _whole("The stall limit", stalled, 1),
    )
    if not stop.always_ends:
        stop = recipe.algorithm.stop
    if cost is not None:
        stop = stop.model_copy(update={"cost": _amount("The target cost", cost, 0)})
    if not stop.always_ends:
        raise RecipeError(
            f"The recipe '{recipe.name}' might never end. Give it a 'stop' with seconds, "
            "iterations or stalled, or give a limit such as --time-limit."
        )
    return stop


def _whole(name: str, value: Any, least: int, most: float = 2**128) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        rule = f"from {least} to {most}" if most < 2**128 else f"{least} or more"
        raise InputError(f"{name} is {value!r}; it must be a whole number, {rule}.")
    return int(value)


def _amount(name: str, value: Any, least: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) < 1e300:
        rule = "above 0" if least else "0 or more"
        raise InputError(f"{name} is {value!r}; it must be a finite number, {rule}.")
    return float(value)


def initial_routes(problem: Problem, initial: Iterable[Iterable[int]]) -> list[Assigned]:
    routes = as_routes(problem, initial)
    stops, numbers = [route.stops for route in routes], [route.vehicle + 1 for route in routes]
    if faults := list(coverage_faults(problem, stops, numbers=numbers, may_lack=True)):
        raise InputError(f"The initial solution cannot be used. {' '.join(faults)}")
    return routes
