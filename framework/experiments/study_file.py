"""Studies written as YAML files."""

from collections.abc import Collection, Mapping
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Unpack

from pydantic import BeforeValidator, Field

from antloom.errors import InputError, suggestion
from antloom.experiments.ablation import run_ablation
from antloom.experiments.analysis.reference import read_reference
from antloom.experiments.results import Results
from antloom.experiments.running.options import LIMITS, Checked, Options, Protocol, Settings
from antloom.experiments.running.runner import Runner
from antloom.experiments.running.sweep import settings_of
from antloom.experiments.running.variants import Variant, design_of
from antloom.extension.registry import Registry, extended
from antloom.formats.completing import overridden
from antloom.recipe import Recipe
from antloom.recipe.document import Section, read_document
from antloom.text.files import FilePath, fault

FORMAT_VERSION = 1


def _as_text(value: Any) -> Any:
    return str(value) if type(value) in (int, float) else value


def _as_names(value: Any) -> Any:
    """A list, or the names on one line with commas between them."""
    if isinstance(value := _as_text(value), str):
        return [name.strip() for name in value.split(",") if name.strip()]
    return list(map(_as_text, value)) if isinstance(value, list) else value


Names = Annotated[list[str], BeforeValidator(_as_names)]


class _Entry(Protocol):
    """One of the study's recipes, with what it does not share with the others."""

    recipe: Any = None
    set: dict[str, Any] = Field(default_factory=dict)
    instances: Names | None = None


class _Ablation(Checked):
    recipe: Any
    set: dict[str, Any] = Field(default_factory=dict)
    swap: dict[str, list[Any] | None] | None = None
    towards: Any = None


class _Study(Protocol):
    format: int = FORMAT_VERSION
    title: Annotated[str, BeforeValidator(_as_text)] = ""
    instances: Names = Field(default_factory=list)
    plugins: Names = Field(default_factory=list)
    reference: str | None = None
    tolerance: Annotated[float, Field(ge=0)] = 0.5
    recipes: Any = None
    ablate: Any = None
    sweep: dict[str, Any] | None = None
    trade_off: Names | None = None


def run_study(path: FilePath, *, only: Collection[str] = (), **options: Unpack[Options]) -> Results:
    """Run the benchmark or ablation that a YAML file describes.

    Args:
        path: The study file. Paths in it are relative to its folder.
        only: The names of the recipes to run now. The other recipes remain part of the study.
        options: See `Options`. These options take precedence over the file.
    """
    file = _StudyFile(Path(path), {key: x for key, x in options.items() if x is not None})
    with Runner(file.settings) as runner:
        if file.study.ablate is None:
            return file.bench(runner, [only] if isinstance(only, str) else only)
        if only:
            raise fault(path, None, "this is an ablation, so it has no recipes to choose from.")
        return file.ablate(runner)


