"""Parts for any search with a population: the population itself, and crossovers."""

from antloom.plugins.construct.genetic.diverse import DiversePopulation
from antloom.plugins.construct.genetic.hooks import cross_parents
from antloom.plugins.construct.genetic.ordered import giant_tour
from antloom.plugins.construct.genetic.split import split

__all__ = ["DiversePopulation", "cross_parents", "giant_tour", "split"]
