"""The `run_phase` components: the parts of the search, which run one after another."""
