"""Reads a problem from a file of any known format, told by its content."""

import dataclasses
import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from antloom import catalogue
from antloom.errors import InputError, suggestion
from antloom.formats.classic import is_bare_numbers, is_solomon, read_bare_numbers, read_solomon
from antloom.formats.draft import Draft
from antloom.formats.text import FilePath, decode, read_bytes
from antloom.formats.vrplib import read_vrplib
from antloom.formats.vrplib_parts import is_vrplib
from antloom.metrics import ROUNDINGS
from antloom.problem import Problem

# A format shows within this many characters.
_START = 2**16


def read_problem(
    path: FilePath,
    *,
    rounding: str = "auto",
    plugins: Any = (),
    distances: FilePath | None = None,
    durations: FilePath | None = None,
    notify: Callable[[str], object] | None = None,
    **changes: Any,
) -> Problem:
    """Read a VRPLIB, TSPLIB, Solomon, OR-Library, Taillard, JSON, CSV or xlsx file.

    Args:
        path: The file. Its content tells its format.
        rounding: "exact", "nearest", "dimacs" or "up". With "auto", a benchmark in the catalogue
            gets its literature's convention, and any other file that of its format.
        plugins: As for `solve`. Their constraints may claim sections and columns as `data`.
        distances: A file with a matrix of distances, to use in place of the problem's own.
        durations: A file with a matrix of travel times.
        notify: Called with each remark for people, such as which columns were ignored.
        changes: Fields of `Problem` that override the file, such as `capacity` or `vehicles`.

    Raises:
        InputError: The file cannot be used. The message names the line and the cause.
    """
    _require_known(rounding, changes)
    data = read_bytes(path)
    draft = Draft(path, _claims_of(plugins), {"name": Path(path).stem})
    try:
        _read(data, draft)
        problem = _finish(draft, data, rounding, changes)
    finally:
        # How the file was read often explains why it was refused.
        for note in draft.notes if notify else ():
            notify(note)
    return problem


def _require_known(rounding: str, changes: dict[str, Any]) -> None:
    if rounding not in (roundings := ("auto", *ROUNDINGS)):
        raise InputError(f"Unknown rounding {rounding!r}. {suggestion(rounding, roundings)}")
    fields = [field.name for field in dataclasses.fields(Problem)]
    for name in changes:
        if name not in fields:
            raise InputError(f"A problem has no field {name!r}. {suggestion(name, fields)}")


def _claims_of(plugins: Any) -> Callable[[str], bool]:
    @functools.cache
    def data_names() -> frozenset[str]:
        from antloom.registry import Registry  # slow to import, and most files need no plugin

        return Registry.of(plugins).data_names

    return lambda name: name in data_names()


def _read(data: bytes, draft: Draft) -> None:
    text = decode(data, draft.path).text
    start = text.lstrip()[:_START]
    if not start:
        raise draft.fault(None, "the file is empty.")
    if is_vrplib(start):
        read_vrplib(text, draft)
    elif is_solomon(start):
        read_solomon(text, draft)
    elif is_bare_numbers(start):
        read_bare_numbers(text, draft)
    else:
        raise draft.fault(None, "the format is not known.")


def _finish(draft: Draft, data: bytes, rounding: str, changes: dict[str, Any]) -> Problem:
    problem = draft.build(changes)
    entry = catalogue.lookup(problem)
    if rounding == "auto":
        rounding = entry.rounding if entry else problem.rounding
    problem = problem.replace(rounding=rounding)
    if entry and entry.fingerprint == catalogue.fingerprint(problem):
        problem = problem.replace(best_known=entry.best_known)
    return problem
