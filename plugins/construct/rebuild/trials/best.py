"""A copy of the best routes that a trial has held."""

import numpy as np

from antloom import Array, Routes, Struct, compiled, stop_array


class BestRoutes(Struct):
    """The best routes so far. Updating the copy takes time only for the routes that changed."""

    routes: Routes
    _first: Array
    _next: Array
    _vehicle: Array
    _changed: Array
    _changed_count: int
    _is_changed: Array

    def __init__(self, routes: Routes) -> None:
        n = routes.network.size + 1
        arrays = {name: stop_array(n) for name in ("_first", "_next", "_vehicle", "_changed")}
        super().__init__(
            routes=routes, _changed_count=0, _is_changed=np.zeros(n, np.bool_), **arrays
        )

    @compiled(inline=True)
    def forget(self) -> None:
        for route in range(len(self._first)):
            self._first[route], self._is_changed[route] = 0, False
        self._changed_count = 0

    @compiled(inline=True)
    def note_change(self, route: int) -> None:
        if not self._is_changed[route]:
            self._is_changed[route] = True
            self._changed[self._changed_count] = route
            self._changed_count += 1

    @compiled
    def copy(self) -> None:
        routes = self.routes
        for route in self._changed[: self._changed_count]:
            stop = self._first[route] = routes.first[route]
            while stop != 0:
                self._next[stop] = routes.next[stop]
                stop = routes.next[stop]
            self._is_changed[route], self._vehicle[route] = False, routes.type_of(route)
        self._changed_count = 0

    @compiled
    def write(self, tour: Array) -> int:
        """Write the copy into `tour` in the format of `Routes.write`, and return its length."""
        routes, length = self.routes, 0
        for route in range(routes.slots):
            stop = self._first[route]
            if stop != 0:
                tour[length] = routes.network.size + self._vehicle[route] if routes.has_types else 0
                length += 1
            while stop != 0:
                tour[length] = stop
                stop, length = self._next[stop], length + 1
        tour[length] = 0
        return length + 1
