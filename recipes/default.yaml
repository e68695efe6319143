description: Ants rebuild small parts of a savings solution as it cools; their routes are recombined.
accept: metropolis
# Routes with room to spare are dearer at first, but the ants can reshape them.
start: {construct: savings_merge, neighbours: 40, shape: 3}
# The ants' own penalty mends a solution, so they need no repair.
repair: off
steps:
  rebuild:   {construct: rebuild}
  recombine: {improve: recombine, apply_to: best}
  # For ants led by trails, switch this on and give rebuild some guidance.
  deposit:   {global_update: max_min, rho: 0.05, spread: 20, enabled: off}
stop: {seconds: "min(60, max(1, n/30))"}
