format: 1
title: Three recipes on a fleet
instances: [fleet.json]
recipes:
  default: {recipe: default, set: {rebuild.count: 200}}
  strict: {recipe: default, set: {rebuild.count: 200, rebuild.relax: 0, rebuild.breed: 0}}
  sisr: {recipe: sisr, set: {rebuild.count: 200}}
seeds: 2
max_iterations: 2
