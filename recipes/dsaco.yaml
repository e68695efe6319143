description: SACO, run on the whole problem and on clusters of the best solution's routes (DSACO).
extends: saco
steps:
  clusters:
    decompose: route_clusters
    count: n/50
    cuts: turning
    trails_at_best: on
    recipe: {extends: saco, start: off, stop: {iterations: 75}}
  reinforce: {global_update: reinforce_parts, rate: 0.1}
