"""The columns of the fields that variants declare."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from antloom.errors import InputError
from antloom.formats.tables.body import Body
from antloom.formats.tables.headers import Match, words_of
from antloom.formats.tables.marks import NO, YES
from antloom.formats.tables.roles import Content, Role, Roles
from antloom.model.fields import ProblemField
from antloom.model.problem import Problem
from antloom.text.files import quoted
from antloom.text.grid import loose_key


def with_declared(roles: Roles, fields: Sequence[ProblemField]) -> Roles:
    """Their headings are vague, so that a plugin that reads such a column as data keeps it."""
    more = {}
    for field in fields:
        content: Content = "time" if field.unit in ("time", "duration") else "number"
        content = "mark" if field.of == "waypoints" else content if is_number(field) else "label"
        more[field.role] = Role(content, vague_spellings=" ".join(_spellings(field)))
    return {**more, **roles}


def is_number(field: ProblemField) -> bool:
    has_unit = field.unit not in ("", "vehicle")
    return has_unit or getattr(field.type, "__origin__", field.type) in (int, float)


def read_declared(body: Body) -> None:
    """All but the times, which are read with the windows."""
    draft = body.draft
    for field in draft.declared("waypoints"):
        marked = _marked(body, field.role) if field.role in body.roles else []
        kinds = ["".join(words_of(text)) for text in body.optional_texts("kind")]
        marked += [stop for stop, kind in enumerate(kinds) if kind in _spellings(field)]
        if marked:
            draft.put(field.name, sorted(set(marked)), body.lines)
    for field in draft.declared("stop"):
        if field.role in body.roles and field.unit not in ("time", "duration"):
            with _ignored_if_unfit(body, field):
                values = values_of(body, field)
                if field.lenient:
                    field.cleaned(values, draft.fields["names"], ())
                draft.put(field.name, values, body.lines)


def settle_by_fleet(body: Body, changes: Mapping[str, Any]) -> None:
    """A column of vehicles that the fleet does not have may be about something else."""
    draft = body.draft
    for field in draft.declared("stop"):
        if field.unit == "vehicle" and field.name in draft.fields.keys() - changes.keys():
            with _ignored_if_unfit(body, field):
                values = draft.fields.pop(field.name)
                fleet = {**draft.fields, **changes}.get("fleet")
                vehicles = None if fleet else changes.get("vehicles")
                places = np.zeros((len(values), 2))
                Problem(
                    coordinates=places,
                    fleet=fleet and _names_of(fleet),
                    vehicles=vehicles,
                    names=draft.fields["names"],
                    **{field.name: values},
                )
                draft.fields[field.name] = values
                _warn_if_a_whole_plan(body, field, values)


def _warn_if_a_whole_plan(body: Body, field: ProblemField, values: Sequence[Any]) -> None:
    """An export often records which vehicle served each stop, and that is not meant as a rule."""
    column, count = body.roles.get(field.role), sum(map(bool, values))
    if column and column.match is not Match.CHOSEN and count > 0.75 * len(values):
        body.draft.warn(
            f"The column {quoted(column.heading)} ties {count:,} stops to vehicles. If it only "
            f"records an earlier plan, leave it out with --column {field.role}=."
        )


def _names_of(fleet: Sequence[Any]) -> list[dict[str, Any]]:
    kinds = [one if isinstance(one, Mapping) else vars(one) for one in fleet]
    return [
        {key: one[key] for key in ("name", "count", "ids", "start") if key in one} for one in kinds
    ]


@contextlib.contextmanager
def _ignored_if_unfit(body: Body, field: ProblemField) -> Iterator[None]:
    """For a lenient field, unless the user has chosen the column."""
    try:
        yield
    except InputError as error:
        column = body.roles[field.role]
        if column.match is Match.CHOSEN or not field.lenient:
            raise
        body.ignore(field.role)
        body.draft.warn(f"The column {quoted(column.heading)} is ignored. {error}")


def values_of(body: Body, field: ProblemField, factor: float = 1.0) -> list[Any]:
    """None for an empty cell."""
    texts = body.texts(field.role)
    values = (factor * body.numbers(field.role)).tolist() if is_number(field) else texts
    return [value if text else None for value, text in zip(values, texts, strict=True)]


def _spellings(field: ProblemField) -> list[str]:
    return ["".join(words_of(heading)) for heading in (*field.headings, field.name)]


def _marked(body: Body, role: str) -> list[int]:
    keys = list(map(loose_key, body.texts(role)))
    for stop in (stop for stop, key in enumerate(keys) if key not in (*YES, *NO)):
        raise body.fault(role, stop, "is neither yes nor no.")
    return [stop for stop, key in enumerate(keys) if key in YES]
