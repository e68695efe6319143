"""The parameters of `rebuild` that its operators may read."""

from typing import TYPE_CHECKING, Any

from pydantic import Field

from antloom import Component, Size


class _Settings(Component):
    count: Size = Field(
        "max(3000, min(5*n, 30000))",
        description="The number of moves per iteration, on each thread. With a time limit, the "
        "step adjusts this number to the budget.",
    )
    removed: float = Field(
        9, ge=2, le=100, description="The mean number of customers that a move removes."
    )

    if TYPE_CHECKING:  # `Rebuild` adds the operators, since their hooks refer to this class

        def __getattr__(self, operator: str) -> Any: ...


Settings = _Settings  # the underscore keeps the class from being registered as a component
