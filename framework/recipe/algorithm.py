"""A recipe as the kernel runs it: resolved, validated, and made of components."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from antloom.extension.component import Component
from antloom.extension.operators import operators_within, parameters_of, rules_within, written
from antloom.extension.registry import Registry
from antloom.hookspecs import RULE_HOOKS
from antloom.recipe.inheritance import FORMAT_VERSION
from antloom.recipe.settings import PartSettings, Stop, TrailSettings, When

Rules = Mapping[str, Component | None]


@dataclass(frozen=True, eq=False)
class Step:
    """A component at its place in a recipe. `rules` holds those that it sets for itself."""

    path: str
    component: Component
    enabled: bool = True
    colony: str = ""
    when: When = field(default_factory=When)
    apply_to: int | str | None = None
    rules: Rules = field(default_factory=dict)
    recipe: "Algorithm | None" = None
    parts: PartSettings = field(default_factory=PartSettings)

    @property
    def name(self) -> str:
        return self.path.removeprefix("steps.")

    def to_dict(self) -> dict[str, Any]:
        keys = {self.component.hook: self.component.name, **parameters_of(self.component)}
        keys |= {hook: written(rule) for hook, rule in self.rules.items()}
        if self.apply_to is not None:
            keys["apply_to"] = self.apply_to
        # Written even if empty where the base recipe would otherwise fill it in.
        if (when := self.when.model_dump(exclude_none=True)) or self.path == "repair":
            keys["when"] = when
        if self.colony:
            keys["colony"] = self.colony
        if not self.enabled:
            keys["enabled"] = False
        if self.recipe is not None:
            keys |= {**self.parts.model_dump(), "recipe": self.recipe.to_dict()}
        return keys


@dataclass(frozen=True, eq=False)
class Algorithm:
    """The steps and rules of a recipe, or of the inner recipe of a `decompose` step."""

    name: str
    description: str
    rules: Rules
    trails: TrailSettings
    start: Step
    repair: Step
    steps: tuple[Step, ...]
    stop: Stop
    registry: Registry

    def components(self) -> dict[str, Component]:
        found: dict[str, Component] = {}
        for step in self.active_steps():
            found |= {step.path: step.component, **operators_within(step.component, step.path)}
            for hook in rules_within(step.component):
                if (rule := self.rule(step, hook)) is not None:
                    found[f"{step.path}.{hook}" if hook in step.rules else hook] = rule
            for path, inner in (step.recipe.components() if step.recipe else {}).items():
                found[f"{step.path}.recipe.{path}"] = inner
        return found

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT_VERSION,
            "description": self.description,
            **{hook: written(self.rules[hook]) for hook in RULE_HOOKS},
            "trails": self.trails.model_dump(),
            "start": self.start.to_dict(),
            "repair": self.repair.to_dict(),
            "steps": {step.name: step.to_dict() for step in self.steps},
            "stop": self.stop.model_dump(exclude_none=True),
        }

    def active_steps(self) -> Iterator[Step]:
        return (step for step in (self.start, self.repair, *self.steps) if self.runs(step))

    def runs(self, step: Step) -> bool:
        tends_trails = step.component.hook in ("global_update", "perturb")
        return step.enabled and (self.trails.enabled or not tends_trails)

    def rule(self, step: Step, hook: str) -> Component | None:
        if hook == "local_update" and not self.trails.enabled:
            return None
        return step.rules.get(hook, self.rules[hook])
