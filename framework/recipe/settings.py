"""The parts of a recipe that belong to the kernel, not to a component."""

from pydantic import BaseModel, ConfigDict, Field

from antloom.recipe.expressions import Seconds, Size, TrailLevel


class _Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Stop(_Settings):
    """When the search ends: as soon as any rule is met."""

    seconds: Seconds | None = Field(default=None, description="Time for set-up and search.")
    iterations: Size | None = Field(default=None, description="Passes through the steps.")
    stalled: Size | None = Field(
        default=None, description="Iterations in a row without a new best."
    )
    cost: float | None = Field(
        default=None, ge=0, description="A feasible cost that is good enough."
    )

    @property
    def always_ends(self) -> bool:
        return any(rule is not None for rule in (self.seconds, self.iterations, self.stalled))


class When(_Settings):
    """When a step runs: only if every condition holds."""

    every: Size | None = Field(default=None, description="In every k-th iteration.")
    stalled: Size | None = Field(
        default=None, description="The best has stood for so many iterations."
    )
    repeated: Size | None = Field(
        default=None,
        description="The iteration's best has had the same cost so many times in a row.",
    )
    again_after: Size | None = Field(
        default=None,
        description="Once the step has run, the count of `stalled` or `repeated` drops by this, "
        "not to 0.",
    )
    probability: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="By chance; drawn for each solution the step applies to.",
    )
    improved: bool | None = Field(
        default=None, description="Whether this iteration has found a new best."
    )
    feasible: bool | None = Field(
        default=None, description="Whether this iteration has a feasible ant."
    )
    unless: str | None = Field(
        default=None, description="That earlier step has not run in this iteration."
    )


class TrailSettings(_Settings):
    """The pheromone trails."""

    enabled: bool = Field(
        default=True, description="If off, trails stay level and their steps are skipped."
    )
    directed: bool = Field(
        default=False,
        description="Give an arc and its reverse separate trails, even on a symmetric problem.",
    )
    sparse: bool = Field(
        default=False,
        description="Keep trails only on the arcs to each customer's 30 nearest neighbours and the "
        "depot, unless a step needs all. Above 1,200 stops this is always so.",
    )
    initial: TrailLevel = Field(
        default="1 / (n * cost)", description="tau0; `cost` is that of the first solution."
    )


class PartSettings(_Settings):
    """How a `decompose` step solves its parts."""

    remember: bool = Field(
        default=False, description="Solve each set of customers only once in a search."
    )
    inherit_trails: bool = Field(
        default=False, description="Start from the whole problem's trails."
    )
    trails_at_best: bool = Field(
        default=False,
        description="Hand on a part's trails as they were at its last new best, not at its end.",
    )
