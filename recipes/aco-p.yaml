description: A rank-based ant system that smooths the trails when the ants keep finding the same cost (ACO-P).
visibility: inverse_distance
transition: {use: proportional, alpha: 1, beta: 2}
trails: {initial: 1 / (0.1 * cost), directed: on}
start: {construct: ants, count: n}
steps:
  ants:    {construct: ants, count: n}
  swap:    {improve: swap, neighbours: off}
  two_opt: {improve: two_opt, neighbours: off}
  deposit: {global_update: rank_based, rho: 0.1, elite: 6}
  smooth:  {perturb: smooth, delta: 0.7, when: {repeated: n, again_after: 2}}
stop: {seconds: 600}
