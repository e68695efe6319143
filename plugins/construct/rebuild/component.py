"""The `rebuild` step, and the component that builds its first solution."""

from functools import partial

import numpy as np

from antloom import Bound, Component, Search, Solution, operator, stop_array, switchable
from antloom.plugins.construct.merging import SavingsMerge
from antloom.plugins.construct.rebuild import hooks
from antloom.plugins.construct.rebuild.adjustment.tails import ExchangeTails
from antloom.plugins.construct.rebuild.adjustment.unserved import RetryUnserved
from antloom.plugins.construct.rebuild.adjustment.vehicles import ReassignVehicles
from antloom.plugins.construct.rebuild.aliases import WithOldKeys
from antloom.plugins.construct.rebuild.annealing.builder import Builder
from antloom.plugins.construct.rebuild.cooling import Scaled
from antloom.plugins.construct.rebuild.driver import Driver, new_worker
from antloom.plugins.construct.rebuild.insertion.greedy import GreedyInsertion
from antloom.plugins.construct.rebuild.moves.ruin_recreate import RuinRecreate
from antloom.plugins.construct.rebuild.moves.selection import Fixed
from antloom.plugins.construct.rebuild.penalties.adaptive import AdaptivePenalty
from antloom.plugins.construct.rebuild.phases.annealing_runs import AnnealingRuns
from antloom.plugins.construct.rebuild.phases.minimise_fleet import MinimiseFleet
from antloom.plugins.construct.rebuild.phases.sectors import Sectors
from antloom.plugins.construct.rebuild.phases.serve_all import ServeAll
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.removal.focus import LongArcs
from antloom.plugins.construct.rebuild.removal.strings import Strings
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.features import EVERYTHING

_HURRIED = 1e-4  # seconds per customer, at or below which `hurried` replaces `shape`
_ADJUSTMENTS = (ExchangeTails(), RetryUnserved(), ReassignVehicles())
_PHASES = (
    ServeAll(),
    MinimiseFleet(),
    Sectors(),
    AnnealingRuns(load_bound_length=1),
)


class _WithOperators(Settings):
    handles = EVERYTHING

    remove: tuple[Component, ...] = operator(
        hooks.remove,
        (Strings(),),
        "The removal operators, which choose the customers that a move removes.",
    )
    insert: tuple[Component, ...] = operator(
        hooks.insert,
        (GreedyInsertion(),),
        "The insertion operators, which put the removed customers back.",
    )
    select: Component = operator(
        hooks.select,
        Fixed(),
        "The rule that chooses an operator for each move, if `remove` or `insert` lists several.",
    )
    focus: Component = operator(
        hooks.focus,
        LongArcs(),
        "The operator that chooses the seed: the customer near which a move removes.",
    )
    cool: Component = operator(hooks.cool, Scaled(), "The cooling schedule.")
    adjust: tuple[Component, ...] = operator(
        hooks.adjust_ruin,
        _ADJUSTMENTS,
        "The operators that change the ruined routes between removal and insertion. Off: none.",
        optional=True,
    )
    reinsert: Component = operator(
        hooks.insert,
        GreedyInsertion(),
        "The insertion operator for restarts, for the customers of a dissolved route, and for the "
        "customers that a crossover leaves unassigned.",
    )
    moves: tuple[Component, ...] = operator(
        hooks.make_moves,
        (RuinRecreate(large=0.1),),
        "The kinds of move. They take turns during annealing.",
    )
    penalty: tuple[Component, ...] = operator(
        hooks.penalise,
        (AdaptivePenalty(),),
        "The penalties for constraint violations. At each stage of a run, the first one that "
        "applies is used. If none applies, or if this is off, `hard_constraints` is used.",
        optional=True,
    )


WithOperators = _WithOperators  # the underscore keeps the class from being registered


