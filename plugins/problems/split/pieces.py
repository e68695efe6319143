"""Each demand as several smaller orders at one place (Chen et al. 2017)."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from antloom import Array, Problem, ProblemError, Restatement, Route

_MOST_PIECES, _MOST_WITH_MATRIX = 200_000, 8000


def cut(demand: float, capacity: float, smallest: float, largest: float) -> list[float]:
    """Pieces that double in size, so that any part of the demand is close to a sum of some."""
    loads = max(0, math.floor(demand / capacity) - 1)  # these fill a vehicle whatever the plan
    pieces, left, size = [capacity] * loads, demand - loads * capacity, smallest
    while left >= size + smallest:
        pieces.append(size)
        left, size = left - size, min(2 * size, largest)
    return sorted([*pieces, left], reverse=True)


class InPieces(Restatement):
    def __init__(self, problem: Problem, smallest: float, largest: float) -> None:
        limits = [kind.capacity[0] for kind in problem.vehicle_types if kind.count != 0]
        demands, customers = problem.demands, problem.customers
        capacity = min((x for x in limits if x > 0), default=math.inf)
        capacity = min(capacity, demands.sum()) or 1.0
        sizes = [smallest * capacity, max(smallest, largest) * capacity]
        if (demands % 1 == 0).all() and capacity % 1 == 0:  # whole units stay whole
            sizes = [max(1, round(size)) for size in sizes]
        has_service = problem.service_times.any()
        has_matrix = has_service or problem.has_matrix
        most = _MOST_WITH_MATRIX if has_matrix else _MOST_PIECES
        is_small = demands.sum() / capacity <= most
        pieces = [cut(demands[stop], capacity, *sizes) for stop in customers if is_small]
        if not is_small or sum(map(len, pieces)) > most:
            found = f"The demands make over {most:,} pieces, which is the limit."
            advice = "Raise the parameters split_deliveries.smallest and .largest."
            raise ProblemError(f"{found} {advice}", "split_deliveries")
        listed = [stop for stop, own in zip(customers, pieces, strict=True) for _ in own]
        self._stops = np.array(problem.subset_stops(listed))
        self._amounts = np.zeros(len(self._stops))
        self._amounts[1 : len(listed) + 1] = list(itertools.chain(*pieces))
        self._depots = set(problem.depots)
        changes: dict[str, Any] = {
            "demands": self._amounts,
            "split_deliveries": None,
            "name": problem.name,
        }
        if has_service:
            changes |= _served_once(problem, self._stops)
        self.problem = problem.subset(listed, **changes)

    def restored(self, stops: list[int], vehicle_type: int) -> tuple[list[int], list[float]]:
        visits = [(stop, list(own)) for stop, own in itertools.groupby(stops, self._stops.item)]
        return [stop for stop, _ in visits], [math.fsum(self._amounts[own]) for _, own in visits]

    def restated(self, routes: Sequence[Route]) -> list[list[int]]:
        """Each visit takes the pieces that come closest to its amount. The rest are left out."""
        free: dict[int, list[int]] = {}
        for piece, stop in enumerate(self._stops.tolist()):
            free.setdefault(stop, []).append(piece)
        found: list[list[int]] = [[] for _ in routes]
        for pieces, route in zip(found, routes, strict=True):
            for stop, amount in zip(route, route.amounts, strict=True):
                if stop in self._depots:
                    pieces += free[stop][:1]
                else:
                    pieces += (own := self._closest(free[stop], amount))
                    free[stop] = [piece for piece in free[stop] if piece not in own]
        return found

    def _closest(self, pieces: list[int], amount: float) -> list[int]:
        sums: dict[float, list[int]] = {0.0: []}
        for piece in pieces:
            for total, chosen in list(sums.items()):
                if (more := total + self._amounts[piece]) <= amount * (1 + 1e-9):
                    is_free = not self._amounts[piece]
                    sums[more] = [*chosen, piece] if is_free else sums.get(more, [*chosen, piece])
        return sums[max(sums)]


def _served_once(problem: Problem, stops: Array) -> dict[str, object]:
    """A visit's service moves to the arc that leads to it, and so its window comes later."""
    service = problem.service_times[stops]
    durations = problem.duration(stops[:, None], stops) + service * (stops[:, None] != stops)
    changes: dict[str, object] = {"durations": durations, "service_times": None}
    if problem.time_windows is not None:
        changes["time_windows"] = problem.time_windows[stops] + service[:, None]
    return changes
