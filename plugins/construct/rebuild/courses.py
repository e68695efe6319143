"""How a cycle with priced loads runs its course, by the kind of routes."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from antloom import Search
from antloom.plugins.construct.rebuild.planning import shortening
from antloom.plugins.construct.rebuild.settings import Settings, how_long, how_short

Knots = tuple[float, float, float]  # at the priced part's start, after two thirds, and at its end


class Course(NamedTuple):
    length: float  # of the cycle, as a share of the step's `cycle`
    end: float  # of its priced part, as a share of `relax`
    width: Knots  # how far loads stray from the capacity, in customers
    ruins: Knots  # their share of the moves
    removed: float  # a factor on their size
    heat: Knots  # and on their temperature
    penalty: float  # with which loads turn strict, in mean arcs
    resumed: tuple[float, float]  # the phases between which a cycle resumes
    reworked: tuple[float, float]  # and those at which a region's begins
    region: tuple[float, float] = (100, 200)  # its customers
    lateness: Knots = (2, 12, 100)  # the penalty of the ordered rules, in short arcs


_LONG = Course(
    length=0.064,
    end=1,
    width=(0.8, 0.24, 0.012),
    ruins=(0.05, 0.4, 0.65),
    removed=1,
    heat=(1, 1, 1),
    penalty=12,
    resumed=(0.15, 0.32),
    reworked=(0.07, 0.24),
)
# In a short route each customer weighs much. The work is then to pack them, which prices do not do.
_SHORT = Course(
    length=0.064,
    end=0.72,
    width=(0.33, 0.085, 0.008),
    ruins=(0.12, 0.42, 0.7),
    removed=0.7,
    heat=(0.63, 0.63, 0.63),
    penalty=5,
    resumed=(0.33, 0.52),
    reworked=(0.25, 0.44),
)
# To change its district, a long route must take on or give up many customers for a while. So from
# this size on, up to so many times it, the widths grow with these powers of the size.
_USUAL_ROUTE, _LONGEST, _WIDENING = 16, 3, (1.4, 0.75, 0)


def course_for(search: Search, settings: Settings, route_size: float) -> Course:
    short = how_short(route_size)
    between: Iterable[Any] = zip(_LONG, _SHORT, strict=True)
    course = Course(*(np.power(a, 1 - short) * np.power(b, short) for a, b in between))
    if not search.constraints.unpriced_paths.present:
        wider = np.clip(route_size / _USUAL_ROUTE, 1, _LONGEST) ** np.array(_WIDENING)
        return course._replace(width=wider * course.width)
    # Only hot ruins change the time of day at which a route passes a place. Regions cannot do
    # that for long routes, so their cycles stay long.
    length = how_long(search, route_size)
    return course._replace(
        length=min(0.2 * length**1.3, 0.5 * length**0.5) * shortening(search, settings),
        width=(min(course.width[0], 0.4), min(course.width[1], 0.17), 0.02),
        ruins=(0.8, 0.7, 0.6),
        reworked=(course.reworked[0] / 2, course.reworked[1] - 0.12),
        region=(150, 300),
        removed=length**0.2,
        heat=(6 * length**0.58, 2.9 * length**0.32, 2 * length**0.2),
    )
