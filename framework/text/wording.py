"""Numbers and times as people read them."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from antloom.model.metrics import SPHERICAL
from antloom.model.problem import Problem


def rounded(value: float) -> float:
    """Without the noise that sums leave in the last digits; an int if it is whole."""
    return whole_as_int(value if float(value).is_integer() else float(f"{value:.12g}"))


def whole_as_int(value: float) -> float:
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else value


def figure(value: float) -> str:
    """Two decimals, or as many as show four digits of a small number; none for a whole one."""
    if isinstance(value := rounded(value), int) or not math.isfinite(value):
        return str(value)
    return f"{value:.2f}" if abs(value) >= 10 else f"{value:.4g}"


def moment(problem: Problem, time: float) -> str | float:
    """A clock time if the problem came with clock times, else a number."""
    if not (problem.clock_times and math.isfinite(time)):
        return rounded(time)
    hours, minutes = divmod(round(time * (problem.unit_minutes or 1)), 60)
    return f"{hours:02}:{minutes:02}"


def span(problem: Problem, time: float) -> str:
    """A length of time, with its unit if that is known."""
    return f"{figure(time)} {units_of(problem).time}".strip()


class Units(NamedTuple):
    """What a problem's units are called; "" for one that is not known."""

    distance: str
    time: str
    load: tuple[str, ...]


def units_of(problem: Problem) -> Units:
    on_earth = problem.metric in SPHERICAL and problem.distances is None
    return Units(
        problem.units.get("distance", "km" if on_earth else ""),
        problem.units.get("time", "min" if problem.clock_times else ""),
        problem.units.get("load", ("",) * problem.dimensions),
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = 10) -> str:
    names = list(names)
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
