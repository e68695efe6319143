description: Slack induction by string removals (Christiaens and Vanden Berghe 2020).
start: {construct: savings_or_insertion}
repair: off
steps:
  rebuild:
    construct: rebuild
    removed: 10
    focus: anywhere
    remove: {use: strings, longest: 10, split: 0.5, spare: 0.99, revisit: off}
    adjust: [retry_unserved, reassign_vehicles]  # for problems with fleets
    insert: {use: greedy, blink: 0.01, routes: all, new_route: last_resort}
    moves: [ruin_recreate]
    penalty: [hard_constraints]
    # The temperature is in the units of the X instances, whose coordinates go up to 1,000.
    cool: {use: geometric, first: 100, ratio: 0.01}
    phases: [serve_all, minimise_fleet, single_run]
stop: {seconds: "min(60, max(1, n/30))"}
