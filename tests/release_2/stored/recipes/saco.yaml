format: 1
description: ACO-P, and the best solution is annealed when the search stalls (SACO).
visibility: {use: inverse_distance}
transition: {use: proportional, alpha: 1.0, beta: 2.0}
local_update: false
accept: {use: metropolis}
trails: {enabled: true, directed: true, initial: 1 / (0.1 * cost)}
start: {construct: ants, count: n, candidates: null, candidates_by: distance, look_further: 1.0, may_return: false,
  discount: null, start: depot}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
steps:
  ants: {construct: ants, count: n, candidates: null, candidates_by: distance, look_further: 1.0, may_return: false,
    discount: null, start: depot}
  swap: {improve: swap, neighbours: null, within_routes: true, apply_to: all}
  two_opt: {improve: two_opt, neighbours: null, apply_to: all}
  deposit: {global_update: rank_based, rho: 0.1, elite: 6}
  smooth:
    perturb: smooth
    delta: 0.7
    when: {repeated: n, again_after: 2}
  anneal:
    improve: annealing
    temperature: 0.2
    absolute_temperature: 5.0
    final: 0.02
    cooling: 0.97
    moves: max(4*n, 250)
    draw: uniform
    neighbours: 10
    tabu: 3
    deposit: 12.0
    apply_to: best
    when: {stalled: 5}
stop: {seconds: 600.0}
