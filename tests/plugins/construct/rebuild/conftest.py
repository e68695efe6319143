import pytest

from antloom import Recipe
from antloom.plugins.construct.rebuild import Profile, Worker
from antloom.plugins.construct.rebuild.penalties.adaptive import AdaptivePenalty
from antloom.plugins.improve.accept import Threshold
from problems import search_of


@pytest.fixture
def worker_for():
    """Makes a worker with the default recipe's operators, outside any solve."""

    def make(problem):
        step = Recipe.load("default").components()["steps.rebuild"]
        profile = Profile(search_of(problem, "default"))
        return Worker(profile, step, Threshold().accept(), [AdaptivePenalty()])

    return make
