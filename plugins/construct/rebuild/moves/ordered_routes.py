"""Two-way routes under rules on the order of stops, such as time windows."""

from typing import Any

import numpy as np

from antloom import Array, Search, Table, compiled
from antloom.plugins.construct.rebuild.moves.two_way_routes import Joint, TwoWayRoutes
from antloom.plugins.construct.rebuild.trials.relaxed import RelaxedRoutes


class OrderedRoutes(TwoWayRoutes):
    """An edit fits if these rules charge its routes less than `slack`."""

    _path: Table  # for each customer and way, the summary up to the depot, in the route's direction
    _path_charge: Array

    def __init__(self, search: Search, routes: RelaxedRoutes) -> None:
        n = search.network.size
        path = Table(search.constraints.unpriced_example, 2 * n)
        super().__init__(search, routes, _path=path, _path_charge=np.zeros(n + 1))

    @compiled(inline=True)
    def path_charge(self, route: Any) -> float:
        return float(self._path_charge[route])

    @compiled(inline=True)
    def tails_fit(self, at: Joint, slack: float) -> bool:
        if at.u_way == at.v_way:
            return False  # half of each route would turn round
        slack -= self._spliced(at.v, 0, at.u, at.v_way)
        return slack > 0 and self._spliced(at.a, 0, at.b, at.v_way) < slack

    @compiled(inline=True)
    def strings_fit(self, at: Joint, e: Any, x: Any, is_turned: bool, slack: float) -> bool:
        back, v_way = at.u_way ^ 1, at.v_way
        count = self._list(0, at.u, back, e)
        slack -= self._spliced(at.v, count, self.beside[x, v_way] if x else at.b, v_way)
        if slack <= 0:
            return False
        if is_turned:
            count = self._list(0, x, v_way ^ 1, at.b)
        else:
            count = self._list(0, at.b if x else x, v_way, x)
        return self._spliced(at.a, count, self.beside[e, back], back) < slack

    @compiled(inline=True)
    def reversal_fits(self, at: Joint, slack: float) -> bool:
        way = at.u_way
        first, last = self._in_order(at)
        start = self.beside[first, way] if first else self.ends[at.u_route, way]
        count = self._list(0, last, way ^ 1, start)
        return self._spliced(first, count, self.beside[last, way], way) < slack

    @compiled(inline=True)
    def relocation_fits(self, at: Joint, e: Any, slack: float) -> bool:
        way, back = at.v_way, at.u_way ^ 1
        f = self.beside[e, back]
        before, after = (f, at.a) if way == at.u_way else (at.a, f)
        if self.count[at.v, way ^ 1] < self.count[at.u, way ^ 1]:
            count = self._list(self._list(0, at.u, back, e), at.b, way, before)
            return self._spliced(at.v, count, after, way) < slack
        count = self._list(self._list(0, after, way, at.v), at.u, back, e)
        return self._spliced(before, count, at.b, way) < slack

    @compiled
    def _spliced(self, left: Any, count: int, right: Any, way: Any) -> float:
        """The charge if, read in this way, so many listed stops lay between two others."""
        routes = self.routes
        last, rest = (right, left) if way else (left, right)
        if last + rest + count == 0:
            return 0.0
        path = self._path[2 * last + 1]
        for k in range(count):
            stop = self._listed[count - 1 - k if way else k]
            path, last = routes.extended(path, last, stop), stop
        path = routes.paths.join(path, self._path[2 * rest], routes.network.leg(last, rest))
        return self.penalty * routes.path_violation_of(path)

    @compiled(inline=True)
    def _charge_path(self, route: Any) -> float:
        routes, paths = self.routes, self.routes.paths
        stop, other = self.ends[route, 0], self.ends[route, 1]
        head = tail = self._path[0] = self._path[1] = paths.stop(0)
        depot: Any = np.uint32(0)
        before = after = depot
        while stop != 0:
            head = self._path[2 * stop + 1] = routes.extended(head, before, stop)
            leg = routes.network.leg(other, after)
            tail = self._path[2 * other] = paths.join(paths.stop(other), tail, leg)
            before, stop = stop, self.beside[stop, 0]
            after, other = other, self.beside[other, 1]
        violation = routes.path_violation_of(routes.extended(head, before, depot))
        charge = self._path_charge[route] = self.penalty * violation if before else 0.0
        return charge
