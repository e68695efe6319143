format: 1
description: The rank-based ant system, in which only the best ants deposit (Bullnheimer et al. 1999).
visibility: {use: saving, g: 2.0, f: 2.0}
transition: {use: proportional, alpha: 5.0, beta: 5.0}
local_update: false
accept: {use: metropolis}
trails: {enabled: true, directed: false, initial: 21 / (0.25 * cost)}
start: {construct: nearest_neighbour}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
steps:
  ants: {construct: ants, count: n, candidates: n/4, candidates_by: distance, look_further: 1.0, may_return: false,
    discount: null, start: each_customer}
  two_opt: {improve: two_opt, neighbours: 20, apply_to: all}
  deposit: {global_update: rank_based, rho: 0.25, elite: 6}
stop: {seconds: 60.0, stalled: 200}
