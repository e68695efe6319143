"""A table's skills, prizes, groups and pairs."""

import re
import unicodedata

import numpy as np

from antloom.formats.tables.actions import actions, linked_rows
from antloom.formats.tables.body import Body
from antloom.formats.tables.headers import Match
from antloom.model.problem import Floats
from antloom.text.files import quoted
from antloom.text.grid import loose_key
from antloom.text.wording import counted

_SAYS_PAIR = (Match.CHOSEN, Match.VAGUE_SPELLING)


def items_in(text: str) -> list[str]:
    """The names in one cell, with commas, semicolons or bars between them."""
    return [item.strip() for item in re.split(r"[,;|\n]", text) if item.strip() not in ("", "-")]


def skills_in(text: str) -> list[str]:
    """Two tables are rarely typed with the same capitals, or the same form of an accent."""
    text = unicodedata.normalize("NFKC", text)
    return [" ".join(item.casefold().split()) for item in items_in(text)]


def read_rules(body: Body, *, has_fleet: bool) -> None:
    draft = body.draft
    if "skills" in body.roles and (has_fleet or body.roles["skills"].match is Match.CHOSEN):
        draft.put("skills", [skills_in(text) for text in body.texts("skills")], body.lines)
    else:
        body.ignore("skills")
    if "prize" in body.roles:
        draft.put("prizes", prizes := body.numbers("prize"), body.lines)
        optional = counted(int(np.isfinite(prizes).sum()), "row")
        draft.notes.append(f"A stop with a prize, even of 0, may be left out: {optional}.")
    if groups := list(_by_label(body, "group").values()):
        draft.put("groups", groups, body.lines)
        draft.notes.append(f"Just one stop is served of each of {counted(len(groups), 'group')}.")


def pair_rows(body: Body) -> dict[str, list[int]]:
    """The rows of each pair. In a column such as 'order id', a label may also stand alone."""
    if (column := body.roles.get("pair")) and column.match not in _SAYS_PAIR:
        return linked_rows(body, column)
    return _by_label(body, "pair")


def pairs_of(body: Body, pickups: Floats | None) -> list[tuple[int, int]]:
    """Each pair's pickup and delivery: by a column of types, by amounts, or else by order."""
    kinds, pairs, by_order = actions(body), [], 0
    for stops in pair_rows(body).values():
        if len(stops) != 2:
            complaint = f"is in {counted(len(stops), 'row')}, but a pair has two: its pickup and"
            raise body.fault("pair", stops[-1], f"{complaint} its delivery.")
        signs = [kinds[k] for k in stops]
        if not any(signs) and pickups is not None:
            signs = [int((pickups[k] > 0).any()) for k in stops]
        if signs[0] == signs[1] != 0:
            kind = "pickups" if signs[0] > 0 else "deliveries"
            raise body.fault("pair", stops[1], f"pairs two {kind}. It needs one of each.")
        by_order += not any(signs)
        pairs.append((stops[0], stops[1]) if signs[0] >= signs[1] else (stops[1], stops[0]))
    if pairs:
        label = quoted(body.roles["pair"].heading)
        body.draft.notes.append(
            f"Rows with the same {label} make {counted(len(pairs), 'shipment')}."
        )
    if by_order:
        body.draft.notes.append(
            f"In {counted(by_order, 'pair')}, the earlier row is taken as the pickup. A column "
            "'type' with the values pickup and delivery decides otherwise."
        )
    return pairs


def _by_label(body: Body, role: str) -> dict[str, list[int]]:
    stops: dict[str, list[int]] = {}
    for stop, label in enumerate(body.texts(role) if role in body.roles else []):
        if label not in ("", "-"):
            stops.setdefault(loose_key(label), []).append(stop)
    return stops
