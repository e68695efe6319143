description: The ant system in which every ant deposits more on shorter arcs (Dorigo et al. 1996).
extends: as
trails: {initial: n * n / cost}
steps:
  deposit: {global_update: ant_quantity, rho: 0.25, q: 1}
