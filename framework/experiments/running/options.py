"""The keyword arguments that every kind of study takes."""

import dataclasses
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Self, TypedDict

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from antloom.errors import InputError, suggestion
from antloom.extension.registry import Plugins
from antloom.recipe.expressions import Seconds, Size
from antloom.text.files import FilePath


@dataclasses.dataclass(frozen=True, kw_only=True)
class StudyProgress:
    """The progress of a batch of runs.

    Attributes:
        total: The number of runs in the batch.
        stored: The number of runs that were already in the store.
        done: The number of finished runs, including the stored ones.
        failed: The number of finished runs that failed.
        seconds_left: The estimated time left, or None if there is no estimate yet.
    """

    total: int
    stored: int
    done: int
    failed: int
    seconds_left: float | None


class Options(TypedDict, total=False):
    """The keyword arguments of `bench`, `ablate`, `tune` and `run_study`. None means not given.

    Attributes:
        seeds: The number of seeds, which are numbered from 1; 5 by default.
        time_limit: The time limit of each run in seconds, as a number or a formula in n. This
            limit, `max_iterations` or `max_stalled` replaces the recipes' stop rules.
        max_iterations: The maximum number of iterations of each run.
        max_stalled: Stop a run after this many iterations without a new best solution.
        threads: The number of threads for each run.
        rounding: How distances are rounded, as for `read_problem`.
        keep_best_known: Use the benchmark catalogue's best-known costs even if they were computed
            with a different rounding.
        problem: More arguments of `read_problem` for every file, such as `capacity`.
        store: The SQLite file that stores the runs. Without it, they are kept only in memory.
        jobs: The number of runs in parallel; by default as many as the cores allow.
        scheduler: The address of a Dask scheduler, to use in place of local processes.
        timeout: The seconds after which a run is treated as hung, not counting compilation.
        retry_failed: Repeat the stored runs that failed.
        instance_folder: A folder to read the benchmark sets from, instead of downloading them.
        plugins: A `Registry`, or plugins to add to the installed ones.
        progress: A function that is called with a `StudyProgress` before the first run and after
            each run.
        notify: A function that is called with each message for the user, such as why a run failed.
    """

    seeds: int | None
    time_limit: float | str | None
    max_iterations: int | str | None
    max_stalled: int | str | None
    threads: int | None
    rounding: str | None
    keep_best_known: bool | None
    problem: Mapping[str, Any] | None
    store: FilePath | None
    jobs: int | None
    scheduler: str | None
    timeout: float | None
    retry_failed: bool | None
    instance_folder: FilePath | None
    plugins: Plugins | None
    progress: Callable[[StudyProgress], object] | None
    notify: Callable[[str], object] | None


LIMITS = {"time_limit": "seconds", "max_iterations": "iterations", "max_stalled": "stalled"}


class Checked(BaseModel):
    """Values from a user. A fault names the key, its place, the value and the rule."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        origins = getattr(values, "origins", {})
        given = {key: value for key, value in values.items() if value is not None}
        for key, value in given.items():
            where = f"{origins[key]}: " if key in origins else ""
            if key not in cls.model_fields:
                advice = suggestion(key, cls.model_fields)
                raise InputError(f"{where}'{key}' is not a setting here. {advice}")
            if isinstance(value, bool) and cls.model_fields[key].annotation not in (bool, Any):
                raise InputError(f"{where}{key} cannot be switched on or off; give it a value.")
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            fault = error.errors()[0]
        key = str(fault["loc"][0])
        origin = origins.get(key) or next(iter(origins.values()), "")
        rule = fault["msg"].removeprefix("Value error, ").replace("Input should", "it must")
        complaint = f"is {given[key]!r:.80}; {rule}" if key in given else "is missing"
        raise InputError(f"{origin}{': ' if origin else ''}{key} {complaint}.")


class Protocol(Checked):
    """The options that decide what is run. A study file may set them for each recipe."""

    seeds: Annotated[int, Field(ge=1, le=100_000)] = 5
    time_limit: Seconds | None = None
    max_iterations: Size | None = None
    max_stalled: Size | None = None
    threads: Annotated[int, Field(ge=1, le=1024)] = 1
    rounding: str = "auto"
    keep_best_known: bool = False
    problem: dict[str, Any] = Field(default_factory=dict)

    @property
    def stop(self) -> dict[str, Any]:
        """The limits, as a recipe's stop rules."""
        limits = {rule: getattr(self, name) for name, rule in LIMITS.items()}
        return {rule: limit for rule, limit in limits.items() if limit is not None}


class Settings(Protocol):
    """All `Options`, checked."""

    store: Path | None = None
    jobs: Annotated[int, Field(ge=1, le=1024)] | None = None
    scheduler: str | None = None
    timeout: Annotated[float, Field(gt=0, le=1e8)] | None = None
    retry_failed: bool = False
    instance_folder: Path | None = None
    plugins: Any = ()
    progress: Callable[[StudyProgress], object] = lambda progress: None
    notify: Callable[[str], object] = lambda remark: None

    @property
    def local_jobs(self) -> int:
        usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
        return self.jobs or max(1, (len(usable) or os.cpu_count() or 1) // self.threads)
