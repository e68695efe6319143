"""Which rows of a table are pickups, and which column pairs them with their deliveries."""

import re
from collections import defaultdict

from antloom.formats.tables.body import Body
from antloom.formats.tables.headers import Column, Match, words_of
from antloom.formats.tables.marks import NO, YES
from antloom.formats.tables.roles import words_in
from antloom.text.files import quoted
from antloom.text.grid import loose_key
from antloom.text.wording import listed

PICKUP, DELIVERY = 1, -1
_PICKUP = re.compile(r"pickup|collect|backhaul|abhol|recogida|^(pick|returns?|retoure?|pu|p)$")
_DELIVERY = re.compile(r"deliver|dropoff|linehaul|liefer|entrega|^(drop|del|do|d)$")
_NEUTRAL = ("", "depot", "warehouse")
_FLAG_WORDS = {"is", "flag", "job", "stop", "order"}
# A column with one of these in its heading says which pickup belongs to which delivery.
_LINK_WORDS = words_in(
    "shipment order request job booking consignment pair ride transport waybill tracking ref "
    "reference sendung auftrag"
)
_ID_WORDS = {"id", "no", "nr", "num", "number", "code", "key"}


def find_actions(body: Body) -> None:
    """Give the roles "action" and "pair" to columns whose cells show that they have them."""
    if "action" not in body.chosen:
        candidates = [*filter(None, [body.roles.get("kind")]), *body.columns.ignored]
        found = [column for column in candidates if _has_actions(body, column)]
        found.sort(key=lambda one: PICKUP not in _actions_in(one, body.texts_of(one)))
        if found:
            body.roles["action"] = found[0]._replace(role="action")
    if "action" in body.roles and "pair" not in body.roles and "pair" not in body.chosen:
        _find_link(body)


def actions(body: Body) -> list[int]:
    """For each row PICKUP, DELIVERY, or 0 if it is not marked."""
    if "action" not in body.roles:
        return [0] * len(body.rows)
    return _actions_in(body.roles["action"], body.texts("action"))


def warn_of_other_actions(body: Body, depots: set[int]) -> None:
    marks = zip(body.texts("action"), actions(body), strict=True)
    others = {text for k, (text, known) in enumerate(marks) if not known and k not in depots}
    if others := others - {""}:
        found = f"In column {quoted(body.roles['action'].heading)}"
        body.draft.warn(f"{found}, {listed(map(quoted, sorted(others)))} count as deliveries.")


def _action(text: str) -> int:
    key = "".join(words_of(text))
    return bool(_PICKUP.search(key)) - bool(_DELIVERY.search(key))


def _actions_in(column: Column, texts: list[str]) -> list[int]:
    """Either the cells name the action, or they say yes or no to the heading, as "is_pickup"."""
    known = {text: _action(text) for text in set(texts)}
    words = [word for word in words_of(column.heading) if word not in _FLAG_WORDS]
    asked = _action("".join(words)) if len(words) == 1 or words == ["pick", "up"] else 0
    if asked and {*map(loose_key, known)} <= {*YES, *NO}:
        known = {text: asked if loose_key(text) in YES else -asked for text in known if text}
    return [known.get(text, 0) for text in texts]


def _has_actions(body: Body, column: Column) -> bool:
    texts = body.texts_of(column)
    if "vehicle" in words_of(column.heading) or len(set(texts)) > 20:  # a pickup is also a truck
        return False
    marks = zip(texts, _actions_in(column, texts), strict=True)
    filled = [(text, action) for text, action in marks if loose_key(text) not in _NEUTRAL]
    if not any(action for _, action in filled):
        return False
    if any(len(text) <= 2 and _action(text) for text, _ in filled):  # a letter says little
        return {action for _, action in filled} == {PICKUP, DELIVERY}
    return column.role == "kind" or 2 * sum(bool(action) for _, action in filled) > len(filled)


def _find_link(body: Body) -> None:
    candidates = [*filter(None, [body.roles.get("id")]), *body.columns.ignored]
    linking = [column for column in candidates if linked_rows(body, column)]
    sure = [column for column in linking if is_link_heading(column)]
    if sure:
        body.roles["pair"] = sure[0]._replace(role="pair", match=Match.NONE)
        if sure[0] == body.roles.get("id"):
            del body.roles["id"]
        return
    for column in (one for one in linking if _ID_WORDS.intersection(words_of(one.heading))):
        body.draft.warn(
            f"Pickups and deliveries share values of {quoted(column.heading)}, but are not paired. "
            f"To pair them, give {body.flag('pair', column)}."
        )


def is_link_heading(column: Column) -> bool:
    words = set(words_of(column.heading))
    return words == {"id"} or bool(words & _LINK_WORDS and words <= _LINK_WORDS | _ID_WORDS)


def linked_rows(body: Body, column: Column) -> dict[str, list[int]]:
    """The rows of each label that is on both a pickup and a delivery, at different places."""
    kinds, rows = actions(body), defaultdict(list)
    for stop, label in enumerate(body.texts_of(column)):
        if label not in ("", "-"):
            rows[loose_key(label)].append(stop)
    axes = [body.cells(role) for role in ("x", "y", "lat", "lon") if role in body.roles]

    def is_shipment(stops: list[int]) -> bool:
        is_exchange = bool(axes) and len({tuple(axis[k] for axis in axes) for k in stops}) == 1
        return {kinds[k] for k in stops} >= {PICKUP, DELIVERY} and not is_exchange

    return {label: stops for label, stops in rows.items() if is_shipment(stops)}
