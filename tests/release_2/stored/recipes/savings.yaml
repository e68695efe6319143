format: 1
description: Clarke and Wright's savings (1964), then 3-opt.
visibility: {use: inverse_distance}
transition: {use: proportional, alpha: 1.0, beta: 2.0}
local_update: false
accept: {use: metropolis}
trails: {enabled: true, directed: false, initial: 1 / (n * cost)}
start: {construct: nearest_neighbour, enabled: false}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
steps:
  merge: {construct: savings_merge, neighbours: 100, shape: 1.0}
  three_opt: {improve: three_opt, neighbours: 12, apply_to: all}
stop: {iterations: 1}
