"""A plugin as it was written for release 2. It reads the step's parameters by their old names."""

import numpy as np

import antloom
from antloom.plugins.construct.rebuild import positions_for

SEEN = {}


@antloom.compiled
def around_seed(data, trial, seed, count, random):
    trial.remove(seed)
    for stop in trial.network.neighbours[seed, : data.longest]:
        trial.remove(stop)


class Ball(antloom.Component):
    name = "old.ball"

    def remove(self, rebuild):
        SEEN.update(removed=rebuild.removed, longest=rebuild.longest, bold=rebuild.bold)
        return antloom.bind(around_seed, longest=int(rebuild.longest))

    def penalty(self):
        """A helper, whose name a later hook must not claim."""


@antloom.compiled
def in_turn(data, trial, limit):
    for stop in trial.pending():
        if data.positions.nearby(stop, min(limit - trial.value(), trial.worth(stop))):
            data.positions.place()
        elif not trial.leave_out():
            return False
    return True


class InTurn(antloom.Component):
    name = "old.in_turn"

    def insert(self, search, rebuild, trial, random):
        SEEN.update(blink=rebuild.blink, neighbours=rebuild.neighbours)
        positions = positions_for(search, trial, random, blink=rebuild.blink)
        return antloom.bind(in_turn, positions=positions)


class Linear(antloom.Component):
    name = "old.linear"

    def cool(self, rebuild, stage):
        SEEN.update(hot=rebuild.hot, cold=rebuild.cold, relax=rebuild.relax)
        return stage.short_arc * float(np.interp(stage.phase, [0, 1], [rebuild.hot, rebuild.cold]))


@antloom.hookspec
def crossover(search, mother, father):
    """A hook of the plugin's own."""


class TakesAfterMother(antloom.Component):
    name = "old.mother"

    def crossover(self, mother):
        return mother


class Offspring(antloom.Component):
    name = "old.offspring"
    cross: antloom.Component = antloom.operator(crossover, TakesAfterMother(), "The crossover.")

    def construct(self, search):
        return [search.call(self.cross, mother=search.best, father=search.best)]
