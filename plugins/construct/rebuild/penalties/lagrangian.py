"""Updates the multipliers and the penalty coefficient of an augmented Lagrangian during a run."""

from pydantic import Field

from antloom import compiled
from antloom.plugins.construct.rebuild.annealing import Annealer, Penalty, Stage, Worker
from antloom.plugins.construct.rebuild.annealing.parts import ForLoadBound
from antloom.plugins.construct.rebuild.profile import along
from antloom.plugins.construct.rebuild.trials.trial import Trial

# A shift (a scaled multiplier) stays below this fraction of the capacity, so that an empty route
# pays nothing.
_MOST_SHIFT = 0.95
# In units of the typical excess load: the spare capacity that a route aims at, and the largest
# spare capacity and excess that count in one update.
_MARGIN, _MOST_ROOM, _MOST_EXCESS = 0.12, 1.0, 3.0


class AugmentedLagrangian(ForLoadBound):
    """Relax the capacities: each route pays k max(0, excess + s)^2, with its own multiplier s.

    The excess is negative while the route has spare capacity. The multiplier s rises while the
    route is overloaded, and falls otherwise. Removing a customer from a full route then saves about
    as much as adding it to another full route costs, so customers keep moving between routes at low
    temperatures. The penalty coefficient k grows during the run, until loads hardly exceed the
    capacity. Other rules have a linear penalty, which also grows.

    Solutions are infeasible until the recipe's next penalty takes over.
    """

    until: float = Field(
        0.86,
        gt=0,
        le=0.95,
        description="The fraction of each annealing run during which capacities are relaxed. With "
        "short routes, it is reduced by up to 28%.",
    )
    step: float = Field(
        0.22,
        gt=0,
        le=2,
        description="The step size of the multiplier updates. With a larger value, the "
        "multipliers follow the loads faster.",
    )

    def penalise(self, worker: Worker) -> Penalty:
        return _Lagrangian(worker, self)

    def warm_up(self, annealer: Annealer) -> None:
        if not annealer.profile.why_not_relaxable:
            _update_multipliers(annealer.workers[0].trial, 0.0, 1.0)


class _Lagrangian(Penalty):
    relaxes = True

    def __init__(self, worker: Worker, settings: AugmentedLagrangian) -> None:
        self.trial, self._worker, self._tuning = worker.trial, worker, worker.profile.tuning
        self.until, self._step = settings.until * self._tuning.relaxed, settings.step

    def begin(self, stage: Stage) -> None:
        tuning, progress = self._tuning, stage.phase / self.until
        self._excess = along(tuning.excess, progress)
        self._linear = tuning.penalty * (stage.mean_arc or stage.short_arc)
        # With this coefficient, loads fluctuate by about `_excess` at the current temperature.
        temperature = max(self._worker.temperature(stage), self.trial.network.tolerance)
        lateness = stage.short_arc * along(tuning.lateness, progress)
        trial, coefficient = self.trial, temperature / self._excess**2 / 2
        # Routes that are relaxed already keep their multipliers.
        shift = trial.routes.shift
        prices = 2 * trial.penalty * shift if trial.routes.is_relaxed else stage.mean_arc / 2
        shift[:] = prices / (2 * coefficient)
        self._judge_by(coefficient, lateness, is_relaxed=True)

    def update(self, moves: float) -> None:
        step = self._step * self._excess * (3 * moves) ** 0.5
        _update_multipliers(self.trial, step, self._excess)

    def end(self) -> None:
        self._judge_by(self._linear, self._linear, is_relaxed=False)

    def _judge_by(self, penalty: float, path_penalty: float, *, is_relaxed: bool) -> None:
        trial = self.trial
        trial.is_soft = trial.routes.is_relaxed = is_relaxed
        trial.penalty, trial.routes.path_weight = penalty, path_penalty / penalty
        _update_multipliers(trial, 0.0, 1.0)


@compiled
def _update_multipliers(trial: Trial, step: float, usual_excess: float) -> None:
    """Raise the multipliers of overloaded routes, and lower the others."""
    routes = trial.routes
    for route in range(routes.slots):
        load, vehicle = routes.route_load[route], routes.type_of(route)
        room = -routes.judge_loads(routes.loads.stop(0), vehicle).violation
        excess = routes.judge_loads(load, vehicle).violation / usual_excess + _MARGIN
        shift = routes.shift[route] + step * min(max(excess, -_MOST_ROOM), _MOST_EXCESS)
        routes.shift[route] = max(min(shift, _MOST_SHIFT * room), 0.0)
        if routes.paths.present or routes.has_whole or routes.has_types:
            routes.refresh(route)
        else:
            routes.violation[route] = routes.load_violation_in(route, load)
    trial.take_stock()
