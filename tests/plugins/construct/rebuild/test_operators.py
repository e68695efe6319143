"""The operators of `rebuild`, built in and a third party's."""

from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest

from antloom import (
    Component,
    PluginError,
    Problem,
    Random,
    Recipe,
    RecipeError,
    bind,
    compiled,
    solve,
    write_problem,
)
from antloom.experiments import Results, ablate
from antloom.jit.function import uncompiled
from antloom.plugins.construct.alns.adaptive import Adaptive
from antloom.plugins.construct.alns.regret import Regret, _rise
from antloom.plugins.construct.alns.removals import Related, RouteRemoval, Worst
from antloom.plugins.construct.rebuild import Trial, positions_for
from antloom.plugins.construct.rebuild.annealing.parts import ACCEPTED, NEW_BEST, REJECTED
from antloom.plugins.construct.rebuild.moves.selection import Fixed
from problems import random_problem, search_of

PROBLEM = random_problem(1, 12, ("capacity",))
ROW = Problem(coordinates=[(0, 0), (1, 0), (2, 0), (3, 30), (4, 0), (5, 0), (40, 0)])


@compiled
def nearest(data, trial, seed, count, random):
    trial.remove(seed)
    for stop in trial.network.neighbours[seed, : data.more]:
        trial.remove(stop)


class Ball(Component):
    name = "lab.ball"
    more: int = 3

    def remove(self):
        return bind(nearest, more=self.more)


def run(overrides, recipe="default", plugins=(Ball,)):
    changes = {"rebuild.count": 30, **overrides}
    options = {"max_iterations": 3, "debug": True, "verify": True, "plugins": plugins}
    return solve(PROBLEM, recipe, overrides=changes, **options)


def removed_by(make, tour, seed, count, problem=ROW):
    search = search_of(problem)
    with uncompiled():
        trial = Trial(search)
        trial.load(np.array(tour, np.uint32))
        make(search)(trial, seed, count, Random(search.rng))
    return trial.removed[: trial.removed_count].tolist()


def test_worst_takes_the_longest_detours_first():
    worst = Worst(bias=20, least=2).remove
    assert removed_by(worst, [0, 1, 2, 3, 4, 5, 6, 0], 1, 2) == [6, 3]


def test_related_takes_those_like_the_seed():
    related = Related(bias=20, least=2).remove
    assert removed_by(related, [0, 1, 2, 3, 4, 5, 6, 0], 5, 2) == [5, 4]


# The second shipment is picked up next to the first, but only the third also ends near it.
SHIPPED = Problem(
    coordinates=[(0, 0), (1, 0), (20, 0), (2, 0), (2, 30), (5, 0), (24, 0)],
    shipments=[{"pickup": k, "delivery": k + 1} for k in (1, 3, 5)],
)


def test_related_and_worst_weigh_both_stops_of_a_shipment():
    tour = [0, 1, 3, 5, 4, 2, 6, 0]
    assert removed_by(Related(bias=20, least=2).remove, tour, 2, 2, SHIPPED) == [1, 5]
    assert removed_by(Worst(bias=20).remove, tour, 1, 1, SHIPPED) == [3]


def test_the_size_of_a_removal_counts_requests():
    assert Worst(size="n").remove(search_of(SHIPPED)).size == 3


def test_noise_never_makes_a_rise_negative():
    routes = SimpleNamespace(size=[1])
    positions = SimpleNamespace(best_route=0, best_rise=1.0, routes=routes, within=lambda *_: True)
    positions.random = Random(np.random.default_rng(1))
    with uncompiled():
        rises = [_rise(positions, 1, 0, 5.0) for _ in range(50)]
    assert min(rises) == 0 < 4 < max(rises)


def test_route_takes_the_seed_s_route():
    whole = RouteRemoval().remove
    assert removed_by(lambda search: whole(), [0, 1, 2, 0, 3, 4, 5, 0, 6, 0], 4, 1) == [3, 4, 5]


@pytest.mark.parametrize(("k", "first"), [(1, 3), (2, 4)])
def test_regret_inserts_first_who_loses_most_by_waiting(k, first):
    places = [(0, 0), (10, 0), (0, 10), (1, 1), (14, 0)]
    search = search_of(Problem(coordinates=places, vehicles=2))
    with uncompiled():
        trial = Trial(search)
        trial.load(np.array([0, 1, 4, 0, 3, 2, 0], np.uint32))
        trial.remove(3)
        trial.remove(4)
        trial.settle(random := Random(search.rng))
        assert Regret(k=k).insert(search, trial, random)(trial, np.inf)
    assert trial.removed[0] == first


def test_fixed_weights_set_the_shares():
    wheel, random = Fixed(weights={"a": 3, "c": 0}).select("abc"), Random(np.random.default_rng(1))
    with uncompiled():
        drawn = Counter(wheel.choose(random) for _ in range(2000))
    assert (drawn[0], drawn[2]) == (pytest.approx(1500, abs=70), 0)


