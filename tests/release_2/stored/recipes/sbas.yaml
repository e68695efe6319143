format: 1
description: The savings-based ant system (Doerner et al. 2001).
visibility: {use: saving, g: 1.0, f: 0.0}
transition: {use: proportional, alpha: 5.0, beta: 5.0}
local_update: false
accept: {use: metropolis}
trails: {enabled: true, directed: false, initial: 21 / (0.05 * cost)}
start: {construct: nearest_neighbour}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
steps:
  ants: {construct: savings_ants, count: n, choices: n/4, neighbours: 100}
  swap: {improve: swap, neighbours: 20, within_routes: true, apply_to: all}
  two_opt: {improve: two_opt, neighbours: 20, apply_to: all}
  deposit: {global_update: rank_based, rho: 0.05, elite: 6}
stop: {seconds: 60.0, stalled: 50}
