"""The protocol for the object from which the engine's structures are built."""

from typing import Protocol

from antloom.engine.constraint_set import ConstraintSet
from antloom.engine.network import Network
from antloom.model.problem import Problem


class Context(Protocol):
    """A problem with its network and active constraints. Every `Search` is one."""

    problem: Problem
    network: Network
    constraints: ConstraintSet
