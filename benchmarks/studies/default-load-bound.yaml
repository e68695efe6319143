# What each part of the default recipe for load-bound problems is worth.
format: 1
title: The default recipe on capacitated problems
instances: [
  "x/X-n242-*", "x/X-n261-*", "x/X-n298-*", "x/X-n317-*", "x/X-n393-*", "x/X-n439-*",
  "x/X-n524-*", "x/X-n536-*", "x/X-n548-*", "x/X-n573-*", "x/X-n586-*", "x/X-n613-*",
  "x/X-n641-*", "x/X-n701-*", "x/X-n819-*", "x/X-n876-*", "x/X-n957-*", "x/X-n979-*",
  "xl/XL-n1141-*", "xl/XL-n1514-*", "xl/XL-n1888-*", "xl/XL-n2261-*", "xl/XL-n3408-*", "xl/XL-n4844-*",
]
seeds: 1
time_limit: 10
recipes:
  default:
  no-local-moves: {recipe: default, set: {rebuild.moves.local_moves: off}}
  no-relaxation:  {recipe: default, set: {rebuild.penalty.augmented_lagrangian: off}}
  no-popmusic:    {recipe: default, set: {rebuild.phases.popmusic: off}}
  no-donors:      {recipe: default, set: {rebuild.phases.popmusic.crossover: off}}
  no-memetic:     {recipe: default, set: {rebuild.phases.memetic: off}}
