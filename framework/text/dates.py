"""Dates with times, as exports write them, turned into minutes since the first day's midnight."""

import datetime
import re
from typing import NamedTuple

from antloom.text.cells import UnreadableError, clock_minutes

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
DATE = re.compile(
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"(\d{{4}}(?P<mark>[-/.])\d\d?(?P=mark)\d\d?|\d\d?(?P<sign>[-/.])\d\d?(?P=sign)(?:\d\d){{1,2}}"
    rf"|\d\d?\.?[- ]{_MONTH}[- ](?:\d\d){{1,2}}|{_MONTH} \d\d?,? \d{{4}})(?![\d:])",
    re.IGNORECASE,
)
_ZONE = re.compile(r"(?<=\d) ?(?:Z|UTC|GMT|([-+])(0\d|1[0-4])(?::?(00|30|45))?)$")
_DAY = 24 * 60


class Stamp(NamedTuple):
    """A date as it is written, the minutes into it, and the minutes ahead of UTC if it says."""

    date: str
    minutes: float
    zone: float | None


def stamp_of(text: str) -> Stamp | None:
    """None unless the text is a date followed by a time of day."""
    if not (date := DATE.match(text)):
        return None
    time, ahead = text[date.end() :].lstrip("T ,"), None
    if zone := _ZONE.search(time):
        time = time[: zone.start()]
        ahead = (60 * int(zone[2] or 0) + int(zone[3] or 0)) * (-1.0 if zone[1] == "-" else 1.0)
    minutes = clock_minutes(time)
    return None if minutes is None or minutes > _DAY else Stamp(date[1], minutes, ahead)


def date_of(text: str) -> str | None:
    """The date with which a text begins, as it is written."""
    return date[1] if (date := DATE.match(text)) else None


class Calendar:
    """Gathers the dates of all of a problem's tables, so that they count from the same day."""

    def __init__(self) -> None:
        self._dates: dict[str, None] = {}
        self._zones: list[float] = []
        self._days: dict[str, int] = {}

    def add(self, stamp: Stamp) -> None:
        self._dates[stamp.date] = None
        self._zones = self._zones or ([] if stamp.zone is None else [stamp.zone])

    def minutes(self, stamp: Stamp) -> float:
        """Ask only after all have been added. Times are in the zone of the first that has one."""
        if not self._days:
            self._days = _days_of(list(self._dates))
        shift = 0.0 if stamp.zone is None else self._zones[0] - stamp.zone
        return max(0.0, _DAY * self._days[stamp.date] + stamp.minutes + shift)

    @property
    def first_day(self) -> str | None:
        return min(self._days, key=self._days.__getitem__, default=None)

    @property
    def days(self) -> int:
        """How many days the dates span."""
        return max(self._days.values(), default=-1) + 1


def _days_of(dates: list[str]) -> dict[str, int]:
    """The days since the first. A date such as 05/06/2031 needs others to tell its order."""
    readings = []
    for is_day_first in (True, False):
        try:
            days = [_parsed(date, is_day_first).toordinal() for date in dates]
        except ValueError:
            continue
        readings.append([day - min(days) for day in days])
    advice = "Write dates like 2031-05-06."
    if not readings:
        raise UnreadableError(f"is among dates that are not all valid. {advice}")
    if readings[0] != readings[-1]:
        raise UnreadableError(f"could have its day or its month first. {advice}")
    return dict(zip(dates, readings[0], strict=True))


def _parsed(date: str, is_day_first: bool) -> datetime.date:
    numbers = [int(part) for part in re.findall(r"\d+", date)]
    if name := re.search("[a-z]{3}", date.lower()):
        (day, year), month = numbers, _MONTHS.index(name[0]) + 1
    elif numbers[0] > 31:
        year, month, day = numbers
    elif is_day_first or "." in date:
        day, month, year = numbers
    else:
        month, day, year = numbers
    return datetime.date(year + 2000 * (year < 100), month, day)
