description: The savings-based ant system (Reimann et al. 2002).
visibility: saving
transition: {use: proportional, alpha: 5, beta: 5}
trails: {initial: 21 / (0.05 * cost)}
steps:
  ants:    {construct: savings_ants, count: n, choices: n/4}
  swap:    {improve: swap}
  two_opt: {improve: two_opt}
  deposit: {global_update: rank_based, rho: 0.05, elite: 6}
stop: {stalled: 50, seconds: 60}
