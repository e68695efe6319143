# The recipes made of stock steps, on X instances that none of them was tuned on.
format: 1
title: Metaheuristics at 10 seconds
seeds: 1
time_limit: 10
instances:
  - "x/X-n101-*"
  - "x/X-n129-*"
  - "x/X-n167-*"
  - "x/X-n223-*"
  - "x/X-n280-*"
  - "x/X-n336-*"
  - "x/X-n401-*"
  - "x/X-n502-*"
  - "x/X-n627-*"
  - "x/X-n749-*"
  - "x/X-n895-*"
  - "x/X-n1001-*"
recipes:
  focused-aco: {}
  no pheromone: {recipe: focused-aco, set: {transition.alpha: 0, deposit: off}}
  acs: {}
  genetic: {}
  ils: {}
  tabu: {}
  default: {}
