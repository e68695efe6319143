"""What all phases of `rebuild` share: the workers that anneal, the budget and the population."""