class _StudyFile:
    def __init__(self, path: Path, given: dict[str, Any]) -> None:
        self.path, self.folder, self.given = path, path.parent, given
        self.document = document = read_document(path)
        if str(document.get("format", FORMAT_VERSION)) != str(FORMAT_VERSION):
            found = f"format {document['format']!r} is unknown to this antloom"
            raise InputError(
                f"{document.origins['format']}: {found}, which reads {FORMAT_VERSION}."
            )
        if "steps" in document or "extends" in document:
            raise fault(path, None, "this is a recipe, not a study. Give it with --recipes.")
        self.study = _Study.of(document)
        if (self.study.recipes is None) == (self.study.ablate is None):
            raise fault(path, None, "a study needs either 'recipes' or 'ablate'.")
        if self.study.ablate is not None and (self.study.sweep or self.study.trade_off):
            raise fault(path, None, "'sweep' and 'trade_off' go with 'recipes', not with 'ablate'.")
        self.title = self.study.title or path.stem
        self.settings = self._settings(self.study)

    def bench(self, runner: Runner, only: Collection[str]) -> Results:
        entries = self._entries()
        for name in only:
            if name not in entries:
                raise fault(self.path, None, f"there is no '{name}'. {suggestion(name, entries)}")
        reference = None
        if self.study.reference:
            reference = read_reference(self.folder / self.study.reference, self.study.tolerance)
        variants, now = [], []
        for setting, (name, entry) in product(settings_of(self.study.sweep), entries.items()):
            settings = self._settings(self.study, entry)
            recipe = self._recipe(runner, entry.recipe or name, entry.set)
            sources = self._instances(entry.instances or self.study.instances)
            instances = runner.instances.read(sources, settings, self.folder, setting)
            variants.append(Variant.of(name, recipe, instances, settings).at(setting))
            now += [variants[-1].name] * (name in only)
        terms = self.study.trade_off
        design = design_of("bench", self.title, variants, reference=reference, trade_off=terms)
        return Results(runner.run(design, variants, now))

    def ablate(self, runner: Runner) -> Results:
        written = _Ablation.of(self._section(self.document, "ablate", "recipe"))
        recipe = self._recipe(runner, written.recipe, written.set)
        target = self._recipe(runner, written.towards, {}) if written.towards else None
        sources = self._instances(self.study.instances)
        instances = runner.instances.read(sources, self.settings, self.folder)
        return run_ablation(runner, recipe, instances, written.swap, target, self.title)

    def _settings(self, *layers: Protocol) -> Settings:
        """Later layers win, and the caller over all. Limits are replaced together."""
        values: dict[str, Any] = {}
        shared = set(Protocol.model_fields)
        written = [{k: getattr(one, k) for k in one.model_fields_set & shared} for one in layers]
        for layer in (*written, self.given):
            if LIMITS.keys() & layer.keys():
                values = {key: value for key, value in values.items() if key not in LIMITS}
            values |= {
                **layer,
                "problem": overridden(values.get("problem", {}), layer.get("problem", {})),
            }
        for key in ("distances", "durations", "fleet", "depots"):
            if isinstance(values["problem"].get(key), str) and key not in self.given.get(
                "problem", {}
            ):
                values["problem"][key] = self.folder / str(values["problem"][key])
        if files := [self.folder / name for name in self.study.plugins]:
            values["plugins"] = extended(Registry.of(self.given.get("plugins", ())), *files)
        return Settings.of(values)

    def _entries(self) -> dict[str, _Entry]:
        recipes = self.study.recipes
        if isinstance(recipes, Section) and recipes:
            return {name: _Entry.of(self._section(recipes, name, "recipe")) for name in recipes}
        names, origin = _as_names(recipes), self.document.origins["recipes"]
        if not (names and isinstance(names, list) and all(isinstance(n, str) for n in names)):
            raise InputError(f"{origin}: recipes must be names, or 'name: {{settings}}' lines.")
        labels = [Path(name).stem if name.endswith((".yaml", ".yml")) else name for name in names]
        if len(set(labels)) < len(labels):
            raise InputError(f"{origin}: two recipes have one name. Write 'name: recipe' lines.")
        return {label: _Entry(recipe=name) for label, name in zip(labels, names, strict=True)}

    def _section(self, parent: Section, key: str, short_for: str) -> Section:
        """`key: value` is short for `key: {short_for: value}`."""
        if isinstance(value := parent[key], Section):
            return value
        section = Section()
        section.put(short_for, value, parent.origins[key])
        return section

    def _recipe(self, runner: Runner, source: Any, changes: Mapping[str, Any]) -> Recipe:
        known = runner.registry.recipe_names
        if isinstance(source, str) and source not in known and Path(source).suffix:
            source = self.folder / source
        elif isinstance(source, Section) and Path(str(source.get("extends"))).suffix:
            source["extends"] = str(self.folder.absolute() / source["extends"])
        return runner.recipe(source, changes)

    def _instances(self, names: list[str]) -> list[str]:
        if not names:
            raise fault(self.path, None, "the study needs 'instances': files, folders or sets.")
        return names
