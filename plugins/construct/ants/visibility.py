"""How good an arc looks. Lengths are in units of the instance, so weights stay in range."""

import math
from typing import Any

import numpy as np
from pydantic import Field

from antloom import Ant, Bound, Component, Network, Search, bind, compiled
from antloom.plugins.construct.ants.transition import power
from antloom.plugins.construct.depot_legs import way_back, way_out

# Distances and savings count as at least this share of a short arc, so weights stay above 0.
_LEAST = 1e-3


@compiled(inline=True)
def _distance(network: Network, i: int, j: int) -> float:
    return max(network.distance(i, j), _LEAST * network.scale)


@compiled(inline=True)
def _saving(network: Network, i: int, j: int) -> float:
    """s = d(i,0) + d(0,j) - d(i,j).

    An open route has no way back to save. The way out to i stands in for it, as the shift that
    keeps s positive.
    """
    back = way_out(network, i) if network.open_routes else way_back(network, i)
    return back + way_out(network, j) - network.distance(i, j)


@compiled
def _blind(data: Any, network: Network, i: int, j: int) -> float:
    return 1.0


class Blind(Component):
    """Give every arc the visibility eta = 1, so that only the trails guide the ants.

    It is a baseline for ablation studies.
    """

    def visibility(self) -> Bound:
        return bind(_blind)


@compiled
def _inverse_distance(data: Any, network: Network, i: int, j: int) -> float:
    return network.scale / _distance(network, i, j)


class InverseDistance(Component):
    """Prefer short arcs: eta = 1 / d(i,j) (Dorigo et al. 1996)."""

    def visibility(self) -> Bound:
        return bind(_inverse_distance)


@compiled
def _shaped_saving(data: Any, network: Network, i: int, j: int) -> float:
    imbalance = abs(way_out(network, i) - way_out(network, j))
    saving = _saving(network, i, j) - (data.g - 1) * network.distance(i, j) + data.f * imbalance
    return float(max(saving / network.scale, _LEAST))


class Saving(Component):
    """Prefer arcs with a large saving: eta = d(i,0) + d(0,j) - g d(i,j) + f |d(0,i) - d(0,j)|.

    The formula is from Bullnheimer et al. (1999). The defaults give Clarke and Wright's saving.
    """

    g: float = Field(
        1, ge=0, le=3, description="The weight of the arc's own length, d(i,j), in the saving."
    )
    f: float = Field(
        0,
        ge=0,
        le=3,
        description="The weight of the difference between the two customers' distances from the "
        "depot.",
    )

    def visibility(self) -> Bound:
        return bind(_shaped_saving, g=self.g, f=self.f)


@compiled
def _saving_per_distance(data: Any, network: Network, i: int, j: int) -> float:
    saving = max(_saving(network, i, j) / network.scale, _LEAST)
    return power(saving, data.exponent) * network.scale / _distance(network, i, j)


class SavingPerDistance(Component):
    """Prefer short arcs with a large saving s: eta = s^exponent / d(i,j).

    The saving is s = d(i,0) + d(0,j) - d(i,j). An arc's weight is then tau^alpha (1/d)^beta s^gamma
    with gamma = exponent * beta, as in trig-ACS (equation 1) and CEACO (equation 2).
    """

    exponent: float = Field(
        1,
        ge=0,
        le=5,
        description="The exponent of the saving in the visibility. In the notation of trig-ACS and "
        "CEACO, it is gamma / beta.",
    )

    def visibility(self) -> Bound:
        return bind(_saving_per_distance, exponent=self.exponent)


@compiled(inline=True)
def _mu(data: Any, network: Network, i: int, j: int) -> float:
    return float(max(_saving(network, i, j), data.length_unit) / _distance(network, i, j))


@compiled(inline=True)
def _urgency(data: Any, network: Network, i: int, j: int, ant: Ant) -> float:
    delay = max(network.duration(i, j), network.ready[j] - ant.clock)
    kappa = delay * (min(network.due[j], data.horizon) - ant.clock) * data.per_time_squared
    # mu / kappa, in one division and without a branch: every ant asks this of every candidate.
    saving = max(_saving(network, i, j), data.length_unit)
    return float(saving / max(saving, kappa * _distance(network, i, j)))


class Urgency(Component):
    """Prefer nearby customers whose time windows close soon: eta = min(1, mu / kappa).

    mu = max(s, 1) / d(i,j), where s is the saving. kappa = w (due(j) - now), where due(j) is the
    end of j's time window, and w is the travel time or, if that is longer, the time until the
    window opens. Without time windows, eta = mu. See RACS, equations 3.11 to 3.15.
    """

    radius: float = Field(
        25,
        gt=0,
        le=1000,
        description="Distances and times are rescaled so that the mean distance from the depot to "
        "a customer has this value. The thresholds of 1 in the formulas of RACS assume about 25.",
    )

    def visibility(self, search: Search) -> Bound:
        network = search.network
        unit = network.reach / self.radius
        if search.problem.time_windows is None:
            return bind(_mu, length_unit=unit)
        horizon, per_time_squared = _horizon(network), (unit * network.pace) ** -2
        return bind(_urgency, length_unit=unit, horizon=horizon, per_time_squared=per_time_squared)


def _horizon(network: Network) -> float:
    """A window that never closes counts as closing long after all others."""
    times = np.concatenate([network.ready, network.due])
    work = (network.reach * network.pace + network.service.mean()) * network.size
    return float(times[times < np.inf].max() + work)


@compiled(inline=True)
def _time_closeness(data: Any, network: Network, i: int, j: int, ant: Ant) -> float:
    delay = max(network.duration(i, j), network.ready[j] - ant.clock)
    distance = delay * (min(network.due[j], data.horizon) - ant.clock)
    return float(1 / max(1.0, distance * data.per_time_squared))


class TimeCloseness(Component):
    """Prefer customers that can and must be served soon: eta = 1 / max(1, w (due(j) - now)).

    w is the time until service at j can start, and due(j) is the end of j's time window
    (MACS-VRPTW, Gambardella et al. 1999). The formula assumes times like those of Solomon's
    instances. Times are therefore scaled by a power of ten, so that the mean travel time from the
    depot to a customer is between 10 and 100.
    """

    def visibility(self, search: Search) -> Bound:
        network = search.network
        unit = 10.0 ** (math.floor(math.log10(network.reach * network.pace)) - 1)
        return bind(_time_closeness, horizon=_horizon(network), per_time_squared=unit**-2)
