"""The default search on the panels of electric vehicles, split deliveries and traffic.

Usage: python benchmarks/variants.py FOLDER [SET...]

FOLDER has the sets' files in evrp/, sdvrp/ and tdvrptw/. A plan that is cheaper than the best known
is written to benchmarks/plans/, unless the plan there is cheaper still.
"""

import gzip
import json
import sys
from pathlib import Path
from statistics import fmean

from antloom import Problem
from antloom.experiments import Run, bench

PLANS = Path(__file__).with_name("plans")
PANELS = {
    "evrp": "E-n101-k8 X-n143-k7 X-n214-k11 X-n459-k26 X-n749-k98 X-n1001-k43",
    "sdvrp": "SD12 S101D5 S76D4 p03_3070 p04_1050 p05_7090",
}
# The best-known durations of the MAMUT project's set Lera2026.
TRAFFIC = {
    "C1": 19592.301,
    "C2": 19335.515,
    "R1": 3885.129,
    "R2": 3731.482,
    "RC1": 3642.899,
    "RC2": 3528.965,
}


def with_traffic(path: Path, best_known: float) -> Problem:
    given = json.loads(path.read_text(encoding="utf-8"))
    timing = given["td"]
    with gzip.open(path.with_name(timing["categories_path"])) as file:
        rows = json.load(file)["categories"]
    van = {"count": given["num_vehicles"], "distance_cost": 0, "duration_cost": 1}
    return Problem(
        name=given["instance_name"],
        coordinates=given["coordinates"],
        demands=given["demands"],
        service_times=given["service_times"],
        time_windows=given["time_windows"],
        capacity=given["vehicle_capacity"],
        fleet=[van],
        traffic={
            "periods": [period[0] for period in timing["time_periods"]],
            "speeds": timing["speeds"],
            "classes": [[int(digit) for digit in row] for row in rows],
        },
        best_known=best_known,
    )


def keep(run: Run, name: str) -> None:
    lines = [f"Route #{k}: {' '.join(map(str, stops))}" for k, stops in enumerate(run.routes, 1)]
    path = PLANS / name / f"{run.instance}.sol"
    if path.exists() and float(path.read_text(encoding="utf-8").split()[-1]) <= round(run.cost, 2):
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([*lines, f"Cost {run.cost:.2f}", ""]), encoding="utf-8")


def main(folder: Path, names: list[str]) -> None:
    for name in names:
        if name in PANELS:
            instances = [f"{name}/{one}" for one in PANELS[name].split()]
        else:
            files = {folder / name / f"Lera-{key}_2_4-S2.vrp.json": x for key, x in TRAFFIC.items()}
            instances = [with_traffic(*item) for item in files.items()]
        options = {"seeds": 3, "time_limit": 10, "instance_folder": folder, "notify": print}
        runs = bench(instances, "default", **options).runs
        for instance in dict.fromkeys(run.instance for run in runs):
            own = [run for run in runs if run.instance == instance]
            best = min(own, key=lambda run: run.gap)
            mean = fmean(run.gap for run in own)
            print(f"{instance}: mean gap {mean:.2f}%; best {best.cost:.2f}, {best.gap:.2f}%")
            if best.gap < -0.005:
                keep(best, name)
        print(f"{name}: mean gap {fmean(run.gap for run in runs):.2f}%", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:] or [*PANELS, "tdvrptw"])
