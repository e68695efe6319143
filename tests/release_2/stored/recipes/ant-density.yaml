format: 1
description: The ant system, in which every ant lays the same amount on each arc (Dorigo et al. 1996).
visibility: {use: inverse_distance}
transition: {use: proportional, alpha: 1.0, beta: 5.0}
local_update: false
accept: {use: metropolis}
trails: {enabled: true, directed: false, initial: n}
start: {construct: nearest_neighbour}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
steps:
  ants: {construct: ants, count: n, candidates: null, candidates_by: distance, look_further: 1.0, may_return: false,
    discount: null, start: each_customer}
  two_opt: {improve: two_opt, neighbours: 20, apply_to: all}
  deposit: {global_update: ant_density, rho: 0.25, q: 1.0}
stop: {seconds: 60.0, stalled: 200}
