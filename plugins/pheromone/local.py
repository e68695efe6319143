"""What an ant does to the trail of an arc as it takes it."""

from typing import Any

from pydantic import Field

from antloom import Bound, Component, bind, compiled


@compiled
def _towards(data: Any, trail: float, initial: float) -> float:
    return float((1 - data.rho) * trail + data.rho * data.target * initial)


class Decay(Component):
    """tau = (1 - rho) tau + rho tau0 (Dorigo and Gambardella 1997)."""

    rho: float = Field(0.1, ge=0, le=1, description="How far the trail moves.")

    def local_update(self) -> Bound:
        return bind(_towards, rho=self.rho, target=1.0)


class Wear(Component):
    """tau = (1 - rho) tau + rho floor tau0: an arc wears below its initial trail, too.

    It pushes later ants apart even where nothing has been deposited.
    """

    rho: float = Field(0.1, ge=0, le=1, description="How far the trail moves.")
    floor: float = Field(0.1, gt=0, le=1, description="Where it ends, as a share of tau0.")

    def local_update(self) -> Bound:
        return bind(_towards, rho=self.rho, target=self.floor)
