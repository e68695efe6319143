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
    """Add some unserved customers near the seed to the customers that the move inserts.

    A cluster or a route may be profitable only as a whole. Moves therefore often overvalue the
    prizes, and a few moves open or close a whole route.
    """

    most: int = Field(
        12,
        ge=0,
        le=100,
        description="The largest number of unserved customers that a move adds, unless `open` "
        "applies.",
    )
    neighbours: int = Field(
        40,
        ge=0,
        le=100,
        description="The number of the seed's nearest neighbours that are searched for unserved "
        "customers.",
    )
    noise: float = switchable(
        0.5,
        "The probability that a move overvalues the prizes during its insertion. 0 turns this off.",
        ge=0,
        le=1,
    )
    most_noise: float = Field(
        3, ge=1, le=10, description="The largest factor by which `noise` multiplies the prizes."
    )
    force: float = Field(
        0.05,
        ge=0,
        le=1,
        description="The probability that a move inserts its first customer even if the prize "
        "does not cover the cost.",
    )
    breach: float = switchable(
        0.05,
        "The probability that a move inserts its first one to three customers even if that breaks "
        "a rule. It applies only to problems with a matrix, where a stop may be reachable only "
        "through a stop that is inserted later. 0 turns this off.",
        ge=0,
        le=1,
    )
    open: float = switchable(
        0.02,
        "The probability that a move adds enough unserved customers for a whole route. 0 turns "
        "this off.",
        ge=0,
        le=1,
    )
    close: float = switchable(
        0.02, "The probability that a move empties one ruined route. 0 turns this off.", ge=0, le=1
    )
    inflation: float = switchable(
        1.0,
        "At the start of a run, prizes are multiplied by 1 plus this value. The factor falls to 1 "
        "at `inflation_until`. 0 turns this off.",
        ge=0,
        le=5,
    )
    inflation_until: float = Field(
        0.6,
        gt=0,
        le=1,
        description="The fraction of a run after which prizes are no longer inflated.",
    )

    def skip_reason(self, profile: Profile) -> str | None:
        has_optional = "optional" in profile.search.problem.features
        return None if has_optional else "no customer may be left out"

    def adjust_ruin(self, search: Search, trial: Trial) -> Bound:
        trial.inflation = self.inflation, self.inflation_until
        settings = self.model_dump(exclude={"inflation", "inflation_until"})
        return bind(_retry, **settings | {"breach": self.breach * search.problem.has_matrix})
