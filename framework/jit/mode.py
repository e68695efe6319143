"""The switch that turns off the two shortcuts of compilation: relinking and the second process."""

import os

from antloom.errors import InputError

VARIABLE = "ANTLOOM_JIT"


def takes_shortcuts() -> bool:
    if (mode := os.environ.get(VARIABLE) or "fast") not in ("fast", "simple"):
        raise InputError(f"{VARIABLE} is {mode!r}; it must be 'fast' or 'simple'.")
    return mode == "fast"
