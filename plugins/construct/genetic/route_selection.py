"""Chooses the routes that two parents exchange.

Few exchanges give a better child: those that disturb few customers, and whose new routes are
cheaper for what they serve. Both are known before the child is made and annealed.
"""

import numpy as np

from antloom import Array, Random, Struct, compiled
from antloom.plugins.construct.genetic.parents import Parent

_MOST_ROUTES = 32  # of both parents together
_REMEMBERED = 1 << 18


class RouteSelection(Struct):
    """Route r of the own parent is the node 2r, and that of the donor 2r + 1."""

    random: Random
    displacement: float  # the charge for a displaced customer
    repetition: float  # and for each earlier use of an exchange
    score: float  # of the best exchange since it was set; lower is better
    _chosen: Array  # its nodes,
    _chosen_count: int  # how many they are,
    _key: int  # and a hash of their customers
    _uses: Array  # by key
    _nodes: Array  # those taken, and then those that share a customer with them
    _listed_for: Array  # for each node, the last growth that listed it
    _growth: int
    _saving: Array  # for each node, how the cost would change if it were taken,
    _displaced: Array  # and the number of displaced customers

    def __init__(self, stops: int, random: Random, displacement: float, repetition: float) -> None:
        n = 2 * stops
        super().__init__(
            random=random,
            displacement=displacement,
            repetition=repetition,
            score=np.inf,
            _key=0,
            _chosen=np.zeros(_MOST_ROUTES, np.int64),
            _chosen_count=0,
            _uses=np.zeros(_REMEMBERED, np.int32),
            _nodes=np.zeros(n, np.int64),
            _listed_for=np.zeros(n, np.int64),
            _growth=0,
            _saving=np.zeros(n),
            _displaced=np.zeros(n, np.int64),
        )

    def take(self) -> tuple[Array, Array]:
        """Masks of the dropped routes and the given ones, for the best exchange."""
        self._uses[self._key] += 1
        is_chosen = np.zeros(len(self._nodes), np.bool_)
        is_chosen[self._chosen[: self._chosen_count]] = True
        return is_chosen[::2], is_chosen[1::2]

    @compiled
    def improves(self, own: Parent, donor: Parent, tries: int) -> bool:
        """Whether these parents have an exchange with a lower `score`."""
        former = self.score
        for _ in range(tries):
            stop = 1 + self.random.below(len(own.route_of) - 1)
            if own.share[stop] != donor.share[stop] and donor.route_of[stop] >= 0:
                self._grow(own, donor, 2 * donor.route_of[stop] + 1)
        return self.score < former

    @compiled(inline=True)
    def _grow(self, own: Parent, donor: Parent, first: int) -> None:
        """Take routes one by one, each time that which raises the score least."""
        nodes, charge = self._nodes, self.displacement
        # The weight differs for each growth, so that one route leads to several exchanges.
        weight = charge * (0.3 + 1.7 * self.random.uniform())
        self._growth += 1
        listed = self._list(own, donor, first, 0)
        cost, displaced, surplus, key = 0.0, 0, 0, 0
        for taken in range(_MOST_ROUTES):
            least, place = np.inf, -1
            for k in range(taken, listed):
                rise = self._saving[nodes[k]] + weight * self._displaced[nodes[k]]
                if rise < least and (2 * (nodes[k] & 1) - 1) * surplus <= 0:
                    least, place = rise, k
            if place < 0:
                return
            node, nodes[place] = nodes[place], nodes[taken]
            nodes[taken], side = node, node & 1
            parent, other = (donor, own) if side else (own, donor)
            cost, displaced = cost + self._saving[node], displaced + self._displaced[node]
            surplus += 2 * side - 1
            # The sides count differently, or an exchange and its reverse would share a key.
            key = (key + parent.keys[node >> 1] // (1 + 6 * side)) % _REMEMBERED
            for k in range(parent.starts[node >> 1], parent.starts[(node >> 1) + 1]):
                near = 2 * other.route_of[parent.requests[k]] + 1 - side
                if near >= 0:
                    listed = self._list(own, donor, near, listed)
                    self._displaced[near] -= 2
            score = cost + charge * displaced + self.repetition * self._uses[key]
            if surplus == 0 and score < self.score and (displaced > 0 or cost < -1e-6 * charge):
                self.score, self._key, self._chosen_count = score, key, taken + 1
                for k in range(taken + 1):
                    self._chosen[k] = nodes[k]

    @compiled
    def _list(self, own: Parent, donor: Parent, node: int, listed: int) -> int:
        """Add it to the nodes that may be taken next. Return how many are listed."""
        if self._listed_for[node] == self._growth:
            return listed
        parent, change, displaced = donor if node & 1 else own, 0.0, 0
        for request in parent.requests[parent.starts[node >> 1] : parent.starts[(node >> 1) + 1]]:
            # A request that both parents serve counts half on either side.
            in_both = min(own.route_of[request], donor.route_of[request]) >= 0
            change += (donor.share[request] - own.share[request]) / (1 + in_both)
            displaced += in_both
        self._saving[node], self._displaced[node] = change, displaced
        self._listed_for[node], self._nodes[listed] = self._growth, node
        return listed + 1
