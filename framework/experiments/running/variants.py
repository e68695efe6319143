"""A recipe under test, with its limits, instances and seeds."""

import dataclasses
import json
import math
import pickle
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from antloom.errors import InputError, PluginError, RecipeError
from antloom.experiments.factors import label, setting_name
from antloom.experiments.running.instances import Instance
from antloom.experiments.running.options import Protocol
from antloom.experiments.running.provenance import code_digest, plugin_sources, versions
from antloom.experiments.running.sweep import Setting
from antloom.experiments.storage.design import Design, Kind, Reference, VariantEntry
from antloom.experiments.storage.store import Setup
from antloom.jit.fingerprint import digest
from antloom.recipe import Recipe
from antloom.recipe.expressions import evaluate
from antloom.text.files import printable

Parcel = tuple[bytes, bytes]


@dataclasses.dataclass(frozen=True, eq=False)
class Variant:
    """`recipe` holds the study's limits as its stop rules. Make one with `of`."""

    name: str
    recipe: Recipe
    instances: tuple[Instance, ...]
    protocol: Protocol
    levels: Mapping[str, str]
    setting: Setting = dataclasses.field(default_factory=dict)

    @staticmethod
    def of(
        name: str,
        recipe: Recipe,
        instances: Sequence[Instance],
        protocol: Protocol,
        levels: Mapping[str, str] | None = None,
    ) -> "Variant":
        if protocol.stop:
            recipe = Recipe.load(recipe, overrides={"stop": protocol.stop})
        if not recipe.algorithm.stop.always_ends:
            raise RecipeError(
                f"The recipe '{name}' might never end. Give it a 'stop' with seconds, iterations "
                "or stalled, or give a limit such as --time-limit."
            )
        return Variant(printable(name), recipe, tuple(instances), protocol, levels or {})

    def at(self, setting: Setting) -> "Variant":
        """The same, named for one setting of a sweep. Its instances must have that setting."""
        labels = setting_name({path: label(value) for path, value in setting.items()})
        name = f"{self.name}, {printable(labels)}" if setting else self.name
        return dataclasses.replace(self, name=name, setting=setting)

    @cached_property
    def setup(self) -> Setup:
        return Setup(self.recipe.to_dict(), self.protocol.threads, versions(self.recipe))

    @cached_property
    def key(self) -> str:
        """Equal for two variants only if the runs of one may stand for those of the other."""
        recipe = json.dumps(_essence(self.setup.recipe))  # unsorted: the order of steps matters
        return digest(recipe, self.setup.threads, self.setup.versions, code_digest(self.recipe))

    def parcel(self) -> Parcel:
        """The recipe, and the source of the modules that its plugins need, for a worker."""
        try:
            return pickle.dumps(self.recipe), pickle.dumps(
                plugin_sources(self.recipe.algorithm.registry)
            )
        except (pickle.PicklingError, TypeError) as error:
            message = f"The plugins of '{self.name}' cannot be sent to a worker process: {error}."
            raise PluginError(f"{message} Make that object inside the hook.") from None

    def time_limit(self, instance: Instance) -> float | None:
        seconds = self.recipe.algorithm.stop.seconds
        return evaluate(seconds, n=max(1, instance.problem.size - 1)) if seconds else None


def design_of(
    kind: Kind,
    title: str,
    variants: Sequence[Variant],
    remarks: Sequence[str] = (),
    reference: Reference | None = None,
    trade_off: Sequence[str] | None = None,
) -> Design:
    if trade_off is not None and (
        isinstance(trade_off, str) or len({*trade_off}) != 2 or trade_off[2:]
    ):
        raise InputError(
            f"A trade-off is between two terms, as in distance,lateness; not {trade_off!r:.60}."
        )
    names = [variant.name for variant in variants]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"'{repeated[0]}' is in the study twice; give it once.")
    instances = {one.entry.checksum: one.entry for v in variants for one in v.instances}
    entries = [
        VariantEntry(
            name=variant.name,
            setup=variant.key,
            instances=tuple(instance.entry.checksum for instance in variant.instances),
            seeds=variant.protocol.seeds,
            levels=dict(variant.levels),
            sweep={
                path: x if type(x) in (int, float) and math.isfinite(x) else label(x)
                for path, x in variant.setting.items()
            },
        )
        for variant in variants
    ]
    return Design(
        kind=kind,
        title=printable(title),
        variants=tuple(entries),
        instances=tuple(instances.values()),
        remarks=tuple(map(printable, remarks)),
        reference=reference,
        trade_off=None if trade_off is None else (str(trade_off[0]), str(trade_off[1])),
    )


def _essence(recipe: Mapping[str, Any]) -> dict[str, Any]:
    """Without descriptions, and with a limit of 30 seconds the same as one of 30.0."""
    steps = {
        name: {**step, "recipe": _essence(step["recipe"])} if "recipe" in step else step
        for name, step in recipe["steps"].items()
    }
    stop = {rule: x if isinstance(x, str) else float(x) for rule, x in recipe["stop"].items()}
    return {**recipe, "description": "", "steps": steps, "stop": stop}
