"""A resolved, validated recipe."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from antloom.component import Component
from antloom.hookspecs import RULE_HOOKS
from antloom.recipe.inheritance import FORMAT_VERSION, Resolver, Source
from antloom.recipe.settings import PartSettings, Stop, TrailSettings, When
from antloom.registry import Plugins, Registry

Rules = Mapping[str, Component | None]


@dataclass(frozen=True, eq=False)
class Step:
    """A component at its place in a recipe. `rules` holds those that it sets for itself."""

    path: str
    component: Component
    enabled: bool = True
    when: When = field(default_factory=When)
    apply_to: int | str | None = None
    rules: Rules = field(default_factory=dict)
    recipe: "Recipe | None" = None
    parts: PartSettings = field(default_factory=PartSettings)

    @property
    def name(self) -> str:
        return self.path.removeprefix("steps.")

    def to_dict(self) -> dict[str, Any]:
        written = {self.component.hook: self.component.name, **_parameters(self.component)}
        written |= {hook: _rule_dict(rule) for hook, rule in self.rules.items()}
        if self.apply_to is not None:
            written["apply_to"] = self.apply_to
        # Written even if empty where the base recipe would otherwise fill it in.
        if (when := self.when.model_dump(exclude_none=True)) or self.path == "repair":
            written["when"] = when
        if not self.enabled:
            written["enabled"] = False
        if self.recipe is not None:
            written |= {**self.parts.model_dump(), "recipe": self.recipe.to_dict()}
        return written


@dataclass(frozen=True, eq=False, repr=False)
class Recipe:
    """An algorithm, as components in order. Get one from `Recipe.load`.

    Attributes:
        name: Its registered name, or its file's stem.
        description: What it does, in a sentence.
    """

    name: str
    description: str
    _rules: Rules
    _trails: TrailSettings
    _start: Step
    _repair: Step
    _steps: tuple[Step, ...]
    _stop: Stop
    _registry: Registry

    @staticmethod
    def load(
        source: "Source | Recipe",
        *,
        overrides: Mapping[str, Any] | None = None,
        plugins: Plugins = (),
    ) -> "Recipe":
        """Resolve and validate a recipe.

        Args:
            source: A registered name, a YAML file, the same data as a mapping, or a `Recipe`.
            overrides: New values by path, as with `--set`: `{"transition.beta": 3}`.
            plugins: A `Registry`, or plugins to add to the installed ones.
        """
        from antloom.recipe.validation import validate

        name = Path(source).stem if isinstance(source, str | os.PathLike) else "recipe"
        if isinstance(source, Recipe):
            if not overrides and (not plugins or plugins is source._registry):
                return source
            name, plugins = source.name, plugins or source._registry
            source = source.to_dict()
        registry = Registry.of(plugins)
        if isinstance(source, str) and registry._recipe_file(source):
            name = source  # whole, though it may hold a dot
        resolver = Resolver(registry)
        tree = resolver.resolve(source, "the recipe" if isinstance(source, Mapping) else "")
        for path, value in (overrides or {}).items():
            tree = resolver.override(tree, path, value)
        return validate(tree, name, registry)

    def __repr__(self) -> str:
        return f"<Recipe {self.name}: {', '.join(step.name for step in self._steps)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.name, self.to_dict(), self._registry)

    def components(self) -> dict[str, Component]:
        """The components that take part in a run, by path; those of inner recipes too."""
        found = {}
        for step in self._active_steps():
            found[step.path] = step.component
            for hook in step.component._rules():
                if (rule := self._rule(step, hook)) is not None:
                    found[f"{step.path}.{hook}" if hook in step.rules else hook] = rule
            for path, inner in (step.recipe.components() if step.recipe else {}).items():
                found[f"{step.path}.recipe.{path}"] = inner
        return found

    def to_dict(self) -> dict[str, Any]:
        """Plain data, with every parameter spelt out. `load` takes it back."""
        return {
            "format": FORMAT_VERSION,
            "description": self.description,
            **{hook: _rule_dict(self._rules[hook]) for hook in RULE_HOOKS},
            "trails": self._trails.model_dump(),
            "start": self._start.to_dict(),
            "repair": self._repair.to_dict(),
            "steps": {step.name: step.to_dict() for step in self._steps},
            "stop": self._stop.model_dump(exclude_none=True),
        }

    def to_yaml(self) -> str:
        """The same as the text of a recipe file."""
        options: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": 100}
        return str(yaml.dump(self.to_dict(), None, _Dumper, default_flow_style=None, **options))

    def _active_steps(self) -> Iterator[Step]:
        return (step for step in (self._start, self._repair, *self._steps) if self._runs(step))

    def _runs(self, step: Step) -> bool:
        tends_trails = step.component.hook in ("global_update", "perturb")
        return step.enabled and (self._trails.enabled or not tends_trails)

    def _rule(self, step: Step, hook: str) -> Component | None:
        if hook == "local_update" and not self._trails.enabled:
            return None
        return step.rules.get(hook, self._rules[hook])


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _parameters(component: Component) -> dict[str, Any]:
    return component.model_dump(mode="json")


def _rule_dict(rule: Component | None) -> dict[str, Any] | bool:
    return False if rule is None else {"use": rule.name, **_parameters(rule)}


def _restore(name: str, written: dict[str, Any], registry: Registry) -> Recipe:
    recipe = Recipe.load(written, plugins=registry)
    object.__setattr__(recipe, "name", name)
    return recipe
