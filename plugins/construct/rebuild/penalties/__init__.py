"""The `penalise` components: the penalties for constraint violations."""
