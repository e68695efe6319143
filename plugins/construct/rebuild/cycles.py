"""Spreads one or more cycles of cooling over a budget whose size in moves is learnt on the way."""

import math

_FEW = 4
_KEPT = 1.5  # nothing is spared of a budget that holds fewer cycles than this


class Cycles:
    """Where the present cycle stands.

    Attributes:
        phase: From 0 at its hot start to 1 at its cold end.
        length: The moves it is expected to have, with its part of the reserve.
        count: How many cycles the budget is expected to hold; 0 while that is not known.
        done: How many have ended.
        is_last: Whether no cycle follows it.
        spare: The most of the budget, at its end, that is set aside for other work.
        reserve: The share at the end of the rest that the cycles leave free.
        fewest: With fewer cycles than this, they leave nothing free.
        stretch: The budget is divided only into cycles of so many times the wanted length.
    """

    def __init__(self, wanted_length: float, share: float | None) -> None:
        self.wanted_length = self.length = wanted_length
        self.phase, self.count, self.is_last = 0.0, 0, False
        self.spare, self.reserve, self.fewest, self.stretch = 0.0, 0.0, 2, 1.0
        self._horizon = 1.0  # the share at which the spared part begins
        self._first_share = self._share = share or 0.0
        self._moves = self.done = 0

    @property
    def leaves_reserve(self) -> bool:
        return self.reserve > 0 and self.count >= self.fewest

    @property
    def is_in_reserve(self) -> bool:
        return self.leaves_reserve and self.is_last and self.phase >= 1

    @property
    def is_in_spare(self) -> bool:
        return self._horizon < 1 and self._share >= self._horizon

    @property
    def is_leaving_best(self) -> bool:
        """Whether a later cycle may still hold the solution that it started from."""
        return self.done > 0 and self.phase < 0.1

    def restart(self) -> None:
        self.phase = 0.0

    def pass_over(self, moves: int, share: float | None) -> None:
        """Count moves that were made before the cycle's cooling began."""
        self._moves += moves
        if share is not None and share > self._first_share:
            self._share = share
            self._plan(share)

    def advance(self, moves: int, share: float | None) -> bool:
        """Count these moves, and say whether a new cycle begins."""
        self._moves += moves
        step = moves / self.wanted_length
        if share is not None and share > self._first_share:
            step, self._share = (share - self._share) / self._plan(share), share
        self.phase = min(1.0, self.phase + step)
        if self.phase < 1 or self.is_last:
            return False
        self.restart()
        self.done += 1
        return True

    def _aim(self, budget: float) -> float:
        """The moves of a cycle. Beyond a few cycles, a larger budget also makes each longer."""
        least = self.stretch * self.wanted_length
        return max(least, math.sqrt(least * budget / _FEW))

    def _plan(self, share: float) -> float:
        """The share of the budget that each of the remaining cycles gets."""
        moves_per_share = self._moves / (share - self._first_share)
        if not self.done and self.phase < 0.5:
            kept = _KEPT * self.wanted_length / moves_per_share
            self._horizon = min(1.0, max(1 - self.spare, kept))
        budget = moves_per_share * self._horizon
        end, rest_of_this = (1 - self.reserve) * self._horizon, 1 - self.phase
        left = (end - self._share) / end
        more = max(0, int(left * budget / self._aim(budget) - rest_of_this))
        if self.is_last and self.phase > 0.5:
            more = 0  # too late to change plans
        self.count, self.is_last = self.done + 1 + more, more == 0
        if self.count < self.fewest:
            end = self._horizon
        share_per_cycle = max(end - self._share, 1e-9) / max(rest_of_this + more, 1e-9)
        self.length = share_per_cycle * budget / end
        return share_per_cycle
