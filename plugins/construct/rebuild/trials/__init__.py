"""The solution that a worker edits, with the log by which a move is undone."""
