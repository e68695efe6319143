format: 1
description: Slack induction by string removals (Christiaens and Vanden Berghe 2020).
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
    count: max(3000, min(5*n, 30000))
    removed: 10.0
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
    - {use: strings, size: null, longest: 10.0, split: 0.5, cross: 0.0, spare: 0.99, revisit: false}
    insert:
    - {use: greedy, blink: 0.01, routes: all, new_route: last_resort}
    select:
      use: fixed
      weights: {}
    focus: {use: anywhere}
    cool: {use: geometric, first: 100.0, worse: 0.05, ratio: 0.01}
stop: {seconds: 'min(60, max(1, n/30))'}
