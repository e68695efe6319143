format: 1
description: 'CEACO with candidate lists and a full descent on every solution: stronger, but not the paper''s.'
visibility: {use: saving_per_distance, exponent: 0.5}
transition: {use: proportional, alpha: 1.0, beta: 2.0}
local_update: false
accept: {use: metropolis}
trails: {enabled: true, directed: false, initial: 1 / cost}
start: {construct: sweep, count: 1}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
  enabled: false
steps:
  groups: {construct: ant_groups, count: n, candidates: 15, candidates_by: distance, look_further: 0.0,
    may_return: false, discount: null, size: null, whole_fleet: false}
  descend:
    improve: local_search
    neighbours: 12
    within_routes: true
    moves: [relocate, swap, two_opt, two_opt_star]
    apply_to: all
  fit_fleet: {improve: repair, neighbours: 30, rounds: 2, apply_to: 30}
  fit_best: {improve: repair, neighbours: 30, rounds: 100, apply_to: iteration_best}
  deposit: {global_update: ranked_ants, rho: 0.3, sigma: 6, q: 1.0}
  lk_round: {improve: lin_kernighan, neighbours: 8, depth: 7, breadth: 1, apply_to: iteration_best}
  lk_best: {improve: lin_kernighan, neighbours: 8, depth: 7, breadth: 1, apply_to: best}
stop: {stalled: 20}
