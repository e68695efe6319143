# Every recipe starts from these settings, unless it extends another recipe.
visibility: inverse_distance
transition: proportional
local_update: off
accept: metropolis
trails: {initial: 1 / (n * cost)}
start: {construct: nearest_neighbour}
repair: {improve: repair, apply_to: 3, when: {feasible: false}}
