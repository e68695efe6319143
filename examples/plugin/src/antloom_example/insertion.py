"""A step with a compiled loop of its own. `Routes` checks every constraint for it, in O(1)."""

import math

from pydantic import Field

from antloom import Array, Batch, Component, Routes, Search, Size, Solution, compiled


@compiled
def cheapest_gap(routes: Routes, stop: int) -> tuple[int, int, int]:
    """The route, and the stops on either side, where it fits at least cost. Route -1 if none."""
    network, best, gap = routes.network, math.inf, (-1, 0, 0)
    for route in range(routes.slots):
        before, after = 0, routes.first[route]
        while routes.load_violation_with(stop, route) == 0:
            rise = network.cost(before, stop) + network.cost(stop, after)
            rise -= routes.gap_cost(route, before)
            if rise < best and routes.path_violation_with(stop, route, before, after) == 0:
                best, gap = rise, (route, before, after)
            if after == 0:
                break
            before, after = after, routes.next[after]
    return gap


@compiled
def insert_all(routes: Routes, order: Array, batch: Batch) -> None:
    routes.clear()
    for stop in order:
        route, before, after = cheapest_gap(routes, stop)
        routes.insert(stop, route if route >= 0 else routes.add_route(), before, after)
    batch.store(routes)


class RandomInsertion(Component):
    """Insert the customers in random order, each into its cheapest feasible gap or a new route."""

    name = "example.random_insertion"
    count: Size = Field(5, description="Solutions built in an iteration.")

    def construct(self, search: Search) -> list[Solution]:
        routes, batch = search.state(lambda: (Routes(search), Batch(search)))
        built: list[Solution] = []
        while len(built) < search.size(self.count) and not (built and search.halted):
            insert_all(routes, search.rng.permutation(search.problem.customers), batch)
            built += batch.take()
        return built
