"""The columns that have no role: plans carry them along, and some deserve a warning."""

from antloom.formats.tables.body import Body
from antloom.formats.tables.headers import words_of
from antloom.formats.tables.rules import skills_in
from antloom.model.problem import Problem
from antloom.text.cells import is_numeric
from antloom.text.files import quoted
from antloom.text.grid import loose_key

# A number could be anything, so it counts only under one of these headings.
_HEADINGS = {
    "vehicles": {"vehicle", "van", "truck", "driver", "assigned", "route", "tour"},
    "skills": {"skill", "skills", "needs", "requires", "required", "equipment"},
    "depots": {"depot", "warehouse", "hub"},
}
_ROLES = {"vehicles": "assigned", "skills": "skills"}
_ADVICE = {
    "vehicles": "any vehicle may serve any stop",
    "skills": "they are not required",
    "depots": "any depot may serve any stop",
}


def keep_details(body: Body) -> None:
    details: dict[str, list[str]] = {}
    for column in body.columns.unused():
        if any(texts := body.texts_of(column)):
            is_repeated = column.heading in details
            details[column.heading + f" ({column.position + 1})" * is_repeated] = texts
    body.draft.fields["details"] = details


def warn_of_unused_columns(body: Body, problem: Problem, vehicle_labels: list[str]) -> None:
    if not problem.fleet:
        return
    depots = [problem.names[depot] for depot in problem.depots] + list(body.draft.depot_labels)
    vehicles = {*vehicle_labels, *(kind.name for kind in problem.fleet)} - set(depots)
    known = {
        "vehicles": vehicles if len(problem.fleet) > 1 else set(),
        "skills": {skill for kind in problem.fleet for skill in kind.skills},
        "depots": set(depots if len(problem.depots) > 1 else ()),
    }
    customers = [stop for stop in problem.customers if stop < len(body.rows)]
    for column in body.columns.unused():
        texts, words = body.texts_of(column), set(words_of(column.heading))
        texts = list({texts[stop] for stop in customers})
        items = {loose_key(item) for text in texts for item in (text, *skills_in(text))}
        for topic, labels in known.items():
            keys = {loose_key(label) for label in labels} - {""}
            found = {key for key in keys & items if words & _HEADINGS[topic] or not is_numeric(key)}
            is_own_column = topic == "skills" and keys & {*words, loose_key(column.heading)}
            if found or is_own_column:
                role = _ROLES.get(topic)
                flag = f" To use it, give {body.flag(role, column)}." if role else ""
                body.draft.warn(
                    f"The column {quoted(column.heading)} names {topic} of the fleet, but is "
                    f"ignored, so {_ADVICE[topic]}.{flag if found else ''}"
                )
                break
