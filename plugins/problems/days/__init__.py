"""The rules of a working day. Those that the search's clock must know lie one folder up."""
