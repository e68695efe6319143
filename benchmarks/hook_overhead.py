"""Construction through the hooks, against the same ants fused by hand.

    python benchmarks/hook_overhead.py

Three contestants build 100 solutions an iteration for a capacitated problem, with the proportional
rule and eta = 1/d. They take turns, an iteration each, so that a noisy machine slows all alike.

- Hooks: a whole iteration of `solve`, with its pipeline and pluggy call.
- Fused: the same loop, called directly, with visibility, transition and capacity written into it.
- Bare: a loop that shares nothing with antloom and keeps only tours and their lengths. It has no
  routes to edit, no violations and no Solution objects, so it shows the price of those.
"""

import time

import numpy as np
from numba import njit

import antloom
from antloom.plugins.construct.ants.colony import FROM_DEPOT, Colony

ITERATIONS, ANTS, CAPACITY = 100, 100, 200.0
RECIPE = {
    "visibility": "inverse_distance",
    "transition": {"use": "proportional", "alpha": 1, "beta": 2},
    "steps": {"ants": {"construct": "ants", "count": ANTS}},
}


class Fused(Colony):
    @antloom.compiled
    def weigh(self):
        trails = self.weigher.trails.values
        for i in range(self.network.size):
            for j in range(self.network.size):
                self.weights[i, j] = trails[i, j] * self.visibilities[i, j] ** 2

    @antloom.compiled(inline=True)
    def _choose(self, route):
        end, count, total = self.routes.end(route), np.uint64(0), 0.0
        weights, demands = self.weights[end.stop], self.network.demand
        for k in range(self.pool.count):
            stop = self.options[count] = self.pool.stops[k]
            count += np.uint64(end.load + demands[stop] <= CAPACITY)
        for k in range(count):
            self.option_weights[k] = weights[self.options[k]]
            total += self.option_weights[k]
        total *= self.random.uniform()
        for k in range(count):
            total -= self.option_weights[k]
            if total < 0 or k == count - 1:
                return int(self.options[k])
        return 0

    def iterate(self):
        self.weigh()
        built = []
        while len(built) < ANTS:
            self.build(min(self.batch.capacity, ANTS - len(built)), 1)
            built += self.batch.take()
        return built


@njit(nogil=True, error_model="numpy")
def bare(distances, visibility, trails, demands, state):
    size = len(demands)
    tours, costs = np.zeros((ANTS, 2 * size), np.uint32), np.zeros(ANTS)
    weights = trails * visibility * visibility
    waiting, slot = np.empty(size, np.uint32), np.empty(size, np.uint32)
    options, option_weights = np.empty(size, np.uint32), np.empty(size)
    for ant in range(ANTS):
        for k in range(size - 1):
            waiting[k], slot[k + 1] = k + 1, k
        left, here, load, length = size - 1, 0, 0.0, 1
        while left > 0 or here != 0:
            count, total, chosen = 0, 0.0, 0
            for k in range(left):
                stop = waiting[k]
                if load + demands[stop] <= CAPACITY:
                    options[count], option_weights[count] = stop, weights[here, stop]
                    total += weights[here, stop]
                    count += 1
            if count > 0:
                state = 2083801278 * (state & 0xFFFFFFFF) + (state >> 32)
                total *= (state & 0xFFFFFFFF) / 4294967296.0
                for k in range(count):
                    chosen = options[k]
                    total -= option_weights[k]
                    if total < 0:
                        break
                left -= 1
                waiting[slot[chosen]], slot[waiting[left]] = waiting[left], slot[chosen]
            costs[ant] += distances[here, chosen]
            load = load + demands[chosen] if chosen else 0.0
            tours[ant, length] = here = chosen
            length += 1
    return costs


class Spy:
    """Keeps a search and its ants, for the fused loop to borrow and the costs to be compared."""

    @antloom.hookimpl(wrapper=True)
    def construct(self, search):
        self.ants = yield
        self.search, self.colony = search, search.state(lambda: None)
        return self.ants


def compare(customers):
    rng, spy = np.random.default_rng(customers), Spy()
    problem = antloom.Problem(
        coordinates=rng.uniform(0, 100, (customers + 1, 2)),
        demands=[0, *rng.integers(1, 30, customers)],
        capacity=CAPACITY,
    )
    antloom.solve(problem, RECIPE, max_iterations=1, plugins=[spy])
    plain = {"by_weight": False, "look_further": 1, "may_return": False, "discount": None}
    weigher = spy.colony.weigher
    rules = (weigher.visibility, weigher.transition, weigher.local_update)
    fused = Fused(spy.search, rules, ANTS, FROM_DEPOT, 0, **plain)
    network = spy.search.network
    data = (network.distances, fused.visibilities, spy.search.trails.values, network.demand)
    marks = []

    def take_turns(progress):
        if not progress.compiling:
            started = time.thread_time()
            fused.iterate()
            halfway = time.thread_time()
            bare(*data, int(rng.integers(2**40, 2**60)))
            marks.append((started, halfway, time.thread_time()))

    antloom.solve(problem, RECIPE, max_iterations=ITERATIONS, observers=[take_turns])
    starts, halves, ends = np.array(marks[2:]).T
    times = np.array([starts[1:] - ends[:-1], (halves - starts)[:-1], (ends - halves)[:-1]])
    costs = [[ant.cost for ant in ants] for ants in (spy.ants, fused.iterate())]
    cells = [
        customers,
        *(f"{seconds * 1e6 / ANTS:.0f}" for seconds in np.median(times, axis=1)),
        *(f"{ratio:.2f}" for ratio in np.median(times[0] / times[1:], axis=1)),
        ", ".join(f"{np.mean(each):.0f}" for each in (*costs, bare(*data, 2**50))),
    ]
    print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    print("| Customers | Hooks, µs an ant | Fused | Bare | Hooks / fused | Hooks / bare | Costs |")
    print("| --- " * 7 + "|")
    for customers in (50, 100, 200, 400):
        compare(customers)
