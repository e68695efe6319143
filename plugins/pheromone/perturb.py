"""Ways to level trails that have grown too steep."""

from pydantic import Field

from antloom import Component, Search


class Smooth(Component):
    """Move all trails towards their mean: tau = delta mean(tau) + (1 - delta) tau.

    This is equation 3 of SACO.
    """

    delta: float = Field(
        0.3,
        ge=0,
        le=1,
        description="The weight of the mean, delta. 0 changes nothing, and 1 makes all trails "
        "equal.",
    )

    def perturb(self, search: Search) -> None:
        trails = search.trails.values
        trails += self.delta * (trails.mean() - trails)


class RaiseToMax(Component):
    """Move all trails towards the highest trail: tau += delta (max(tau) - tau).

    This is the trail smoothing of the MAX-MIN ant system.
    """

    delta: float = Field(
        0.5,
        ge=0,
        le=1,
        description="The fraction of the way to the highest trail that each trail rises, delta. 0 "
        "changes nothing, and 1 makes all trails equal.",
    )

    def perturb(self, search: Search) -> None:
        trails = search.trails.values
        trails += self.delta * (trails.max() - trails)


class Restart(Component):
    """Reset all trails to their initial level, tau = tau0. The best solution is kept."""

    on_fewer_routes: bool = Field(
        False,
        description="If on, the trails are reset only if the best solution has fewer routes than "
        "when this step last ran, as in MACS-VRPTW.",
    )

    def perturb(self, search: Search) -> None:
        if self.on_fewer_routes:
            routes = search.best.route_count if search.best else 0
            last = search.state(lambda: [routes])
            has_fewer, last[0] = routes < last[0], routes
            if not has_fewer:
                return
        search.trails.reset(search.trails.initial)
