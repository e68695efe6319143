"""Parts for any search with a population: the population itself, and crossovers."""

# The hook must be declared before the components that implement it.
from antloom.plugins.construct.genetic.hooks import cross_parents

__all__ = ["cross_parents"]
