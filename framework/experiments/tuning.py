"""`tune`: searches for good parameters, and judges the winner on instances kept out."""

import dataclasses
import importlib.util
import math
import random
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Unpack

from pydantic import Field

from antloom.errors import InputError, RecipeError
from antloom.experiments.analysis.statistics import Analysis
from antloom.experiments.benchmarking import RecipeSource
from antloom.experiments.factors import checked_values, combinations, label, setting_name
from antloom.experiments.parts import current_value, require_effect, with_values
from antloom.experiments.results import Results
from antloom.experiments.running.instances import Instance, InstanceSources
from antloom.experiments.running.options import Checked, Options, Settings
from antloom.experiments.running.runner import Runner
from antloom.experiments.running.variants import Variant, design_of
from antloom.recipe import Recipe
from antloom.text.atomic import require_suffix, require_writable, write_atomically
from antloom.text.files import FilePath, printable
from antloom.text.wording import counted

# Trials run in batches of a fixed size, so that the search does not depend on the number of jobs.
_TRIALS_A_BATCH = 4
_DIGITS = 4


@dataclasses.dataclass(frozen=True, kw_only=True)
class Trial:
    """One parameter setting that `tune` tried.

    Attributes:
        overrides: The parameter values, by path.
        difference: The setting's mean gap minus that of the untuned recipe, in percentage points,
            on the tuning instances.
    """

    overrides: Mapping[str, Any]
    difference: float


@dataclasses.dataclass(frozen=True, kw_only=True)
class Tuned:
    """The result of `tune`.

    Attributes:
        recipe: The recipe with the best setting. It keeps its original stop rules.
        trials: Every setting that was tried, best first. The trial without overrides is the untuned
            recipe.
        results: The comparison of the tuned and the untuned recipe on the held-out instances.
    """

    recipe: Recipe
    trials: tuple[Trial, ...]
    results: Results


class _Search(Checked):
    trials: Annotated[int, Field(ge=1, le=100_000)] = 40
    holdout: Annotated[float, Field(gt=0, lt=1)] = 1 / 3


def tune(
    recipe: RecipeSource,
    instances: InstanceSources,
    *,
    grid: Mapping[str, Sequence[Any]] | None = None,
    ranges: Mapping[str, Sequence[float] | None] | None = None,
    trials: int | None = None,
    holdout: float | None = None,
    test: InstanceSources | None = None,
    overrides: Mapping[str, Any] | None = None,
    write: FilePath | None = None,
    **options: Unpack[Options],
) -> Tuned:
    """Tune a recipe's parameters, by grid search or with Optuna.

    The best setting is then compared with the untuned recipe on held-out instances.

    Args:
        recipe: The recipe, in any form that `solve` accepts.
        instances: The instances, in any form that `bench` accepts.
        grid: A list of values for each path. Every combination is tried.
        ranges: The ranges that Optuna searches if there is no grid. Give (low, high) for each path,
            or None for the range that the component declares. The path of a component stands for
            all its parameters. By default, every declared range in the recipe is searched.
        trials: The number of settings that Optuna tries; 40 by default.
        holdout: The fraction of the instances to hold out from tuning; a third by default.
        test: The instances on which to test the best setting, instead of `holdout`.
        overrides: Changes to the recipe, by path, that are applied before tuning.
        write: The YAML file to write the tuned recipe to.
        options: See `Options`.
    """
    settings, search = Settings.of(options), _Search.of({"trials": trials, "holdout": holdout})
    if grid and (ranges or trials):
        raise InputError("Give either a grid, or ranges and a number of trials.")
    if test is not None and holdout is not None:
        raise InputError("Give either test instances or a share to hold out.")
    if write is not None:
        require_suffix(write, (".yaml", ".yml"))
        require_writable(write)
    with Runner(settings) as runner:
        base = runner.recipe(recipe, overrides)
        for path in grid or ranges or ():
            require_effect(base, path, settings.stop)
        given = runner.instances.read(instances, settings)
        kept_out = _share(given, search.holdout) if test is None else None
        kept_out = kept_out or runner.instances.read(test or (), settings)
        tuner = _Tuner(runner, base, _without(given, kept_out))
        if grid:
            tuner.search_grid(grid)
        else:
            tuner.search_ranges(ranges, search.trials)
        ranked = tuple(sorted(tuner.trials.values(), key=lambda trial: trial.difference))
        tuned = with_values(base, ranked[0].overrides)
        tuned = dataclasses.replace(tuned, name=f"{base.name}-tuned")
        remark = tuner.remark(ranked[0], len(kept_out))
        if write is not None:
            write_atomically(write, f"# {printable(remark)}\n{tuned.to_yaml()}")
        variants = [Variant.of(one.name, one, kept_out, settings) for one in (base, tuned)]
        design = design_of("tune", f"Tuning of {base.name}", variants, [remark])
        return Tuned(recipe=tuned, trials=ranked, results=Results(runner.run(design, variants)))


