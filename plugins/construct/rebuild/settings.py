"""The parameters of `rebuild` that its operators may read."""

from typing import TYPE_CHECKING, Any

from pydantic import Field

from antloom import Component, Size


class _Settings(Component):
    count: Size = Field(
        "max(3000, min(5*n, 30000))",
        description="Moves in an iteration, on each thread. With a time limit it may make more.",
    )
    removed: float = Field(
        9, ge=2, le=100, description="Customers that a move removes, on average."
    )

    if TYPE_CHECKING:  # `Rebuild` adds the operators, since their hooks refer to this class

        def __getattr__(self, operator: str) -> Any: ...


Settings = _Settings  # the underscore keeps the class from being registered as a component
