"""Components whose results are known beforehand, and some that misbehave."""

import os
import signal
import sys
import time
from pathlib import Path
from typing import Literal

from pydantic import Field

from antloom import Component


class Groups(Component):
    """Routes of `size` customers, in an order drawn by lot. Larger groups drive less."""

    size: int = Field(1, ge=1, le=4)
    idle: float = Field(0.5, gt=0, lt=1)

    def construct(self, search):
        order = search.rng.permutation(search.problem.customers)
        return [search.solution(order[k : k + self.size] for k in range(0, len(order), self.size))]


class Join(Component):
    """Joins the last two routes, if they hold at most four customers. That is never longer."""

    def improve(self, search, solution):
        *others, left, right = map(list, solution.routes)
        return search.solution([*others, left + right]) if len(left + right) <= 4 else solution


class Nothing(Component):
    """Changes nothing."""

    def improve(self, solution):
        return solution


class Mischief(Component):
    """Does its deed for as long as the file `unless` is missing."""

    deed: Literal["raise", "hang", "crash", "exit", "print", "dawdle"] = "raise"
    unless: str = ""

    def improve(self, solution):
        if self.unless and Path(self.unless).exists():
            return solution
        match self.deed:
            case "raise":
                raise ZeroDivisionError("=<b>on purpose</b>")
            case "hang":
                time.sleep(3600)
            case "crash":
                os.kill(os.getpid(), signal.SIGKILL)
            case "exit":
                sys.exit(3)
            case "print":
                os.write(1, b"noise")
            case "dawdle":
                time.sleep(0.1)
        return solution
