description: An ant colony system for time windows, whose visibility prefers customers with windows that close soon (RACS).
visibility: urgency
transition: {use: pseudo_random, alpha: 1, beta: 2, q0: 0.75}
local_update: {use: decay, rho: 0.1}
trails: {initial: 1 / (n * cost)}
start: {construct: ants, count: 1, transition: greedy, local_update: off}
repair: {apply_to: 1, rounds: 1}
steps:
  ants:    {construct: ants, count: n, start: each_customer, candidates: 15, candidates_by: weight}
  two_opt: {improve: two_opt, apply_to: 6, neighbours: 100}
  deposit: {global_update: rank_based, rho: 0.1, elite: 6}
stop: {iterations: 5000}
