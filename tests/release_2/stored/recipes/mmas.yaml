format: 1
description: The MAX-MIN ant system with local search (Stützle and Hoos 1997).
visibility: {use: inverse_distance}
transition: {use: proportional, alpha: 1.0, beta: 2.0}
local_update: false
accept: {use: metropolis}
trails: {enabled: true, directed: false, initial: 1 / (0.1 * cost)}
start: {construct: nearest_neighbour}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
steps:
  ants: {construct: ants, count: 25, candidates: 20, candidates_by: distance, look_further: 1.0, may_return: false,
    discount: null, start: random_customer}
  descend:
    improve: local_search
    neighbours: 20
    within_routes: true
    moves: [relocate, swap, two_opt, two_opt_star]
    apply_to: all
  deposit: {global_update: max_min, rho: 0.1, spread: 2*n, best_every: 5}
  smooth:
    perturb: raise_to_max
    delta: 0.5
    when: {stalled: 150}
stop: {seconds: 60.0, stalled: 500}
