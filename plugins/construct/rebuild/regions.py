"""Neighbouring routes of a solution, and how a change to them is carried over to another."""

import numpy as np

from antloom import Array
from antloom.plugins.construct.rebuild.crossover.srex import Parent

_LEAST_ROUTES = 4
# How strongly a region draws in the routes of each of its customers' neighbours.
_PULLS = 1 / np.arange(2, 18)
_CHANCE = 0.3  # the spread of the random factor on that pull


def region_around(
    parent: Parent, stop: int, customers: float, neighbours: Array, rng: np.random.Generator
) -> Array:
    """A mask of routes with at least so many customers, grown from that of the stop."""
    sizes = np.diff(parent.starts) - 1
    is_taken, pull = np.zeros(len(sizes), np.bool_), rng.uniform(0, 1e-9, len(sizes))
    luck = rng.lognormal(0, _CHANCE, len(sizes)) / np.sqrt(sizes)
    route = parent.route_of[stop]
    for count in range(1, len(sizes) + 1):
        is_taken[route], pull[route], customers = True, -np.inf, customers - sizes[route]
        if customers <= 0 and count >= _LEAST_ROUTES:
            break
        stops = parent.stops[parent.starts[route] : parent.starts[route + 1] - 1]
        near = parent.route_of[neighbours[stops, : len(_PULLS)]]
        pull += np.bincount(near.ravel(), np.tile(_PULLS, len(stops)), len(sizes))
        route = np.argmax(pull * luck)
    return is_taken


def tour_of(*parts: Array) -> Array:
    """Each part is whole routes, with a 0 after each."""
    return np.concatenate([np.zeros(1, np.uint32), *parts])


def graft(stock: Parent, before: Parent, after: Parent) -> Array | None:
    """The stock's tour with the change from before to after; None if it has changed there too."""
    is_changed = _in_other_routes(before, after)
    if (is_changed & _in_other_routes(before, stock)).any():
        return None
    kept, given = (np.bincount(one.route_at, is_changed[one.stops]) > 0 for one in (stock, after))
    return tour_of(stock.stops[~kept[stock.route_at]], after.stops[given[after.route_at]])


def _in_other_routes(one: Parent, other: Parent) -> Array:
    """A mask of the customers whose route in the one is not a route of the other."""
    differs = _successors(one) != _successors(other)
    differs |= one.keys[one.route_of] != other.keys[other.route_of]
    differs[0] = False
    is_other: Array = (np.bincount(one.route_of, differs) > 0)[one.route_of]
    is_other[0] = False
    return is_other


def _successors(parent: Parent) -> Array:
    following = np.zeros(len(parent.route_of), np.uint32)
    following[parent.stops[:-1]] = parent.stops[1:]
    return following
