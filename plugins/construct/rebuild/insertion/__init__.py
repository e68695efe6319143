"""The `insert` components, and the search for a position that they share."""
