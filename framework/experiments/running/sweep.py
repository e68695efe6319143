"""Sweeps: lists of values for parameters of the problem, its constraints and its cost terms."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from typing import Any

from antloom.checking import check
from antloom.errors import InputError
from antloom.experiments.factors import combinations, label
from antloom.extension.registry import Registry
from antloom.formats.completing import overridden
from antloom.model.plan import Plan
from antloom.model.problem import Problem

Sweep = Mapping[str, Sequence[Any]]
Setting = Mapping[str, Any]  # a value for each path of a sweep


def settings_of(sweep: Sweep | None) -> list[Setting]:
    """Every choice of a value for each path. Without a sweep, the one empty setting."""
    if not isinstance(sweep := sweep or {}, Mapping):
        raise InputError(f"A sweep gives a list of values for each parameter, not {sweep!r:.60}.")
    labelled = {}
    for path, values in sweep.items():
        if isinstance(values, str | Mapping) or not hasattr(values, "__len__") or not len(values):
            raise InputError(f"The sweep of {path} needs a list of values, as in {path}=1,2,5.")
        plain = values.tolist() if hasattr(values, "tolist") else values
        labelled[str(path)] = {label(value): value for value in plain}
    return [
        {path: labelled[path][name] for path, name in names.items()}
        for names in combinations(labelled)
    ]


def with_setting(fields: Mapping[str, Any], setting: Setting) -> dict[str, Any]:
    """A problem's fields, changed. A path is NAME.KEY, where the name "problem" may be left out."""
    changed = dict(fields)
    for path, value in setting.items():
        name, _, key = path.rpartition(".")
        is_own = name in ("", "problem")
        changed = overridden(
            changed, {key: value} if is_own else {"parameters": {name: {key: value}}}
        )
    return changed


def amounts(problem: Problem, plan: Plan, setting: Setting, registry: Registry) -> dict[str, float]:
    """The terms that are proportional to a swept value, at the value 1.

    Only these compare across the sweep: at a price of 0, the latest plan pays nothing for lateness.
    """

    def terms_at(path: str, value: float) -> Mapping[str, float]:
        changes = with_setting({"parameters": problem.parameters}, {path: value})
        return check(problem.replace(**changes), plan.routes, plugins=registry).terms

    found: dict[str, float] = {}
    for path, price in setting.items():
        if type(price) in (int, float):
            with contextlib.suppress(InputError):  # it cannot be 1 or 2, so it is no price
                once, twice = terms_at(path, 1), terms_at(path, 2)
                found |= {
                    term: amount
                    for term, amount in once.items()
                    if math.isclose(twice.get(term, 0), 2 * amount)
                    and math.isclose(plan.terms.get(term, 0), price * amount)
                }
    return found
