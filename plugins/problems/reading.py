"""What the variants' readers share."""

import math
from typing import NamedTuple

from antloom import InputError


class Line(NamedTuple):
    number: int
    text: str

    def fault(self, message: str) -> InputError:
        return InputError(f"line {self.number}: {message}")


def numbered_lines(text: str) -> list[Line]:
    """Those that are neither empty nor comments. Old files end with the character Ctrl-Z."""
    lines = (
        Line(k, line.strip()) for k, line in enumerate(text.rstrip("\x1a \r\n").splitlines(), 1)
    )
    return [line for line in lines if line.text and not line.text.startswith("#")]


def numbers(line: Line, count: int | None = None) -> list[float]:
    found = []
    for word in line.text.split():
        try:
            found.append(float(word))
        except ValueError:
            found.append(math.nan)
        if not math.isfinite(found[-1]):
            raise line.fault(f"{word[:40]!r} is not a number.")
    if count not in (None, len(found)):
        raise line.fault(f"there are {len(found)} numbers, but there must be {count}.")
    return found
