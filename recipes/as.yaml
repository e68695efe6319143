description: The ant system, in which every ant deposits pheromone (Dorigo et al. 1996; Bullnheimer et al. 1998).
transition: {use: proportional, alpha: 1, beta: 5}
trails: {initial: n / cost}
steps:
  ants:    {construct: ants, count: n, start: each_customer}
  two_opt: {improve: two_opt}
  deposit: {global_update: all_ants, rho: 0.25}
stop: {stalled: 200, seconds: 60}
