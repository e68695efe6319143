"""The summary of a segment's times (Vidal et al. 2013)."""

from typing import NamedTuple

from antloom import compiled


class Timing(NamedTuple):
    """Of a segment driven as fast as it can be, starting between `earliest` and `latest`."""

    duration: float
    lateness: float  # time won back by serving late stops at their due time: Vidal's time warp
    earliest: float
    latest: float


@compiled(inline=True)
def followed(left: Timing, right: Timing, travel: float) -> Timing:
    offset = left.duration - left.lateness + travel
    wait = max(right.earliest - offset - left.latest, 0.0)
    late = max(left.earliest + offset - right.latest, 0.0)
    return Timing(
        left.duration + right.duration + travel + wait,
        left.lateness + right.lateness + late,
        max(right.earliest - offset, left.earliest) - wait,
        min(right.latest - offset, left.latest) + late,
    )
