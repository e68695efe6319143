description: The recipe `aco-p-tuned` plus simulated annealing with moves between nearby customers. It is stronger than `saco`, but departs from the paper.
extends: aco-p-tuned
steps:
  anneal: {improve: annealing, apply_to: best, deposit: 12, when: {stalled: 5}}
