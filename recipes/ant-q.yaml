description: The ant colony system with a local update that uses the highest trail on the next arcs (Gambardella and Dorigo 1995).
extends: acs
steps:
  ants: {discount: 0.3}
