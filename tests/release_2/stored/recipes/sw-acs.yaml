format: 1
description: Sweep from every customer, order each route with ACS, then 3-opt (SW+ACS).
visibility: {use: inverse_distance}
transition: {use: proportional, alpha: 1.0, beta: 2.0}
local_update: false
accept: {use: metropolis}
trails: {enabled: true, directed: false, initial: 1 / (n * cost)}
start: {construct: nearest_neighbour, enabled: false}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
  enabled: false
steps:
  sweep: {construct: sweep, count: n}
  tours:
    decompose: each_route
    apply_to: all
    remember: true
    inherit_trails: false
    trails_at_best: false
    recipe:
      format: 1
      description: ''
      visibility: {use: inverse_distance}
      transition: {use: pseudo_random, alpha: 1.0, beta: 2.0, q0: 0.99}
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
        enabled: false
      steps:
        ants: {construct: ants, count: 10, candidates: null, candidates_by: distance, look_further: 1.0,
          may_return: false, discount: null, start: random_customer}
        deposit: {global_update: best_so_far, rho: 0.1}
      stop: {stalled: 10}
  three_opt: {improve: three_opt, neighbours: 100, apply_to: all}
  fit_fleet:
    improve: repair
    neighbours: 30
    rounds: 3
    apply_to: all
    when: {feasible: false}
stop: {iterations: 1}
