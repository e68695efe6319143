# The paper on SACO and its authors' program differ in two settings. The recipe takes one of each.
format: 1
title: The readings of saco
instances: cmt
seeds: 1
time_limit: 5
recipes:
  saco:
  perturb-as-paper:
    recipe: saco
    set: {smooth.when.repeated: n, smooth.delta: 0.7, deposit.when: off}
  anneal-as-program:
    recipe: saco
    set: {anneal.when.stalled: n}
