"""Evaluates the violation, cost and span of a group of rules in one call."""

from collections.abc import Sequence
from functools import cache, reduce
from typing import Any

import numpy as np

from antloom.engine.constraints import Constraint, Verdict, gives
from antloom.engine.network import Network
from antloom.errors import PluginError
from antloom.jit.function import compiled, uncompiled
from antloom.jit.struct import Bound, Struct, bind


@compiled(inline=True)
def together(first: float, second: float) -> float:
    """Combine two violations: the sum of the positive ones, or the larger if both rules hold.

    A negative result is therefore the room that the tighter rule leaves.
    """
    return _breach(first) + _breach(second) + min(max(first, second), 0.0)


@compiled(inline=True)
def both(first: Verdict, second: Verdict) -> Verdict:
    violation = together(first.violation, second.violation)
    return Verdict(violation, first.cost + second.cost, max(first.span, second.span))


@compiled(inline=True)
def _nothing(data: Any, route: Any, vehicle: int) -> Verdict:
    return Verdict(-np.inf, 0.0, 0.0)


@compiled(inline=True)
def _of_function(data: Any, stops: Any, vehicle: int) -> Verdict:
    return Verdict(float(data.rule(stops)), 0.0, 0.0)


@compiled(inline=True)
def _breach(violation: float) -> float:
    return 0.0 if violation <= 0 else violation  # NaN passes through, so that it is reported


@cache
def _of_methods(has_violation: bool, has_cost: bool, has_span: bool) -> Any:
    """Make a function that gives the `Verdict` of a rule that has these methods.

    The flags are constants to numba, which drops the dead branches before it looks up the methods.
    """

    @compiled(inline=True)
    def verdict(data: Any, route: Any, vehicle: int) -> Verdict:
        violation, cost, span = -np.inf, 0.0, 0.0
        if has_violation:
            violation = float(data.rule.violation(route, vehicle))
        if has_cost:
            cost = float(data.rule.cost(route, vehicle))
        if has_span:
            span = float(data.rule.span(route, vehicle))
        return Verdict(violation, cost, span)

    return verdict


@compiled(inline=True)
def _of_summaries(data: Any, route: Any, vehicle: int) -> Verdict:
    return both(data.first(route[0], vehicle), data.second(route[1], vehicle))


@compiled(inline=True)
def _of_stops(data: Any, stops: Any, vehicle: int) -> Verdict:
    return both(data.first(stops, vehicle), data.second(stops, vehicle))


def judge_of(rules: Sequence[Struct]) -> Bound:
    """Make a function of (summary or stops, vehicle) that gives the rules' combined `Verdict`.

    Its violation is negative if all the rules hold with room to spare.
    """
    if not rules:
        return bind(_nothing)
    judges = [
        bind(_of_function, rule=rule)
        if isinstance(rule, Bound)
        else bind(_of_methods(*(gives(rule, name) for name in Verdict._fields)), rule=rule)
        for rule in rules
    ]
    pair = _of_summaries if isinstance(rules[0], Constraint) else _of_stops
    return reduce(lambda a, b: bind(pair, first=a, second=b), judges)


def route_verdict(rule: Any, network: Network, stops: Sequence[int], vehicle: int = 0) -> Verdict:
    """Evaluate one route in plain Python, under a component's rule or list of rules."""
    if isinstance(rule, list):
        verdicts = (route_verdict(one, network, stops, vehicle) for one in rule)
        with uncompiled():
            return reduce(both, verdicts, Verdict(0.0, 0.0, 0.0))
    with uncompiled():
        if isinstance(rule, Bound):
            return Verdict(
                _breach(_amount(rule(np.array(stops, np.uint32)), "violation")), 0.0, 0.0
            )
        route = np.array(stops, np.uint32)
        if isinstance(rule, Constraint):
            route = _summary(rule, network, stops, vehicle)
        violation, cost, span = (
            _amount(getattr(rule, name)(route, vehicle), name) if gives(rule, name) else 0.0
            for name in Verdict._fields
        )
        return Verdict(_breach(violation), cost, span)


def _summary(rule: Constraint, network: Network, stops: Sequence[int], vehicle: int) -> Any:
    if rule.order_free:  # the search shows such a rule only stop 0 and the customers
        stops = [stop for stop in stops if stop <= network.customers]
    summary = rule.stop(0 if rule.order_free else network.start_of(vehicle))
    for i, j in zip([0, *stops], [*stops, 0], strict=True):
        leg = network.leg_of(vehicle, i, j)
        summary = rule.join(summary, rule.stop(j if rule.order_free else leg.target), leg)
    return summary


def _amount(value: Any, name: str) -> float:
    # True would count as a violation, even if it was meant as "the rule holds".
    if isinstance(value, bool | np.bool_):
        raise PluginError(f"Its {name} is {value}, but must be a number: 0 if it holds.")
    return float(value)
