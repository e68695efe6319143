"""Steers a search whose objective is the least duration of the longest route."""

from antloom import Search

# Routes within this share of the longest pay at first. From `_SETTLED` of the budget on, only those
# that exceed it do, and the search turns to the cost.
_MARGIN, _SETTLED = 0.1, 0.85
# What a unit of excess costs at first and at last, as a multiple of the cost of driving that long.
_FIRST_PRICE, _LAST_PRICE = 1.0, 300.0
# A shorter longest route is worth any cost, so now and then the last price holds at once.
_PUSH_EVERY, _PUSH_MARGIN = 4, 0.01
_GROWTH = 20  # of that price with the excess, so that the longest routes give way first
_ITERATIONS_WITHOUT_BUDGET = 20


def press_longest(search: Search) -> None:
    """A move rarely changes the maximum itself, so every route near it pays for its span."""
    if search.best is None:
        return
    cycle = _ITERATIONS_WITHOUT_BUDGET
    phase = (search.iteration % cycle + 1) / cycle if search.share is None else search.share
    margin = _MARGIN * max(0.0, 1 - phase / _SETTLED) ** 2
    network, best = search.network, search.best
    driven = best.longest * best.route_count or 1
    per_time = max(network.price / network.pace, best.cost / driven)
    price = per_time * _FIRST_PRICE * (_LAST_PRICE / _FIRST_PRICE) ** phase
    if phase < _SETTLED and search.iteration % _PUSH_EVERY == _PUSH_EVERY - 1:
        margin, price = max(margin, _PUSH_MARGIN), per_time * _LAST_PRICE
    search.constraints.pressure[:] = best.longest * (1 - margin), price, _GROWTH
