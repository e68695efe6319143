"""Reads the `.evrp` files of the WCCI 2020 competition, and Schneider's E-VRPTW files."""

import re
from typing import Any

from antloom import InputError
from antloom.plugins.problems.reading import Line, numbered_lines, numbers

_KEYS = {"CAPACITY": "capacity", "ENERGY_CAPACITY": "battery", "ENERGY_CONSUMPTION": "consumption"}
_IGNORED = ("NAME", "COMMENT", "TYPE", "OPTIMAL_VALUE", "VEHICLES")
_METRICS = ("EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_TYPE")
_WIDTHS = {"NODE_COORD": 3, "DEMAND": 2, "STATIONS_COORD": 1, "DEPOT": 1}
_PARAMETERS = {
    "Q": "battery",
    "C": "capacity",
    "r": "consumption",
    "g": "charging_time",
    "v": "speed",
}


def is_evrp(text: str) -> bool:
    return bool(
        re.search(r"^\s*(ENERGY_CAPACITY\s*:|TYPE\s*:\s*EVRP\b)", text[:5000], re.MULTILINE)
    )


def is_schneider(text: str) -> bool:
    return bool(re.match(r"\s*StringID\s+Type\s+x\s+y\s+demand", text[:1000], re.IGNORECASE))


def read_evrp(text: str) -> dict[str, Any]:
    """Distances are not rounded, in spite of EUC_2D, and VEHICLES is no limit."""
    head, sections = _evrp_parts(text)
    keys = (*_KEYS, "DIMENSION", "STATIONS")
    missing = [key for key in keys if key not in head]
    if missing := missing + [f"{name}_SECTION" for name in _WIDTHS if name not in sections]:
        raise InputError(f"{missing[0]} is missing. Is the file cut off?")
    ids = [row[0] for _, row in sections["NODE_COORD"]]
    place = {id_: stop for stop, id_ in enumerate(ids)}
    # The competition's files leave the stations out of DIMENSION, and later ones count them.
    if len(place) < len(ids) or len(ids) - head["DIMENSION"] not in (0, head["STATIONS"]):
        found = f"NODE_COORD_SECTION has {len(ids)} rows with {len(place)} different ids"
        raise InputError(f"{found}, which does not fit DIMENSION and STATIONS.")

    def stops_in(name: str) -> list[int]:
        rows = [(line, row[0]) for line, row in sections[name] if row[0] != -1]
        for line, id_ in (one for one in rows if one[1] not in place):
            raise line.fault(f"no stop has the id {id_:g}.")
        return [place[id_] for _, id_ in rows]

    stations, depots = stops_in("STATIONS_COORD"), stops_in("DEPOT")
    if len(set(stations)) != head["STATIONS"] or len(depots) != 1:
        found = f"there are {len(set(stations))} stations and {len(depots)} depots"
        raise InputError(f"{found}, but there must be {head['STATIONS']:g} and 1.")
    demands = dict(zip(stops_in("DEMAND"), (row[1] for _, row in sections["DEMAND"]), strict=False))
    for stop in set(range(len(ids))).difference(demands, stations, depots):
        raise InputError(f"DEMAND_SECTION lacks the stop {ids[stop]:g}.")
    return {
        "coordinates": [row[1:] for _, row in sections["NODE_COORD"]],
        "demands": [demands.get(stop, 0) for stop in range(len(ids))],
        "names": [f"{id_:.0f}" for id_ in ids],
        "depot": depots[0],
        "stations": stations,
        "rounding": "exact",
        **{field: head[key] for key, field in _KEYS.items()},
    }


def _evrp_parts(text: str) -> tuple[dict[str, float], dict[str, list[tuple[Line, list[float]]]]]:
    head: dict[str, float] = {}
    sections: dict[str, list[tuple[Line, list[float]]]] = {}
    section = ""
    for line in numbered_lines(text):
        key, colon, value = (part.strip() for part in line.text.partition(":"))
        if (key := key.upper()) == "EOF":
            break
        if (name := key.removesuffix("_SECTION")) in head or name in sections:
            raise line.fault(f"{key} is given a second time.")
        if name in _WIDTHS and name != key:
            sections[section := name] = []
        elif colon and key in (*_KEYS, "DIMENSION", "STATIONS"):
            head[key] = numbers(line._replace(text=value), 1)[0]
        elif key in _METRICS and value != "EUC_2D":
            raise line.fault(f"{key} is {value[:40]!r}, but only EUC_2D is supported.")
        elif section and not colon:
            sections[section].append((line, numbers(line, _WIDTHS[section])))
        elif key not in (*_IGNORED, *_METRICS):
            raise line.fault(f"{key[:40]!r} is not a keyword of .evrp files.")
    return head, sections


def read_schneider(text: str) -> dict[str, Any]:
    """A row for each stop, and then lines such as "Q Vehicle fuel tank capacity /77.75/"."""
    fields: dict[str, Any] = {"rounding": "exact"}
    names, kinds, rows = [], [], []
    for line in numbered_lines(text)[1:]:
        if found := re.fullmatch(r"(\S+)\s[^/]*/([^/]*)/", line.text):
            if found[1] not in _PARAMETERS:
                raise line.fault(f"{found[1][:40]!r} is none of {', '.join(_PARAMETERS)}.")
            fields[_PARAMETERS[found[1]]] = numbers(line._replace(text=found[2]), 1)[0]
            continue
        name, kind, rest = [*line.text.split(None, 2), "", ""][:3]
        if kind not in ("d", "f", "c"):
            raise line.fault(f"the type is {kind[:40]!r}, but must be d, f or c.")
        names.append(name)
        kinds.append(kind)
        rows.append(numbers(line._replace(text=rest), 6))
    for key in (key for key, field in _PARAMETERS.items() if field not in fields):
        raise InputError(f"the line for {key} is missing. Is the file cut off?")
    if kinds.count("d") != 1:
        raise InputError(f"there are {kinds.count('d')} stops of type d, but there must be one.")
    return fields | {
        "names": names,
        "depot": kinds.index("d"),
        "stations": [stop for stop, kind in enumerate(kinds) if kind == "f"],
        "coordinates": [row[:2] for row in rows],
        "demands": [row[2] for row in rows],
        "time_windows": [row[3:5] for row in rows],
        "service_times": [row[5] for row in rows],
    }
