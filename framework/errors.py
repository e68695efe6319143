"""The exceptions antloom raises on purpose, and help in wording them."""

import re
from collections.abc import Iterable
from difflib import get_close_matches


class AntloomError(Exception):
    """The root of every error that has a cause the user can fix."""

    def __str__(self) -> str:
        # Messages quote names from files, and end up on terminals.
        return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", " ", super().__str__())


class InputError(AntloomError, ValueError):
    """A file, flag or argument cannot be used."""


class ProblemError(InputError):
    """A problem's data is invalid, or simple bounds show that it has no solution.

    `field` and `stop` say where, when known, so that a reader can add the line of the file.
    """

    def __init__(self, message: str, field: str | None = None, stop: int | None = None) -> None:
        super().__init__(message)
        self.field = field
        self.stop = stop


class RoadsError(InputError):
    """A routing server failed, or its roads do not fit the problem."""


class RecipeError(InputError):
    """A recipe is malformed, or its parts cannot work together."""


class PluginError(AntloomError):
    """A plugin or one of its components broke its contract."""


class PluginWarning(UserWarning):
    """A plugin was left out, because it failed to load."""


class RecipeWarning(UserWarning):
    """A setting has no effect."""


def suggestion(word: object, choices: Iterable[str]) -> str:
    """A sentence that names the nearest valid choice, or else all of them."""
    choices = sorted(choices)
    if nearest := get_close_matches(str(word), choices, n=1):
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(choices)}." if choices else "There are none to choose from."
