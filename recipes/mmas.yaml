description: The MAX-MIN ant system with local search (Stützle and Hoos 1997).
transition: {use: proportional, alpha: 1, beta: 2}
trails: {initial: 1 / (0.1 * cost)}
steps:
  ants:    {construct: ants, count: 25, start: random_customer, candidates: 20}
  descend: {improve: local_search, moves: [relocate, swap, two_opt, two_opt_star]}
  deposit: {global_update: max_min, rho: 0.1}
  smooth:  {perturb: raise_to_max, delta: 0.5, when: {stalled: 150}}
stop: {stalled: 500, seconds: 60}
