"""The `remove` and `focus` components: which customers a move takes out."""
