"""The second layer of `Routes`: the prefix and suffix summaries for the ordered rules.

A stop's prefix summarises its route from the start to that stop, and its suffix from that stop to
the end. An edit makes the prefixes after it and the suffixes before it stale.

Eager routes recompute them at once. Lazy routes wait until a summary is needed, so a series of
edits costs time only for the part of the route that it covers. On a very long route even that is
too slow. Such a route is divided into blocks of about the square root of its size, and an edit
affects only its own block and the summaries between blocks.
"""

import math
from typing import Any

import numpy as np

from antloom.engine.arrays import Array, stop_array
from antloom.engine.constraints import Constraint
from antloom.engine.links import Links
from antloom.jit.function import compiled
from antloom.jit.struct import Table, Trait

MOST_UNBLOCKED = 160  # a lazy route with more stops than this is divided into blocks


class Summaries(Links):
    is_lazy: Trait
    paths: Constraint
    prefix: Table  # from the depot to each stop; a depot's own entry is the depot alone
    _suffix: Table  # from each stop to the end of its route
    _has_prefix: Array
    _has_suffix: Array
    _prefix_end: Array  # for each route, the last stop with a valid prefix, or 0
    _suffix_start: Array  # for each route, the first stop with a valid suffix, or 0
    _last_cut: Array
    # A block is identified by its first stop.
    _block_of: Array
    _block_end: Array
    _is_block: Array  # whether a stop begins a block that is up to date
    _in_block: Table  # two for each stop: from its block's start, and to its block's end
    _beside_block: Table  # two for each block: the route before it, and the route after it
    _has_blocks: Array  # for each route
    _is_blocked: bool  # whether any route has ever been divided into blocks

    def __init__(self, example: Any, stops: int, **fields: Any) -> None:
        n = stops + 1 if fields["is_lazy"] else 0
        marks = ("_prefix_end", "_suffix_start", "_last_cut", "_block_of", "_block_end")
        flags = ("_has_prefix", "_has_suffix", "_is_block", "_has_blocks")
        super().__init__(
            prefix=Table(example, stops),
            _suffix=Table(example, stops),
            _in_block=Table(example, 2 * n),
            _beside_block=Table(example, 2 * n),
            **{name: stop_array(n) for name in marks},
            **{name: np.zeros(n, np.bool_) for name in flags},
            _is_blocked=False,
            **fields,
        )

    @compiled(inline=True)
    def onward(self, path: Any, vehicle: int, last: int, stop: int) -> Any:
        """Extend a summary whose segment ends at `last` by one more stop, and return it."""
        leg = self.network.leg_of(vehicle, last, stop)
        return self.paths.join(path, self.paths.stop(stop), leg)

    @compiled(inline=True)
    def _backward(self, path: Any, vehicle: int, stop: int, first: int) -> Any:
        leg = self.network.leg_of(vehicle, stop, first)
        return self.paths.join(self.paths.stop(stop), path, leg)

    @compiled(inline=True)
    def head(self, vehicle: int, stop: int) -> Any:
        """The summary of a route from its start up to `stop`. With 0, that of the start alone."""
        if self.is_lazy and stop != 0 and not self._has_prefix[stop]:
            self._reach_prefix(vehicle, stop)
        return self.prefix[self.network.start_of(vehicle) if stop == 0 else stop]

    @compiled(inline=True)
    def tail(self, vehicle: int, stop: int) -> Any:
        """The summary of a route from `stop` to its end. With 0, that of the end alone."""
        if self.is_lazy and stop != 0 and not self._has_suffix[stop]:
            self._reach_suffix(vehicle, stop)
        return self._suffix[self.network.end_of(vehicle) if stop == 0 else stop]

    @compiled
    def _extend_prefixes(self, route: int, before: int, last: int) -> None:
        vehicle, stop = self.type_of(route), self.after(route, before)
        prefix = self.prefix[self.network.start_of(vehicle) if before == 0 else before]
        while before != last:
            prefix = self.prefix[stop] = self.onward(prefix, vehicle, before, stop)
            if self.is_lazy:
                self._has_prefix[stop] = True
            before, stop = stop, self.next[stop]

    @compiled
    def _extend_suffixes(self, route: int, after: int, first: int) -> None:
        vehicle, stop = self.type_of(route), self.previous[after] if after else self.last[route]
        suffix = self._suffix[self.network.end_of(vehicle) if after == 0 else after]
        while after != first:
            suffix = self._suffix[stop] = self._backward(suffix, vehicle, stop, after)
            if self.is_lazy:
                self._has_suffix[stop] = True
            after, stop = stop, self.previous[stop]

    @compiled
    def _reach_prefix(self, vehicle: int, stop: int) -> None:
        route = self.route_of[stop]
        if self.size[route] > MOST_UNBLOCKED:
            self._read_blocks(route, stop)
        else:
            self._extend_prefixes(route, self._prefix_end[route], stop)
            self._prefix_end[route] = stop

    @compiled
    def _reach_suffix(self, vehicle: int, stop: int) -> None:
        route = self.route_of[stop]
        if self.size[route] > MOST_UNBLOCKED:
            self._read_blocks(route, stop)
        else:
            self._extend_suffixes(route, self._suffix_start[route], stop)
            self._suffix_start[route] = stop

    @compiled
    def _read_blocks(self, route: int, stop: int) -> None:
        """Compute a stop's prefix and suffix from the blocks, without marking them as valid."""
        if not self._has_blocks[route]:
            self._join_blocks(route)
        vehicle, first = self.type_of(route), self._block_of[stop]
        network, last = self.network, self._block_end[first]
        leg = network.leg_of(vehicle, self.previous[first], first)
        head, tail = self._beside_block[2 * first], self._beside_block[2 * first + 1]
        self.prefix[stop] = self.paths.join(head, self._in_block[2 * stop], leg)
        leg = network.leg_of(vehicle, last, self.next[last])
        self._suffix[stop] = self.paths.join(self._in_block[2 * stop + 1], tail, leg)

    @compiled
    def _join_blocks(self, route: int) -> None:
        network, vehicle, first = self.network, self.type_of(route), self.first[route]
        path = self.prefix[network.start_of(vehicle)]
        while first != 0:
            if not self._is_block[first]:
                self._make_block(route, first)
            last, self._beside_block[2 * first] = self._block_end[first], path
            leg = network.leg_of(vehicle, self.previous[first], first)
            path, first = self.paths.join(path, self._in_block[2 * last], leg), self.next[last]
        path, last = self._suffix[network.end_of(vehicle)], self.last[route]
        while last != 0:
            first = self._block_of[last]
            self._beside_block[2 * first + 1] = path
            leg = network.leg_of(vehicle, last, self.next[last])
            path = self.paths.join(self._in_block[2 * first + 1], path, leg)
            last = self.previous[first]
        self._has_blocks[route] = self._is_blocked = True

    @compiled
    def _make_block(self, route: int, first: int) -> None:
        """Build the block that starts at `first`. It ends before the next valid block at latest."""
        vehicle = self.type_of(route)
        last: Any = np.uint32(first)
        path = self._in_block[2 * first] = self.paths.stop(first)
        self._block_of[first], self._is_block[first] = first, True
        for _ in range(int(1.5 * math.sqrt(self.size[route]))):
            stop = self.next[last]
            if stop == 0 or self._is_block[stop]:
                break
            path = self._in_block[2 * stop] = self.onward(path, vehicle, last, stop)
            self._block_of[stop], last = first, stop
        stop = self._block_end[first] = last
        path = self._in_block[2 * last + 1] = self.paths.stop(last)
        while stop != first:
            stop, after = self.previous[stop], stop
            path = self._in_block[2 * stop + 1] = self._backward(path, vehicle, stop, after)

    @compiled
    def _cut(self, route: int, before: int, after: int) -> None:
        """On lazy routes, mark as stale the summaries that contain an arc about to be removed."""
        self._last_cut[route] = before
        if self._is_blocked:
            self._has_blocks[route] = False
            self._is_block[self._block_of[before]] = self._is_block[self._block_of[after]] = False
        if self._has_prefix[after]:
            self._prefix_end[route], stop = before, after
            while self._has_prefix[stop]:
                self._has_prefix[stop], stop = False, self.next[stop]
        if self._has_suffix[before]:
            self._suffix_start[route], stop = after, before
            while self._has_suffix[stop]:
                self._has_suffix[stop], stop = False, self.previous[stop]

    @compiled
    def _forget(self, route: int, stops: Array) -> None:
        """On lazy routes, mark all summaries of a route as stale. `stops` lists its stops."""
        self._prefix_end[route] = self._suffix_start[route] = self._last_cut[route] = 0
        self._has_blocks[route] = False
        for stop in stops:
            self._has_prefix[stop] = self._has_suffix[stop] = self._is_block[stop] = False
