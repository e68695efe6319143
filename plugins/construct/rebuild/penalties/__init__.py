"""The `penalise` components: what it costs to break a constraint."""
