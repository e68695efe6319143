"""The `cross_parents` components."""
