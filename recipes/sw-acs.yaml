description: The sweep algorithm from every customer, then the ant colony system on each route, then 3-opt (SW+ACS).
start: off
# A sweep solution is repaired only after the ants have reordered its routes.
repair: off
steps:
  sweep: {construct: sweep, count: n}
  # Repair a copy of the best solution, so that a run that stops early has a feasible result.
  # The iteration's solutions are not changed.
  early_fit: {improve: repair, apply_to: best, when: {feasible: false}}
  tours:
    decompose: each_route
    apply_to: all
    remember: on
    recipe:
      transition: {use: pseudo_random, alpha: 1, beta: 2, q0: 0.99}
      local_update: {use: decay, rho: 0.1}
      trails: {initial: 1 / (n * cost)}
      repair: off
      steps:
        ants:    {construct: ants, count: 10, start: random_customer}
        deposit: {global_update: best_so_far, rho: 0.1}
      stop: {stalled: 10}
  three_opt: {improve: three_opt, neighbours: 100}
  fit_fleet: {improve: repair, when: {feasible: false}}
stop: {iterations: 1}
