description: An ant colony system guided by savings, with a cosine evaporation rate and 3-opt (trig-ACS).
visibility: {use: saving_per_distance, exponent: 1}
transition: {use: pseudo_random, alpha: 1, beta: 2, q0: 0.99}
local_update: {use: decay, rho: 0.01}
trails: {initial: 1 / (n * cost)}
steps:
  ants:      {construct: ants, count: n, start: each_customer}
  three_opt: {improve: three_opt, neighbours: 100}
  deposit:   {global_update: cosine_rate, amplitude: 0.99, period: n}
stop: {stalled: 10}
