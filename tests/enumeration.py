"""The optimum of a tiny problem with any features, by trying every plan.

Single routes are judged by the check, which shares no arithmetic with the search.
"""

import math
from collections import Counter
from functools import cache
from itertools import combinations, permutations, product

from antloom import Registry, check
from antloom.checking import Judge, with_vehicles
from antloom.model.plan import walk


def rank(problem, plan):
    """What the objective compares, in its order."""
    left = set(plan.unserved)
    grouped = {stop for group in problem.groups for stop in group}
    prizes = [math.inf] * problem.size if problem.prizes is None else problem.prizes
    missed = sum(math.isinf(prizes[stop]) for stop in left - grouped)
    missed += sum(set(group) <= left for group in problem.groups)
    if problem.priorities is not None:
        missed = sum(problem.priorities[stop] for stop in left if math.isinf(prizes[stop])), missed
    durations = [route.duration for route in plan.routes if problem.objective == "longest"]
    return missed, round(max(durations, default=0), 7), plan.cost


def best_rank(problem, plugins=()):
    judge, kinds = Judge(problem, Registry.of(plugins)), problem.vehicle_types

    @cache
    def choices(customers, kind):
        """The feasible routes that no other beats in both cost and duration."""
        found = []
        for stops in _sequences(problem, customers, kinds[kind].reloads):
            if not judge.faults(route := walk(problem, stops, kind, problem.first_vehicles[kind])):
                cost = sum(judge._terms([route], ()).values())
                duration = round(route.duration, 7) * (problem.objective == "longest")
                found.append((cost, duration, stops))
        kept, shortest = [], math.inf
        for cost, duration, stops in sorted(found):
            if duration < shortest:
                kept.append((cost, shortest := duration, stops, kind))
        return kept

    def plans(left):
        if not left:
            yield []
            return
        first, *others = left
        if not problem.required[first]:
            yield from plans(others)
        for company in (c for k in range(len(left)) for c in combinations(others, k)):
            own = [one for k in range(len(kinds)) for one in choices((first, *company), k)]
            for rest in plans([stop for stop in others if stop not in company]) if own else ():
                yield from ([one, *rest] for one in own)

    best = {}  # for each set of served customers, the least (longest, cost)
    for plan in plans(problem.customers):
        counts = Counter(kind for *_, kind in plan)
        if len(plan) >= problem.min_vehicles and all(
            kinds[k].count is None or used <= kinds[k].count for k, used in counts.items()
        ):
            served = frozenset(s for one in plan for s in one[2]) - set(problem.depots)
            key = max((one[1] for one in plan), default=0), sum(one[0] for one in plan)
            best[served] = min(best.get(served, ((math.inf,),)), (key, plan))

    def checked(plan):
        routes = with_vehicles(problem, [list(one[2]) for one in plan], [one[3] for one in plan])
        return judge.plan(routes)

    feasible = [plan for _, routes in best.values() if (plan := checked(routes)).feasible]
    assert all(check(problem, plan.routes, plugins=plugins).feasible for plan in feasible)
    return min(rank(problem, plan) for plan in feasible)


def _sequences(problem, customers, reloads):
    pairs = [(one.pickup, one.delivery) for one in problem.shipments]
    if any((pickup in customers) != (delivery in customers) for pickup, delivery in pairs):
        return
    for order in permutations(customers):
        if all(order.index(p) < order.index(d) for p, d in pairs if p in customers):
            for between in product([None, *reloads], repeat=len(order) - 1):
                stops = (s for pair in zip(order, [*between, None], strict=True) for s in pair)
                yield tuple(stop for stop in stops if stop is not None)
