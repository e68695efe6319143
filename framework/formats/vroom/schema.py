"""The keys of a problem in VROOM's JSON, as of its version 1.15."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator

_Amount = Annotated[float, Field(ge=0, le=1e15, strict=True)]
_Whole = Annotated[int, Field(ge=0, lt=2**64, strict=True)]
_Window = tuple[_Amount, _Amount]
_Location = tuple[Annotated[float, Field(ge=-360, le=360)], Annotated[float, Field(ge=-90, le=90)]]


class _Object(BaseModel):
    """VROOM ignores keys that it does not know, so they are only warned of."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False)
    refused: ClassVar[dict[str, str]] = {}

    @model_validator(mode="after")
    def _refuse(self) -> "_Object":
        for key, advice in self.refused.items():
            if (self.model_extra or {}).get(key) not in (None, {}, []):
                raise ValueError(f"the key '{key}' is not supported. {advice}")
        return self

    def unknown_keys(self) -> Iterator[str]:
        yield from (key for key in self.model_extra or () if key not in self.refused)
        for value in vars(self).values():
            items = value.values() if isinstance(value, dict) else value
            for one in items if isinstance(value, list | dict) else [value]:
                if not isinstance(one, _Object):
                    break
                yield from one.unknown_keys()


class Task(_Object):
    refused: ClassVar[dict[str, str]] = {
        "setup_per_type": "Give one 'setup' for all vehicles",
        "service_per_type": "Give one 'service' for all vehicles",
    }

    id: _Whole
    description: str = ""
    location: _Location | None = None
    location_index: _Whole | None = None
    setup: _Amount = 0
    service: _Amount = 0
    time_windows: list[_Window] | None = Field(None, min_length=1)


class _Order(_Object):
    amount: list[_Amount] = Field(default_factory=list)
    skills: list[_Whole] = Field(default_factory=list)
    priority: int = Field(0, ge=0, le=100)


class Job(Task, _Order):
    delivery: list[_Amount] = Field(default_factory=list)
    pickup: list[_Amount] = Field(default_factory=list)


class Shipment(_Order):
    pickup: Task
    delivery: Task


class Costs(_Object):
    fixed: _Amount = 0
    per_hour: _Amount = 3600
    per_task_hour: _Amount = 0
    per_km: _Amount = 0


class Break(_Object):
    refused: ClassVar[dict[str, str]] = {"max_load": "A break cannot depend on the load"}

    id: _Whole
    description: str = ""
    time_windows: list[_Window] | None = Field(None, min_length=1)
    service: _Amount = 0


class Step(_Object):
    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: _Whole | None = None
    # As in VROOM, these count only in its plan mode.
    service_at: _Amount | None = None
    service_after: _Amount | None = None
    service_before: _Amount | None = None


class Vehicle(_Object):
    id: _Whole
    profile: str = Field("car", min_length=1)
    description: str = ""
    type: str = ""
    start: _Location | None = None
    start_index: _Whole | None = None
    end: _Location | None = None
    end_index: _Whole | None = None
    capacity: list[_Amount] = Field(default_factory=list)
    costs: Costs = Costs()
    skills: list[_Whole] = Field(default_factory=list)
    time_window: _Window | None = None
    breaks: list[Break] = Field(default_factory=list)
    speed_factor: float = Field(1, ge=0.01, le=5)
    max_tasks: _Whole | None = Field(None, ge=1)
    max_travel_time: _Amount | None = None
    max_distance: _Amount | None = None
    steps: list[Step] = Field(default_factory=list)


class Matrices(_Object):
    durations: Any = None
    distances: Any = None
    costs: Any = None


class Day(_Object):
    vehicles: list[Vehicle] = Field(min_length=1)
    jobs: list[Job] = Field(default_factory=list)
    shipments: list[Shipment] = Field(default_factory=list)
    matrices: dict[str, Matrices] = Field(default_factory=dict)
    matrix: Any = None
