"""`bench`: every recipe on every instance with every seed."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack

from antloom.errors import InputError
from antloom.experiments.analysis.reference import read_reference
from antloom.experiments.results import Results
from antloom.experiments.running.instances import InstanceSources, listed
from antloom.experiments.running.options import Options, Settings
from antloom.experiments.running.runner import Runner
from antloom.experiments.running.sweep import Sweep, settings_of
from antloom.experiments.running.variants import Variant, design_of
from antloom.recipe import Recipe
from antloom.recipe.inheritance import Source
from antloom.text.files import FilePath

RecipeSource = Source | Recipe


def bench(
    instances: InstanceSources,
    recipes: FilePath | Recipe | Iterable[RecipeSource] | Mapping[str, RecipeSource],
    *,
    overrides: Mapping[str, Any] | None = None,
    reference: FilePath | None = None,
    sweep: Sweep | None = None,
    trade_off: Sequence[str] | None = None,
    **options: Unpack[Options],
) -> Results:
    """Compare recipes on instances over several seeds. The first recipe is the baseline.

    Args:
        instances: Files, folders, `Problem`s, or benchmark sets such as "cmt" or "cmt/CMT1".
        recipes: Recipes in any form that `solve` accepts, or a mapping from your own names to such
            recipes.
        overrides: Changes to every recipe, by path.
        reference: A CSV file of published results, which the report shows beside the study's.
        sweep: Values to try for the problem's parameters, by NAME.KEY, as in
            `{"mylab.urgent.price": [0, 1, 5]}` or `{"problem.vehicle_cost": [0, 50]}`. Each recipe
            runs with each combination of values.
        trade_off: The two cost terms whose trade-off the report shows. In a sweep, the default is
            distance and the term whose price is varied.
        options: See `Options`.
    """
    settings = Settings.of(options)
    with Runner(settings) as runner:
        if isinstance(recipes, str | os.PathLike | Recipe):
            recipes = [recipes]
        sources = list(recipes.values() if isinstance(recipes, Mapping) else recipes)
        loaded = [runner.recipe(source, overrides) for source in sources]
        if not loaded:
            raise InputError("Name at least one recipe.")
        names = list(map(str, recipes)) if isinstance(recipes, Mapping) else _names(sources, loaded)
        figures = read_reference(reference) if reference else None
        variants, given = [], listed(instances)
        for setting in settings_of(sweep):
            chosen = runner.instances.read(given, settings, setting=setting)
            variants += [
                Variant.of(name, recipe, chosen, settings).at(setting)
                for name, recipe in zip(names, loaded, strict=True)
            ]
        title = f"Benchmark of {', '.join(names)}"
        design = design_of("bench", title, variants, reference=figures, trade_off=trade_off)
        return Results(runner.run(design, variants))


def _names(sources: list[RecipeSource], recipes: list[Recipe]) -> list[str]:
    """Namesakes are told apart by their files or, having none, by their places in the list."""
    names = [recipe.name for recipe in recipes]
    return [
        name
        if names.count(name) == 1
        else (os.fspath(source) if isinstance(source, str | os.PathLike) else f"{name} {place}")
        for place, (name, source) in enumerate(zip(names, sources, strict=True), 1)
    ]
