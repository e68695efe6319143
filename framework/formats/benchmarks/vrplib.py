"""Reads TSPLIB and VRPLIB files, in the editions of CVRPLIB, LKH-3 and PyVRP."""

import math
import re
from collections.abc import Collection
from difflib import get_close_matches

import numpy as np

from antloom.errors import suggestion
from antloom.formats.benchmarks.pairs import read_pairs
from antloom.formats.benchmarks.vrplib_fleet import (
    FLEET_KEYWORDS,
    FLEET_SECTIONS,
    FleetReader,
    load_width,
)
from antloom.formats.benchmarks.vrplib_matrix import LAYOUTS, read_matrix
from antloom.formats.benchmarks.vrplib_parts import split
from antloom.formats.benchmarks.vrplib_peers import infinity_in
from antloom.formats.benchmarks.vrplib_stops import Stops
from antloom.formats.benchmarks.vrplib_weights import WEIGHT_TYPES, takes_scale, weight_rounding
from antloom.formats.draft import Draft
from antloom.text.blocks import Block, as_number, number, whole_number
from antloom.text.files import quoted

_STOP_SECTIONS = {
    "DEMAND": "demands",
    "LINEHAUL": "demands",
    "BACKHAUL": "pickups",
    "SERVICE_TIME": "service_times",
    "RELEASE_TIME": "release_times",
    "PRIZE": "prizes",
}
# A plugin that reads one of these gives it a meaning of its own.
_YIELDING = ("RELEASE_TIME", "PRIZE")
_TOURS = ("TSP", "ATSP", "TSPTW", "PDTSP")
_PAIRED = ("PDPTW", "PDTSP")
_OPEN = ("OVRP", "OVRPTW")
_WITH_PICKUPS = ("VRPSPD", "VRPSPDTW", "VRPMPD", "VRPMPDTW", "MVRPB", "VRPB")
_WITH_LOADS = ("CVRP", "ACVRP", "DCVRP", "ADCVRP", "CVRPTW", "HFVRP", *_WITH_PICKUPS)
_GROUPS = "MUTUALLY_EXCLUSIVE_GROUP"
# What a type promises beyond loads and windows.
_SECTION_OF_TYPE = {
    "MDVRP": "DEPOT",
    "MDVRPTW": "DEPOT",
    "SDVRPTW": "VEHICLES_ALLOWED_CLIENTS",
    "PCVRP": "PRIZE",
    "PCVRPTW": "PRIZE",
    "MTVRP": "VEHICLES_RELOAD_DEPOT",
    "MTVRPTW": "VEHICLES_RELOAD_DEPOT",
    "MTVRPTWR": "VEHICLES_RELOAD_DEPOT",
    "GVRP": _GROUPS,
    "PDPTW": "PICKUP_AND_DELIVERY",
    "PDTSP": "PICKUP_AND_DELIVERY",
}
_TYPES = dict.fromkeys(("VRP", "DVRP", "VRPTW", *_TOURS, *_OPEN, *_WITH_LOADS, *_SECTION_OF_TYPE))
_REMARKS = (
    "COMMENT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
    "BEST_KNOWN",
    "OPTIMAL_VALUE",
    "EDGE_WEIGHT_UNIT_OF_MEASUREMENT",
)
_KNOWN = [
    *("NAME", "TYPE", "DIMENSION", "SERVICE_TIME", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"),
    *_REMARKS,
    *FLEET_KEYWORDS,
    *(f"{name}_SECTION" for name in (*_STOP_SECTIONS, "NODE_COORD", "EDGE_WEIGHT", "DEPOT")),
    *(f"{name}_SECTION" for name in (*FLEET_SECTIONS, _GROUPS)),
    *("TIME_WINDOW_SECTION", "PICKUP_AND_DELIVERY_SECTION"),
]
# LKH-3's files write "no window" as 0 to this, whatever their units.
_LKH_NO_DEADLINE = 10_000_000


def read_vrplib(text: str, draft: Draft) -> None:
    if infinity := infinity_in(text[:4096]):
        text = re.sub(rf"(?<=[ \n]){infinity}(?=\s)", "inf", text)
    reader = _Reader(text, draft)
    reader.read()
    if line := reader.loose_end:
        found = "the file stops without a line end or EOF, so its last number may be cut off"
        raise draft.fault(line, f"{found}. If it is whole, add a line EOF.")


class _Reader:
    """Takes out each part that it understands. A part left over is a plugin's, or is refused."""

    def __init__(self, text: str, draft: Draft) -> None:
        self.draft = draft
        self.keywords, self.sections, self.loose_end = split(text, draft.path)
        self.kind = self._choice("TYPE", _TYPES) or "VRP"
        self.stops = Stops(draft, self._size())

    def read(self) -> None:
        fields, present = self.draft.fields, set(self.sections)
        if (name := self.keywords.pop("NAME", None)) and name.value:
            fields["name"] = name.value
        self._geometry()
        self._stop_sections()
        self._lkh_section()
        self._service_time()
        self._groups()
        FleetReader(self.keywords, self.sections, self.stops).read()
        self._leftovers()
        self.draft.ids = [str(id_) for id_ in self.stops.ids]
        fields["names"] = self.stops.names()
        fields["open_routes"] = self.kind in _OPEN
        if self.kind in _TOURS and "fleet" not in fields:
            fields.setdefault("vehicles", 1)
        self.draft.needs_capacity = self.kind not in _TOURS
        self.draft.deliveries_first = self.kind == "VRPB"
        self._require_complete(present)

    def _choice(self, name: str, choices: Collection[str]) -> str | None:
        if (keyword := self.keywords.pop(name, None)) is None:
            return None
        # Some of TSPLIB's files follow the value with a remark.
        value = keyword.value.partition("(")[0].strip().upper()
        if value not in choices:
            found = f"{name} {quoted(keyword.value)} is not supported"
            raise self.draft.fault(keyword.line, f"{found}. Choose from: {', '.join(choices)}.")
        return value

    def _size(self) -> int:
        if keyword := self.keywords.pop("DIMENSION", None):
            line = keyword.line
            size = whole_number(keyword.value, self.draft.path, line, "DIMENSION")
        elif block := self.sections.get("NODE_COORD"):
            line, size = block.line, sum(1 for _ in block.rows())
        else:
            message = "DIMENSION is missing. Give the number of stops; is the file cut off?"
            raise self.draft.fault(None, message)
        if size == 0:
            raise self.draft.fault(line, "DIMENSION is 0, but there must be a depot at least.")
        self.draft.require_size(size, line, matrix="EDGE_WEIGHT" in self.sections)
        return size

    def _geometry(self) -> None:
        weights = self.sections.pop("EDGE_WEIGHT", None)
        points = self.sections.pop("NODE_COORD", None)
        drawing = self.sections.pop("DISPLAY_DATA", None)
        kind = self._choice("EDGE_WEIGHT_TYPE", WEIGHT_TYPES)
        kind = kind or ("EXPLICIT" if weights else "EUC_2D")
        layout = self._choice("EDGE_WEIGHT_FORMAT", (*LAYOUTS, "FUNCTION"))
        metric, rounding = WEIGHT_TYPES[kind]
        scale = self._scale() if takes_scale(kind) else 1

        if not (weights if kind == "EXPLICIT" else points):
            section = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
            self._refuse_misspelt(section)
            raise self.draft.fault(None, f"{kind} needs {section}. Is the file cut off?")
        if weights:
            if kind != "EXPLICIT":
                message = f"there is a matrix, but EDGE_WEIGHT_TYPE is {kind}. Make it EXPLICIT."
                raise self.draft.fault(weights.line, message)
            layout = layout if layout in LAYOUTS else "FULL_MATRIX"
            self.draft.put("distances", read_matrix(weights, layout, self.stops.size), weights.line)
        if block := points or drawing:
            values, lines = self.stops.places(block, "x, y, z" if "3D" in kind else "x, y")
            self.draft.put("coordinates", values, lines)
            comment = self.keywords["COMMENT"].value if "COMMENT" in self.keywords else ""
            rounding = weight_rounding(
                self.draft, kind, values, is_tsp=self.kind == "TSP", scale=scale, comment=comment
            )
        self.draft.fields.update(metric=metric, rounding=rounding)

    def _scale(self) -> int:
        if not (keyword := self.keywords.pop("SCALE", None)):
            return 1
        if not (scale := whole_number(keyword.value, self.draft.path, keyword.line, "SCALE")):
            raise self.draft.fault(keyword.line, "SCALE is 0; it must be 1 or more.")
        return scale

    def _stop_sections(self) -> None:
        is_list = "BACKHAUL" in self.sections and self.stops.is_list(self.sections["BACKHAUL"])
        backhauls = self.sections.pop("BACKHAUL") if is_list else None
        for name, field in _STOP_SECTIONS.items():
            if name in _YIELDING and name in self.sections and self.draft.claimed(name.lower()):
                continue
            if block := self.sections.pop(name, None):
                self._require_optional_stops(block)
                width = load_width(block) if field in ("demands", "pickups") else 1
                values, lines = self.stops.columns(
                    block, ", ".join([name.lower().replace("_", " ")] * width)
                )
                self.draft.put_once(field, values if width > 1 else values[:, 0], lines, block.line)
        if block := self.sections.pop("TIME_WINDOW", None):
            self.draft.put("time_windows", *self.stops.columns(block, "ready, due"))

        if (prizes := self.draft.fields.get("prizes")) is not None:
            prizes[prizes == 0] = np.inf  # PyVRP's way to say that a stop must be served
        if backhauls:
            self._backhaul_list(backhauls)

    def _require_optional_stops(self, block: Block) -> None:
        if block.title == "PRIZE_SECTION" and self.kind not in ("VRP", "PCVRP", "PCVRPTW"):
            found = f"there is a PRIZE_SECTION, but TYPE {self.kind} serves every customer"
            advice = "Write TYPE : PCVRP to make those with a prize optional."
            raise self.draft.fault(block.line, f"{found}. {advice}")

    def _backhaul_list(self, block: Block) -> None:
        """LKH-3 lists the stops whose amounts in DEMAND_SECTION are to be collected."""
        if (amounts := self.draft.fields.get("demands")) is None:
            message = "this lists stops, but no DEMAND_SECTION gives their amounts."
            raise self.draft.fault(block.line, f"{message} Is the file cut off?")
        collects = np.isin(np.arange(self.stops.size), self.stops.listed(block))
        self.draft.fields["demands"] = np.where(collects, 0, amounts)
        self.draft.put("pickups", np.where(collects, amounts, 0), self.draft.lines["demands"])

    def _lkh_section(self) -> None:
        if not (block := self.sections.pop("PICKUP_AND_DELIVERY", None)):
            return
        values, lines = self.stops.columns(block, "demand, ready, due, service, pickup, delivery")
        amounts, ready, due, service, pickups, deliveries = values.T
        if self.kind in _PAIRED or (amounts.any() and self.kind not in _WITH_PICKUPS):
            advice = "If the last two columns are amounts, write TYPE : VRPSPD."
            read_pairs(self.draft, self.stops.ids, values[:, [0, 4, 5]], lines, advice)
        else:
            self.draft.put_once("demands", deliveries, lines, block.line)
            self.draft.put_once("pickups", pickups, lines, block.line)
        if service.any():
            self.draft.put_once("service_times", service, lines, block.line)
        if (
            self.kind.endswith("TW")
            or ready.any()
            or (due.any() and (due != _LKH_NO_DEADLINE).any())
        ):
            self.draft.put_once("time_windows", values[:, 1:3], lines, block.line)

    def _service_time(self) -> None:
        if keyword := self.keywords.pop("SERVICE_TIME", None):
            line = keyword.line
            if time := number(keyword.value, self.draft.path, line, "SERVICE_TIME"):
                self.draft.put_once("service_times", np.full(self.stops.size, time), line, line)

    def _groups(self) -> None:
        if block := self.sections.pop(_GROUPS, None):
            rows = [row for row in block.rows() if row.words != ["-1"]]
            self.draft.put("groups", [self.stops.after_id(block, row) for row in rows], block.line)

    def _leftovers(self) -> None:
        for name, (line, value) in self.keywords.items():
            if name not in _REMARKS:
                self._require_claimed(name, name, line)
                amount = as_number(value)
                self.draft.put_data(name.lower(), value if math.isnan(amount) else amount)
        for name, block in self.sections.items():
            self._require_claimed(name, block.title, block.line)
            self.draft.put_data(name.lower(), self.stops.plugin_data(block))

    def _require_claimed(self, name: str, title: str, line: int) -> None:
        if not self.draft.claimed(name.lower()):
            advice = "Remove it, or load a plugin that uses it."
            if get_close_matches(title, _KNOWN, cutoff=0.85):
                advice = suggestion(title, _KNOWN)
            found = f"{title[:60]} is not supported, and leaving it out could change the answer"
            raise self.draft.fault(line, f"{found}. {advice}")

    def _refuse_misspelt(self, wanted: str) -> None:
        lines = {name: keyword.line for name, keyword in self.keywords.items()}
        lines |= {block.title: block.line for block in self.sections.values()}
        for title in get_close_matches(wanted, lines, n=1, cutoff=0.85):
            raise self.draft.fault(lines[title], f"{title} is not known. Did you mean {wanted}?")

    def _require_complete(self, present: set[str]) -> None:
        """A file cut off between sections shows only by what its header promises."""
        fields = self.draft.fields
        has_capacity = "capacity" in fields and self.kind not in _TOURS
        promises = (
            (
                has_capacity and not fields.keys() & {"pickups", "shipments"},
                "demands",
                "CAPACITY",
                "DEMAND",
            ),
            (
                self.kind in _WITH_PICKUPS,
                "pickups",
                f"TYPE {self.kind}",
                "BACKHAUL_SECTION or PICKUP_AND_DELIVERY",
            ),
            (self.kind in _WITH_LOADS, "demands", f"TYPE {self.kind}", "DEMAND"),
            (self.kind.endswith("TW"), "time_windows", f"TYPE {self.kind}", "TIME_WINDOW"),
        )
        missing = [
            (promise, name) for due, field, promise, name in promises if due and field not in fields
        ]
        if (name := _SECTION_OF_TYPE.get(self.kind)) and name not in present:
            missing.append((f"TYPE {self.kind}", name))
        for promise, section in missing:
            message = f"there is {promise} but no {section}_SECTION. Is the file cut off?"
            raise self.draft.fault(None, message)
