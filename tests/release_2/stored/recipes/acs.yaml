format: 1
description: The ant colony system with local search (Dorigo and Gambardella 1997).
visibility: {use: inverse_distance}
transition: {use: pseudo_random, alpha: 1.0, beta: 2.0, q0: 0.9}
local_update: {use: decay, rho: 0.1}
accept: {use: metropolis}
trails: {enabled: true, directed: false, initial: 1 / (n * cost)}
start: {construct: nearest_neighbour}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
steps:
  ants: {construct: ants, count: 10, candidates: 20, candidates_by: distance, look_further: 1.0, may_return: false,
    discount: null, start: random_customer}
  descend:
    improve: local_search
    neighbours: 20
    within_routes: true
    moves: [relocate, swap, two_opt, two_opt_star]
    apply_to: all
  deposit: {global_update: best_so_far, rho: 0.1}
stop: {seconds: 60.0, stalled: 500}
