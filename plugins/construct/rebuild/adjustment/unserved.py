"""Offers unserved customers to the insertion."""

from typing import Any

from pydantic import Field

from antloom import Bound, Component, Random, Search, bind, compiled, switchable
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.trials.trial import Trial

_MOST_BREACHING = 3


@compiled
def _retry(data: Any, trial: Trial, random: Random) -> bool:
    routes = trial.routes
    if trial.touched_count > 0 and random.uniform() < data.close:
        while routes.size[trial.touched[0]] > 0:
            trial.remove(routes.first[trial.touched[0]])
        trial.settle(random)
    if random.uniform() < data.noise:
        trial.prize_noise += (data.most_noise - 1) * random.uniform()
    trial.forced = int(random.uniform() < data.force)
    if random.uniform() < data.breach:
        trial.breaching = 1 + random.below(_MOST_BREACHING)
    wanted, looked_at, pending = random.below(data.most + 1), data.neighbours, trial.removed_count
    if random.uniform() < data.open:
        wanted, looked_at = int((1 + random.uniform()) * trial.route_size), trial.network.size
        trial.forced = 1 + random.below(3)
    wanted -= int(trial.invite(trial.seed))
    for near in trial.network.neighbours[trial.seed, :looked_at]:
        if wanted <= 0:
            break
        wanted -= int(routes.route_of[near] < 0 and trial.invite(near))
    return trial.removed_count > pending


class RetryUnserved(Component):
    """Add some unserved customers near the seed to those that the move inserts.

    A cluster or a route pays only as a whole. So prizes are often overrated, and a few moves open
    or close a whole route.
    """

    most: int = Field(12, ge=0, le=100, description="The most customers that a move adds.")
    neighbours: int = Field(40, ge=0, le=100, description="They are among so many neighbours.")
    noise: float = switchable(0.5, "How often an insertion overrates the prizes.", ge=0, le=1)
    most_noise: float = Field(3, ge=1, le=10, description="By up to this factor.")
    force: float = Field(
        0.05, ge=0, le=1, description="How often the first customer is inserted at any price."
    )
    breach: float = switchable(
        0.05,
        "With a matrix, how often the first few are inserted even if that breaks a rule. A stop "
        "may be reachable only by way of one that comes later.",
        ge=0,
        le=1,
    )
    open: float = switchable(0.02, "How often a whole route's customers are added.", ge=0, le=1)
    close: float = switchable(0.02, "How often a ruined route is emptied.", ge=0, le=1)
    inflation: float = switchable(
        1.0, "At the start of a run, prizes count 1 + this times as much.", ge=0, le=5
    )
    inflation_until: float = Field(
        0.6, gt=0, le=1, description="The phase from which they count as they are."
    )

    def skip_reason(self, profile: Profile) -> str | None:
        has_optional = "optional" in profile.search.problem.features
        return None if has_optional else "every customer must be served"

    def adjust_ruin(self, search: Search, trial: Trial) -> Bound:
        trial.inflation = self.inflation, self.inflation_until
        settings = self.model_dump(exclude={"inflation", "inflation_until"})
        return bind(_retry, **settings | {"breach": self.breach * search.problem.has_matrix})
