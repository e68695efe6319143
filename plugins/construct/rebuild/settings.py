"""The parameters of `rebuild` that its operators may read."""

from typing import TYPE_CHECKING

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

    if TYPE_CHECKING:  # `Rebuild` defines these, since they need the hooks and the operators
        remove: tuple[Component, ...] = ()
        adjust: tuple[Component, ...] = ()
        insert: tuple[Component, ...] = ()
        select: Component = Field(default_factory=Component)
        focus: Component = Field(default_factory=Component)
        reinsert: Component = Field(default_factory=Component)
        cool: Component = Field(default_factory=Component)
        moves: tuple[Component, ...] = ()
        penalty: tuple[Component, ...] = ()
        phases: tuple[Component, ...] = ()


Settings = _Settings  # the underscore keeps the class from being registered as a component
