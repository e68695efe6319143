"""A problem's JSON form: one object whose keys are the fields of `Problem`."""

import dataclasses
import json
import math
from typing import Any

import numpy as np

from antloom.errors import InputError, suggestion
from antloom.formats.draft import Draft
from antloom.formats.vroom.ids import is_vroom_problem
from antloom.model.fields import as_json, declared_fields
from antloom.model.problem import Problem
from antloom.model.validation import richer_form
from antloom.text.files import quoted
from antloom.text.json_objects import line_of, parse_object
from antloom.text.wording import whole_as_int

FORMAT_VERSION = 3

_FIELDS = [
    field.name
    for field in dataclasses.fields(Problem)
    if field.name not in ("best_known", "declared")
]
_LISTS = ("demands", "pickups", "service_times", "loading_times")
# `Problem` itself checks these, and names the item at fault.
_NESTED = ("fleet", "groups", "shipments", "skills", "parameters", "units", "details")
# A problem is written in the oldest format that holds it, so that older releases can read it.
_SINCE_FORMAT_2 = _FIELDS[_FIELDS.index("fleet") :]
_SINCE_FORMAT_3 = _FIELDS[_FIELDS.index("loading_times") :]
_TABLES = ("coordinates", "distances", "durations", "time_windows")


def read_json(text: str, draft: Draft) -> None:
    document = parse_object(text, draft.path, newest_format=FORMAT_VERSION)
    if "routes" in document:
        raise draft.fault(None, "this is a solution, but a problem is needed here.")
    if is_vroom_problem(document):
        from antloom.formats.vroom.reading import read_vroom  # pydantic's models take a while

        read_vroom(document, draft)
        return
    draft.clock_times = document.pop("clock_times", False)
    if not isinstance(draft.clock_times, bool):
        raise draft.fault(line_of("clock_times", text), "clock_times must be true or false.")
    for key, value in document.items():
        line = line_of(key, text) or 1
        if key not in (known := [*_FIELDS, *declared_fields()]):
            raise draft.fault(line, f"{quoted(key)} is not supported. {suggestion(key, known)}")
        if value is not None:
            try:
                draft.put(key, _field(key, value, draft), line)
            except _MalformedError as error:
                raise draft.fault(line, str(error)) from None
    draft.ids = [str(name) for name in draft.fields.get("names", ())]
    draft.require_distinct(draft.ids, [line_of("names", text) or 1] * len(draft.ids), "name")
    draft.ids = [str(one) for one in draft.fields.get("ids", draft.ids)]
    draft.needs_capacity = not {"capacity", "fleet"} & document.keys()
    draft.states_rounding = "rounding" in draft.fields


class _MalformedError(InputError):
    pass


def _field(key: str, value: Any, draft: Draft) -> Any:
    if key in _NESTED or key not in _FIELDS or richer_form(key, value):
        return value
    has_rows = isinstance(value, list) and bool(value) and isinstance(value[0], list)
    if key == "prizes" or (key == "capacity" and isinstance(value, list)):
        return _numbers(value, key, nullable=True)
    if key in _LISTS and not has_rows:
        return _numbers(value, key, nullable=False)
    if key in _TABLES + _LISTS:
        is_matrix = key in ("distances", "durations")
        draft.require_size(len(_list(value, key)), None, matrix=is_matrix)
        nullable = key not in ("coordinates", *_LISTS)
        rows = [_numbers(row, f"{key}[{k}]", nullable=nullable) for k, row in enumerate(value)]
        for k, row in enumerate(rows):
            if len(row) != len(rows[0]):
                lengths = f"{key}[{k}] has length {len(row)}, but {key}[0] has {len(rows[0])}"
                raise _MalformedError(f"{lengths}. Make all rows equally long.")
        return rows
    if key in ("names", "ids"):
        return [_single(name, f"{key}[{k}]") for k, name in enumerate(_list(value, key))]
    if key == "data":
        return _data(value, draft)
    if key == "depot" and isinstance(value, bool):
        raise _malformed(key, value, "a position, counted from 0")
    is_whole = isinstance(value, float) and value.is_integer()
    return int(value) if key == "depot" and is_whole else _single(value, key)


