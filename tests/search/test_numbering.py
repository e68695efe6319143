"""The order in which the search holds a large problem's stops."""

import subprocess
import sys

import numpy as np
import pytest

from antloom import Problem
from antloom.search.numbering import Numbering


@pytest.mark.parametrize("outlier", [0, 1e6])
def test_stops_with_near_numbers_lie_near_each_other(outlier):
    places = np.random.default_rng(1).random((2000, 2))
    places[7] += outlier
    order = Numbering(Problem(coordinates=places, depot=5)).original_stops
    assert (order[0], sorted(order)) == (5, list(range(2000)))
    steps = np.linalg.norm(np.diff(places[order], axis=0), axis=1)
    assert np.median(steps) < 0.07  # in the given order it is 0.5


def test_stops_at_one_place_are_all_kept():
    order = Numbering(Problem(coordinates=np.ones((400, 2)))).original_stops
    assert order.tolist() == list(range(400))


def test_a_thousand_stops_are_set_up_without_the_slow_import_of_a_k_d_tree():
    program = (
        "import antloom, numpy, sys\n"
        "places = numpy.random.default_rng(1).random((1000, 2))\n"
        "problem = antloom.Problem(coordinates=places, demands=[0] + [1] * 999, capacity=9)\n"
        "antloom.solve(problem, max_iterations=1, overrides={'rebuild.count': 10})\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "antloom.search.numbering" in loaded
    assert "scipy.spatial" not in loaded
