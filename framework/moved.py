"""Keeps the modules of earlier releases importable, for old programs and old pickles."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_REBUILD = "antloom.plugins.construct.rebuild"
# Each module that held a public class or function, and where that is now.
MOVED = {
    "antloom.catalogue": "antloom.formats.benchmarks.catalogue",
    "antloom.component": "antloom.extension.component",
    "antloom.engine.fleet_routes": "antloom.engine.routes",
    "antloom.engine.lazy_routes": "antloom.engine.routes",
    "antloom.experiments.options": "antloom.experiments.running.options",
    "antloom.experiments.statistics": "antloom.experiments.analysis.statistics",
    "antloom.expressions": "antloom.recipe.expressions",
    "antloom.formats.solution_reading": "antloom.formats.solutions.reading",
    "antloom.formats.solution_writing": "antloom.formats.solutions.writing",
    "antloom.geometry": "antloom.model.geometry",
    "antloom.parts": "antloom.engine.parts",
    "antloom.plan": "antloom.model.plan",
    f"{_REBUILD}.fleet_positions": f"{_REBUILD}.insertion.positions",
    f"{_REBUILD}.insertions": "antloom.plugins.construct",
    f"{_REBUILD}.positions": f"{_REBUILD}.insertion.positions",
    f"{_REBUILD}.removals": "antloom.plugins.construct.alns.removals",
    f"{_REBUILD}.seeding": f"{_REBUILD}.removal.focus",
    f"{_REBUILD}.selection": "antloom.plugins.construct",
    f"{_REBUILD}.strings": f"{_REBUILD}.removal.strings",
    f"{_REBUILD}.trial": f"{_REBUILD}.trials.trial",
    "antloom.plugins.construct.transition": "antloom.plugins.construct.ants.transition",
    "antloom.plugins.construct.visibility": "antloom.plugins.construct.ants.visibility",
    "antloom.problem": "antloom.model.problem",
    "antloom.registry": "antloom.extension.registry",
    "antloom.result": "antloom.model.result",
}


class MovedModules:
    """A finder and loader for `sys.meta_path`. The old name stands for the very same module."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader) if name in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])