def _share(instances: Sequence[Instance], share: float) -> tuple[Instance, ...]:
    """Drawn by lot, but the same whenever the instances are, in whatever order."""
    if len(instances) < 2:
        raise InputError("Tuning needs at least two instances, so that one can be kept out.")
    count = min(max(1, round(share * len(instances))), len(instances) - 1)
    drawn = random.Random(0).sample(sorted(one.entry.checksum for one in instances), count)
    return tuple(one for one in instances if one.entry.checksum in drawn)


def _without(instances: Sequence[Instance], others: Sequence[Instance]) -> list[Instance]:
    checksums = {one.entry.checksum for one in others}
    if rest := [one for one in instances if one.entry.checksum not in checksums]:
        return rest
    raise InputError("Every instance is among the test instances, so none is left to tune on.")


class _Tuner:
    def __init__(self, runner: Runner, base: Recipe, instances: list[Instance]) -> None:
        self.runner, self.base, self.instances = runner, base, instances
        self.trials = {"": Trial(overrides={}, difference=0.0)}

    def search_grid(self, grid: Mapping[str, Sequence[Any]]) -> None:
        factors = {path: checked_values(self.base, path, values) for path, values in grid.items()}
        choices = combinations(factors)
        self._try([{path: factors[path][at] for path, at in one.items()} for one in choices])

    def search_ranges(
        self, ranges: Mapping[str, Sequence[float] | None] | None, count: int
    ) -> None:
        """The sampler is seeded, so after an interruption it asks for the stored trials again."""
        if importlib.util.find_spec("optuna") is None:
            raise InputError("Without a grid, tuning needs Optuna: pip install 'antloom[tune]'.")
        import optuna

        from antloom.experiments.ranges import admits, distributions

        optuna.logging.set_verbosity(optuna.logging.WARNING)
        space = distributions(self.base, ranges)
        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0))
        own = {path: current_value(self.base, path) for path in space}
        if all(admits(space[path], value) for path, value in own.items()):
            study.add_trial(optuna.trial.create_trial(params=own, distributions=space, value=0.0))
        for done in range(0, count, _TRIALS_A_BATCH):
            batch = [study.ask(space) for _ in range(min(_TRIALS_A_BATCH, count - done))]
            settings = [{path: _short(x) for path, x in one.params.items()} for one in batch]
            for trial, difference in zip(batch, self._try(settings), strict=True):
                study.tell(trial, difference)
            best = min(trial.difference for trial in self.trials.values())
            progress = f"{done + len(batch)} of {counted(count, 'trial')}"
            self.runner.settings.notify(f"{progress}; the best gains {-best:z.2f} points.")

    def remark(self, best: Trial, kept_out: int) -> str:
        tried = f"{counted(len(self.trials) - 1, 'setting')} tried"
        tried += f" on {counted(len(self.instances), 'instance')}"
        if not best.overrides:
            return f"Of {tried}, none beat {self.base.name} as it is."
        return (
            f"Of {tried}, the best is {_name(best.overrides)}, with a gap {-best.difference:.2f} "
            f"points below {self.base.name}'s there. It is judged on {kept_out} kept out."
        )

    def _try(self, settings: Sequence[Mapping[str, Any]]) -> list[float]:
        """The difference of each; infinite for one that the recipe refuses."""
        protocol = self.runner.settings
        variants = {"": Variant.of(self.base.name, self.base, self.instances, protocol)}
        for setting in settings:
            try:
                recipe = with_values(self.base, setting)
            except RecipeError as error:
                protocol.notify(f"{_name(setting)} cannot work: {error}")
            else:
                name = _name(setting)
                variants[name] = Variant.of(name, recipe, self.instances, protocol)
        tried = list(variants.values())
        design = design_of("swap", f"Settings of {self.base.name}", tried)
        table = Analysis(self.runner.run(design, tried)).table([one.name for one in tried])
        means = table.sum(axis=0) / max(1, len(table))
        differences = dict(zip(variants, (means - means[0]).tolist(), strict=True))
        for setting in settings:
            if (name := _name(setting)) in differences:
                self.trials[name] = Trial(overrides=setting, difference=differences[name])
        return [differences.get(_name(setting), math.inf) for setting in settings]


def _name(setting: Mapping[str, Any]) -> str:
    return setting_name({path.replace("steps.", ""): label(x) for path, x in setting.items()})


def _short(value: Any) -> Any:
    return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value
