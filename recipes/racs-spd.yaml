description: The recipe `racs` with its parameters set for simultaneous pickup and delivery.
extends: racs
transition: {beta: 1}
steps:
  ants:    {candidates: 12}
  two_opt: {apply_to: 5}
  deposit: {elite: 5}