def _malformed(where: str, value: Any, wanted: str) -> _MalformedError:
    shown = "a list" if isinstance(value, list) else "an object" if isinstance(value, dict) else ""
    shown = shown or json.dumps(value, ensure_ascii=False)[:60]
    return _MalformedError(f"{where} is {shown}; it must be {wanted}.")


def _list(value: Any, where: str) -> list[Any]:
    if not isinstance(value, list):
        raise _malformed(where, value, "a list")
    return value


def _single(value: Any, where: str) -> Any:
    if not isinstance(value, str | int | float):
        raise _malformed(where, value, "a single value")
    return value


def _numbers(values: Any, where: str, *, nullable: bool) -> list[float]:
    """null is infinite: an arc that cannot be driven, or a window that never closes."""
    for k, value in enumerate(_list(values, where)):
        if type(value) not in (int, float) and not (nullable and value is None):
            raise _malformed(f"{where}[{k}]", value, "a number")
    return [math.inf if value is None else value for value in values]


def _data(entries: Any, draft: Draft) -> dict[str, Any]:
    if not isinstance(entries, dict):
        raise _malformed("data", entries, "an object")
    data = {}
    for name, value in entries.items():
        if not draft.claimed(name.lower()):
            advice = "Remove it, or load a plugin that uses it."
            raise _MalformedError(f"nothing uses the data {quoted(name)}. {advice}")
        rows = value if isinstance(value, list) else [value]
        items = [item for row in rows for item in (row if isinstance(row, list) else [row])]
        has_gaps = isinstance(value, list) and None in items and str not in set(map(type, items))
        for item in items:
            if not (has_gaps and item is None):
                _single(item, f"an item of the data {quoted(name)}")
        data[name.lower()] = _with_gaps(value, None, math.nan) if has_gaps else value
    return data


def _with_gaps(value: Any, gap: float | None, filling: float | None) -> Any:
    """JSON has null where an array has NaN."""
    if isinstance(value, list):
        return [_with_gaps(item, gap, filling) for item in value]
    is_nan = isinstance(value, float) and math.isnan(value)
    return filling if (value is None if gap is None else is_nan) else value


def to_json(problem: Problem) -> str:
    """One key a line. The capacity is always stated, since its absence reads as an oversight."""
    used = [key for key in _SINCE_FORMAT_2 if _is_set(getattr(problem, key), key)]
    document = {"format": _oldest_format(problem, used), "name": problem.name}
    if problem.clock_times:
        document["clock_times"] = True
    for key in _FIELDS:
        value = getattr(problem, key)
        if key == "data":
            value = {
                name: _with_gaps(np.asarray(item).tolist(), math.nan, None)
                for name, item in value.items()
            } or None
        elif key in _SINCE_FORMAT_2:
            value = value if key in used else None
        elif key in _LISTS and not value.any():
            value = None
        if value is not None or key == "capacity":
            document[key] = value if key == "data" else _plain(value)
    for field in (one for one in problem.declared_fields if one.name in problem.declared):
        document[field.extends or field.name] = as_json(problem.declared[field.name])
    try:
        lines = [f'  "{key}": {json.dumps(value)}' for key, value in document.items()]
    except TypeError as error:
        raise InputError(f"The problem's data must be numbers or text for JSON: {error}.") from None
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _oldest_format(problem: Problem, used: list[str]) -> int:
    has_new_keys = any(one.max_reloads is not None or one.ids for one in problem.fleet or ())
    newest = max((field.format for field in problem.declared_fields), default=1)
    if has_new_keys or newest > 2 or set(used) & set(_SINCE_FORMAT_3):
        return 3
    return (
        2 if used or newest > 1 or problem.dimensions > 1 or problem.objective == "longest" else 1
    )


def _is_set(value: Any, key: str) -> bool:
    if isinstance(value, np.ndarray) or key == "lateness_cost":
        return value is not None
    return bool(value)


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        fields = (
            (one.name, getattr(value, one.name), one.default) for one in dataclasses.fields(value)
        )
        given = {key: item for key, item, default in fields if item != default}
        declared = as_json(dict(given.pop("declared", ())))
        return {key: _plain(item) for key, item in given.items()} | dict(declared)
    if isinstance(value, frozenset):
        return sorted(value)
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return None if value == math.inf else whole_as_int(value)
    return value
