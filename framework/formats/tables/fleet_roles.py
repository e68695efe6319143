"""What the columns of a table of vehicle types may mean, and the headings that say so."""

from collections.abc import Mapping

from antloom.formats.tables.roles import Content, Role, Roles, words_in


def _joined(firsts: str, lasts: str) -> str:
    return " ".join(first + last for first in firsts.split() for last in lasts.split())


_MAX = "max maximum"
_LOADS = "weight volume load pallets boxes cases parcels packages payload kg m3"
_PLACE = "depot location place stop at"

_BREAK = "break lunch"
_LIMIT = "max|maximum|limit"
_HOLDS = f"{_LOADS.replace(' ', '|')}|vol|cube|mass|tons|tonnes|lb|lbs|ft3|cbm|litres|liters"
_SITE = "depot|location|place|node|site|warehouse|hub|base|stop"
_STARTS = "start|starts|starting|home|origin|from|departure"
_ENDS = "end|ends|ending|finish|return|destination|to"
_WORK = "shift|work|working|available|availability|driver|operating|duty|tw|window|time"
_COST = "cost|costs|rate|price"
_AXES = {"lat": "lat|latitude", "lon": "lon|lng|long|longitude", "x": "x", "y": "y"}

# Where a heading fits several patterns, the earlier role wins.
FLEET_ROLES: Roles = {
    "name": Role(
        "label",
        "name vehiclename vehicletype typename",
        vague_spellings="type vehicle van truck id vehicleid model fahrzeug",
        vague_patterns=("vehicle|van|truck id|no|number|code|name", "plate|registration"),
    ),
    "count": Role(
        "number",
        "count vehiclecount numberofvehicles numberavailable howmany anzahl",
        ("num|number|count|no vehicles|trucks|vans|available", "fleet size"),
        "number available quantity qty vehicles",
    ),
    "available": Role("mark", "isavailable active isactive inservice enabled", (), "status"),
    "unavailable": Role("mark", "unavailable outofservice offroad inactive disabled"),
    **{
        f"end_{axis}": Role("number", patterns=(f"{_ENDS} {words}",))
        for axis, words in _AXES.items()
    },
    **{
        f"start_{axis}": Role(
            "number", "", (f"{_STARTS}|{_SITE} {words}",), words.replace("|", " ")
        )
        for axis, words in _AXES.items()
    },
    "fixed_cost": Role(
        "number",
        "fixedcost fixedcosts fixkosten vehiclecost costperday dayrate",
        (f"fixed|daily {_COST}",),
    ),
    "distance_cost": Role(
        "number",
        f"distancecost variablecost {_joined('cost costper per', 'km mile distance')}",
        (f"{_COST} km|kilometre|kilometer|mile|miles|mi|metre|meter|distance",),
    ),
    "duration_cost": Role(
        "number",
        f"durationcost timecost hourlycost hourlyrate costhour costh "
        f"{_joined('costper per', 'hour h minute min')}",
        (f"{_COST} hour|hourly|hr|minute|second|sec",),
    ),
    "capacity": Role(
        "number",
        f"capacity vehiclecapacity kapazitat {_LOADS} {_joined(_MAX + ' capacity', _LOADS)} "
        f"{_joined(_MAX, 'capacity')} {_joined(_LOADS, 'capacity limit')}",
        ("capacity|capacities|cap|payload", f"{_LIMIT} {_HOLDS}"),
    ),
    "max_distance": Role(
        "number",
        f"range distancelimit {_joined(_MAX, 'distance km miles')}",
        (f"{_LIMIT} distance|dist|range|km|miles|mileage",),
    ),
    "max_duration": Role(
        "time",
        f"durationlimit {_joined(_MAX, 'duration time hours minutes workingtime')}",
        (f"{_LIMIT} duration|time|hours|hrs|minutes|shift", "shift length|duration"),
    ),
    "max_stops": Role(
        "number",
        _joined(_MAX, "stops customers visits orders"),
        (f"{_LIMIT} stops|customers|visits|orders|tasks|jobs|drops|deliveries",),
    ),
    "max_reloads": Role("number", _joined(_MAX, "reloads")),
    "shift": Role(
        "window",
        "shift workinghours window timewindow",
        (),
        "hours availability shifthours workhours",
    ),
    "shift_start": Role(
        "time",
        "shiftstart shiftfrom starttime earlieststart availablefrom earliest ready twstart",
        (f"{_WORK} start|starts|from|begin|begins|open", "earliest departure"),
    ),
    "shift_end": Role(
        "time",
        "shiftend shiftto endtime latestend availableuntil availableto latest due twend",
        (f"{_WORK} end|ends|to|until|till|finish|close", "latest return|arrival"),
    ),
    "end": Role(
        "label",
        f"end {_joined('end ends finish', _PLACE)}",
        (f"{_ENDS} {_SITE}",),
        "to finish returnsto",
    ),
    "start": Role(
        "label",
        f"start {_joined('start starts home', _PLACE)}",
        (f"{_STARTS} {_SITE}",),
        "depot from base home warehouse hub",
        ("depot|warehouse|hub id|name|code|no",),
    ),
    "speed": Role(
        "number",
        "speed averagespeed avgspeed speedkmh speedmph kmh mph",
        ("average|avg|mean speed",),
    ),
    "skills": Role("label", "skills skill equipment features capabilities", ("skills",)),
    "break": Role(
        "window",
        f"break breaks lunch lunchbreak {_joined(_BREAK, 'window windows start starts between')}",
    ),
    "break_duration": Role("time", _joined(_BREAK, "duration durations length lengths time")),
    "reloads": Role("label", "reloads reload reloadat reloadsat reloaddepot reloaddepots"),
}

# With one of these words, a heading is about something else than a pattern suggests.
_ELSEWHERE = words_in(
    "actual used current remaining last minimum fuel tank battery engine seat seats gross empty "
    "break lunch rest overtime wait waiting service loading drive driving travel reload date "
    "week weekly month monthly year annual cents pence item leg trip between"
)
FLEET_TOPICS: Mapping[Content, set[str]] = {
    "label": _ELSEWHERE | {"time", "lat", "lon", "cost"},
    "number": _ELSEWHERE | {"id", "code"},
    "time": _ELSEWHERE | {"id", "code", "cost", "depot"},
}