def test_adaptive_weights_follow_the_scores_of_new_solutions():
    wheel = Adaptive(segment=4).select("abc")
    with uncompiled():
        for move in (
            (0, NEW_BEST, 9.0),
            (0, REJECTED, 9.0),
            (1, ACCEPTED, 10.0),
            (1, ACCEPTED, 9.0),
        ):
            wheel.update(*move)
    assert wheel.weights == pytest.approx([0.9 + 0.1 * 33 / 2, 0.9 + 0.1 * 13 / 2, 1])


def test_a_result_counts_what_each_operator_did():
    result = run({"rebuild.remove": ["strings", "lab.ball"], "rebuild.select": "adaptive"})
    counts = {path.removeprefix("steps.rebuild."): one for path, one in result.operators.items()}
    strings, ball, greedy = map(counts.get, ("remove.strings", "remove.lab.ball", "insert.greedy"))
    assert {key: strings[key] + ball[key] for key in greedy} == greedy
    assert counts["moves.ruin_recreate"] == greedy
    assert greedy["ran"] == 90 > greedy["accepted"] > greedy["best"] > 0
    assert ball["ran"] > 0


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"rebuild.remove": "lab.ball", "rebuild.remove.more": 5}, [("lab.ball", 5)]),
        ({"rebuild.remove": {"use": "lab.ball", "more": 1}}, [("lab.ball", 1)]),
        (
            {"rebuild.remove": ["route", "lab.ball"], "rebuild.remove.lab.ball.more": 2},
            [("route", None), ("lab.ball", 2)],
        ),
        (
            {"rebuild.remove": ["route", "lab.ball"], "rebuild.remove.route": "off"},
            [("lab.ball", 3)],
        ),
    ],
)
def test_paths_reach_operators(changes, expected):
    recipe = Recipe.load("default", overrides=changes, plugins=[Ball])
    again = Recipe.load(recipe.to_dict(), plugins=[Ball]).to_dict()
    assert [
        (one["use"], one.get("more")) for one in again["steps"]["rebuild"]["remove"]
    ] == expected


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rebuild.remove": "wrost"}, "worst"),
        ({"rebuild.remove": "greedy"}, "greedy"),
        ({"rebuild.remove": []}, "one or more"),
        ({"rebuild.remove": "worst", "rebuild.remove.bias": 0}, "bias"),
        ({"rebuild.remove": ["worst", "route"], "rebuild.remove.bias": 2}, r"remove.worst.bias"),
    ],
)
def test_a_mistake_in_an_operator_is_named(changes, message):
    with pytest.raises(RecipeError, match=message):
        Recipe.load("default", overrides=changes)


def test_the_step_s_own_parameters_still_steer_its_operators():
    inner = run({"rebuild.remove.longest": 2, "rebuild.insert.blink": 0.4})
    outer = run({"rebuild.longest": 2, "rebuild.blink": 0.4})
    assert inner.operators == outer.operators != run({}).operators


def test_a_removal_with_the_wrong_arguments_is_blamed():
    class Short(Component):
        def remove(self):
            return bind(lambda data, trial: None)

    with pytest.raises(PluginError, match=r"'short'.*must take \(data, trial, seed, count, random"):
        run({"rebuild.remove": "short"}, plugins=[Short])


def test_an_ablation_swaps_in_every_removal(tmp_path):
    def stop(progress):
        raise KeyboardInterrupt

    write_problem(tmp_path / "p.json", PROBLEM)
    options = {"swap": {"rebuild.remove": None}, "plugins": [Ball], "store": tmp_path / "s.db"}
    with pytest.raises(KeyboardInterrupt):
        ablate("default", tmp_path / "p.json", progress=stop, **options)
    recipes = Results.load(tmp_path / "s.db").recipes.values()
    used = [one["use"] for recipe in recipes for one in recipe["steps"]["rebuild"]["remove"]]
    assert used[0] == "strings"
    assert sorted(used) == ["lab.ball", "random", "related", "route", "strings", "worst"]


@pytest.mark.parametrize(
    ("insert", "message"),
    [
        (lambda data, trial, limit: True, "customers are still pending"),
        (
            lambda data, trial, limit: data.at.nearby(trial.pending()[0], -1e9) or data.at.place(),
            "its last search found no position",
        ),
    ],
)
def test_an_insertion_that_breaks_its_contract_is_told(insert, message):
    class Faulty(Component):
        def insert(self, search, trial, random):
            return bind(insert, at=positions_for(search, trial, random))

    with pytest.raises(PluginError, match=message):
        run({"rebuild.insert": "faulty"}, plugins=[Faulty])
