"""The solution at which a search with a single trajectory stands. Its steps share it by name."""

from pydantic import Field

from antloom import Component, RecipeError, Search, Solution


class Current:
    """A shared solution, which starts as the search's best.

    Attributes:
        solution: The solution.
    """

    def __init__(self, solution: Solution) -> None:
        self.solution = solution


class _AtCurrent(Component):
    current: str = Field("current", description="The name under which steps share the solution.")

    def _current(self, search: Search) -> Current:
        if (first := search.best or min(search.ants, default=None)) is None:
            raise RecipeError(f"'{self.name}' needs a first solution: give the recipe a 'start'.")
        return search.shared(self.current, lambda: Current(first))


AtCurrent = _AtCurrent  # the underscore keeps the class from being registered
