description: The rank-based ant system, in which only the best ants deposit pheromone (Bullnheimer et al. 1999).
extends: as
visibility: {use: saving, g: 2, f: 2}
transition: {alpha: 5, beta: 5}
trails: {initial: 21 / (0.25 * cost)}
steps:
  ants:    {candidates: n/4}
  deposit: {global_update: rank_based, rho: 0.25, elite: 6}
