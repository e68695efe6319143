"""The compiled data structures that components work on. Here the depot is always stop 0."""
