"""Reads a VRPLIB file's fleet: keywords for all vehicles, or PyVRP's sections with a row each."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from antloom.formats.benchmarks.vrplib_parts import Keyword
from antloom.formats.benchmarks.vrplib_stops import Stops
from antloom.text.blocks import Block, Row, number, whole_number

# Keywords that hold one number for the fleet, and their fields.
FLEET_KEYWORDS = {
    "CAPACITY": "capacity",
    "VEHICLES": "vehicles",
    "DISTANCE": "max_length",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_FIXED_COST": "vehicle_cost",
}
_SYNONYMS = {"SALESMEN": "vehicles", "MAX_DISTANCE": "max_distance", "MAX_DURATION": "max_duration"}
# The fields that may differ between vehicles, and their keys in a vehicle type.
_TYPE_KEYS = {
    "capacity": "capacity",
    "max_distance": "max_distance",
    "max_duration": "max_duration",
    "vehicle_cost": "fixed_cost",
}
_UNIT_COST = "VEHICLES_UNIT_DISTANCE_COST"
# Keywords or sections for the keys that only a vehicle type has.
_OWN_KEYS = {_UNIT_COST: "distance_cost", "VEHICLES_MAX_RELOADS": "max_reloads"}
FLEET_SECTIONS = (
    *("CAPACITY", "VEHICLES_FIXED_COST", *_OWN_KEYS, "VEHICLES_DEPOT"),
    *("VEHICLES_RELOAD_DEPOT", "VEHICLES_ALLOWED_CLIENTS"),
)


class FleetReader:
    """Takes the fleet's parts out of a file's keywords and sections."""

    def __init__(
        self, keywords: dict[str, Keyword], sections: dict[str, Block], stops: Stops
    ) -> None:
        self._keywords, self._sections = keywords, sections
        self._stops, self._draft = stops, stops.draft
        self._shared: dict[str, Any] = {}  # keys of a type that all vehicles have alike
        self._columns: dict[str, Sequence[Any]] = {}  # and those with a value for each
        self._line = 1
        loads = self._draft.fields.get("demands", self._draft.fields.get("pickups", [0]))
        self._dimensions = int(np.size(loads[0]))

    def read(self) -> None:
        draft = self._draft
        self._read_keywords()
        self._read_limits()
        for name, key in _OWN_KEYS.items():
            if block := self._sections.pop(name, None):
                self._columns[key] = self._numbers(block)
        self._read_depots()
        depots = self._listed_depots()
        if block := self._sections.pop("VEHICLES_ALLOWED_CLIENTS", None):
            self._read_allowed(block, depots)
        types = self._types()
        if len(depots) > 1 and not self._columns and "vehicles" not in draft.fields:
            types = [{**types[0], "start": depot} for depot in depots]
        self._require_same_depots(types, depots)
        plain = {"start": draft.fields["depot"], "distance_cost": 1, "reloads": (), "skills": ()}
        types = [{k: x for k, x in one.items() if x != plain.get(k)} for one in types]
        if len(types) > 1 or types[0].keys() - {"count"}:
            draft.fields.pop("vehicles", None)
            draft.put("fleet", types, self._line)

    def _read_keywords(self) -> None:
        draft = self._draft
        for name, field in (FLEET_KEYWORDS | _SYNONYMS).items():
            if keyword := self._keywords.pop(name, None):
                words = keyword.value.split() if name == "CAPACITY" else []
                words = words if len(words) == self._dimensions > 1 else [keyword.value]
                numbers = [number(word, draft.path, keyword.line, name) for word in words]
                value: Any = numbers if numbers[1:] else numbers[0]
                if value or name != "DISTANCE":  # 0 is LKH-3's way to say no limit
                    draft.put_once(field, value, keyword.line, keyword.line)
                if name == "SALESMEN" and value != 1:  # each of them visits someone
                    draft.put("min_vehicles", value, keyword.line)
        for name, key in _OWN_KEYS.items():
            if keyword := self._keywords.pop(name, None):
                self._line = line = keyword.line
                self._shared[key] = number(keyword.value, draft.path, line, name)

    def _read_limits(self) -> None:
        for name, field in (FLEET_KEYWORDS | _SYNONYMS).items():
            if field == "vehicles" or not (block := self._sections.pop(name, None)):
                continue
            values = self._numbers(block, self._dimensions if name == "CAPACITY" else 1)
            self._draft.put_once(field, values[0], block.line, block.line)
            if len(set(values)) > 1:
                if field not in _TYPE_KEYS:
                    message = f"{block.title} must be the same for all vehicles."
                    raise self._draft.fault(block.line, f"{message} See VEHICLES_MAX_DURATION.")
                del self._draft.fields[field]
                self._columns[_TYPE_KEYS[field]] = values

    def _read_depots(self) -> None:
        if block := self._sections.pop("VEHICLES_DEPOT", None):
            block.table(rows := self._rows(block), "vehicle, depot")
            self._columns["start"] = [self._stops.after_id(block, row)[0] for row in rows]
        if block := self._sections.pop("VEHICLES_RELOAD_DEPOT", None):
            rows = self._rows(block)
            self._columns["reloads"] = [tuple(self._stops.after_id(block, row)) for row in rows]

    def _listed_depots(self) -> dict[int, int]:
        """The line of each. Without a list, the vehicles' own depots are all there are."""
        if block := self._sections.pop("DEPOT", None):
            depots = self._stops.depots(block)
        else:
            reloads = itertools.chain(*self._columns.get("reloads", ()))
            depots = dict.fromkeys([*self._columns.get("start", [0]), *reloads], self._line)
        self._draft.fields["depot"] = next(iter(depots))
        return depots

    def _read_allowed(self, block: Block, depots: dict[int, int]) -> None:
        """Customers whom the same vehicles may serve share a skill that just those have."""
        allowed = [set(self._stops.after_id(block, row)) for row in self._rows(block)]
        needs: list[tuple[str, ...]] = []
        offers: list[set[str]] = [set() for _ in allowed]
        for stop in range(self._stops.size):
            vehicles = [k for k, stops in enumerate(allowed) if stop in stops]
            if stop in depots or len(vehicles) == len(allowed):
                needs.append(())
                continue
            whom = " and ".join(_ranges(vehicles))
            plural = "s" * (len(vehicles) > 1)
            needs.append((f"access (vehicle{plural} {whom} only)" if whom else "access (nobody)",))
            for vehicle in vehicles:
                offers[vehicle].update(needs[-1])
        self._columns["skills"] = [tuple(sorted(skills)) for skills in offers]
        self._draft.put("skills", needs, block.line)

    def _types(self) -> list[dict[str, Any]]:
        """Only neighbours are joined, so that each vehicle keeps its place in the file."""
        if not self._columns:
            return [{**self._shared, "count": self._draft.fields.get("vehicles")}]
        runs = itertools.groupby(zip(*self._columns.values(), strict=True))
        return [
            {**self._shared, **dict(zip(self._columns, row, strict=True)), "count": len(list(run))}
            for row, run in runs
        ]

    def _require_same_depots(self, types: list[dict[str, Any]], depots: dict[int, int]) -> None:
        draft, ids = self._draft, self._stops.ids
        first = draft.fields["depot"]
        used = {
            stop for one in types for stop in (one.get("start", first), *one.get("reloads", ()))
        }
        for stop in sorted(used - depots.keys()):
            found = f"a vehicle has the depot {ids[stop]}, which DEPOT_SECTION does not list"
            raise draft.fault(self._line, f"{found}. Add it there.")
        for stop in sorted(depots.keys() - used):
            advice = "Give each vehicle its depot in VEHICLES_DEPOT_SECTION, or remove this one."
            raise draft.fault(depots[stop], f"no vehicle uses the depot {ids[stop]}. {advice}")

    def _numbers(self, block: Block, width: int = 1) -> list[Any]:
        rows = block.table(self._rows(block), "vehicle" + ", value" * width)[:, 1:].tolist()
        return [tuple(row) if width > 1 else row[0] for row in rows]

    def _rows(self, block: Block) -> list[Row]:
        """A row for each vehicle, in the order of their numbers."""
        draft, self._line = self._draft, block.line
        if not (rows := [row for row in block.rows() if row.words != ["-1"]]):
            raise draft.fault(block.line, f"{block.title} is empty. Is the file cut off?")
        what = f"the vehicle in {block.title}"
        ids = [whole_number(words[0], draft.path, line, what) for line, words in rows]
        draft.require_distinct(ids, [row.line for row in rows], "vehicle", "Give each one row.")
        if len(rows) != (count := draft.fields.setdefault("vehicles", len(rows))):
            found = f"{block.title} has {len(rows):,} rows, but there are {count:g} vehicles"
            raise draft.fault(block.line, f"{found}. Give a row for each; is the file cut off?")
        return [row for _, row in sorted(zip(ids, rows, strict=True))]


def load_width(block: Block) -> int:
    """How many dimensions a section of loads has. A row that differs is then reported."""
    widths = Counter(len(row.words) for row in itertools.islice(block.rows(), 9))
    return max(1, widths.most_common(1)[0][0] - 1) if widths else 1


def _ranges(vehicles: list[int]) -> Iterator[str]:
    """As in 1-4, counted from 1 like the file's."""
    for _, run in itertools.groupby(enumerate(vehicles), lambda pair: pair[1] - pair[0]):
        first, *rest = (vehicle + 1 for _, vehicle in run)
        yield f"{first}-{rest[-1]}" if rest else str(first)
