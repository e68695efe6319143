"""The main loop: a recipe's steps, in order, until a stop rule is met."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

import numpy as np

from antloom.checking import Judge
from antloom.engine.arrays import Array
from antloom.engine.network import DENSE_LIMIT, Network
from antloom.engine.rules import own_copy
from antloom.engine.solution import Solution
from antloom.engine.trails import MAX_DENSE_STOPS, Trails
from antloom.errors import PluginError, RecipeError
from antloom.extension.assembly import Assembly
from antloom.extension.component import Component, rules_of
from antloom.extension.operators import operators_within
from antloom.hookspecs import RULE_HOOKS
from antloom.jit.ahead import compiling_ahead
from antloom.model.problem import Problem
from antloom.recipe.algorithm import Algorithm, Step
from antloom.recipe.expressions import evaluate
from antloom.search.budget import Budget
from antloom.search.colonies import Colony
from antloom.search.completion import completed
from antloom.search.conditions import Condition
from antloom.search.course import Course
from antloom.search.decomposition import PartSolver, Start
from antloom.search.handling import require_step_handles
from antloom.search.state import Search
from antloom.search.threads import Threads
from antloom.search.tracing import Tracer

_RANK = attrgetter("rank")  # the order of `<`, without a Python call for each comparison


class Pipeline:
    """One recipe at work on one problem, whose depot is stop 0."""

    def __init__(
        self,
        recipe: Algorithm,
        problem: Problem,
        assembly: Assembly,
        budget: Budget,
        rng: np.random.Generator,
        threads: int = 1,
        tracer: Tracer | None = None,
        original_stops: Array | None = None,
    ) -> None:
        self.recipe, self.assembly, self.budget = recipe, assembly, budget
        is_small = problem.size <= DENSE_LIMIT and not recipe.trails.sparse
        dense = needs_dense_trails(recipe, problem.size) or is_small
        network = Network.of(problem)
        constraints = assembly.constraints(problem, network)
        frozen = not recipe.trails.enabled
        symmetric = constraints.reversible and not recipe.trails.directed
        self.colonies = {
            name: Colony(Trails(network, dense=dense, symmetric=symmetric, frozen=frozen))
            for name in dict.fromkeys(["", *(step.colony for step in recipe.active_steps())])
        }
        self.colony = self.colonies[""]
        trails, self.tracer = self.colony.trails, tracer
        self.course, self.threads = Course(budget), Threads(threads)
        stops = np.arange(problem.size) if original_stops is None else original_stops
        self.search = Search(
            problem,
            network,
            constraints,
            trails,
            rng,
            self.course,
            self.threads,
            assembly,
            stops,
            self._inner_rules,
        )
        self.course.operators = {
            id(operator): path
            for step in recipe.active_steps()
            for path, operator in operators_within(step.component, step.path).items()
        }
        self.steps = [step for step in recipe.steps if recipe.runs(step)]
        self.conditions = {
            step: Condition(step.when, self.search, self.course) for step in recipe.active_steps()
        }
        self.seconds: dict[str, float] = defaultdict(float, {"set-up": budget.elapsed})
        self._step, self._is_threaded_part = recipe.start, threads < assembly.threads
        self.rules: dict[Step, dict[str, Any]] = {}
        self.part_solvers: dict[Step, PartSolver] = {}

    def run(
        self,
        initial: Start | None = None,
        inherited_trails: Any = None,
        observe: Callable[[], None] = lambda: None,
    ) -> str:
        """Search, and return the rule that ended it."""
        search = self.search
        try:
            with compiling_ahead(self._compile_ahead if self._steps_ahead() else None):
                self._start(initial, inherited_trails)
                while True:
                    observe()
                    stalled = search.iteration - self.course.improved_at
                    rule = self.budget.rule_met(search.iteration, stalled, search.best)
                    if rule and search.best is not None:
                        return rule
                    self._iterate()
        finally:
            self.budget.halted_by = self.budget.halted_by or "interrupt"
            self.threads.close()
            self.course.states.clear()

    def _steps_ahead(self) -> list[Step]:
        return [step for step in self.steps if hasattr(step.component, "compile_ahead")]

    def _compile_ahead(self) -> None:
        """This runs in another process, so it changes nothing here."""
        for step in self._steps_ahead():
            self._begin(step)
            rules = {hook: self._rules(step)[hook] for hook in rules_of(step.component)}
            step.component.compile_ahead(self.search, **rules)  # type: ignore[attr-defined]

    def _start(self, initial: Start | None, inherited_trails: Any) -> None:
        search = self.search
        if initial is not None:
            self._offer(completed(search, initial))
        if self.recipe.start.enabled:
            self._run_step(self.recipe.start, set())

        customers = search.network.customers
        # With no solution yet, that of a vehicle for each customer sets the scale.
        cost = (search.best and search.best.cost) or 2 * customers * search.network.reach
        level = evaluate(self.recipe.trails.initial, n=customers, cost=cost)
        if not level > 0:
            raise RecipeError(f"trails.initial comes to {level:g}; it must be above 0.")
        for colony in self.colonies.values():
            colony.trails.reset(level)
        if inherited_trails is not None and search.trails.dense and not search.trails.frozen:
            search.trails.values[:] = inherited_trails

    def _iterate(self) -> None:
        search = self.search
        self.course.running = search.iteration + 1
        search.ants, search.parts = [], []
        for colony in self.colonies.values():
            colony.ants = []
        self.course.recorded = {} if self.tracer else None
        self.assembly.steer(search)
        steps_run: set[str] = set()
        for step in self.steps:
            if search.halted and search.best is not None:
                return
            self._enter(self.colonies[step.colony])
            self._run_step(step, steps_run)
        self._enter(self.colonies[""])
        search.iteration += 1
        if self.tracer:
            self.tracer.note(search, self.colonies, self.budget.elapsed, self.course.recorded or {})

    def _enter(self, colony: Colony) -> None:
        self.colony.ants = self.search.ants
        self.colony, self.search.trails, self.search.ants = colony, colony.trails, colony.ants

    def _run_step(self, step: Step, steps_run: set[str]) -> None:
        search, condition, hook = self.search, self.conditions[step], step.component.hook
        if not condition.holds(steps_run) or (step.apply_to is None and not condition.by_chance()):
            return
        started = self.budget.elapsed
        self._begin(step)
        try:
            if step.apply_to is not None:
                ran = self._apply(step)
            else:
                ran, made = True, self._caller(step)()
                if hook == "construct":
                    search.ants += made
                if hook != "global_update" and search.ants:
                    self._admit(step, search.ants)
        finally:
            self.seconds[step.name] += self.budget.elapsed - started
        if ran:
            steps_run.add(step.name)
        if hook == "construct" and self.recipe.repair.enabled and self._needs_repair():
            self._run_step(self.recipe.repair, steps_run)

    def _begin(self, step: Step) -> None:
        self._step, self.course.step, self.course.component = step, step.path, step.component

    def _needs_repair(self) -> bool:
        return self.search.warming or any(ant.violation for ant in self.search.ants)

    def _apply(self, step: Step) -> bool:
        """Run a step on each solution that it selects; say whether there was any."""
        search, ran = self.search, False
        assert search.best is not None
        pool = [search.best] if step.apply_to == "best" else search.ants
        chosen: Sequence[int] = range(len(pool))
        if step is self.recipe.repair and not search.warming:
            chosen = [k for k in chosen if not pool[k].feasible]
        if step.apply_to not in ("all", "best"):
            count = 1 if step.apply_to == "iteration_best" else search.size(step.apply_to or 1)
            chosen = sorted(chosen, key=lambda k: pool[k].rank)[:count]
        call, by_chance = self._caller(step), self.conditions[step].by_chance
        is_cut = step.component.hook == "decompose"
        for k in chosen:
            if search.halted:
                break
            if by_chance():
                ran, result = True, call(solution=pool[k])
                pool[k] = self._part_solver(step).improve(pool[k], result) if is_cut else result
                self._admit(step, [pool[k]])
        return ran

    def _caller(self, step: Step) -> Callable[..., Any]:
        arguments = {"search": self.search, "step": step.path}
        if step.component.hook in ("construct", "improve"):
            arguments |= self._rules(step)
        return partial(self.assembly.call, step.component, step.path, **arguments)

    def _rules(self, step: Step) -> dict[str, Any]:
        if step not in self.rules:
            self.rules[step] = self._new_rules(step, step.component, step.path)
        return self.rules[step]

    def _inner_rules(
        self, component: Component, path: str, given: Collection[str]
    ) -> dict[str, Any]:
        """For a step that the running one calls."""
        require_step_handles(component, path, self.search.problem, self.recipe.registry)
        if component.dense_trails and not self.search.trails.dense:
            raise PluginError(f"It calls '{component.name}', so it must set dense_trails = True.")
        is_given_rules = component.hook in ("construct", "improve")
        return self._new_rules(self._step, component, path, given) if is_given_rules else {}

    def _new_rules(
        self, step: Step, user: Component, path: str, given: Collection[str] = ()
    ) -> dict[str, Any]:
        rules: dict[str, Any] = dict.fromkeys(RULE_HOOKS)
        for hook in (hook for hook in rules_of(user) if hook not in given):
            if (chosen := self.recipe.rule(step, hook)) is None and hook != "local_update":
                raise RecipeError(f"{path}: '{user.name}' cannot work with its {hook} off.")
            rules[hook] = self.assembly.rule(hook, chosen, self.search, path)
            if self._is_threaded_part:
                rules[hook] = own_copy(rules[hook])
        return rules

    def _admit(self, step: Step, solutions: Sequence[Solution]) -> None:
        if self.assembly.verify:
            for solution in solutions:
                try:
                    self._judge.verify(solution)
                except PluginError as error:
                    raise self.assembly.blame(step.component, error, step.path) from None
        self._offer(min(solutions, key=_RANK) if len(solutions) > 1 else solutions[0])

    @cached_property
    def _judge(self) -> Judge:
        return Judge(self.search.problem, self.assembly.registry)

    def _offer(self, solution: Solution) -> None:
        if self.search.best is None or solution.beats(self.search.best):
            self.search.best = solution
            self.course.note_best(solution)

    def _part_solver(self, step: Step) -> PartSolver:
        if step not in self.part_solvers:
            assert step.recipe is not None
            run = partial(
                _search_part, step.recipe, step.parts.trails_at_best, self.assembly, self.budget
            )
            self.part_solvers[step] = PartSolver(self.search, step.parts, run)
        return self.part_solvers[step]


def _search_part(
    recipe: Algorithm,
    trails_at_best: bool,
    assembly: Assembly,
    parent: Budget,
    problem: Problem,
    original_stops: Array,
    initial: Start,
    rng: np.random.Generator,
    inherited_trails: Any,
) -> Search:
    budget = Budget(recipe.stop, problem.customer_count, parent)
    pipeline = Pipeline(recipe, problem, assembly, budget, rng, original_stops=original_stops)
    search, kept = pipeline.search, np.empty_like(pipeline.search.trails.values)

    def keep_trails() -> None:
        if trails_at_best and pipeline.course.improved_at == search.iteration:
            kept[:] = search.trails.values

    pipeline.run(initial, inherited_trails, keep_trails)
    if trails_at_best:
        search.trails.values[:] = kept
    return search


def needs_dense_trails(recipe: Algorithm, stops: int) -> bool:
    """Raises if the problem is too large for them."""
    for step in recipe.active_steps():
        users = (step.component, *operators_within(step.component, "").values())
        if any(one.dense_trails for one in users) or step.parts.inherit_trails:
            if stops > MAX_DENSE_STOPS:
                raise RecipeError(
                    f"{step.path} of the recipe '{recipe.name}' needs a trail on every arc, which "
                    f"suits at most {MAX_DENSE_STOPS - 1:,} customers; this problem has "
                    f"{stops - 1:,}. Use the recipe 'default', or run this one on parts."
                )
            return True
    return False
