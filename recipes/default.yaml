description: Ruin and recreate under simulated annealing, with crossover and decomposition. It uses no pheromone.
accept: metropolis
# `shape: 3` gives routes with spare capacity. They cost more at first, but are easier to improve.
start: {construct: savings_or_insertion, neighbours: 40, shape: 3}
# No repair step is needed, because the moves of `rebuild` penalise violations themselves.
repair: off
steps:
  tours: {improve: iterated_lk, apply_to: best}
  rebuild:
    construct: rebuild
    follow: on
    # These four operators make up one ruin-and-recreate move.
    focus: long_arcs
    remove: strings
    adjust: [exchange_tails, retry_unserved, reassign_vehicles]
    insert: greedy
    # Every phase uses these operators for its simulated annealing.
    moves: [ruin_recreate, local_moves]
    penalty: [augmented_lagrangian, adaptive_penalty]
    cool: scaled
    reinsert: greedy
    phases:
      - serve_all
      - minimise_fleet
      - {use: multi_start, count: 4}
      - sectors
      - {use: annealing_runs, restart: 0.7}
      - {use: memetic, share: 0.12, crossover: srex}
      - {use: popmusic, share: 0.4, crossover: srex}
  segments:  {improve: segments, apply_to: best}
  # Set partitioning over the routes found so far, for problems with up to 250 customers.
  recombine: {improve: recombine, apply_to: best, enabled: off}
  # To guide the moves by pheromone, enable this and set `focus: weak_trails` or `insert.guidance`.
  deposit:   {global_update: max_min, rho: 0.05, spread: 20, enabled: off}
stop: {seconds: "min(60, max(1, n/30))"}
