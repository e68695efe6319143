# What memory is worth in the default recipe, in runs of several cycles.
format: 1
title: Breeding and pheromone in the default recipe
instances:
  - x/X-n242-k48
  - x/X-n261-k13
  - x/X-n298-k31
  - x/X-n317-k53
  - x/X-n367-k17
  - x/X-n439-k37
  - x/X-n524-k153
  - x/X-n573-k30
seeds: 1
max_iterations: 1500
recipes:
  default:
  no-breeding: {recipe: default, set: {rebuild.breed: 0}}
  weak-trails: {recipe: default, set: {deposit: on, rebuild.focus: weak_trails}}
