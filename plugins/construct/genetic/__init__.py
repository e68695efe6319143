"""Parts for any search with a population: the population itself, and crossovers."""
