"""Puts the page together from its template, style, scripts and data."""

import base64
import hashlib
from importlib import resources

import jinja2

from antloom.formats.solutions.itinerary import Lines, waypoint_titles
from antloom.model.plan import Plan
from antloom.model.problem import Problem
from antloom.plots.page.data import page_data
from antloom.text.files import printable

# They become one script, in this order.
_SCRIPTS = (
    "plan.js",
    "tooltip.js",
    "map.js",
    "drawing.js",
    "timeline.js",
    "panels.js",
    "printing.js",
)


def page(problem: Problem, plan: Plan, lines: Lines = ()) -> str:
    style, script = _source("page.css"), "\n".join(map(_source, _SCRIPTS))
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.from_string(_source("page.html.jinja")).render(
        title=printable(problem.name) or "Plan",
        # The browser then runs this script alone and fetches nothing, whatever the names hold.
        policy=f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}",
        style=style,
        script=script,
        data=page_data(problem, plan, lines),
        repeatable=_repeatable_title(problem),
    )


def _repeatable_title(problem: Problem) -> str:
    """The timeline has one mark for reloads and for all kinds of waypoint."""
    titles = [*["Reload"] * ("reloads" in problem.features), *waypoint_titles(problem).values()]
    return ", ".join(dict.fromkeys(titles)) or "Reload"


def _source(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
