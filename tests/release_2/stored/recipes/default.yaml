format: 1
description: Ruin and recreate under simulated annealing, with crossover and set partitioning. It uses
  no pheromone.
visibility: {use: inverse_distance}
transition: {use: proportional, alpha: 1.0, beta: 2.0}
local_update: false
accept: {use: metropolis}
trails: {enabled: true, directed: false, initial: 1 / (n * cost)}
start: {construct: savings_or_insertion, neighbours: 40, shape: 3.0, hurried: 1.5}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
  enabled: false
steps:
  tours: {improve: iterated_lk, shortest: 80, window: 400, kicks: 1.5, resume: 0.9, apply_to: best}
  rebuild:
    construct: rebuild
    count: max(3000, min(5*n, 30000))
    removed: 9.0
    longest: 10.0
    split: 0.5
    bold: 0.1
    grow: 0.45
    cross: 0.1
    neighbours: 12
    radius: 1.5
    long_arcs: 8
    blink: 0.01
    guidance: 0.0
    hot: 1.0
    cold: 0.025
    local_heat: 1.0
    cycle: 2500*n
    afresh: 0.7
    breed: 0.19
    population: 12
    reheat: 0.5
    relax: 0.86
    resume: 0.7
    rework: 0.4
    squeeze: 0.5
    melts: 4
    follow: true
    strict: 0.6
    feasible: 0.85
    least_penalty: 4.0
    remove:
    - {use: strings, size: null, longest: null, split: null, cross: null, spare: 0.95, revisit: true}
    insert:
    - {use: greedy, blink: null, routes: nearby, new_route: cheapest}
    select:
      use: fixed
      weights: {}
    focus: {use: long_arcs}
    cool: {use: scaled}
  segments: {improve: segments, cuts: 24, splits: 10, moves: 250, apply_to: best}
  recombine: {improve: recombine, within: 0.02, pool: 2500, columns: 600, times: 1, largest: 250, apply_to: best}
  deposit: {global_update: max_min, rho: 0.05, spread: 20, best_every: 5, enabled: false}
stop: {seconds: 'min(60, max(1, n/30))'}
