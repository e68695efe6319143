description: ACO-P with short candidate lists and earlier trail smoothing. It is stronger than `aco-p`, but departs from the paper.
visibility: inverse_distance
transition: {use: proportional, alpha: 1, beta: 2}
trails: {initial: 1 / (0.1 * cost), directed: on}
steps:
  ants:    {construct: ants, count: n, candidates: 15, look_further: 0}
  swap:    {improve: swap, neighbours: 10}
  two_opt: {improve: two_opt}
  smooth:  {perturb: smooth, delta: 0.3, when: {repeated: 5, again_after: 2}}
  deposit: {global_update: rank_based, rho: 0.1, elite: 6, when: {unless: smooth}}
stop: {seconds: 600}
