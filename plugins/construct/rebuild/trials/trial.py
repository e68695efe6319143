"""The solution that a move edits. The edits are then kept or undone."""

import numpy as np

from antloom import Array, Random, Search, Solution, compiled
from antloom.plugins.construct.rebuild.trials.best import BestRoutes
from antloom.plugins.construct.rebuild.trials.edits import Edits
from antloom.plugins.construct.rebuild.trials.relaxed import RelaxedRoutes

# An absent request's initial worth, and the worth that it gains per move, both in short arcs.
_FIRST_WORTH, _WAIT_PRICE = 10, 0.2


class Trial(Edits):
    """The solution during a move, which removes and reinserts customers and is kept or undone.

    The trial also keeps the best feasible solution that it has held. All of this takes time only
    for the routes that the move changes, so a move is as fast on a large problem as on a small one.

    Attributes:
        routes: The `Routes`. Operators read them, and change them only through the trial.
        network: The problem's `Network`.
        removed_count: How many customers the move has taken out so far.
        is_touched: For each route, whether the move has changed it.
        route_size: The mean number of stops in a route.
        penalty: The cost of one unit of violation.
    """

    penalty: float
    charge: float  # the penalty per unit of violation that this move uses to choose positions
    least_penalty: float
    rise: float  # the factor on the penalty after a move that leaves the solution infeasible
    fall: float  # the factor on the penalty after a move that leaves the solution feasible
    strict_share: float  # the fraction of moves that break no constraint if they can avoid it
    most_violation: float  # no move may raise the violation from within this limit to above it
    is_soft: bool  # while true, the penalty is fixed, and moves may break constraints
    route_size: float
    strongest_trail: Array  # one element: the highest pheromone value, shared by all `Positions`
    opens: int  # unless -1, this move's new routes get this vehicle type, and others keep theirs
    broken: int  # the number of routes with a violation
    best: BestRoutes
    best_cost: float
    record: float  # the best cost of the whole search
    _ranks: Array  # missed customers and longest span; row 0 for `best_cost`, row 1 for `record`
    _by_longest: bool
    _kept_cost: float
    _kept_violation: float
    _kept_lost: float
    _kept_missed: int
    _kept_routes: int

    is_guided = False  # whether a search for positions reads the pheromone
    inflation = (0.0, 1.0)  # the `inflation` and `inflation_until` of `retry_unserved`

    def __init__(self, search: Search) -> None:
        network, problem = search.network, search.problem
        fixed_cost = max(kind.fixed_cost for kind in problem.vehicle_types)
        self.short_arc = network.scale * network.price
        # With a penalty below a vehicle's fixed cost, routes would merge.
        self.usual_penalty = 10 * network.scale * network.price + fixed_cost
        super().__init__(
            search,
            routes=(routes := RelaxedRoutes(search)),
            best=BestRoutes(routes),
            penalty=self.usual_penalty,
            most_penalty=1e3 * (network.reach * network.price + fixed_cost),
            is_soft=False,
            strongest_trail=np.ones(1),
            opens=-1,
            _ranks=np.zeros((2, 2)),
            _by_longest=problem.objective == "longest",
            **dict.fromkeys(("charge", "least_penalty"), 0.0),
            **dict.fromkeys(("rise", "fall", "strict_share", "route_size"), 1.0),
            **dict.fromkeys(("most_violation", "record", "best_cost"), np.inf),
            **dict.fromkeys(("_kept_cost", "_kept_violation", "_kept_lost"), 0.0),
            **dict.fromkeys(("broken", "_kept_missed", "_kept_routes"), 0),
        )
        self.most_penalty += 1e3 * self.prize.max()
        self.half_fixed_cost = 0.0 if self.routes.has_types else fixed_cost / 2
        self.may_leave_out, self.can_serve_all = problem.allow_unserved, False

    def must_beat(self, best: Solution | None) -> None:
        self.record, self._ranks[1] = np.inf, np.inf
        if best and best.feasible:
            self.record, self._ranks[1] = best.cost, (best.rank[1], best.longest)
            self.can_serve_all = best.rank[1] == 0

    def set_phase(self, phase: float) -> None:
        more, until = self.inflation
        self.prize_factor = 1 + more * max(0.0, 1 - phase / until)

    def allow_absences(self, is_allowed: bool) -> None:
        # Call this before `load`. It has an effect only if `has_absences` is true.
        self.wait_price = _WAIT_PRICE * self.short_arc * (is_allowed and self.has_absences)

    def allows_absences(self) -> bool:
        return self.wait_price > 0

    def decide_misses(self) -> None:
        # Decide whether required customers may be left out. Call this after `load`. Once a solution
        # has served all of them, the search continues as if it had to serve them.
        is_short = self.missed > 0 or not self.can_serve_all
        may_miss = self.allows_absences() or (self.may_leave_out and is_short and not self.insists)
        self.miss_price = 10 * self.most_penalty
        if self.allows_absences():
            self.miss_price = _FIRST_WORTH * self.short_arc
        if may_miss or self.may_miss:  # leaving a customer out must always beat breaking a rule
            highest = 1e6 * self.most_penalty * self.routes.types.importance.max()
            self.penalty = highest if may_miss else self.usual_penalty
        self.may_miss = may_miss

    def is_complete(self) -> bool:
        # Whether no required customer is absent.
        return self.absent_count == 0 or not self.allows_absences()

    def is_sound(self) -> bool:
        # Whether moves can repair what is wrong with the routes just loaded.
        routes, partner = self.routes, self.routes.types.partner
        is_split = (routes.route_of != routes.route_of[partner]) & (partner > 0)
        return not (is_split.any() or (self.missed > 0 and not self.may_miss))

    def arc_costs(self) -> tuple[Array, float]:
        # Return the lengths of the solution's arcs, and the cost per unit of length.
        routes, slots = self.routes, self.routes.slots
        is_used, is_served = routes.size[:slots] > 0, routes.route_of >= 0
        inner = routes.cost_after[is_served & (routes.next != 0)]
        ends = np.r_[
            routes.cost_before[:slots][is_used], routes.cost_after[is_served & (routes.next == 0)]
        ]
        fixed = routes.types.fixed_cost[routes.vehicle[:slots]] @ is_used
        driven = routes.length[:slots].sum() - 2 * self.half_fixed_cost * routes.used
        paid = routes.price[:slots].sum() - fixed  # there are no prices without types or terms
        price = paid / driven if paid > 0 < driven else self.network.price
        return np.r_[inner, ends - self.half_fixed_cost], price

    @compiled
    def load(self, tour: Array) -> None:
        # Start from these routes, and forget the best.
        self.routes.load(tour)
        self.best_cost = self._ranks[0, 0] = np.inf
        self.best.forget()
        if self.has_requests:
            self._count_left_out()
        self.take_stock()

    @compiled
    def take_stock(self) -> None:
        # Recompute the violations after the routes were changed without going through the trial.
        routes = self.routes
        self.violation, self.broken = 0.0, 0
        for route in range(routes.slots):
            self.best.note_change(route)
            self.violation += routes.violation[route]
            self.broken += int(routes.violation[route] > 0)
        self._note_kept()

    @compiled(inline=True)
    def _note_kept(self) -> None:
        self._kept_cost, self._kept_violation = self.routes.cost, self.violation
        if self.has_requests:
            self._kept_lost, self._kept_missed = self.lost, self.missed
            self._kept_routes = self.routes.used

    @compiled(inline=True)
    def adapt_penalty(self) -> None:
        if not (self.is_soft or (self.has_requests and self.may_miss)):
            self.penalty *= self.rise if self.broken > 0 else self.fall
            # A penalty that reaches its maximum without success has frozen the search, so reset it.
            if self.penalty > self.most_penalty:
                self.penalty = self.network.scale * self.network.price
            self.penalty = max(self.penalty, self.least_penalty)

    @compiled
    def forget_best(self) -> None:
        # Make the current solution the one to beat.
        routes, stops = self.routes, 0
        for route in range(routes.slots):
            stops += routes.size[route]
            if routes.has_terms and self._by_longest:  # the penalty on long routes has changed
                routes.refresh(route)
                self._kept_cost = routes.cost
        self.route_size = stops / max(1, routes.used)
        self.best_cost = self._ranks[0, 0] = np.inf
        if self.broken == 0:
            self.note_if_best()

    @compiled(inline=True)
    def is_relaxed(self) -> bool:
        # Whether capacities are relaxed, in which case a violation need not be repaired.
        return self.routes.is_relaxed

    @compiled(inline=True)
    def value(self) -> float:
        """The cost so far, with the penalty for any violation."""
        value = self.routes.cost + self.penalty * self.violation
        if self.has_requests:
            value += self.prize_factor * self.lost + self.miss_price * self.missed
        return value

    @compiled(inline=True)
    def begin(self, seed: int, is_strict: bool, random: Random) -> int:
        # Start a move. Return a served customer at or near the seed, or 0 if there is none.
        routes, self.opens = self.routes, -1
        self.charge = max(self.most_penalty, self.penalty) if is_strict else self.penalty
        if self.has_requests:
            self.seed = self._near_absent(seed, random) if self.has_absences else seed
            self.prize_noise, self.forced, self.breaching = 1.0, 0, 0
            seed = self._served_near(self.seed)
        if routes.is_relaxed:  # otherwise, moving to an empty route would escape the multiplier
            routes.shift[routes.empty_route()] = routes.shift[routes.route_of[seed]]
        return seed

    @compiled
    def _served_near(self, stop: int) -> int:
        if self.routes.route_of[stop] >= 0:
            return stop
        for near in self.network.neighbours[stop]:
            if self.routes.route_of[near] >= 0:
                return int(near)
        return 0

    @compiled
    def remove_all(self, random: Random) -> None:
        self.begin(1, (self.has_requests or self.routes.has_types) and not self.insists, random)
        if self.has_requests:
            self.forced = self.network.size
            for stop in range(1, self.network.customers + 1):
                self.invite(stop)
        for stop in range(1, self.network.size):
            self.remove(stop)

    @compiled(inline=True)
    def finish(self) -> bool:
        # Finish the move, and return whether it has produced a complete solution.
        if self.routes.has_repeatable and self._drop_idle_visits():
            for route in self.touched[: self.touched_count]:
                self._refresh(route)
        has_fallen_short = self.is_short_of_routes() and self._kept_routes >= self.fewest_routes
        return self.inserted_count == self.removed_count and not has_fallen_short

    @compiled
    def keep(self) -> bool:
        # Keep the move, and return whether it gives the best solution of the whole search.
        routes, is_record = self.routes, False
        for k in range(self.touched_count):
            route = self.touched[k]
            self.broken += int(routes.violation[route] > 0) - int(self._violation_before[k] > 0)
            self.best.note_change(route)
        if self.broken == 0:
            self.violation = 0.0
            is_record = self.note_if_best()
        self._end_move()
        return is_record

    @compiled
    def undo(self) -> None:
        self._revert()
        self.routes.cost, self.violation = self._kept_cost, self._kept_violation
        if self.has_requests:
            self.lost, self.missed = self._kept_lost, self._kept_missed
        self._end_move()

    @compiled(inline=True)
    def _end_move(self) -> None:
        if self.has_absences:
            self._let_absent_wait()
        self._note_kept()
        self._forget_edits()

    @compiled(inline=True)
    def note_if_best(self) -> bool:
        routes, cost, longest = self.routes, self.routes.cost + self.lost, 0.0
        if routes.has_terms and self._by_longest:
            cost = self.lost
            for route in range(routes.slots):
                longest, cost = max(longest, routes.span[route]), cost + routes.price[route]
        if self.is_short_of_routes() or not self._takes_place(0, longest, cost, self.best_cost):
            return False
        self.best.copy()
        is_record = self._takes_place(1, longest, cost, self.record)
        self.best_cost, self.record = cost, cost if is_record else self.record
        return is_record

    @compiled(inline=True)
    def _takes_place(self, row: int, longest: float, cost: float, former: float) -> bool:
        """Return whether the solution beats this row of `_ranks`, and update the row if it does."""
        is_better = cost < former - self.network.tolerance
        if self.has_requests or self.routes.has_terms:
            rank = self._ranks[row]
            if self.missed != rank[0]:
                is_better = self.missed < rank[0]
            elif abs(longest - rank[1]) > 1e-10 * longest:
                is_better = longest < rank[1]
            if is_better:
                rank[0], rank[1] = self.missed, longest
        return bool(is_better)

    @compiled
    def write_best(self, tour: Array) -> int:
        # Write the best feasible solution as `Routes.write` does, or else the current solution.
        return self.routes.write(tour) if self.best_cost == np.inf else self.best.write(tour)
