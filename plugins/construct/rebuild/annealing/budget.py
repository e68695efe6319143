"""The budget of the search, and its division into annealing runs."""

from antloom.plugins.construct.rebuild.profile import FULL_RUN, Profile

# The last phase goes on until the kernel ends the search, so the budget never counts as all used.
_NEARLY_ALL = 1 - 1e-9


class Budget:
    """How much of the time, or of the iterations, is used. Its size in moves is learnt on the way.

    Without such a limit, each pass through the phases has the moves of one full annealing run.

    Attributes:
        used: The share that was used when the last iteration ended.
        end: The share at which the running phase should end.
        moves: The moves that all of it is expected to hold, on each thread.
    """

    def __init__(self, profile: Profile) -> None:
        search = self._search = profile.search
        share, self._is_limited = search.share or 0.0, search.share is not None
        # A share of the iterations includes the one that is under way.
        if share <= (search.iteration + 1) / (search.iteration + search.iterations_left):
            share *= search.iteration / (search.iteration + 1)
        self.used = self._first = min(share, _NEARLY_ALL)
        self.moves = (
            profile.moves / (1 - self.used) if self._is_limited else FULL_RUN * profile.visits
        )
        self.end, self._made = 1.0, 0

    @property
    def is_over(self) -> bool:
        """Whether the running phase has had its part."""
        return self.used >= self.end

    @property
    def is_measured(self) -> bool:
        return self._made > 0

    def begin_pass(self) -> None:
        if not self._is_limited:
            self.used = 0.0

    def spend(self, moves: int) -> None:
        if (share := self._search.share) is None:
            self.used = min(1.0, self.used + moves / self.moves)
            return
        self.used, self._made = min(share, _NEARLY_ALL), self._made + moves
        if self.used > self._first and self._made:
            self.moves = self._made / (self.used - self._first)


class Schedule:
    """Divides a phase's part of the budget into annealing runs, and tells where the present one is.

    Attributes:
        progress: From 0 at the start of the present run to 1 at its end.
        moves: The moves that this run is expected to have.
        done, count: How many runs have ended, and how many there will be.
    """

    def __init__(self, budget: Budget, length: float, least_runs: float = 0) -> None:
        """It takes budget from the later phases, to have room for `least_runs` of that length."""
        self._budget, self._length, self._least_runs = budget, length, least_runs
        self._start = self._used = budget.used
        self._own_end = budget.end
        self.progress, self.done, self.count = 0.0, 0, 0
        self._plan()

    def advance(self) -> bool:
        """Follow the budget after an iteration, and say whether a new run begins."""
        self._plan()
        self.progress += (self._budget.used - self._used) / self._share
        self._used, is_last = self._budget.used, self.done + 1 >= self.count
        if self.progress < 1 or is_last:
            self.progress = min(self.progress, 1.0)
            return False
        self.progress, self.done = 0.0, self.done + 1
        return True

    def _plan(self) -> None:
        budget, is_early = self._budget, self.progress < 0.5
        if is_early and not self.done:
            needed = self._least_runs and self._least_runs * self._length / budget.moves
            budget.end = max(self._own_end, min(1.0, self._start + needed))
        # Beyond four runs, a larger budget makes them longer as well as more.
        all_moves = (budget.end - self._start) * budget.moves
        length = self._length * max(1, max(0, all_moves) / self._length / 4) ** 0.5
        left, rest_of_this = max(budget.end - self._used, 1e-9), 1 - self.progress
        more = max(0, int(left * budget.moves / length - rest_of_this))
        if self.done + 1 == self.count and not is_early:
            more = 0  # it is too late to cut the last run short
        self.count, self._share = self.done + 1 + more, left / max(rest_of_this + more, 1e-9)
        self.moves = self._share * budget.moves
