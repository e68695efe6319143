# What prices and memory are worth in the default recipe, in runs of several cycles.
format: 1
title: Priced loads, resuming, regions, breeding and pheromone in the default recipe
instances:
  - x/X-n251-k28
  - x/X-n303-k21
  - x/X-n336-k84
  - x/X-n401-k29
  - x/X-n480-k70
  - x/X-n627-k43
  - x/X-n749-k98
  - x/X-n895-k37
seeds: 1
time_limit: 10
recipes:
  default:
  strict-loads: {recipe: default, set: {rebuild.relax: 0}}
  no-resuming: {recipe: default, set: {rebuild.resume: 0}}
  no-regions: {recipe: default, set: {rebuild.rework: 0}}
  no-breeding: {recipe: default, set: {rebuild.breed: 0}}
  weak-trails: {recipe: default, set: {deposit: on, rebuild.focus: weak_trails}}
