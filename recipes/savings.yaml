description: The savings algorithm (Clarke and Wright 1964), followed by 3-opt.
start: off
steps:
  merge:     {construct: savings_merge}
  three_opt: {improve: three_opt}
stop: {iterations: 1}
