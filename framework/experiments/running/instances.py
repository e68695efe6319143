"""Turns files, folders, sets' names and problems into a study's instances."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from antloom.errors import InputError, ProblemError, suggestion
from antloom.experiments.running.benchmark_sets import is_set, set_files
from antloom.experiments.running.options import Protocol, Settings
from antloom.experiments.running.sweep import Setting, with_setting
from antloom.experiments.storage.design import InstanceEntry
from antloom.extension.registry import Registry
from antloom.formats import read_problem
from antloom.formats.benchmarks import catalogue
from antloom.formats.completing import overridden
from antloom.jit.fingerprint import digest
from antloom.model.fields import declared_fields, field_named
from antloom.model.geometry import plane_coordinates
from antloom.model.problem import Problem
from antloom.search.restating import Restating
from antloom.text.files import FilePath, fault, printable

InstanceSource = FilePath | Problem
InstanceSources = InstanceSource | Iterable[InstanceSource]

# What lies beside instances in a folder: solutions, notes, code, and a study's own output.
_OTHER_FILES = re.compile(
    r"^[.~]|^(readme|licen[cs]e)\b|\.(sol|tour|md|rst|pdf|png|svg|html|tex|py|ya?ml|log|zip|gz)$"
    r"|\.(db|sqlite3?)(-journal)?$",
    re.IGNORECASE,
)


class Instance(NamedTuple):
    entry: InstanceEntry
    problem: Problem


class InstanceReader:
    """Reads each file once, however many recipes use it."""

    def __init__(self, settings: Settings, registry: Registry) -> None:
        self._settings, self._registry = settings, registry
        self._read: dict[tuple[Path, str], Instance] = {}

    def read(
        self,
        sources: InstanceSources,
        protocol: Protocol,
        folder: Path = Path(),
        setting: Setting | None = None,
    ) -> tuple[Instance, ...]:
        """Paths are relative to `folder`. An instance that is given twice counts once."""
        found: dict[str, Instance] = {}
        if setting:
            protocol = protocol.model_copy(
                update={"problem": with_setting(protocol.problem, setting)}
            )
        for source in listed(sources):
            for origin, plain in self._expand(source, protocol, folder):
                instance = _in_sweep(plain, origin, setting) if setting else plain
                first = found.setdefault(instance.entry.checksum, instance).entry
                if first.name != instance.entry.name:
                    same = f"{instance.entry.name} has the same data as {first.name}"
                    self._settings.notify(f"{same}, and counts once.")
        if not found:
            raise InputError("Name at least one instance: a file, a folder or a benchmark set.")
        return tuple(found.values())

    def _expand(
        self, source: object, protocol: Protocol, folder: Path
    ) -> Iterator[tuple[Problem | Path, Instance]]:
        if isinstance(source, Problem):
            name = source.name or "problem"
            yield source, self._instance(_changed(source, protocol), protocol, name)
            return
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"{source!r:.60} is not a file, a folder, a set's name or a Problem.")
        for path in self._files(source, protocol, folder):
            key = (path, repr((protocol.rounding, protocol.keep_best_known, protocol.problem)))
            if key not in self._read:
                self._read[key] = self._instance(self._problem(path, protocol), protocol, path)
            yield path, self._read[key]

    def _files(self, source: FilePath, protocol: Protocol, folder: Path) -> list[Path]:
        path = folder / source
        if os.path.isdir(path):  # noqa: PTH112 (never raises)
            files = [p for p in path.iterdir() if p.is_file() and not _OTHER_FILES.search(p.name)]
            for table in map(protocol.problem.get, ("fleet", "depots")):
                if isinstance(table, str | os.PathLike):
                    files = [p for p in files if p.resolve() != Path(table).resolve()]
            if not files:
                raise fault(path, None, "the folder holds no instance.")
            return sorted(files, key=_natural_order)
        if os.path.exists(path):  # noqa: PTH110
            return [path]
        if isinstance(source, str) and is_set(source):
            return set_files(source, self._settings.instance_folder, self._settings.notify)
        advice = "" if path.suffix else f" {suggestion(source, catalogue.set_names())}"
        raise fault(path, None, f"there is no such file, folder or benchmark set.{advice}")

    def _problem(self, path: Path, protocol: Protocol) -> Problem:
        def notify(remark: str) -> None:
            if not (protocol.keep_best_known and "best-known" in remark):
                self._settings.notify(f"{path.name}: {remark}")

        arguments: dict[str, Any] = {"rounding": protocol.rounding, **protocol.problem}
        arguments |= {"plugins": self._registry, "notify": notify}
        return read_problem(path, **arguments)

    def _instance(self, problem: Problem, protocol: Protocol, origin: FilePath) -> Instance:
        try:
            Restating(problem, self._registry).searched.require_possible()
        except ProblemError as error:
            raise fault(origin, None, str(error)) from None
        fields: dict[str, Any] = {"best_known": problem.best_known}
        name = Path(origin).stem if isinstance(origin, Path) else origin
        if known := catalogue.lookup(problem):
            published = problem.replace(rounding=known.rounding)
            is_same = catalogue.fingerprint(published) == known.fingerprint
            if is_same or problem.best_known == known.best_known:
                name, fields["set"], fields["scale"] = known.name, known.set, known.scale
            if is_same and protocol.keep_best_known and problem.best_known is None:
                fields |= {"best_known": known.best_known, "best_known_rounding": known.rounding}
        entry = InstanceEntry(
            checksum=checksum(problem),
            name=printable(str(name)),
            rounding=problem.rounding,
            fewest_vehicles=problem.objective == "vehicles",
            longest_route=problem.objective == "longest",
            **fields,
        )
        return Instance(entry, problem)


def listed(sources: InstanceSources) -> list[InstanceSource]:
    if isinstance(sources, str | os.PathLike) or not isinstance(sources, Iterable):
        return [sources]
    return list(sources)


def _in_sweep(instance: Instance, origin: Problem | Path, setting: Setting) -> Instance:
    """Its runs store more than others, so they have a key of their own."""
    family = checksum(origin) if isinstance(origin, Problem) else digest(str(origin.resolve()))
    key = digest(instance.entry.checksum, sorted(setting.items()))
    return instance._replace(
        entry=instance.entry.model_copy(update={"checksum": key, "family": family})
    )


def checksum(problem: Problem) -> str:
    """A digest of all in a problem that a search can see."""
    data = [(key, np.asarray(value).tolist()) for key, value in sorted(problem.data.items())]
    return digest(catalogue.fingerprint(problem), data)


def drawing(problem: Problem) -> dict[str, Any]:
    """The arguments of a `Problem` that is enough to draw this one's routes."""
    placed = problem.coordinates
    keys = ("name", "count", "start", "end", "reloads")
    fleet = [{key: getattr(one, key) for key in keys} for one in problem.fleet or ()]
    return {
        "coordinates": (plane_coordinates(problem) if placed is None else placed).tolist(),
        "metric": "euclidean" if placed is None else problem.metric,
        "depot": problem.depot,
        "open_routes": problem.open_routes,
        "names": problem.names,
    } | ({"fleet": fleet} if fleet else {})


def _changed(problem: Problem, protocol: Protocol) -> Problem:
    changes = dict(protocol.problem)
    if protocol.rounding not in ("auto", problem.rounding):
        changes["rounding"] = protocol.rounding
    if unknown := [key for key in changes if key not in vars(problem) and not field_named(key)]:
        advice = suggestion(unknown[0], [*vars(problem), *declared_fields()])
        raise InputError(f"A problem has no field {unknown[0]!r}. {advice}")
    if isinstance(changes.get("fleet"), str | os.PathLike):
        raise InputError("A fleet's table goes with instances that are files, not with a Problem.")
    if "parameters" in changes:
        changes = overridden({"parameters": problem.parameters}, changes)
    return problem.replace(**changes) if changes else problem


def _natural_order(path: Path) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", path.name)]
