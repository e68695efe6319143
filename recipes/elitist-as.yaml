description: The ant system with an extra deposit on the best solution so far (Dorigo et al. 1996).
extends: as
trails: {initial: 2 * n / (0.25 * cost)}
steps:
  deposit: {elitists: n}
