description: An ant colony for large problems, in which each ant changes only a few arcs (Skinderowicz 2022), extended to vehicle routing.
visibility: inverse_distance
transition: {use: proportional, alpha: 1, beta: 1}
accept: metropolis
trails: {initial: 1 / (0.1 * cost), sparse: on}
start: {construct: savings_or_insertion}
repair: off
steps:
  ants:    {construct: focused_ants}
  descend: {improve: focused_search}
  move_on: {improve: move_on, apply_to: iteration_best}
  deposit: {global_update: max_min, rho: 0.1, spread: 20, when: {every: 20}}
stop: {seconds: "min(60, max(1, n/30))"}
