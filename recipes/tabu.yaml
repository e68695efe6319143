description: Granular tabu search (Toth and Vigo 2003).
start: {construct: savings_or_insertion}
steps:
  tabu: {improve: tabu_search, apply_to: best}
stop: {seconds: "min(60, max(1, n/30))"}