class Rebuild(WithOldKeys, _WithOperators):
    """Simulated annealing with ruin-and-recreate moves, in phases that run one after another.

    Every phase searches with the same `moves`, `penalty` and `cool` operators, and with the
    recipe's `accept` rule. A phase with a `share` gets that share of the remaining budget. A phase
    without one gets what the later phases do not reserve. An operator or phase that does not suit
    the problem is skipped, and the result says why. [The manual](default-search.md) has
    the pseudocode.
    """

    follow: bool = switchable(
        False,
        "Whether to continue from the improved solution when another step improves this step's "
        "best solution.",
        off=False,
    )
    phases: tuple[Component, ...] = operator(
        hooks.run_phase, _PHASES, "The phases of the search, in the order in which they run."
    )

    def construct(self, search: Search, accept: Bound) -> list[Solution]:  # type: ignore[override]
        return search.state(lambda: Driver(search, self, accept, follow=self.follow)).iterate()

    def compile_ahead(self, search: Search, accept: Bound) -> None:
        for kind, moves in new_worker(Profile(search), self, accept).kinds:
            if isinstance(kind, RuinRecreate):
                moves.run(0, stop_array(0))


class SavingsOrInsertion(SavingsMerge):
    """Build a solution with `savings_merge`, or by greedy insertion where savings do not suit.

    Savings cannot place a shipment or a waypoint, or choose a member of a group. They do badly on a
    fleet with time windows or mixed capacities. These problems use the insertion of `rebuild`.

    With reloads, savings build the trips, which are then divided evenly among the vehicles.
    Insertion is also tried with reloads, or if the savings solution for a fleet is infeasible. The
    better solution is returned.
    """

    handles = EVERYTHING

    hurried: float | None = switchable(
        None,
        "The value that replaces `shape` if the time limit allows 0.1 ms per customer or less. "
        "From 1 ms per customer on, `shape` applies; in between, the value is interpolated. Off: "
        "always use `shape`.",
        off=None,
        ge=0,
        le=10,
    )

    def _shape(self, search: Search) -> float:
        # With reloads, moves are slower and reshape trips less easily.
        if "reloads" in search.problem.features:
            return min(self.shape, 1.0)
        if self.hurried is None:
            return self.shape
        seconds = max(search.seconds_left / max(1, search.network.customers), _HURRIED)
        return float(np.interp(np.log10(seconds / _HURRIED), [0, 1], [self.hurried, self.shape]))

    def construct(self, search: Search) -> list[Solution]:  # type: ignore[override]
        problem, general = search.problem, search.constraints.general
        sizes = {kind.capacity for kind in problem.vehicle_types}
        is_tied = problem.groups or problem.shipments or problem.waypoints
        found = []
        if not (general and (is_tied or len(sizes) > 1 or problem.time_windows is not None)):
            found = super().construct(search)
            if "reloads" in problem.features:
                found = [_trips_shared_out(search, found[0])]
            elif not general or found[0].rank[:2] == (0, 0):
                return found
        insertion = partial(GreedyInsertion().insert, search, Settings())
        return [min([*found, Builder(search, insertion).first_solution()])]


def _trips_shared_out(search: Search, trips: Solution) -> Solution:
    """Join the trips into routes, spread evenly over the vehicles of each type that can reload."""
    reloads = range(search.network.customers + 1, search.network.size)
    spare = set(reloads)
    routes: list[list[int]] = []
    types: list[int] = []
    listed = list(zip(trips.routes, trips.vehicle_types, strict=True))
    for k, kind in enumerate(search.problem.vehicle_types):
        own = [trip for trip, vehicle in listed if vehicle == k]
        usable = sorted(spare.intersection(kind.reloads))
        count = max(min(kind.count or len(own), len(own)), len(own) - len(usable))
        joined = own[:count]
        for place, (trip, reload) in enumerate(zip(own[count:], usable, strict=False)):
            joined[place % count] += [reload, *trip]
            spare.remove(reload)
        routes, types = routes + joined, types + [k] * count
    return search.solution(routes, types)
