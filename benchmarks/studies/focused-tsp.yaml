# focused-aco on large tours, with and without its pheromone.
format: 1
title: focused-aco on the travelling salesman
seeds: 1
time_limit: 10
instances: [tsp/pr1002, tsp/rl1889, tsp/pcb3038, tsp/fl3795, tsp/rl5934, tsp/usa13509]
recipes:
  focused-aco: {}
  no pheromone: {recipe: focused-aco, set: {transition.alpha: 0, deposit: off}}
