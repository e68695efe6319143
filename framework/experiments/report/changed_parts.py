"""Warns when the parts in which two variants differ did not run, or cannot be compared alone."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from antloom.experiments.analysis.record import Run
from antloom.experiments.analysis.statistics import Analysis
from antloom.extension.operators import labels
from antloom.hookspecs import STEP_HOOKS
from antloom.text.wording import counted


def changed_parts(analysis: Analysis) -> Iterator[str]:
    """Without these sentences, a part that never ran would pass for one that is worth nothing."""
    record = analysis.record
    values = {name: dict(_by_path(recipe)) for name, recipe in record.recipes.items()}
    caveats: dict[str, None] = {}
    for comparison in analysis.comparisons:
        names = comparison.variant, comparison.baseline
        changed = _differences(values[names[0]], values[names[1]])
        runs = [run for run in record.runs if run.recipe in names and run.iterations]
        caveats |= dict.fromkeys(text for run in runs for text in _caveats(run, changed))
        if changed and runs and record.setups[names[0]].threads == record.setups[names[1]].threads:
            yield from _idleness(names[0], runs, changed, values)
    yield from caveats


def _idleness(
    variant: str, runs: Sequence[Run], changed: set[str], values: Mapping[str, Mapping[str, Any]]
) -> Iterator[str]:
    reasons: dict[str, str] = {}
    affected = set()
    for run in runs:
        skipped = run.skipped
        for path in changed & values[run.recipe].keys():
            if owner := _owner(path, skipped):
                reasons.setdefault(owner, skipped[owner])
            else:
                affected.add(run.instance)
    if not reasons:
        return
    path, reason = next(iter(reasons.items()))
    part, instances = path.removeprefix("steps."), {run.instance for run in runs}
    if not affected:
        yield f"'{variant}' changed nothing, because {part} never ran: {reason}."
    elif idle := len(instances - affected):
        where = f"{idle} of {counted(len(instances), 'instance')}"
        yield f"'{variant}' changed nothing on {where}, because {part} did not run there: {reason}."


def _caveats(run: Run, changed: set[str]) -> list[str]:
    caveats = run.caveats
    return [caveats[owner] for path in sorted(changed) if (owner := _owner(path, caveats))]


def _owner(path: str, operators: Iterable[str]) -> str | None:
    """The operator that this path is, or lies within."""
    return next((one for one in operators if f"{path}.".startswith(f"{one}.")), None)


def _differences(one: Mapping[str, Any], other: Mapping[str, Any]) -> set[str]:
    changed = {path for path in {*one, *other} if one.get(path, ...) != other.get(path, ...)}

    def is_old_key(path: str) -> bool:
        """A resolved recipe spells out every parameter, but an old key only if it was given."""
        step, _, key = path.rpartition(".")
        is_in_both = any(f"{step}.{hook}" in one.keys() & other.keys() for hook in STEP_HOOKS)
        return is_in_both and (path in one) != (path in other) and key != "enabled"

    # Such a key repeats a change that its new path shows, unless there is no other change.
    return {path for path in changed if not is_old_key(path)} or changed


def _by_path(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Each value of a resolved recipe, with the path that `--set` would take."""
    if isinstance(value, list) and all(isinstance(one, dict) and "use" in one for one in value):
        value = dict(zip(labels([one["use"] for one in value]), value, strict=True))
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _by_path(item, f"{path}.{key}" if path else key)
    elif path != "description":
        yield path, value
