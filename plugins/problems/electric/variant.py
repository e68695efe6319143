"""The fields of electric vehicles, and the plain check of their batteries."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from antloom import (
    Array,
    Network,
    Problem,
    ProblemError,
    ProblemField,
    Restatement,
    Route,
    Variant,
    Vehicle,
)
from antloom.plugins.features import EVERYTHING
from antloom.plugins.problems.bounds import exceeds, likewise
from antloom.plugins.problems.electric import reading
from antloom.plugins.problems.electric.charging import DISTANCE, charging_rule, range_of
from antloom.plugins.problems.electric.stations import WithoutStations, of_stops
from antloom.plugins.problems.rule import refuse_mixes
from antloom.plugins.problems.schedules import has_breaks, has_setups, is_soft

_Positive = Annotated[float, Field(ge=1e-100, le=1e100)]


class ElectricVehicles(Variant):
    """A battery is never empty. It starts full, and each visit to a station fills it.

    The search orders only the customers. For each route, dynamic programming finds the cheapest
    stations that keep the battery, the windows and the limits on distance and duration.
    """

    handles = EVERYTHING
    benchmarks = Path(__file__).with_name("benchmarks.csv")
    fields = (
        ProblemField(
            "stations",
            description="The charging stations. They may have windows and service times.",
            of="waypoints",
            headings=("station", "charging station", "charger", "is station"),
            label="Station",
        ),
        ProblemField(
            "battery",
            _Positive,
            "The energy that a full battery holds. A vehicle without one never charges.",
            of="vehicle",
            headings=("battery", "battery capacity", "battery size", "battery kWh"),
        ),
        ProblemField(
            "consumption",
            _Positive,
            "The energy used for a unit of distance.",
            of="vehicle",
            default=1.0,
            unit="per distance",
            headings=("consumption", "energy consumption", "kWh per km"),
        ),
        ProblemField(
            "charging_time",
            Annotated[float, Field(ge=0, le=1e100)],
            "The time that it takes to charge a unit of energy.",
            of="vehicle",
            default=0.0,
            unit="duration",
            headings=("charging_time", "charge time", "minutes per kWh"),
        ),
        ProblemField("chargers", subset=of_stops, internal=True),
    )

    def restate(self, problem: Problem) -> Restatement | None:
        if problem.chargers is not None:
            return None
        if not any(kind.battery for kind in problem.vehicle_types):
            found = "There are stations or data for charging, but no vehicle has a battery."
            raise ProblemError(f"{found} Give one, as in --field battery=60.", "battery")
        others = {
            "traffic or several windows": problem.timetable is not None,
            "split_deliveries": problem.split_deliveries,
            "breaks or setup times": has_breaks(problem) or has_setups(problem),
            "profiles, driving_cost or max_driving": any(
                k.profile or k.driving_cost or k.max_driving for k in problem.vehicle_types
            ),
            "lateness_cost": is_soft(problem),
            "load_cost": problem.load_cost,
            "max_length": problem.max_length,
            "the objective 'longest'": problem.objective == "longest",
        }
        refuse_mixes("battery", others, "the choice of stations does not take it into account")
        return WithoutStations(problem)

    def feasibility(self, problem: Problem, network: Network) -> Any:  # type: ignore[override]
        return None if problem.chargers is None else charging_rule(problem, network)

    def pauses(self, problem: Problem, path: Array, vehicle: Vehicle) -> Array | None:
        if not (vehicle.battery and vehicle.charging_time):
            return None
        used = np.append(0, _energy_used(problem, path[1:-1].tolist(), vehicle))
        return np.where(np.isin(path, problem.stations), vehicle.charging_time * used, 0)

    def figures(self, problem: Problem, route: Route) -> Mapping[str, Array]:
        kind = problem.vehicle_types[route.vehicle_type]
        if not kind.battery or problem.chargers is not None:
            return {}
        return {"charges": kind.battery - _energy_used(problem, list(route), kind)[:-1]}

    def rest_of_day(self, problem: Problem, route: Route) -> Mapping[str, Any]:
        raise ProblemError("A day with electric vehicles cannot be planned again.", "battery")

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        kind = problem.vehicle_types[route.vehicle_type]
        if problem.chargers is not None:
            yield from super().faults(problem, route)
        elif kind.battery:
            used = _energy_used(problem, list(route), kind)
            for k in np.flatnonzero(exceeds(used, kind.battery))[:1]:
                need = f"needs {used[k]:.12g} from a battery of {kind.battery:.12g}"
                yield f"{need} to reach stop {problem.names[[*route, kind.end][k]]}"

    def route_cost(self, problem: Problem, route: Route) -> float | None:
        return None if problem.chargers is None else super().route_cost(problem, route)

    def impossible(self, problem: Problem) -> str | None:
        if problem.chargers is None or problem.distances is not None:  # a detour may be shorter
            return None
        stops, kinds = np.arange(problem.size), problem.vehicle_types
        out = problem.chargers.onward[:, :, DISTANCE].min(axis=1, initial=np.inf)
        back = problem.chargers.outward[:, :, DISTANCE].min(axis=1, initial=np.inf)
        for kind in kinds:
            out = np.minimum(out, problem.distance(kind.start, stops))
            back = np.minimum(back, 0 if kind.open else problem.distance(stops, kind.end))
        most = max(x for x, kind in zip(range_of(problem), kinds, strict=True) if kind.count != 0)
        rounding = 0 if problem.rounding == "exact" else 2
        if not len(far := np.flatnonzero(problem.required & exceeds(out + back - rounding, most))):
            return None
        name, least = problem.names[far[0]], (out + back)[far[0]]
        return (
            f"To serve customer {name} takes a distance of {least:.12g} "
            f"between two charges, but the longest range is {most:.12g}.{likewise(problem, far)} "
            "Add a station, or a larger battery."
        )

    def read(self, text: str) -> Mapping[str, Any] | None:
        if reading.is_evrp(text):
            return reading.read_evrp(text)
        return reading.read_schneider(text) if reading.is_schneider(text) else None

    def sample(self, problem: Problem) -> Problem | None:
        """Each customer gets a twin, which is a station."""
        if problem.groups or problem.shipments or "reloads" in problem.features:
            return None
        twins = problem.subset(2 * problem.customers)
        stations = np.arange(problem.customer_count) + problem.customer_count + 1
        is_other = ~np.isin(np.arange(twins.size), stations)
        arcs = twins.distance(np.arange(twins.size)[:, None], np.arange(twins.size))
        return twins.replace(
            **{key: (getattr(twins, key).T * is_other).T for key in ("demands", "pickups")},
            skills=twins.skills
            and [
                x * keep for x, keep in zip(map(list, twins.skills), is_other.tolist(), strict=True)
            ],
            service_times=twins.service_times * is_other,
            stations=stations,
            battery=1.01 * arcs[np.isfinite(arcs)].max(),
        )


def _energy_used(problem: Problem, stops: list[int], kind: Vehicle) -> Array:
    """Since the last charge, on arrival at each stop and at the end."""
    distances = problem.distance([kind.start, *stops], [*stops, kind.end])
    used, stations = kind.consumption * distances, set(problem.stations)
    used[-1] = 0 if kind.open else used[-1]
    for k, stop in enumerate(stops):
        used[k + 1] += 0 if stop in stations else used[k]
    return np.asarray(used)
