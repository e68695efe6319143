description: CEACO with candidate lists and a full local search on every solution. It is stronger than `ceaco`, but departs from the paper.
visibility: {use: saving_per_distance, exponent: 0.5}
transition: {use: proportional, alpha: 1, beta: 2}
trails: {initial: 1 / cost}
start: {construct: sweep, count: 1}
# If there are too few vehicles, only the best solutions are repaired, after their local search.
repair: off
steps:
  groups:    {construct: ant_groups, count: n, candidates: 15, look_further: 0}
  descend:   {improve: local_search, moves: [relocate, swap, two_opt, two_opt_star], neighbours: 12}
  fit_fleet: {improve: repair, apply_to: 30, rounds: 2}
  fit_best:  {improve: repair, apply_to: iteration_best, rounds: 100}
  deposit:   {global_update: ranked_ants, rho: 0.3, sigma: 6, q: 1}
  lk_round:  {improve: lin_kernighan, apply_to: iteration_best}
  lk_best:   {improve: lin_kernighan, apply_to: best}
stop: {stalled: 20}
