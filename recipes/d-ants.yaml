description: The savings-based ant system, run on the whole problem and on clusters of routes (Reimann et al. 2004).
extends: sbas
steps:
  clusters:
    decompose: route_clusters
    count: n/50
    centre: median
    inherit_trails: on
    recipe: {extends: sbas, stop: {iterations: 75}}
    before: deposit
stop: {stalled: 10, seconds: 60}
