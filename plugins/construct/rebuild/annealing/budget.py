"""The budget of the search, and its division into annealing runs."""

from antloom.plugins.construct.rebuild.profile import FULL_RUN, Profile

# The last phase continues until the kernel ends the search, so `used` must stay below 1.
_NEARLY_ALL = 1 - 1e-9


class Budget:
    """Tracks how much of the time or iteration limit is used, and estimates its size in moves.

    Without such a limit, each pass through the phases gets the moves of one full annealing run.

    Attributes:
        used: The share that was used when the last iteration ended.
        end: The share at which the current phase should end.
        moves: The expected number of moves in the whole budget, on each thread.
    """

    def __init__(self, profile: Profile) -> None:
        search = self._search = profile.search
        share, self._is_limited = search.share or 0.0, search.share is not None
        # With an iteration limit, `search.share` includes the current iteration. Take that out.
        if share <= (search.iteration + 1) / (search.iteration + search.iterations_left):
            share *= search.iteration / (search.iteration + 1)
        self.used = self._first = min(share, _NEARLY_ALL)
        self.moves = (
            profile.moves / (1 - self.used) if self._is_limited else FULL_RUN * profile.visits
        )
        self.end, self._made = 1.0, 0

    @property
    def is_over(self) -> bool:
        """Whether the current phase has used its part of the budget."""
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
    """Divides a phase's budget into annealing runs, and tracks the progress of the current run.

    Attributes:
        progress: From 0 at the start of the current run to 1 at its end.
        moves: The expected number of moves in the current run.
        done, count: How many runs have ended, and how many there will be.
    """

    def __init__(self, budget: Budget, length: float, least_runs: float = 0) -> None:
        """Plan runs of `length` moves, taking budget from later phases to fit `least_runs`."""
        self._budget, self._length, self._least_runs = budget, length, least_runs
        self._start = self._used = budget.used
        self._own_end = budget.end
        self.progress, self.done, self.count = 0.0, 0, 0
        self._plan()

    def advance(self) -> bool:
        """Update the progress after an iteration, and return whether a new run begins."""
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
        # Beyond four runs, a larger budget increases both their length and their number.
        all_moves = (budget.end - self._start) * budget.moves
        length = self._length * max(1, max(0, all_moves) / self._length / 4) ** 0.5
        left, rest_of_this = max(budget.end - self._used, 1e-9), 1 - self.progress
        more = max(0, int(left * budget.moves / length - rest_of_this))
        if self.done + 1 == self.count and not is_early:
            more = 0  # it is too late to cut the last run short
        self.count, self._share = self.done + 1 + more, left / max(rest_of_this + more, 1e-9)
        self.moves = self._share * budget.moves
