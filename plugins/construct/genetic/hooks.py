"""The hook for crossovers."""

# mypy: disable-error-code="empty-body"

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from antloom import PluginError, Search, Solution, hookspec


def _check_routes(result: Any) -> None:
    is_flat = isinstance(result, list | np.ndarray) and any(map(np.isscalar, result[:1]))
    if is_flat or not isinstance(result, Iterable | None):
        wanted = (
            "a list of routes, or None. `split(search, order).routes` cuts an order into routes"
        )
        raise PluginError(f"It returned {result!r:.60}, but must return {wanted}.")


@hookspec(check=_check_routes, tested_in={"routes": 1, "education": 1})
def cross_parents(
    search: Search,
    step: str,
    parent: Solution,
    donor: Solution,
    donors: Sequence[Solution],
    rng: np.random.Generator,
    memory: dict[Any, Any],
) -> Iterable[Iterable[int]] | None:
    """Make a child from two solutions, `parent` and `donor`. Return its routes, or None.

    A crossover is written in plain Python. The child's routes may leave out customers and violate
    constraints. In `rebuild`, the `reinsert` operator inserts the missing customers, and annealing
    then starts at the arcs that neither parent has. A crossover that chooses the second parent
    itself takes the argument `donors`, a list whose first element is `donor`.

    It may run on several threads. Each thread has its own `rng`, and its own `memory`, a dictionary
    that is kept between calls.
    """
