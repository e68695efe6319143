description: The ant colony system with local search (Dorigo and Gambardella 1997).
transition: {use: pseudo_random, alpha: 1, beta: 2, q0: 0.9}
local_update: {use: decay, rho: 0.1}
trails: {initial: 1 / (n * cost)}
steps:
  ants:    {construct: ants, count: 10, start: random_customer, candidates: 20}
  descend: {improve: local_search, moves: [relocate, swap, two_opt, two_opt_star]}
  deposit: {global_update: best_so_far, rho: 0.1}
stop: {stalled: 500, seconds: 60}
