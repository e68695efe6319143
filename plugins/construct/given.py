"""A start for recipes that only improve the user's own routes."""

from antloom import Component, InputError, Search, Solution
from antloom.plugins.features import EVERYTHING


class Given(Component):
    """Return the routes given with `--initial`, unchanged. It is an error if there are none."""

    handles = EVERYTHING

    def construct(self, search: Search) -> list[Solution]:  # type: ignore[override]
        if search.best is None:
            raise InputError("The recipe starts from given routes. Give them with --initial.")
        return [search.best]
