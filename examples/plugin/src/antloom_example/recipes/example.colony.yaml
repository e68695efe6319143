description: Ants, annealing and decomposition, with every component of the example plugin.
visibility: example.heavy_first
transition: example.tournament
local_update: example.fade
accept: example.record_to_record
start: {construct: example.random_insertion}
steps:
  ants:    {construct: ants, count: 10}
  reorder: {improve: example.exact_order, apply_to: 3}
  anneal:  {improve: annealing, apply_to: iteration_best, cooling: 0.8}
  regroup:
    decompose: example.nearby_routes
    recipe:
      start: off
      steps:
        insert: {construct: example.random_insertion}
      stop: {iterations: 2}
  deposit: {global_update: example.above_average}
  forget:  {perturb: example.forget_best, when: {stalled: 10}}
stop: {stalled: 30, seconds: 10}
