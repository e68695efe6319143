"""What a solve returns, and its stored JSON form."""

import dataclasses
import json
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from antloom.errors import InputError
from antloom.model.plan import Plan, Route, from_release_1
from antloom.model.timing import Break
from antloom.model.trace import Trace

FORMAT_VERSION = 2  # keys that are only added do not change it


class Improvement(NamedTuple):
    """A moment at which the best feasible cost fell."""

    seconds: float
    iteration: int
    cost: float


@dataclasses.dataclass(frozen=True, kw_only=True)
class Result(Plan):
    """The best plan of a run, checked, with the story of the run.

    Attributes:
        instance: The problem's name.
        rounding: How distances were rounded.
        best_known: The problem's best-known cost, if it has one.
        recipe: The resolved recipe. `solve` takes it back.
        seed: The seed of the run.
        iterations: Iterations completed.
        seconds: Time for set-up and search, without compilation.
        step_seconds: That time, by step.
        stopped_by: "seconds", "iterations", "stalled", "cost", "observer" or "interrupt"; or
            "trivial" when there was nothing to decide.
        history: The improvements, in order. Of those very close together, the last is kept.
        parameters: The active constraints and cost terms, by name, each with its parameters.
        operators: By an operator's path: how often it "ran", was "accepted" and found a new "best".
        phases: The phases of steps that have them, in order. Each has its "name" and "path", the
            "seconds" and "iterations" that it took, the "gain" in the best feasible cost, the
            "settings" that it resolved for this problem, and why it was "skipped", or None.
        skipped: By an operator's path: why it did not run.
        caveats: By an operator's path: what to bear in mind when comparing it with another.
        stop_ids: The id or name of each stop, so that a stored plan still fits when the problem's
            rows have been sorted. Empty if the stops have neither.
        changes: After `replan`: the time "now", and lists of the stops that were "kept" as they
            were, "added" to the plan, "moved" to another vehicle and "dropped" from it; and the
            vehicles that are "out_of_service". Otherwise it is empty.
        trace: The figures of every iteration, if `solve` was asked for them. JSON leaves it out.
    """

    instance: str
    rounding: str
    best_known: float | None
    recipe: Mapping[str, Any]
    seed: int
    iterations: int
    seconds: float
    step_seconds: Mapping[str, float]
    stopped_by: str
    history: tuple[Improvement, ...]
    parameters: Mapping[str, Mapping[str, Any]] = dataclasses.field(default_factory=dict)
    operators: Mapping[str, Mapping[str, int]] = dataclasses.field(default_factory=dict)
    phases: tuple[Mapping[str, Any], ...] = ()
    skipped: Mapping[str, str] = dataclasses.field(default_factory=dict)
    caveats: Mapping[str, str] = dataclasses.field(default_factory=dict)
    stop_ids: tuple[str, ...] = ()
    changes: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    trace: Trace | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        added: dict[str, Any] = {
            key: {} for key in ("parameters", "operators", "skipped", "caveats", "changes")
        }
        super().__setstate__(added | state)

    @property
    def gap(self) -> float | None:
        """Percent above the best-known cost; None without one, or if infeasible."""
        if self.best_known is None or not self.feasible:
            return None
        return 100 * (self.cost / self.best_known - 1)

    def __repr__(self) -> str:
        verdict = "feasible" if self.feasible else "infeasible"
        return f"<Result: cost {self.cost:.10g}, {len(self.routes)} routes, {verdict}>"

    def _repr_html_(self) -> str:
        from antloom.plots.notebook import result_html

        return result_html(self)

    def to_json(self) -> str:
        """One JSON object. An infinite number, from an arc that cannot be driven, is null."""
        fields = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        del fields["trace"]
        details = [dataclasses.asdict(route) for route in self.routes]
        for route in details:
            route |= route.pop("figures")
        document = {
            "format": FORMAT_VERSION,
            "feasible": self.feasible,
            "gap": self.gap,
            **fields,
            "routes": [route.pop("stops") for route in details],
            "route_details": details,
        }
        return json.dumps(_without_infinities(document), allow_nan=False)

    @classmethod
    def from_json(cls, text: str) -> "Result":
        """Read what `to_json` wrote."""
        try:
            stored = json.loads(text)
            if stored["format"] > FORMAT_VERSION:
                raise InputError(f"This result has format {stored['format']}; upgrade antloom.")
            fields = {
                field.name: stored[field.name]
                for field in dataclasses.fields(cls)
                if field.name in stored or field.default is field.default_factory
            }
            routes = zip(stored["routes"], stored["route_details"], strict=True)
            fields["routes"] = tuple(_stored_route(*route) for route in routes)
            fields["history"] = tuple(Improvement(*point) for point in stored["history"])
            for key in ("phases", "self_checked", "stop_ids"):
                fields[key] = tuple(stored.get(key, ()))
            fields["cost"], fields["faults"] = _restored(stored["cost"]), tuple(stored["faults"])
            if stored["format"] == 1:
                fields |= from_release_1(fields["routes"], fields["cost"])
            else:
                fields["terms"] = {term: _restored(x) for term, x in stored["terms"].items()}
                fields["unserved"] = tuple(stored["unserved"])
                fields["reasons"] = {int(stop): why for stop, why in stored["reasons"].items()}
        except InputError:
            raise
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise InputError(f"This is not a result that antloom wrote: {error!r}.") from None
        return cls(**fields)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. `result` holds the best plan found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def _stored_route(stops: list[int], details: Mapping[str, Any]) -> Route:
    figures = {key: _restored(value) for key, value in details.items()}
    own = {
        one.name: figures.pop(one.name) for one in dataclasses.fields(Route) if one.name in figures
    }
    own["breaks"] = tuple(
        Break(**{k: _restored(x) for k, x in one.items()}) for one in own.get("breaks", ())
    )
    return Route(stops=tuple(stops), **own, figures=figures)


def _without_infinities(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _without_infinities(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_infinities(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _restored(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_restored, value))
    return math.inf if value is None else value
