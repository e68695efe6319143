"""A solution under trial edits, which are then kept or undone."""

from typing import Any

import numpy as np

from antloom import Array, Network, Random, Routes, Search, Solution, Struct, compiled, stop_array

_MOST_GAPS = 32


class Trial(Struct):
    """The solution during one move: customers are taken out, put back, and then kept or undone.

    It also keeps the best feasible solution met. All of this costs time for the touched routes
    alone, so a move is as quick on a large problem as on a small one.

    Attributes:
        routes: The `Routes`. Operators read them, and change them only through the trial.
        network: The problem's `Network`.
        removed_count: How many customers the move has taken out so far.
        is_touched: For each route, whether the move has changed it.
        route_size: The mean number of stops in a route.
        penalty: The price of a unit of violation.
    """

    network: Network
    routes: Routes
    penalty: float  # the charge for a unit of violation
    charge: float  # and the one by which this move chooses its positions
    most_penalty: float
    least_penalty: float
    rise: float  # the penalty's factor after a move that leaves the solution infeasible
    fall: float  # and after one that leaves it feasible
    strict_share: float  # of the moves, those that break no constraint if they can avoid it
    most_violation: float  # no move may cross this from below
    is_soft: bool  # while it is, the penalty is fixed, and moves break constraints freely
    route_size: float
    strongest_trail: Array  # of one number, which the searches for a position share
    record: float  # the least cost of the whole search
    violation: float
    broken: int  # routes with a violation
    removed: Array
    removed_count: int
    inserted_count: int
    touched: Array
    touched_count: int
    is_touched: Array
    gaps: Array  # the stops that removed ones followed
    gap_count: int
    best_cost: float
    _log: Array  # for each edit: the customer, its route, and the position it left
    _logged: int
    _violation_before: Array
    _kept_cost: float
    _kept_violation: float
    _best_first: Array
    _best_next: Array
    _changed: Array  # the routes that differ from the best solution's
    _changed_count: int
    _is_changed: Array

    is_guided = False  # whether a search for positions reads the pheromone

    def __init__(self, search: Search, routes: Routes, **more: Any) -> None:
        n, network = search.network.size, search.network
        fixed_cost = max(kind.fixed_cost for kind in search.problem.vehicle_types)
        super().__init__(
            network=search.network,
            routes=routes,
            penalty=10 * network.scale * network.price + fixed_cost,  # or routes would merge
            charge=0.0,
            most_penalty=1e3 * (network.reach * network.price + fixed_cost),
            least_penalty=0.0,
            rise=1.0,
            fall=1.0,
            strict_share=1.0,
            most_violation=np.inf,
            is_soft=False,
            route_size=1.0,
            record=np.inf,
            strongest_trail=np.ones(1),
            violation=0.0,
            broken=0,
            removed=stop_array(n),
            removed_count=0,
            inserted_count=0,
            touched=stop_array(n + 1),
            touched_count=0,
            is_touched=np.zeros(n + 1, np.bool_),
            gaps=stop_array(_MOST_GAPS),
            gap_count=0,
            best_cost=np.inf,
            _log=np.zeros((10 * n, 4), np.uint32),
            _logged=0,
            _violation_before=np.zeros(n + 1),
            _kept_cost=0.0,
            _kept_violation=0.0,
            _best_first=stop_array(n + 1),
            _best_next=stop_array(n),
            _changed=stop_array(n + 1),
            _changed_count=0,
            _is_changed=np.zeros(n + 1, np.bool_),
            **more,
        )
        self.half_fixed_cost = 0.0 if search.constraints.general else fixed_cost / 2

    def must_beat(self, best: Solution | None) -> None:
        self.record = best.cost if best and best.feasible else np.inf

    def set_phase(self, phase: float) -> None:
        pass

    def allow_absences(self, is_allowed: bool) -> None:
        # Before `load`. Only a trial that lets required customers wait heeds it.
        pass

    def allows_absences(self) -> bool:
        return False

    def is_complete(self) -> bool:
        # Whether no required customer waits.
        return True

    def is_sound(self) -> bool:
        # Whether moves can repair what is wrong with the routes just loaded.
        return True

    def arc_costs(self) -> tuple[Array, float]:
        # The lengths of the arcs that leave customers or the depot, and the price of a unit.
        routes = self.routes
        leaving = routes.cost_before[: routes.slots][routes.size[: routes.slots] > 0]
        inner = routes.cost_after[(routes.route_of >= 0) & (routes.next != 0)]
        last = routes.cost_after[(routes.route_of >= 0) & (routes.next == 0)]
        return np.concatenate([inner, np.concatenate([leaving, last]) - self.half_fixed_cost]), 1.0

    @compiled
    def load(self, tour: Array) -> None:
        # Start from these routes, and forget the best.
        self.routes.load(tour)
        self.best_cost = np.inf
        for route in range(len(self._best_first)):
            self._best_first[route], self._is_changed[route] = 0, False
        self.take_stock()

    @compiled
    def take_stock(self) -> None:
        # After the routes were changed from outside.
        routes = self.routes
        self.violation, self.broken, self._changed_count = 0.0, 0, routes.slots
        for route in range(routes.slots):
            self._changed[route], self._is_changed[route] = route, True
            self.violation += routes.violation[route]
            self.broken += int(routes.violation[route] > 0)
        self._kept_cost, self._kept_violation = routes.cost, self.violation

    @compiled(inline=True)
    def adapt_penalty(self) -> None:
        if not self.is_soft:
            self.penalty *= self.rise if self.broken > 0 else self.fall
            # A penalty that has climbed to the top in vain has frozen the search. It starts again.
            if self.penalty > self.most_penalty:
                self.penalty = self.network.scale * self.network.price
            self.penalty = max(self.penalty, self.least_penalty)

    @compiled
    def forget_best(self) -> None:
        # From now on the present solution is the one to beat.
        self.route_size = self._stops_in_routes() / max(1, self.routes.used)
        self.best_cost = np.inf
        if self.broken == 0:
            self._copy_to_best()

    @compiled(inline=True)
    def _stops_in_routes(self) -> int:
        stops = 0
        for size in self.routes.size[: self.routes.slots]:
            stops += size
        return stops

    @compiled(inline=True)
    def is_relaxed(self) -> bool:
        # While it is, capacities are relaxed, and a violation need not be repaired.
        return False

    @compiled(inline=True)
    def value(self) -> float:
        """The cost so far, with the penalty for any violation."""
        return self.routes.cost + self.penalty * self.violation

    @compiled(inline=True)
    def _touch(self, route: int) -> None:
        if not self.is_touched[route]:
            self.is_touched[route] = True
            self.routes.remember(route)
            self.touched[self.touched_count] = route
            self._violation_before[self.touched_count] = self.routes.violation[route]
            self.touched_count += 1

    @compiled(inline=True)
    def remove(self, stop: int) -> None:
        """Take a customer out. For one that is in no route, or for 0, nothing happens."""
        if 0 <= stop < self.network.size and self.routes.route_of[stop] >= 0:
            self._touch(self.routes.route_of[stop])
            self.removed[self.removed_count] = stop
            self.removed_count += 1
            self._unlink(stop)

    @compiled(inline=True)
    def pending(self) -> Array:
        """The customers that wait for a position. An insertion may reorder them in place."""
        return self.removed[self.inserted_count : self.removed_count]

    @compiled(inline=True)
    def worth(self, stop: int) -> float:
        """The most that inserting a pending customer should cost; infinite if it must be served."""
        return np.inf

    @compiled(inline=True)
    def leave_out(self) -> bool:
        """Leave the first pending customer unserved, and say whether that is allowed."""
        return False

    @compiled(inline=True)
    def begin(self, seed: int, is_strict: bool, random: Random) -> int:
        self.charge = self.most_penalty if is_strict else self.penalty
        return seed

    @compiled(inline=True)
    def finish(self) -> bool:
        return self.inserted_count == self.removed_count

    @compiled
    def remove_all(self, random: Random) -> None:
        self.begin(1, False, random)
        for stop in range(1, self.network.size):
            self.remove(stop)

    @compiled(inline=True)
    def transfer(self, stop: int, route: int, before: int, after: int) -> None:
        """During a removal, move a customer to a position in a touched route."""
        self._unlink(stop)
        self.routes.link(stop, route, before, after)

    @compiled(inline=True)
    def _unlink(self, stop: int) -> None:
        routes, k = self.routes, self._logged
        self._log[k, 0], self._log[k, 1] = stop, routes.route_of[stop]
        self._log[k, 2], self._log[k, 3] = routes.previous[stop], routes.next[stop]
        self._logged = k + 1
        routes.unlink(stop)

    @compiled
    def settle(self, random: Random) -> None:
        """Bring the touched routes up to date, as an `adjust` operator must after an edit."""
        for route in self.touched[: self.touched_count]:
            self.violation -= self.routes.violation[route]
            self.routes.refresh(route)
            self.violation += self.routes.violation[route]
        self.gap_count, former = 0, 0
        for k in range(self._logged):
            before = self._log[k, 2]
            is_gap = before != former and self.routes.route_of[before] >= 0
            if is_gap and self.gap_count < _MOST_GAPS:
                self.gaps[self.gap_count] = former = before
                self.gap_count += 1

    @compiled
    def cut_in(self, route: int) -> int:
        # The stop after which the removal first cut a route; 0 for its start, and -1 if none.
        for k in range(self._logged):
            before = self._log[k, 2]
            if self._log[k, 1] == route and (before == 0 or self.routes.route_of[before] == route):
                return int(before)
        return -1

    @compiled(inline=True)
    def insert_next(self, route: int, before: int, after: int) -> None:
        self._touch(route)
        self.violation -= self.routes.violation[route]
        self.routes.insert(self.removed[self.inserted_count], route, before, after)
        self.violation += self.routes.violation[route]
        self.inserted_count += 1

    @compiled
    def keep(self) -> bool:
        # Say whether it is the best solution of the search.
        routes, is_record = self.routes, False
        for k in range(self.touched_count):
            route = self.touched[k]
            self.broken += int(routes.violation[route] > 0) - int(self._violation_before[k] > 0)
            if not self._is_changed[route]:
                self._is_changed[route] = True
                self._changed[self._changed_count] = route
                self._changed_count += 1
        if self.broken == 0:
            self.violation = 0.0
            is_record = self.note_if_best()
        self._kept_cost, self._kept_violation = routes.cost, self.violation
        self._end_trial()
        return is_record

    @compiled(inline=True)
    def note_if_best(self) -> bool:
        cost = self.routes.cost
        if not cost < self.best_cost - self.network.tolerance:
            return False
        self._copy_to_best()
        is_record = cost < self.record - self.network.tolerance
        self.record = min(self.record, cost)
        return is_record

    @compiled
    def undo(self) -> None:
        routes = self.routes
        for stop in self.removed[: self.inserted_count]:
            routes.unlink(stop)
        for k in range(self._logged - 1, -1, -1):
            stop, route, before, after = self._log[k]
            if routes.route_of[stop] >= 0:
                routes.unlink(stop)
            routes.link(stop, route, before, after)
        for route in self.touched[: self.touched_count]:
            routes.recall(route)
        routes.cost, self.violation = self._kept_cost, self._kept_violation
        self._end_trial()

    @compiled(inline=True)
    def _end_trial(self) -> None:
        for route in self.touched[: self.touched_count]:
            self.is_touched[route] = False
        self.touched_count = self.removed_count = self.inserted_count = self._logged = 0

    @compiled
    def _copy_to_best(self) -> None:
        routes = self.routes
        for route in self._changed[: self._changed_count]:
            stop = self._best_first[route] = routes.first[route]
            while stop != 0:
                self._best_next[stop] = routes.next[stop]
                stop = routes.next[stop]
            self._is_changed[route] = False
        self._changed_count, self.best_cost = 0, routes.cost

    @compiled
    def write_best(self, tour: Array) -> int:
        # As `Routes.write`: the best feasible solution, or the present one if there is none.
        if self.best_cost == np.inf:
            return self.routes.write(tour)
        tour[0], length = 0, 1
        for stop in self._best_first[: self.routes.slots]:
            while stop != 0:
                tour[length] = stop
                stop, length = self._best_next[stop], length + 1
                if stop == 0:
                    tour[length] = 0
                    length += 1
        return length
