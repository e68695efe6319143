import math
import sys
import textwrap

import pytest

from antloom import InputError, solve
from antloom.experiments import score


def step(body, top=""):
    lines = ["import os, sys", "from antloom import Component", top, "class Mine(Component):"]
    return "\n".join([*lines, "    def construct(self, search):", textwrap.indent(body, 8 * " ")])


PAIRS = step("return [search.solution([k, k + 1] for k in range(1, 13, 2))]")


@pytest.fixture
def scored(problems, toy, toys):
    options = {"seeds": 2, "plugins": toys, "timeout": 2, "jobs": 1}
    return lambda source, at="build": score(source, problems[:2], toy(), at, **options)


def test_a_candidate_takes_its_place_in_the_recipe(scored, problems, toy, toy_file, saved):
    found, plugins = scored(PAIRS), [toy_file, saved(PAIRS, "pairs.py")]
    costs = [solve(one, toy(build="mine"), plugins=plugins).cost for one in problems[:2]]
    assert found.error is None
    assert found.costs == (costs[0], costs[0], costs[1], costs[1])
    assert (found.cost, found.gap) == (pytest.approx(sum(costs) / 2), None)


def test_the_gap_is_from_the_best_known_cost(problems, toy, toys):
    problem = problems[0].replace(best_known=500)
    found = score(PAIRS, problem, toy(), "build", seeds=1, plugins=toys)
    assert found.gap == pytest.approx(found.cost / 5 - 100)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def (", "SyntaxError"),
        ("x = 1", "offers no component"),
        (step("1 / 0"), "ZeroDivisionError"),
        (step("pass", top="sys.exit(3)"), "SystemExit"),
        (step("pass", top="while True: pass"), "It hung"),
        (step("while True: pass"), "It hung"),
        (step("os._exit(4)"), "exit status 4"),
        (step("return [search.solution([range(1, 13)])]"), "no feasible solution"),
    ],
    ids=["syntax", "empty", "raises", "exits", "import hangs", "hangs", "dies", "infeasible"],
)
def test_a_bad_candidate_gets_a_message_and_harms_no_other(scored, source, message):
    found = scored(source)
    assert message in found.error
    assert found.cost == math.inf
    assert scored(PAIRS).error is None


def test_the_source_does_not_run_in_the_callers_process(scored):
    assert scored("import sys; sys.was_here = True\n" + PAIRS).error is None
    assert not hasattr(sys, "was_here")


def test_a_candidate_of_the_wrong_hook_gets_a_message(scored):
    assert "mine" in scored(PAIRS, "visibility").error


def test_the_callers_own_mistakes_raise(problems):
    with pytest.raises(InputError, match="must be text"):
        score(None, problems, "acs", "visibility")
    with pytest.raises(InputError, match="does not take store"):
        score(PAIRS, problems, "acs", "visibility", store="study.db")
