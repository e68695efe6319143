format: 1
description: Groups of ants led by savings, ranked deposits, and Lin-Kernighan on the best (CEACO).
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
  groups: {construct: ant_groups, count: n, candidates: null, candidates_by: distance, look_further: 1.0,
    may_return: false, discount: null, size: null, whole_fleet: true}
  two_opt:
    improve: local_search
    neighbours: null
    within_routes: true
    moves: [two_opt, two_opt_star]
    apply_to: all
    when: {probability: 0.9}
  insert:
    improve: relocate
    neighbours: null
    within_routes: false
    apply_to: all
    when: {probability: 0.2}
  swap:
    improve: swap
    neighbours: null
    within_routes: false
    apply_to: all
    when: {probability: 0.2}
  fit_fleet:
    improve: repair
    neighbours: 30
    rounds: 2
    apply_to: 30
    when: {feasible: false}
  fit_best: {improve: repair, neighbours: 30, rounds: 100, apply_to: iteration_best}
  deposit: {global_update: ranked_ants, rho: 0.3, sigma: 6, q: 1.0}
  lk_round: {improve: lin_kernighan, neighbours: 8, depth: 7, breadth: 1, apply_to: iteration_best}
  lk_best: {improve: lin_kernighan, neighbours: 8, depth: 7, breadth: 1, apply_to: best}
stop: {stalled: 20}
