"""Routes whose summaries are worked out only as far as a question needs them."""

import numpy as np

from antloom.engine.arrays import Array, stop_array
from antloom.engine.constraints import counted
from antloom.engine.context import Context
from antloom.engine.routes import RouteEnd, Routes
from antloom.errors import PluginError
from antloom.jit.function import compiled


class LazyRoutes(Routes):
    """`Routes` for many edits near one place, on a problem that is not `general`.

    An edit outdates the prefixes after it and the suffixes before it. They stay so until a position
    needs them, so a run of edits costs time for the stretch that it spans, not for the whole route.
    """

    _has_prefix: Array
    _has_suffix: Array
    _prefix_end: Array  # for each route, the last stop that has one; 0 if none has
    _suffix_start: Array  # and the first that has a suffix
    _last_cut: Array
    _remembered_violation: Array

    def __init__(self, search: Context, *, by_price: bool = False) -> None:
        if search.constraints.general:
            raise PluginError("LazyRoutes cannot hold fleets, ties or cost terms. Use Routes.")
        n = search.network.size
        super().__init__(
            search,
            by_price=by_price,
            _has_prefix=np.zeros(n, np.bool_),
            _has_suffix=np.zeros(n, np.bool_),
            _prefix_end=stop_array(n + 1),
            _suffix_start=stop_array(n + 1),
            _last_cut=stop_array(n + 1),
            _remembered_violation=np.zeros(n + 1),
        )

    @compiled(inline=True)
    def _forget_paths(self) -> None:
        self.prefix[0] = self._suffix[0] = self.paths.stop(0)
        for stop in range(self.network.size):
            self._has_prefix[stop] = self._has_suffix[stop] = False
        for route in range(self.slots):
            self._prefix_end[route] = self._suffix_start[route] = 0

    @compiled
    def _cut(self, route: int, before: int, after: int) -> None:
        self._last_cut[route] = before
        if self._has_prefix[after]:
            self._prefix_end[route], stop = before, after
            while self._has_prefix[stop]:
                self._has_prefix[stop], stop = False, self.next[stop]
        if self._has_suffix[before]:
            self._suffix_start[route], stop = after, before
            while self._has_suffix[stop]:
                self._has_suffix[stop], stop = False, self.previous[stop]

    @compiled(inline=True)
    def _reach(self, route: int, before: int, after: int) -> None:
        """Have the prefix that ends at one stop, and the suffix that starts at another."""
        if before != 0 and not self._has_prefix[before]:
            self._extend_prefixes(route, before)
        if after != 0 and not self._has_suffix[after]:
            self._extend_suffixes(route, after)

    @compiled
    def _extend_prefixes(self, route: int, last: int) -> None:
        before = self._prefix_end[route]
        prefix, stop = self.prefix[before], self.next[before] if before else self.first[route]
        while before != last:
            prefix = self.prefix[stop] = self.extended(prefix, before, stop)
            self._has_prefix[stop] = True
            before, stop = stop, self.next[stop]
        self._prefix_end[route] = last

    @compiled
    def _extend_suffixes(self, route: int, first: int) -> None:
        after = self._suffix_start[route]
        suffix, stop = self._suffix[after], self.previous[after] if after else self.last[route]
        while after != first:
            leg = self.network.leg(stop, after)
            suffix = self._suffix[stop] = self.paths.join(self.paths.stop(stop), suffix, leg)
            self._has_suffix[stop] = True
            after, stop = stop, self.previous[stop]
        self._suffix_start[route] = first

    @compiled
    def _summarise(self, route: int, forward: int, backward: int) -> None:
        if self.size[route] == 0:
            self.violation[route] = 0.0
            return
        before = self._last_cut[route]  # the next edit is likely to be near it
        after = self.next[before] if before else self.first[route]
        self._reach(route, before, after)
        self._judge(route, before, after)

    @compiled(inline=True)
    def remember(self, route: int) -> None:
        self._remembered_load[route] = self.route_load[route]
        self._remembered_violation[route] = self.violation[route]

    @compiled(inline=True)
    def recall(self, route: int) -> None:
        self.route_load[route] = self._remembered_load[route]
        self.violation[route] = self._remembered_violation[route]

    @compiled(inline=True)
    def violation_up_to(self, stop: int) -> float:
        self._reach(self.route_of[stop], stop, 0)
        return counted(self.paths.violation(self.prefix[stop], 0))

    @compiled(inline=True)
    def path_violation_with(self, stop: int, route: int, before: int, after: int) -> float:
        self._reach(route, before, after)
        return self._violation_between(stop, route, before, after)

    @compiled
    def spliced_violation(self, before: int, after: int) -> float:
        self._reach(self.route_of[before], before, 0)
        self._reach(self.route_of[after], 0, after)
        return self.joined_violation(self.prefix[before], before, after)

    @compiled(inline=True)
    def end(self, route: int) -> RouteEnd:
        last = self.last[route]
        self._reach(route, last, 0)
        return RouteEnd(route, last, self.route_load[route], self.prefix[last])
