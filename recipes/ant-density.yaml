description: The ant system in which every ant deposits the same amount on each of its arcs (Dorigo et al. 1996).
extends: as
trails: {initial: n}
steps:
  deposit: {global_update: ant_density, rho: 0.25, q: 1}
