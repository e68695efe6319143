format: 1
description: One colony for fewer vehicles and one for distance (Gambardella et al. 1999). Use --objective
  vehicles.
visibility: {use: time_closeness}
transition: {use: pseudo_random, alpha: 1.0, beta: 1.0, q0: 0.9}
local_update: {use: decay, rho: 0.1}
accept: {use: metropolis}
trails: {enabled: true, directed: true, initial: 1 / (n * cost)}
start: {construct: nearest_neighbour}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
  enabled: false
steps:
  fit_fleet: {improve: repair, neighbours: 30, rounds: 3, apply_to: best}
  vehicle_restart: {perturb: restart, on_fewer_routes: true, colony: vehicles}
  vehicle_ants: {construct: fleet_ants, count: 10, fewer: 1, colony: vehicles}
  vehicle_fullest: {global_update: most_served, rho: 0.1, fewer: 1, colony: vehicles}
  vehicle_deposit: {global_update: best_so_far, rho: 0.1, colony: vehicles}
  distance_restart: {perturb: restart, on_fewer_routes: true, colony: distance}
  distance_ants: {construct: fleet_ants, count: 10, fewer: 0, colony: distance}
  distance_descend:
    improve: local_search
    neighbours: 20
    within_routes: true
    moves: [relocate, swap, two_opt_star]
    apply_to: all
    colony: distance
  distance_deposit: {global_update: best_so_far, rho: 0.1, colony: distance}
stop: {seconds: 60.0, stalled: 1000}
