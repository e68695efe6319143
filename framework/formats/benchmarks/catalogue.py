"""Known benchmark instances: their conventions, best-known costs and addresses."""

import csv
import dataclasses
import functools
import hashlib
import itertools
from collections.abc import Callable
from importlib import resources
from typing import Any, cast

import numpy as np

from antloom.errors import InputError, suggestion
from antloom.model.fields import as_json, declared_variants
from antloom.model.fleet import Shipment, VehicleType
from antloom.model.metrics import Rounding
from antloom.model.problem import Problem

_CATALOGUE: Any = resources.files(__package__).joinpath("catalogue.csv")

# Sets share names and sizes, so an instance of these must also have what marks its set.
_MARKS: dict[str, Callable[[Problem], object]] = {
    "hfvrp": lambda problem: problem.fleet,
    "mdvrp": lambda problem: len(problem.depots) > 1 and problem.time_windows is None,
    "mdvrptw": lambda problem: len(problem.depots) > 1 and problem.time_windows is not None,
    "sdvrptw": lambda problem: problem.skills,
    "pcvrptw": lambda problem: problem.prizes is not None,
    "mtvrptw": lambda problem: "reloads" in problem.features,
    "gvrp": lambda problem: problem.groups,
    "pdptw": lambda problem: problem.shipments,
}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Entry:
    """One benchmark instance.

    Attributes:
        set: The name of the set that it belongs to.
        name: Its name in the literature.
        file: Its path within a folder of instances.
        customers: The number of stops without the depots; 0 where it is not listed.
        capacity: A vehicle's capacity; None in the sets for which it is not listed.
        rounding: How its literature rounds distances.
        scale: The literature prints costs divided by this.
        best_known: The best cost known, in the file's units.
        sha256: The checksum of the file at `url`.
        url: A pinned address of the file.
        fingerprint: The `fingerprint` of its problem, or "" if only the checksum is known.
    """

    set: str
    name: str
    file: str
    customers: int
    capacity: float | None
    rounding: Rounding
    scale: float
    best_known: float
    sha256: str
    url: str
    fingerprint: str

    def is_file(self, content: bytes) -> bool:
        """Whether these are the bytes at `url`, with any line ends, which git may have changed."""
        unix = content.replace(b"\r\n", b"\n")
        editions = (content, unix, unix.replace(b"\n", b"\r\n"))
        return any(hashlib.sha256(edition).hexdigest() == self.sha256 for edition in editions)


def set_names() -> tuple[str, ...]:
    """The names of the benchmark sets."""
    return tuple(dict.fromkeys(entry.set for entry in _all_entries()))


def entries(set_name: str | None = None) -> tuple[Entry, ...]:
    """The instances of one set, or of all."""
    if set_name is None:
        return _all_entries()
    if found := tuple(entry for entry in _all_entries() if entry.set == set_name.lower()):
        return found
    raise InputError(f"There is no benchmark set {set_name!r}. {suggestion(set_name, set_names())}")


def lookup(problem: Problem, content: bytes | None = None) -> Entry | None:
    """The entry with the problem's size, capacity and name; failing the name, with its data.

    `content` is that of its file. A namesake may have been edited: `best_known` holds only if the
    fingerprints agree.
    """
    own = [entry for variant in problem.variants for entry in _entries_in(variant.benchmarks)]
    if own:  # they may bear the names of the plain instances that they were made from
        known = (problem.name.lower(), problem.best_known)
        is_it = (
            e.is_file(content) if content else (e.name.lower(), e.best_known) == known for e in own
        )
        return next(itertools.compress(own, is_it), None)
    alike = [
        entry
        for entry in _all_entries()
        if 0 < entry.customers == problem.customer_count
        and entry.capacity in (None, problem.capacity)
        and (entry.set not in _MARKS or _MARKS[entry.set](problem))
    ]
    alike = [entry for entry in alike if entry.set in _MARKS] or alike
    for entry in alike:
        if entry.name.lower() == problem.name.lower():
            return entry
    wanted = fingerprint(problem) if alike else None
    for entry in alike:
        if entry.fingerprint == wanted:
            return entry
    # Some files do not hold their own names.
    for entry in alike:
        has_its_cost = entry.set in _MARKS and entry.best_known == problem.best_known
        if entry.is_file(content) if content else has_its_cost:
            return entry
    return None


def fingerprint(problem: Problem) -> str:
    """A digest of all that decides the best cost, whatever file the problem came from.

    The catalogue stores these, so a field added to `Problem` may enter only when it is set.
    """
    digest = hashlib.sha256(f"{problem.metric} {problem.rounding} {problem.objective}".encode())
    arrays = ("coordinates", "distances", "durations", "demands", "pickups", "service_times")
    limits = ("time_windows", "capacity", "vehicles", "max_distance", "max_length", "max_duration")
    for field in (*arrays, *limits, "open_routes", "depot", "speed", "vehicle_cost"):
        if (value := getattr(problem, field)) is not None:
            # Adding zero turns -0.0 into 0.0.
            digest.update(field.encode() + (np.asarray(value, "<f8") + 0.0).tobytes())
    for field in ("prizes", *sorted(problem.declared), "lateness_cost", "loading_times"):
        if isinstance(value := getattr(problem, field), np.ndarray | float):
            digest.update(field.encode() + np.asarray(value, "<f8").tobytes())
        elif value is not None:
            digest.update(f"{field} {as_json(value)!r}".encode(errors="replace"))
    records: list[VehicleType | Shipment] = [*(problem.fleet or ()), *problem.shipments]
    for one in records:
        keys = (key for key in dataclasses.fields(one) if key.name != "name")
        given = [(k.name, getattr(one, k.name)) for k in keys if getattr(one, k.name) != k.default]
        digest.update(repr(given).encode(errors="replace"))
    for field in ("groups", "allow_unserved", "min_vehicles", "load_cost", "parameters"):
        if value := getattr(problem, field):
            digest.update(f"{field} {value!r}".encode(errors="replace"))
    digest.update("".join(map(repr, map(sorted, problem.skills or ()))).encode(errors="replace"))
    digest.update(" ".join(sorted(problem.data)).encode(errors="replace"))
    return digest.hexdigest()[:16]


def _all_entries() -> tuple[Entry, ...]:
    files = [_CATALOGUE, *(variant.benchmarks for variant in declared_variants())]
    return tuple(entry for file in files for entry in _entries_in(file))


@functools.cache
def _entries_in(file: Any) -> tuple[Entry, ...]:
    text = file.read_text(encoding="utf-8") if file else ""
    return tuple(
        Entry(
            set=row["set"],
            name=row["name"],
            file=row["file"],
            customers=int(row.get("customers") or 0),
            capacity=float(row["capacity"]) if row.get("capacity") else None,
            rounding=cast(Rounding, row["rounding"]),
            scale=float(row.get("scale") or 1),
            best_known=float(row["best_known"]),
            sha256=row["sha256"],
            url=row["url"],
            fingerprint=row.get("fingerprint", ""),
        )
        for row in csv.DictReader(text.splitlines())
    )
