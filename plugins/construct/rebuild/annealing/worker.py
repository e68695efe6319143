"""The state of one thread: its solution, and the recipe's operators bound to that solution."""

import math

import numpy as np

from antloom import Array, Bound, Component, Random, Solution
from antloom.plugins.construct.rebuild.annealing.builder import Builder
from antloom.plugins.construct.rebuild.annealing.parts import Moves, Penalty, applicable
from antloom.plugins.construct.rebuild.annealing.stage import Stage
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.construct.rebuild.trials.trial import Trial
from antloom.plugins.subproblems import Subproblem

# The kinds of move take turns in rounds. A round has 1/3 of a move per customer, and at least 300.
_ROUND, _SHORTEST_ROUND = 1 / 3, 300


def builder_for(profile: Profile, rebuild: Settings) -> Builder:
    def insertion(trial: Trial, random: Random) -> Bound:
        offered = {"rebuild": rebuild, "trial": trial, "random": random}
        return profile.search.call(rebuild.reinsert, **offered)  # type: ignore[no-any-return]

    return Builder(profile.search, insertion)


class Worker:
    """One thread's solution and operators. A phase searches only by calling `anneal`.

    Attributes:
        trial: The `Trial` that holds its solution.
        accept: The recipe's `accept` rule, for this thread alone.
        random, rng: Its own random generators, for compiled code and for Python.
        profile: The problem's `Profile`.
    """

    def __init__(
        self, profile: Profile, rebuild: Settings, accept: Bound, penalties: list[Component]
    ) -> None:
        search = self.search = profile.search
        self.profile, self.rebuild, self.builder = profile, rebuild, builder_for(profile, rebuild)
        self.trial, self.random = self.builder.trial, self.builder.random
        self.accept = accept
        self.rng = np.random.default_rng(search.rng.integers(2**63))
        self.moves_made, self.last_temperature = 0, 0.0
        # For each stop, a factor on the temperature of the moves that start there.
        factors = getattr(rebuild.cool, "stop_factors", None)
        self.stop_factors: Array = factors(profile) if factors else np.ones(search.network.size)
        self._cool = rebuild.cool
        self._penalties: list[Penalty] = [search.call(one, worker=self) for one in penalties]
        self._penalty = self._penalties[-1]
        self.kinds: list[tuple[Component, Moves]] = [
            (one, search.call(one, rebuild=rebuild, worker=self))
            for one in applicable(rebuild.moves, profile)
        ]

    def load(self, tour: Array) -> None:
        """Load the routes of a `Solution.typed_tour`."""
        self._hand_over_to(self._penalties[-1])
        self.trial.is_elsewhere[:] = False
        self.trial.fewest_routes = self.search.problem.min_vehicles
        self.builder.load(tour)

    def load_part(self, part: Subproblem) -> None:
        # Load a subproblem. Moves then do not use the stops or vehicles of the rest of the
        # solution.
        trial, routes = self.trial, self.trial.routes
        self._hand_over_to(self._penalties[-1])
        trial.is_elsewhere[:], trial.fewest_routes = ~part.is_own, part.fewest_routes
        self.builder.load(part.tour)
        routes.in_use += routes.has_types * (routes.types.count - part.vehicles)
        routes.fleet = min(routes.fleet, int(part.vehicles.sum()))

    def start_from(self, solution: Solution, fleet: int | None = None) -> None:
        """Load a solution, and dissolve any routes beyond `fleet` or the problem's own limit."""
        trial = self.trial
        trial.allow_absences(fleet is not None)
        self.load(solution.typed_tour)
        trial.routes.fleet = fleet or trial.routes.fleet
        if not trial.is_sound():
            self.builder.reinsert_all()
        self.builder.limit_fleet(trial.routes.fleet)

    def anneal(
        self,
        stage: Stage,
        moves: int,
        customers: Array,
        *,
        penalty: Penalty | None = None,
        cool: Component | None = None,
    ) -> None:
        """Make `moves` of the recipe's moves at one stage, each starting at one of `customers`.

        A phase can pass its own `penalty` or `cool` operator to replace the recipe's.
        """
        is_strict = stage.is_plain or self.trial.may_miss
        usable = [one for one in self._penalties if not (one.relaxes and is_strict)]
        first = penalty or usable[0]
        if first.relaxes:
            stage = stage._replace(is_relaxed=True, relaxed_until=first.until)
        self._hand_over_to(penalty or next(one for one in usable if stage.phase < one.until))
        self._cool, self.moves_made = cool or self.rebuild.cool, self.moves_made + moves
        self.trial.set_phase(stage.phase)
        self._penalty.begin(stage)
        shares = self._shares(stage)
        for kind in shares:
            kind.begin(stage)
        rounds = 1
        if len(shares) > 1 or self._penalty.relaxes:
            rounds = max(1, round(moves / max(_SHORTEST_ROUND, _ROUND * len(customers))))
        for _ in range(rounds):
            self._penalty.update(moves / rounds / len(customers))
            for kind, share in shares.items():
                kind.run(math.ceil(share * moves / rounds), customers)
            if self.search.halted:
                break

    def temperature(self, stage: Stage) -> float:
        """The temperature that the recipe's `cool` gives for this stage."""
        self.last_temperature = self.search.call(self._cool, rebuild=self.rebuild, stage=stage)
        return float(self.last_temperature)

    def found(self) -> Solution | None:
        """Return the best solution since `trial.forget_best()`, or None if none can be reported."""
        trial = self.trial
        if not trial.is_complete() or (self._penalty.relaxes and trial.best_cost == math.inf):
            return None
        return self.solution(self.tour(best=True))

    def tour(self, *, best: bool) -> Array:
        """Return the current routes as a tour; with `best`, the best feasible ones, if any."""
        return self.builder.tour(best=best)

    def solution(self, tour: Array) -> Solution:
        """Evaluate a tour as a `Solution`, without changing the trial."""
        return self.builder.solution(tour)

    def _hand_over_to(self, penalty: Penalty) -> None:
        if penalty is not self._penalty:
            self._penalty.end()
            self._penalty = penalty

    def _shares(self, stage: Stage) -> dict[Moves, float]:
        """Return the share of the effort for each active kind of move. The shares sum to 1."""
        asked = {kind: kind.share(stage) for _, kind in self.kinds}
        left = max(0.0, 1 - sum(filter(None, asked.values())))
        rest = left / max(1, [*asked.values()].count(None))
        shares = {kind: rest if share is None else share for kind, share in asked.items()}
        if not (total := sum(shares.values())):
            return {kind: 1 / len(shares) for kind in shares}
        return {kind: share / total for kind, share in shares.items() if share}
