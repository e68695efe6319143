description: Ruin and recreate under simulated annealing, with crossover and set partitioning. It uses no pheromone.
accept: metropolis
# Routes with room to spare are dearer at first, but given time the moves can reshape them.
start: {construct: savings_or_insertion, neighbours: 40, shape: 3, hurried: 1.5}
# The moves repair a solution by their own penalty.
repair: off
steps:
  tours:     {improve: iterated_lk, apply_to: best}
  rebuild:   {construct: rebuild, follow: on, relax: 0.86, breed: 0.19, rework: 0.4, grow: 0.45, squeeze: 0.5, melts: 4}
  segments:  {improve: segments, apply_to: best}
  recombine: {improve: recombine, apply_to: best}
  # For moves led by pheromone, switch this on, and give rebuild `guidance` or `focus: weak_trails`.
  deposit:   {global_update: max_min, rho: 0.05, spread: 20, enabled: off}
stop: {seconds: "min(60, max(1, n/30))"}
