"""Notices that a user's code or globals have changed while the program runs, as in a notebook.

To check at every call would be slow. So a user's functions and structs are checked once in each
revision. A new revision begins with each solve, and with each definition of a compiled function.
"""

_revision = 1


def look_again() -> None:
    global _revision
    _revision += 1


def revision_of(module: object) -> int:
    """The present revision; always 0 for antloom's own modules, which nobody edits in a run."""
    return 0 if str(module).startswith("antloom.") else _revision
