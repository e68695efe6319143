"""The `adjust_ruin` components: changes to ruined routes before the insertion."""
