# The default recipe on each kind of problem with one vehicle type. Each line has its own instances.
format: 1
title: The default recipe on each kind of problem
seeds: 1
time_limit: 5
instances: cmt
recipes:
  cmt: {recipe: default}
  solomon:
    recipe: default
    instances: ["solomon/C[12]04", "solomon/R[12]0[48]", solomon/R112, solomon/R211, "solomon/RC[12]0[48]"]
  dethloff: {recipe: default, instances: dethloff, time_limit: 2}
  salhi-nagy: {recipe: default, instances: ["salhi-nagy/CMT[2459]X", "salhi-nagy/CMT1[013]X"]}
  ovrp: {recipe: default, instances: ovrp}
  vrpb:
    recipe: default
    time_limit: 10
    instances: [vrpb/X-n536-50-k49, vrpb/X-n613-66-k41, vrpb/X-n701-80-k36, vrpb/X-n819-50-k86, vrpb/X-n876-50-k30, vrpb/X-n1001-66-k28]
  tsp:
    recipe: default
    time_limit: 10
    instances: [tsp/pr1002, tsp/rl1889, tsp/pcb3038, tsp/fl3795, tsp/rl5934, tsp/usa13509]
  homberger: {recipe: default, instances: "homberger/*_10_4", time_limit: 30}
  Leuven1: {recipe: default, instances: belgium/Leuven1, time_limit: 30}
  Flanders2 in 2 s: {recipe: default, instances: belgium/Flanders2, time_limit: 2}
  Flanders2 in 60 s: {recipe: default, instances: belgium/Flanders2, time_limit: 60}
