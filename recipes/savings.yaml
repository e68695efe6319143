description: Clarke and Wright's savings (1964), then 3-opt.
start: off
steps:
  merge:     {construct: savings_merge}
  three_opt: {improve: three_opt}
stop: {iterations: 1}
