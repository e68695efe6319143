description: A genetic algorithm based on hybrid genetic search, HGS (Vidal et al. 2012; Vidal 2022).
start: {construct: savings_or_insertion}
repair: off
steps:
  cross:   {construct: offspring, crossover: [ordered, srex], founders: random_tours}
  educate: {improve: penalised_search}
  survive: {improve: survivors}
stop: {seconds: "min(60, max(1, n/30))"}
