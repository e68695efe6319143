"""`TwoWayRoutes` for problems with time windows, which rule out most edits."""

from typing import Any

from antloom import compiled
from antloom.plugins.construct.rebuild.moves.two_way_routes import Joint, TwoWayRoutes


class OrderedRoutes(TwoWayRoutes):
    """Routes in which an edit fits if its penalty from rules on the stop order is below `slack`."""

    @compiled(inline=True)
    def tails_fit(self, at: Joint, slack: float) -> bool:
        if at.u_way == at.v_way:
            return False  # part of each route would be reversed
        slack -= self._spliced(at.v_route, at.v, 0, at.u, at.v_way)
        return slack > 0 and self._spliced(at.u_route, at.a, 0, at.b, at.v_way) < slack

    @compiled(inline=True)
    def strings_fit(self, at: Joint, e: Any, x: Any, is_turned: bool, slack: float) -> bool:
        back, v_way = at.u_way ^ 1, at.v_way
        count = self._list(0, at.u, back, e)
        slack -= self._spliced(at.v_route, at.v, count, self.beside[x, v_way] if x else at.b, v_way)
        if slack <= 0:
            return False
        if is_turned:
            count = self._list(0, x, v_way ^ 1, at.b)
        else:
            count = self._list(0, at.b if x else x, v_way, x)
        return self._spliced(at.u_route, at.a, count, self.beside[e, back], back) < slack

    @compiled(inline=True)
    def reversal_fits(self, at: Joint, slack: float) -> bool:
        way = at.u_way
        first, last = self._in_order(at)
        start = self.beside[first, way] if first else self.ends[at.u_route, way]
        count = self._list(0, last, way ^ 1, start)
        return self._spliced(at.u_route, first, count, self.beside[last, way], way) < slack

    @compiled(inline=True)
    def relocation_fits(self, at: Joint, e: Any, slack: float) -> bool:
        way, back = at.v_way, at.u_way ^ 1
        f = self.beside[e, back]
        before, after = (f, at.a) if way == at.u_way else (at.a, f)
        if self.count[at.v, way ^ 1] < self.count[at.u, way ^ 1]:
            count = self._list(self._list(0, at.u, back, e), at.b, way, before)
            return self._spliced(at.v_route, at.v, count, after, way) < slack
        count = self._list(self._list(0, after, way, at.v), at.u, back, e)
        return self._spliced(at.u_route, before, count, at.b, way) < slack

    @compiled
    def _spliced(self, route: Any, left: Any, count: int, right: Any, way: Any) -> float:
        """Return the penalty if the first `count` listed stops lay between `left` and `right`.

        All of these stops are given in direction `way`.
        """
        routes, vehicle = self.routes, self.routes.type_of(route)
        last, rest = (right, left) if way else (left, right)
        if last + rest + count == 0:
            return 0.0
        path = routes.head(vehicle, last)
        for k in range(count):
            stop = self._listed[count - 1 - k if way else k]
            path, last = routes.onward(path, vehicle, last, stop), stop
        return self.penalty * routes.closed(path, vehicle, last, rest).violation
