"""The field of split deliveries, the plain check of their amounts, and DIMACS's files."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field, StrictBool

from antloom import InputError, Problem, ProblemError, ProblemField, Restatement, Route, Variant
from antloom.plugins.features import EVERYTHING
from antloom.plugins.problems.reading import numbered_lines, numbers
from antloom.plugins.problems.rule import refuse_mixes
from antloom.plugins.problems.schedules import has_setups, is_soft
from antloom.plugins.problems.split.pieces import InPieces

_MOST_NAMED = 10
# For these it matters whether a time is travel or service.
_BY_TRAVEL = ("breaks", "profile", "driving_cost", "service_cost", "max_driving")


class SplitDeliveries(Variant):
    """The visits to a customer together deliver its demand, which may exceed any capacity.

    The search cuts each demand into pieces that double in size, and routes those. Each visit takes
    the customer's whole service time.
    """

    handles = EVERYTHING
    benchmarks = Path(__file__).with_name("benchmarks.csv")
    fields = (
        ProblemField(
            "split_deliveries",
            StrictBool,
            "Whether a customer may be on several routes.",
            default=False,
        ),
    )

    smallest: float = Field(
        0.01, ge=1e-4, le=1, description="The smallest piece, as a share of the least capacity."
    )
    largest: float = Field(
        0.15, ge=1e-4, le=1, description="The largest piece, as a share of the least capacity."
    )

    def require_valid(self, problem: Problem) -> None:
        if problem.dimensions > 1 or problem.pickups.any() or problem.shipments:
            found = "split_deliveries divides only demands with one dimension"
            raise ProblemError(f"{found}, so not pickups or shipments.", "split_deliveries")

    def restate(self, problem: Problem) -> Restatement:
        kinds, has_service = problem.vehicle_types, problem.service_times.any()
        by_visit = {
            "optional stops or groups": problem.features & {"optional", "groups"},
            "battery": any(kind.battery for kind in kinds),
            "setup times": has_setups(problem),
            "service times and breaks, profiles, or a price or limit on driving or service": (
                has_service and any(getattr(kind, key) for kind in kinds for key in _BY_TRAVEL)
            ),
            "lateness_cost": is_soft(problem),
            "max_stops": any(kind.max_stops < math.inf for kind in kinds),
            "max_length and service times": has_service and problem.max_length,
            "vehicles' own speeds and service times": has_service
            and any(k.speed for k in problem.fleet or ()),
            "traffic or several windows, and service times": has_service and problem.timetable,
        }
        refuse_mixes("split_deliveries", by_visit, "each piece of a demand would count as a visit")
        return InPieces(problem, self.smallest, self.largest)

    def deliveries(
        self, problem: Problem, routes: Sequence[tuple[Sequence[int], int]]
    ) -> list[list[float]]:
        """Those that overload the trips least, by a linear programme."""
        if not routes:
            return []
        from scipy import optimize, sparse

        stops = np.array([stop for route, _ in routes for stop in route])
        trips, limits = [], []
        for route, kind in routes:
            for k, stop in enumerate(route):
                if k == 0 or stop in problem.depots:
                    limits.append(
                        min(problem.vehicle_types[kind].capacity[0], problem.demands.sum())
                    )
                trips.append(len(limits) - 1)
        visited, rows = np.unique(stops, return_inverse=True)
        count, ones = len(stops), np.ones(len(stops))
        shape = (len(visited), count + len(limits))
        loads = sparse.coo_array((ones, (trips, np.arange(count))))
        amounts = optimize.linprog(
            np.r_[np.zeros(count), np.ones(len(limits))],
            A_ub=sparse.hstack([loads, -sparse.identity(len(limits))]),
            b_ub=limits,
            A_eq=sparse.coo_array((ones, (rows, np.arange(count))), shape),
            b_eq=problem.demands[visited],
        ).x[:count]
        ends = np.cumsum([len(route) for route, _ in routes])[:-1]
        return [part.tolist() for part in np.split(amounts.clip(0) + 0.0, ends)]

    def plan_faults(self, problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
        received = defaultdict(list)
        for route in routes:
            for stop, amount in zip(route, route.amounts, strict=True):
                received[stop].append(amount)
        wrong = [
            (stop, amounts)
            for stop, amounts in sorted(received.items())
            if min(amounts) < 0 or not math.isclose(math.fsum(amounts), problem.demands[stop])
        ]
        for stop, amounts in wrong[:_MOST_NAMED]:
            found = " + ".join(f"{amount:.12g}" for amount in amounts)
            demand = f"its demand is {problem.demands[stop]:.12g}"
            yield f"Stop {problem.names[stop]} receives {found}, but {demand}."
        if len(wrong) > _MOST_NAMED:
            yield f"{len(wrong) - _MOST_NAMED} more stops receive a wrong amount."

    def rest_of_day(self, problem: Problem, route: Route) -> Mapping[str, Any]:
        raise ProblemError("A day with split deliveries cannot be planned again.", self.name)

    def read(self, text: str) -> Mapping[str, Any] | None:
        """DIMACS: n and the capacity, n demands, and the n + 1 points from the depot on."""
        head = numbered_lines(text[:2000])[:1]
        first = head[0].text.split() if head else []
        if len(first) != 2 or not (
            first[0].isdecimal() and first[1].replace(".", "", 1).isdecimal()
        ):
            return None
        lines, n = numbered_lines(text), int(first[0][:12])
        widths = [len(line.text.split()) for line in lines]
        if sum(widths) != 3 * n + 4 and not (widths[1:2] == [n] and n > 4):
            return None  # other formats begin with two numbers too
        _, capacity, *values = (number for line in lines for number in numbers(line))
        if len(values) != 3 * n + 2:
            found = f"{n} demands and {n + 1} points take {3 * n + 2} numbers"
            raise InputError(f"{found}, but there are {len(values)}. Is the file cut off?")
        return {
            "coordinates": np.reshape(values[n:], (-1, 2)),
            "demands": [0, *values[:n]],
            "capacity": capacity,
            "rounding": "nearest",
            "split_deliveries": True,
        }

    def sample(self, problem: Problem) -> Problem | None:
        is_plain = problem.dimensions == 1 and not (problem.pickups.any() or problem.shipments)
        if not (is_plain and problem.demands.any()):
            return None
        coarse = {self.name: {"smallest": 0.2}}
        return problem.replace(split_deliveries=True, parameters={**problem.parameters, **coarse})
