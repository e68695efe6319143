"""Construction through the hooks, against the same ants fused by hand into one numba function.

    python benchmarks/hook_overhead.py

Both build n solutions an iteration for a capacitated problem, with the proportional rule and
eta = 1/d. The hooked side is a whole iteration of `solve`: the pipeline, the pluggy call, and the
Solution objects. The two take turns, an iteration each, so that a noisy machine slows both alike.
"""

import statistics
import time

import numpy as np
from numba import njit

import antloom

ITERATIONS = 60
RECIPE = {
    "visibility": "inverse_distance",
    "transition": {"use": "proportional", "alpha": 1, "beta": 2},
    "steps": {"ants": {"construct": "ants", "count": "n"}},
}


@njit(nogil=True, error_model="numpy")
def fused(distances, visibility, trails, demands, capacity, state, tours, costs):
    size = len(demands)
    weights = trails * visibility * visibility
    waiting, slot = np.empty(size, np.uint32), np.empty(size, np.uint32)
    options, option_weights = np.empty(size, np.uint32), np.empty(size)
    for ant in range(len(tours)):
        for k in range(size - 1):
            waiting[k], slot[k + 1] = k + 1, k
        left, here, load, cost, length = size - 1, 0, 0.0, 0.0, 1
        while left > 0 or here != 0:
            count, total = 0, 0.0
            for k in range(left):
                stop = waiting[k]
                if load + demands[stop] <= capacity:
                    options[count], option_weights[count] = stop, weights[here, stop]
                    total += weights[here, stop]
                    count += 1
            chosen = 0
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
            cost += distances[here, chosen]
            load = load + demands[chosen] if chosen else 0.0
            tours[ant, length] = here = chosen
            length += 1
        costs[ant] = cost
    return state


def compare(customers):
    rng, stops = np.random.default_rng(customers), np.arange(customers + 1)
    problem = antloom.Problem(
        coordinates=rng.uniform(0, 100, (customers + 1, 2)),
        demands=[0, *rng.integers(1, 30, customers)],
        capacity=200,
    )
    distances = problem.distance(stops[:, None], stops)
    data = (distances, 1 / np.maximum(distances, 1e-3), np.ones_like(distances), problem.demands)
    tours, costs = np.zeros((customers, 2 * customers + 2), np.uint32), np.zeros(customers)
    hooked_costs, marks = [], []

    class Costs:
        @antloom.hookimpl(wrapper=True)
        def construct(self, search):
            ants = yield
            if search.iteration == 1:
                hooked_costs.extend(ant.cost for ant in ants)
            return ants

    def take_turn(progress):
        if not progress.compiling:
            started = time.thread_time()
            fused(*data, 200.0, int(rng.integers(2**40, 2**60)), tours, costs)
            marks.append((started, time.thread_time()))

    antloom.solve(problem, RECIPE, max_iterations=2, plugins=[Costs()])
    antloom.solve(problem, RECIPE, max_iterations=ITERATIONS, observers=[take_turn])
    starts, ends = np.array(marks[2:]).T
    by_hand, hooked = (ends - starts)[:-1], starts[1:] - ends[:-1]
    print(
        f"| {customers} | {1e6 * np.median(by_hand) / customers:.1f} "
        f"| {1e6 * np.median(hooked) / customers:.1f} | {np.median(hooked / by_hand):.2f} "
        f"| {costs.mean():.0f}, {statistics.mean(hooked_costs):.0f} |"
    )


if __name__ == "__main__":
    print("| Customers | Fused, µs an ant | Hooks, µs an ant | Ratio | Mean cost: fused, hooks |")
    print("| --- | --- | --- | --- | --- |")
    for customers in (50, 100, 200):
        compare(customers)
