description: One ant colony minimises the number of vehicles, and another the distance (Gambardella et al. 1999). Use --objective vehicles.
visibility: time_closeness
transition: {use: pseudo_random, alpha: 1, beta: 1, q0: 0.9}
local_update: {use: decay, rho: 0.1}
trails: {initial: 1 / (n * cost), directed: on}
start: {construct: nearest_neighbour}
# The vehicle colony's ants are expected to leave out customers, so only the best solution is repaired.
repair: off
steps:
  fit_fleet: {improve: repair, apply_to: best}

  vehicle_restart: {colony: vehicles, perturb: restart, on_fewer_routes: on}
  vehicle_ants:    {colony: vehicles, construct: fleet_ants, count: 10, fewer: 1}
  vehicle_fullest: {colony: vehicles, global_update: most_served, rho: 0.1, fewer: 1}
  vehicle_deposit: {colony: vehicles, global_update: best_so_far, rho: 0.1}

  distance_restart: {colony: distance, perturb: restart, on_fewer_routes: on}
  distance_ants:    {colony: distance, construct: fleet_ants, count: 10}
  distance_descend: {colony: distance, improve: local_search, moves: [relocate, swap, two_opt_star]}
  distance_deposit: {colony: distance, global_update: best_so_far, rho: 0.1}
stop: {stalled: 1000, seconds: 60}
