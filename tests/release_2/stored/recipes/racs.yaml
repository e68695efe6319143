format: 1
description: ACS for time windows, with a visibility that reads the ant's clock (RACS).
visibility: {use: urgency, radius: 25.0}
transition: {use: pseudo_random, alpha: 1.0, beta: 2.0, q0: 0.75}
local_update: {use: decay, rho: 0.1}
accept: {use: metropolis}
trails: {enabled: true, directed: false, initial: 1 / (n * cost)}
start:
  construct: ants
  count: 1
  candidates: null
  candidates_by: distance
  look_further: 1.0
  may_return: false
  discount: null
  start: depot
  transition: {use: greedy, alpha: 1.0, beta: 2.0}
  local_update: false
repair:
  improve: repair
  neighbours: 30
  rounds: 1
  apply_to: 1
  when: {feasible: false}
steps:
  ants: {construct: ants, count: n, candidates: 15, candidates_by: weight, look_further: 1.0, may_return: false,
    discount: null, start: each_customer}
  two_opt: {improve: two_opt, neighbours: 100, apply_to: 6}
  deposit: {global_update: rank_based, rho: 0.1, elite: 6}
stop: {iterations: 5000}
