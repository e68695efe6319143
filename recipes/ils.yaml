description: Iterated local search, with ruin and recreate as the perturbation (Lourenço et al. 2003).
accept: metropolis
start: {construct: savings_or_insertion}
steps:
  kick:    {construct: kick, remove: strings, insert: greedy}
  descend: {improve: focused_search}
  move_on: {improve: move_on}
repair: off
stop: {seconds: "min(60, max(1, n/30))"}
