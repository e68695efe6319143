"""Detects changes to a user's code or globals while the program runs, as in a notebook.

Checking at every call would be slow, so a user's functions and structs are checked once in each
revision. A new revision begins with each solve, and whenever a user defines a compiled function.
"""

_revision = 1


def look_again() -> None:
    global _revision
    _revision += 1


def revision_of(module: object) -> int:
    """The current revision, or 0 for antloom's own modules, which are not edited during a run."""
    return 0 if str(module).startswith("antloom.") else _revision
