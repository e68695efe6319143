format: 1
description: 'saco-tuned on the whole problem and on uneven clusters that inherit its trails: not the
  paper''s DSACO.'
visibility: {use: inverse_distance}
transition: {use: proportional, alpha: 1.0, beta: 2.0}
local_update: false
accept: {use: metropolis}
trails: {enabled: true, directed: true, initial: 1 / (0.1 * cost)}
start: {construct: nearest_neighbour}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
steps:
  ants: {construct: ants, count: n, candidates: 15, candidates_by: distance, look_further: 0.0, may_return: false,
    discount: null, start: depot}
  swap: {improve: swap, neighbours: 10, within_routes: true, apply_to: all}
  two_opt: {improve: two_opt, neighbours: 20, apply_to: all}
  smooth:
    perturb: smooth
    delta: 0.3
    when: {repeated: 5, again_after: 2}
  deposit:
    global_update: rank_based
    rho: 0.1
    elite: 6
    when: {unless: smooth}
  anneal:
    improve: annealing
    temperature: 0.2
    absolute_temperature: null
    final: 0.02
    cooling: 0.97
    moves: max(4*n, 250)
    draw: beside
    neighbours: 10
    tabu: 3
    deposit: 12.0
    apply_to: best
    when: {stalled: 5}
  clusters:
    decompose: route_clusters
    count: n/50
    centre: mean
    cuts: random
    apply_to: best
    remember: false
    inherit_trails: true
    trails_at_best: false
    recipe:
      format: 1
      description: ''
      visibility: {use: inverse_distance}
      transition: {use: proportional, alpha: 1.0, beta: 2.0}
      local_update: false
      accept: {use: metropolis}
      trails: {enabled: true, directed: true, initial: 1 / (0.1 * cost)}
      start: {construct: nearest_neighbour}
      repair:
        improve: repair
        neighbours: 30
        rounds: 3
        apply_to: 3
        when: {feasible: false}
      steps:
        ants: {construct: ants, count: n, candidates: 15, candidates_by: distance, look_further: 0.5,
          may_return: false, discount: null, start: depot}
        swap: {improve: swap, neighbours: 6, within_routes: true, apply_to: all}
        two_opt: {improve: two_opt, neighbours: 8, apply_to: all}
        smooth:
          perturb: smooth
          delta: 0.3
          when: {repeated: 5, again_after: 2}
        deposit:
          global_update: rank_based
          rho: 0.1
          elite: 6
          when: {unless: smooth}
        anneal:
          improve: annealing
          temperature: 0.2
          absolute_temperature: null
          final: 0.02
          cooling: 0.97
          moves: max(4*n, 250)
          draw: beside
          neighbours: 10
          tabu: 3
          deposit: 12.0
          apply_to: best
          when: {stalled: 5}
      stop: {iterations: 75}
  reinforce: {global_update: reinforce_parts, rate: 0.1}
stop: {seconds: 600.0}
