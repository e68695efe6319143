"""What a study consists of, in the form that the store keeps."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

Kind = Literal["bench", "leave_out", "swap", "towards", "tune"]


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True)


class InstanceEntry(_Stored):
    """An instance. Its literature prints costs divided by `scale`.

    The instances that a sweep makes of one source share a `family`.
    """

    checksum: str
    name: str
    set: str = ""
    rounding: str
    best_known: float | None = None
    best_known_rounding: str | None = None
    scale: float = 1
    fewest_vehicles: bool = False
    longest_route: bool = False
    family: str = ""


class VariantEntry(_Stored):
    """A recipe under test. `setup` is the key of its runs; `levels` places it in a factorial."""

    name: str
    setup: str
    instances: tuple[str, ...]
    seeds: int
    levels: dict[str, str] = {}
    sweep: dict[str, Any] = {}


class Figure(_Stored):
    """A published result: costs on one instance or, with no instance, a set's mean gap."""

    recipe: str
    set: str = ""
    instance: str = ""
    best: float | None = None
    mean: float | None = None
    gap: float | None = None


class Reference(_Stored):
    """Published results, and by how many points of gap ours may exceed them."""

    figures: tuple[Figure, ...]
    tolerance: float = 0.5


class Design(_Stored):
    """Which variants run on which instances. The first variant is the baseline."""

    kind: Kind
    title: str
    variants: tuple[VariantEntry, ...]
    instances: tuple[InstanceEntry, ...]
    remarks: tuple[str, ...] = ()
    reference: Reference | None = None
    trade_off: tuple[str, str] | None = None
