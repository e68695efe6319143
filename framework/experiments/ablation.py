"""`ablate`: what each part of a recipe is worth."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Unpack

from antloom.errors import InputError, RecipeError
from antloom.experiments.benchmarking import RecipeSource
from antloom.experiments.factors import checked_values, combinations, label, setting_name
from antloom.experiments.parts import (
    current_value,
    full_path,
    optional_parts,
    registered_alternatives,
    require_effect,
    with_values,
)
from antloom.experiments.results import Results
from antloom.experiments.running.instances import Instance, InstanceSources
from antloom.experiments.running.options import Options, Settings
from antloom.experiments.running.runner import Runner
from antloom.experiments.running.variants import Variant, design_of
from antloom.experiments.walk import walk
from antloom.recipe import Recipe

Swaps = Mapping[str, Sequence[Any] | None]


def ablate(
    recipe: RecipeSource,
    instances: InstanceSources,
    *,
    swap: Swaps | None = None,
    towards: RecipeSource | None = None,
    overrides: Mapping[str, Any] | None = None,
    **options: Unpack[Options],
) -> Results:
    """Measure how much each part of a recipe contributes to its results.

    By default, each optional part is left out in turn. Use `swap` to try alternatives for parts
    instead, or `towards` to change the recipe into another one step by step.

    Args:
        recipe: The recipe, in any form that `solve` accepts.
        instances: The instances, in any form that `bench` accepts.
        swap: A list of alternatives for each path: components, parameter values, or False for off.
            Every combination is run. The recipe's own choice is the baseline, even if it is not
            listed. None instead of a list means every registered component of that part's hook.
        towards: A target recipe. Each round tries every single change towards the target, and keeps
            the best one.
        overrides: Changes to the recipe, by path, that are applied before the study.
        options: See `Options`.
    """
    settings = Settings.of(options)
    with Runner(settings) as runner:
        base = runner.recipe(recipe, overrides)
        target = None if towards is None else runner.recipe(towards)
        chosen = runner.instances.read(instances, settings)
        return run_ablation(runner, base, chosen, swap, target)


def run_ablation(
    runner: Runner,
    recipe: Recipe,
    instances: Sequence[Instance],
    swap: Swaps | None,
    target: Recipe | None,
    title: str = "",
) -> Results:
    if target is not None:
        if swap:
            raise InputError("An ablation either swaps parts or goes towards a recipe, not both.")
        return walk(runner, recipe, target, instances, title)
    if not isinstance(swap or {}, Mapping):
        raise InputError(f"swap is {swap!r:.60}; give alternatives by path, as a mapping.")
    for path in swap or ():
        require_effect(recipe, path, runner.settings.stop)
    variants, remarks = [], []
    for name, changes, levels in _factorial(recipe, swap) if swap else _left_out(recipe):
        try:
            changed = with_values(recipe, changes)
        except RecipeError as error:
            reason = str(error).removeprefix("an override: ").removeprefix("the recipe: ")
            remarks.append(f"Skipped: '{name}' cannot work: {reason}")
        else:
            variants.append(Variant.of(name, changed, instances, runner.settings, levels))
    if len(variants) < 2:
        raise InputError(" ".join([f"There is nothing to compare {recipe.name} with.", *remarks]))
    title = title or f"Ablation of {recipe.name}" + (f": {', '.join(swap)}" if swap else "")
    design = design_of("swap" if swap else "leave_out", title, variants, remarks if swap else ())
    for remark in remarks:
        runner.settings.notify(remark)
    return Results(runner.run(design, variants))


_Candidate = tuple[str, dict[str, Any], dict[str, str]]


def _left_out(recipe: Recipe) -> Iterator[_Candidate]:
    yield recipe.name, {}, {}
    for path in optional_parts(recipe):
        yield f"without {path.replace('steps.', '')}", {path: False}, {}


def _factorial(recipe: Recipe, swap: Swaps) -> Iterator[_Candidate]:
    own = {path: current_value(recipe, path) for path in swap}
    full = {path: full_path(recipe, path) for path in swap}
    factors: dict[str, dict[str, Any]] = {}
    for path, values in swap.items():
        if values is None:
            others = {label(one): one for one in registered_alternatives(recipe, path)}
        else:
            others = checked_values(recipe, path, values)
        factors[path] = {label(own[path]): own[path], **others}
    for levels in combinations(factors):
        changed = tuple(f"{full[p]}." for p, level in levels.items() if level != label(own[p]))
        # Within a part that changes, even the recipe's own value must be set again.
        changes = {p: factors[p][levels[p]] for p in swap if f"{full[p]}.".startswith(changed)}
        yield setting_name(levels), changes, levels
