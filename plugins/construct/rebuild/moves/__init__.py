"""The `make_moves` components: the kinds of move that annealing makes."""
