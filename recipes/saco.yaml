description: ACO-P plus simulated annealing on the best solution when the search stalls (SACO).
extends: aco-p
steps:
  anneal:
    improve: annealing
    apply_to: best
    when: {stalled: 5}
    draw: uniform
    absolute_temperature: 5
    deposit: 12
