format: 1
description: Adaptive large neighbourhood search (Ropke and Pisinger 2006).
visibility: {use: inverse_distance}
transition: {use: proportional, alpha: 1.0, beta: 2.0}
local_update: false
accept: {use: metropolis}
trails: {enabled: true, directed: false, initial: 1 / (n * cost)}
start: {construct: savings_or_insertion, neighbours: 100, shape: 1.0, hurried: null}
repair:
  improve: repair
  neighbours: 30
  rounds: 3
  apply_to: 3
  when: {feasible: false}
  enabled: false
steps:
  rebuild:
    construct: rebuild
    count: 100
    removed: 9.0
    longest: 10.0
    split: 0.5
    bold: 0.0
    grow: 0.0
    cross: 0.1
    neighbours: 12
    radius: 1.5
    long_arcs: 8
    blink: 0.01
    guidance: 0.0
    hot: 1.0
    cold: 0.025
    local_heat: 0.0
    cycle: 1000000000000000
    afresh: 0.7
    breed: 0.0
    population: 12
    reheat: 0.5
    relax: 0.0
    resume: 0.7
    rework: 0.0
    squeeze: 0.0
    melts: 0
    follow: false
    strict: 1.0
    feasible: 0.85
    least_penalty: 4.0
    remove:
    - {use: related, size: 'min(52, 2 + 0.2*n)', least: 4, bias: 6.0, distance: 9.0, time: 3.0, load: 2.0}
    - {use: random, size: 'min(52, 2 + 0.2*n)', least: 4}
    - {use: worst, size: 'min(52, 2 + 0.2*n)', least: 4, bias: 3.0}
    insert:
    - {use: regret, k: 1, noise: 0.025}
    - {use: regret, k: 2, noise: 0.025}
    - {use: regret, k: 3, noise: 0.025}
    - {use: regret, k: 4, noise: 0.025}
    - {use: regret, k: 1000, noise: 0.025}
    select: {use: adaptive, best: 33.0, improved: 9.0, accepted: 13.0, reaction: 0.1, segment: 100}
    focus: {use: anywhere}
    cool: {use: geometric, first: null, worse: 0.05, ratio: 0.00193}
stop: {iterations: 250}
