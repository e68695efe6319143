"""What an ant does to the trail of an arc as it takes it."""

from typing import Any

from pydantic import Field

from antloom import Bound, Component, bind, compiled


@compiled
def _towards(data: Any, trail: float, initial: float) -> float:
    return float((1 - data.rho) * trail + data.rho * data.target * initial)


class Decay(Component):
    """Move the trail of each arc that an ant uses towards tau0: tau = (1 - rho) tau + rho tau0.

    tau0 is the initial trail. This is the local update of the ant colony system (Dorigo and
    Gambardella 1997).
    """

    rho: float = Field(
        0.1,
        ge=0,
        le=1,
        description="The local evaporation rate, rho: the fraction of the way to tau0 that a trail "
        "moves each time an ant uses the arc.",
    )

    def local_update(self) -> Bound:
        return bind(_towards, rho=self.rho, target=1.0)


class Wear(Component):
    """Move the trail of each used arc to below tau0: tau = (1 - rho) tau + rho floor tau0.

    Unlike `decay`, it also lowers a trail that is still at its initial level, tau0. Later ants are
    thus led to other arcs even where nothing has been deposited.
    """

    rho: float = Field(
        0.1,
        ge=0,
        le=1,
        description="The local evaporation rate, rho: the fraction of the way to floor * tau0 that "
        "a trail moves each time an ant uses the arc.",
    )
    floor: float = Field(
        0.1,
        gt=0,
        le=1,
        description="The level that a used arc's trail approaches, as a fraction of tau0.",
    )

    def local_update(self) -> Bound:
        return bind(_towards, rho=self.rho, target=self.floor)
