format: 1
description: ACS led by savings, with a cosine evaporation rate and 3-opt (trig-ACS).
visibility: {use: saving_per_distance, exponent: 1.0}
transition: {use: pseudo_random, alpha: 1.0, beta: 2.0, q0: 0.99}
local_update: {use: decay, rho: 0.01}
accept: {use: metropolis}
trails: {enabled: true, directed: false, initial: 1 / (n * cost)}
start: {construct: nearest_neighbour}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
steps:
  ants: {construct: ants, count: n, candidates: null, candidates_by: distance, look_further: 1.0, may_return: false,
    discount: null, start: each_customer}
  three_opt: {improve: three_opt, neighbours: 100, apply_to: all}
  deposit: {global_update: cosine_rate, amplitude: 0.99, period: n}
stop: {stalled: 10}
