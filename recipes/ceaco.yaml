description: Groups of ants guided by savings, with rank-based deposits and Lin-Kernighan on the best solutions (CEACO).
visibility: {use: saving_per_distance, exponent: 0.5}
transition: {use: proportional, alpha: 1, beta: 2}
trails: {initial: 1 / cost}
start: {construct: sweep, count: 1}
# If there are too few vehicles, only the best solutions are repaired, after their local search.
repair: off
steps:
  groups: {construct: ant_groups, count: n, whole_fleet: on}
  # Repair a copy of the best solution, so that a run that stops early has a feasible result.
  # The iteration's solutions are not changed.
  early_fit: {improve: repair, apply_to: best, when: {feasible: false}}
  two_opt:
    improve: local_search
    moves: [two_opt, two_opt_star]
    neighbours: off
    when: {probability: 0.9}
  insert:    {improve: relocate, within_routes: off, neighbours: off, when: {probability: 0.2}}
  swap:      {improve: swap, within_routes: off, neighbours: off, when: {probability: 0.2}}
  fit_fleet: {improve: repair, apply_to: 30, rounds: 2, when: {feasible: false}}
  fit_best:  {improve: repair, apply_to: iteration_best, rounds: 100}
  deposit:   {global_update: ranked_ants, rho: 0.3, sigma: 6, q: 1}
  lk_round:  {improve: lin_kernighan, apply_to: iteration_best}
  lk_best:   {improve: lin_kernighan, apply_to: best}
stop: {stalled: 20}
