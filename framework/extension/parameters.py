"""Parameters that can be switched off, and those that only earlier releases documented."""

import dataclasses
from typing import Any

from pydantic import Field


@dataclasses.dataclass(frozen=True)
class _Switch:
    off: Any


def switchable(default: Any, description: str, *, off: Any = 0, **limits: Any) -> Any:
    """Declare a parameter that can switch a mechanism off, so that `ablate` tests its effect.

    Args:
        default: The parameter's default value.
        description: What the parameter means.
        off: The value at which the mechanism does nothing. A recipe may write this value as `off`.
        limits: The allowed range, as for pydantic's `Field`: `ge`, `le` and so on.
    """
    field = Field(default, description=description, **limits)
    field.metadata.append(_Switch(off))
    return field


def off_values(cls: type) -> dict[str, Any]:
    """For each switchable parameter, the value that switches it off."""
    fields = getattr(cls, "model_fields", {}).items()
    marks = ((key, mark) for key, field in fields for mark in field.metadata)
    return {key: mark.off for key, mark in marks if isinstance(mark, _Switch)}


def old_keys(cls: type) -> set[str]:
    """The parameters that a component accepts for the sake of old recipes, but does not list."""
    extras = ((key, one.json_schema_extra) for key, one in getattr(cls, "model_fields", {}).items())
    return {key for key, extra in extras if isinstance(extra, dict) and extra.get("deprecated")}
