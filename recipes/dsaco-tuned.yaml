description: The recipe `saco-tuned`, run on the whole problem and on route clusters of random size that inherit its trails. It departs from the paper's DSACO.
extends: saco-tuned
steps:
  clusters:
    decompose: route_clusters
    count: n/50
    cuts: random
    inherit_trails: on
    recipe:
      extends: saco-tuned
      steps:
        # Half of the ants fill their vehicles, since only they can serve a cluster with fewer routes.
        ants:    {look_further: 0.5}
        swap:    {neighbours: 6}
        two_opt: {neighbours: 8}
      stop: {iterations: 75}
  reinforce: {global_update: reinforce_parts, rate: 0.1}
