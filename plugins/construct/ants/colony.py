"""The compiled loop in which ants build routes, arc by arc."""

import numpy as np

from antloom import (
    Ant,
    Array,
    Batch,
    Bound,
    Network,
    Random,
    Routes,
    Search,
    Struct,
    Transition,
    Visibility,
    compiled,
    stop_array,
)
from antloom.plugins.construct.ants.weights import Weigher, tabulated
from antloom.plugins.construct.unserved import Unserved

# Arcs looked at between returns to Python: a few tens of milliseconds.
_ARCS_A_CALL = 8_000_000
# The least that Ant-Q predicts, as a share of tau0. Trails would else fade into denormal numbers.
_LEAST_PREDICTION = 1e-30

FROM_DEPOT, FROM_EACH_CUSTOMER, FROM_RANDOM_CUSTOMERS = range(3)


class Colony(Struct):
    network: Network
    weigher: Weigher
    routes: Routes
    pool: Unserved
    batch: Batch
    random: Random
    placement: int
    built: int
    by_weight: bool
    look_further: float
    may_return: bool
    discount: float  # negative if the local update aims at tau0
    candidates: Array
    visibilities: Array
    weights: Array
    may_follow: Array
    options: Array
    option_weights: Array
    clock: Array  # these three for each route
    load: Array
    driven: Array
    active: Array

    def __init__(
        self,
        search: Search,
        rules: tuple[Visibility, Transition, Bound],
        count: int,
        placement: int,
        candidates: int,
        *,
        by_weight: bool,
        look_further: float,
        may_return: bool,
        discount: float | None,
    ) -> None:
        n = search.network.size
        listed = search.network.neighbours[:n, :candidates]
        visibilities, visibility = tabulated(search.network, rules[0], may_return)
        super().__init__(
            network=search.network,
            weigher=Weigher(search, visibility, *rules[1:]),
            routes=Routes(search),
            pool=Unserved(n),
            batch=Batch(search, max(1, min(count, _ARCS_A_CALL // n**2, 1000))),
            random=Random(search.rng),
            placement=placement,
            built=0,
            look_further=look_further,
            may_return=may_return,
            discount=-1.0 if discount is None else discount,
            by_weight=by_weight and candidates > 0,
            candidates=stop_array(n, min(candidates, n - 2)) if by_weight else listed,
            visibilities=visibilities,
            weights=np.zeros((n, n)),
            may_follow=np.zeros((n, n) if by_weight else (0, 0), np.bool_),
            options=stop_array(n),
            option_weights=np.zeros(n),
            clock=np.zeros(n),
            load=np.zeros(n),
            driven=np.zeros(n),
            active=stop_array(n),
        )
        if self.by_weight:
            self._survey()

    @compiled
    def _survey(self) -> None:
        """Find which customer may follow which."""
        routes = self.routes
        routes.clear()
        for i in range(1, self.network.size):
            route = routes.add_route()
            routes.append(i, route)
            for j in range(1, self.network.size):
                self.may_follow[i, j] = i != j and routes.fits(routes.end(route), j)

    @compiled
    def weigh(self) -> None:
        """Catch up with the trails. Call it once an iteration."""
        weigher, trails = self.weigher, self.weigher.trails.values
        weigher.refresh()
        for i in range(self.network.size):
            for j in range(self.network.size):
                if i != j:
                    self.weights[i, j] = weigher.weight(i, j, trails[i, j], self.visibilities[i, j])
            if self.by_weight and i != 0:
                self._list_heaviest(i)

    @compiled
    def _list_heaviest(self, i: int) -> None:
        """By insertion sort. A list that cannot be filled ends in zeros."""
        listed, weights, count = self.candidates[i], self.weights[i], 0
        for j in range(1, self.network.size):
            is_full = count == len(listed)
            if self.may_follow[i, j] and not (is_full and weights[j] <= weights[listed[count - 1]]):
                count += int(not is_full)
                k = count - 1
                while k > 0 and weights[listed[k - 1]] < weights[j]:
                    listed[k] = listed[k - 1]
                    k -= 1
                listed[k] = j

    @compiled
    def build(self, solutions: int, group: int) -> None:
        """Store so many solutions. In each, `group` ants set out together and take turns."""
        routes, pool = self.routes, self.pool
        for _ in range(solutions):
            routes.clear()
            pool.fill()
            active = turn = 0
            while pool.count > 0:
                stop = 0
                if active == 0 or routes.slots < group:
                    route = self.active[active] = self._open_route()
                    active += 1
                    stop = self._placed_at(route, group)
                else:
                    turn = turn + 1 if turn + 1 < active else 0
                    route = self.active[turn]
                if stop == 0:
                    stop = self._choose(route)
                if stop == 0 and routes.size[route] == 0:
                    stop = pool.stops[0]  # it fits nowhere alone; a repair may find it company
                self._drive(route, stop)
                if stop == 0:
                    active -= 1
                    self.active[turn] = self.active[active]
            for k in range(active):
                self._drive(self.active[k], 0)
            self.batch.store(routes)
            self.built += 1

    @compiled
    def _open_route(self) -> int:
        route = self.routes.add_route()
        self.clock[route], self.load[route], self.driven[route] = self.network.ready[0], 0.0, 0.0
        return route

    @compiled
    def _placed_at(self, route: int, group: int) -> int:
        """The customer that this route must start with, or 0."""
        if route >= group or self.placement == FROM_DEPOT:
            return 0
        k = self.built if self.placement == FROM_EACH_CUSTOMER else self.random.below(2**30)
        stop = self.pool.stops[k % self.pool.count]
        return int(stop) if self.routes.fits(self.routes.end(route), stop) else 0

    @compiled(inline=True)
    def _choose(self, route: int) -> int:
        """A route's next customer, or 0 if none fits."""
        count, last = 0, self.routes.last[route]
        has_list = last != 0 and self.candidates.shape[1] > 0
        if has_list:
            unserved = self._keep_unserved(self.candidates[last])
            count = self._keep_fitting(route, self.options[:unserved])
        if count == 0 and (not has_list or self._looks_further()):
            count = self._keep_fitting(route, self.pool.stops[: self.pool.count])
        if count == 0:
            return 0
        self._weigh_options(route, count)
        if self.may_return and last != 0:
            self.options[count], self.option_weights[count] = 0, self.weights[last, 0]
            count += 1
        chosen = self.weigher.transition.choose(self.option_weights[:count], self.random)
        return int(self.options[min(max(chosen, 0), count - 1)])

    @compiled(inline=True)
    def _looks_further(self) -> bool:
        """Whether the present ant does. The share is dealt evenly over the ants."""
        return int(self.look_further * (self.built + 1)) > int(self.look_further * self.built)

    # The two filters write each stop down and count it only if it passes. A branch on that would
    # be mispredicted half of the time. An unsigned count spares the check for a negative index.

    @compiled(inline=True)
    def _keep_unserved(self, stops: Array) -> int:
        """Put those that are customers in no route into `options`, and count them."""
        options, route_of, count = self.options, self.routes.route_of, np.uint64(0)
        for k in range(len(stops)):
            j = options[count] = stops[k]
            count += np.uint64((j != 0) & (route_of[j] < 0))
        return int(np.int64(count))

    @compiled(inline=True)
    def _keep_fitting(self, route: int, stops: Array) -> int:
        """Put those that the route can serve next into `options`, and count them."""
        routes, options, count = self.routes, self.options, np.uint64(0)
        end = routes.end(route)
        for k in range(len(stops)):
            j = options[count] = stops[k]
            count += np.uint64(routes.fits(end, j))
        return int(np.int64(count))

    @compiled(inline=True)
    def _weigh_options(self, route: int, count: int) -> None:
        weigher, options, weights = self.weigher, self.options, self.option_weights
        ant = Ant(self.clock[route], self.load[route], self.driven[route])
        i = self.routes.last[route]
        known = self.weights[i]
        for k in range(count):
            j = options[k]
            if weigher.visibility.dynamic:
                visibility = self.visibilities[0, j]  # all ants leave the depot alike
                if i != 0:
                    visibility = weigher.visibility(self.network, i, j, ant)
                weights[k] = weigher.weight(i, j, weigher.trails.values[i, j], visibility)
            else:
                weights[k] = known[j]

    @compiled(inline=True)
    def _drive(self, route: int, j: int) -> None:
        network, weigher, i = self.network, self.weigher, self.routes.last[route]
        if j != 0:
            self.routes.append(j, route)
            self.pool.remove(j)
        level = weigher.trails.initial
        if weigher.local_update.active and self.discount >= 0:
            level = max(self.discount * self._best_trail_from(route, j), _LEAST_PREDICTION * level)
        if weigher.tread_towards(i, j, level) and not weigher.visibility.dynamic:
            trails = weigher.trails.values
            self.weights[i, j] = weigher.weight(i, j, trails[i, j], self.visibilities[i, j])
            self.weights[j, i] = weigher.weight(j, i, trails[j, i], self.visibilities[j, i])
        if j != 0 and weigher.visibility.dynamic:
            start = max(self.clock[route] + network.duration(i, j), network.ready[j])
            self.clock[route] = start + network.service[j]
            self.load[route] += network.demand[j]
            self.driven[route] += network.distance(i, j)

    @compiled
    def _best_trail_from(self, route: int, j: int) -> float:
        """The highest trail on the arcs that an ant may take once it has come to j."""
        trails, end, best = self.weigher.trails.values[j], self.routes.end(route), -1.0
        for stop in self.pool.stops[: self.pool.count]:
            if trails[stop] > best and (j == 0 or self.routes.fits(end, stop)):
                best = trails[stop]
        if best >= 0:
            return best
        return 0.0 if j == 0 else float(trails[0])
