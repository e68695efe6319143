description: ACO-P, and the best solution is annealed when the search stalls (SACO).
extends: aco-p
steps:
  anneal: {improve: annealing, apply_to: best, deposit: 12, when: {stalled: 5}}
