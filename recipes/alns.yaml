description: Adaptive large neighbourhood search (Ropke and Pisinger 2006).
start: {construct: savings_or_insertion}
repair: off
steps:
  rebuild:
    construct: rebuild
    count: 100
    # Each move removes between 4 and min(100, 0.4 n) customers.
    remove:
      - {use: related, least: 4, size: "min(52, 2 + 0.2*n)", bias: 6, distance: 9, time: 3, load: 2}
      - {use: random, least: 4, size: "min(52, 2 + 0.2*n)"}
      - {use: worst, least: 4, size: "min(52, 2 + 0.2*n)", bias: 3}
    insert:
      - {use: regret, k: 1, noise: 0.025}
      - {use: regret, k: 2, noise: 0.025}
      - {use: regret, k: 3, noise: 0.025}
      - {use: regret, k: 4, noise: 0.025}
      - {use: regret, k: 1000, noise: 0.025}
    select: {use: adaptive, best: 33, improved: 9, accepted: 13, reaction: 0.1, segment: 100}
    focus: anywhere
    # This ratio equals a cooling factor of 0.99975 for each of the 25,000 moves.
    cool: {use: geometric, worse: 0.05, ratio: 0.00193}
    adjust: [retry_unserved, reassign_vehicles]  # for problems with fleets
    moves: [ruin_recreate]
    penalty: [hard_constraints]
    phases: [serve_all, minimise_fleet, single_run]
stop: {iterations: 250}
