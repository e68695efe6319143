"""The parts of a recipe that belong to the kernel, not to a component."""

from pydantic import BaseModel, ConfigDict, Field

from antloom.recipe.expressions import Seconds, Size, TrailLevel


class _Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Stop(_Settings):
    """The stop rules. The search ends as soon as any one of them is met."""

    seconds: Seconds | None = Field(
        default=None, description="The time limit for set-up and search, in seconds."
    )
    iterations: Size | None = Field(
        default=None,
        description="The maximum number of iterations. An iteration is one pass through the steps.",
    )
    stalled: Size | None = Field(
        default=None,
        description="Stop after this many iterations in a row without a new best solution.",
    )
    cost: float | None = Field(
        default=None, ge=0, description="Stop at a feasible solution that costs no more than this."
    )

    @property
    def always_ends(self) -> bool:
        return any(rule is not None for rule in (self.seconds, self.iterations, self.stalled))


class When(_Settings):
    """The conditions of a step. The step runs only if all of them hold."""

    every: Size | None = Field(
        default=None, description="Run the step once in this many iterations."
    )
    stalled: Size | None = Field(
        default=None,
        description="Run the step after this many iterations without a new best solution.",
    )
    repeated: Size | None = Field(
        default=None,
        description="Run the step when an iteration's best cost has equalled that of the previous "
        "iteration this many times in a row.",
    )
    again_after: Size | None = Field(
        default=None,
        description="After the step has run, reduce the counters of `stalled` and `repeated` by "
        "this number instead of resetting them to 0.",
    )
    probability: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="Run the step with this probability. There is a separate draw for each "
        "solution that the step applies to.",
    )
    improved: bool | None = Field(
        default=None,
        description="If on, run the step only if this iteration has found a new best solution. If "
        "off, run it only if there is no new best.",
    )
    feasible: bool | None = Field(
        default=None,
        description="If on, run the step only if this iteration has a feasible solution. If off, "
        "run it only if there is none.",
    )
    unless: str | None = Field(
        default=None,
        description="The name of an earlier step. Skip this step if that one has run in this "
        "iteration.",
    )


class TrailSettings(_Settings):
    """The pheromone trails."""

    enabled: bool = Field(
        default=True,
        description="Whether to use pheromone. If off, all trails keep their initial value, and "
        "`local_update` and all `global_update` and `perturb` steps are skipped.",
    )
    directed: bool = Field(
        default=False,
        description="Give an arc and its reverse separate trails, even on a symmetric problem.",
    )
    sparse: bool = Field(
        default=False,
        description="Keep trails only on the arcs from each customer to its 30 nearest neighbours "
        "and the depot. Above 1,200 stops, this is done even if the key is off. It is never done "
        "if a step needs a trail on every arc.",
    )
    initial: TrailLevel = Field(
        default="1 / (n * cost)",
        description="The initial value of every trail (tau0). In a formula, `cost` is the cost of "
        "the first solution.",
    )


class PartSettings(_Settings):
    """How a `decompose` step solves its parts."""

    remember: bool = Field(
        default=False,
        description="Solve each set of customers only once in a search, and reuse the result.",
    )
    inherit_trails: bool = Field(
        default=False, description="Start each part's search with the trails of the whole problem."
    )
    trails_at_best: bool = Field(
        default=False,
        description="Return a part's trails as they were when its search last found a new best "
        "solution, instead of as they were at the end.",
    )
