description: The ant system, with an extra deposit for the best so far (Dorigo et al. 1996).
extends: as
trails: {initial: 2 * n / (0.25 * cost)}
steps:
  deposit: {elitists: n}
