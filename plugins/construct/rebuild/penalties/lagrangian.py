"""The multipliers and the coefficient of an augmented Lagrangian, over an annealing run."""

from pydantic import Field

from antloom.plugins.construct.rebuild.annealing import Annealer, Penalty, Stage, Worker
from antloom.plugins.construct.rebuild.annealing.parts import ForLoadBound
from antloom.plugins.construct.rebuild.profile import along
from antloom.plugins.construct.rebuild.trials.relaxed import RelaxedTrial


class AugmentedLagrangian(ForLoadBound):
    """Relax the capacities: each route pays k max(0, excess + s)^2, with a multiplier s of its own.

    The excess is negative while the route has room. s rises while the route is overfull, and falls
    otherwise. A customer that leaves a full route is then credited about what another full route
    charges for it, so customers keep moving between routes at low temperatures. k grows during the
    run, until loads hardly exceed the capacity. Lateness has a linear penalty that grows too.

    Solutions are infeasible until the recipe's next penalty takes over.
    """

    until: float = Field(
        0.86,
        gt=0,
        le=0.95,
        description="The part of each run that is relaxed. With short routes it is up to 28% less.",
    )
    step: float = Field(0.22, gt=0, le=2, description="How fast the multipliers follow the loads.")

    def penalise(self, worker: Worker) -> Penalty:
        return _Lagrangian(worker, self)

    def warm_up(self, annealer: Annealer) -> None:
        if isinstance(trial := annealer.workers[0].trial, RelaxedTrial):
            trial.update_multipliers(0.0, 1.0)
            trial.routes.loads.violation(trial.routes.loads.stop(0), 0)  # as the profile asks


class _Lagrangian(Penalty):
    trial: RelaxedTrial
    relaxes = True

    def __init__(self, worker: Worker, settings: AugmentedLagrangian) -> None:
        assert isinstance(worker.trial, RelaxedTrial)
        self.trial, self._worker, self._tuning = worker.trial, worker, worker.profile.tuning
        self.until, self._step = settings.until * self._tuning.relaxed, settings.step

    def begin(self, stage: Stage) -> None:
        tuning, progress = self._tuning, stage.phase / self.until
        self._excess = along(tuning.excess, progress)
        self._linear = tuning.penalty * (stage.mean_arc or stage.short_arc)
        # At this coefficient, the loads' thermal noise is about that excess.
        temperature = max(self._worker.temperature(stage), self.trial.network.tolerance)
        lateness = stage.short_arc * along(tuning.lateness, progress)
        self.trial.relax(temperature / self._excess**2 / 2, lateness, stage.mean_arc / 2)

    def update(self, moves: float) -> None:
        self.trial.update_multipliers(self._step * self._excess * (3 * moves) ** 0.5, self._excess)

    def end(self) -> None:
        self.trial.make_linear(self._linear)
