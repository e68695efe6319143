"""Prints the tables of docs/benchmarks/papers.md from a store of the study papers.yaml.

python benchmarks/papers.py papers.db
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from antloom.experiments import Results

PUBLISHED = Path(__file__).with_name("published.csv")


def printed_figures():
    with PUBLISHED.open(newline="") as file:
        return {(row["recipe"], row["set"], row["instance"]): row for row in csv.DictReader(file)}


def costs_by_recipe(record):
    """For each recipe and set, the costs on each instance, as the literature prints them."""
    found = defaultdict(dict)
    for (recipe, checksum), runs in record.cells.items():
        instance = record.instances[checksum]
        if not all(run.feasible for run in runs):
            sys.exit(f"{recipe} has a run on {instance.name} that is not feasible.")
        found[recipe, instance.set][instance] = [run.cost / instance.scale for run in runs]
    return found


def figures(costs, printed, recipe, instance):
    """Our best and mean, the printed ones and the tuned recipe's; None where there is none."""
    row = printed.get((recipe, instance.set, instance.name), {})
    ours = costs[recipe, instance.set][instance]
    tuned = costs.get((f"{recipe}-tuned", instance.set), {}).get(instance)
    return [
        *(min(ours), fmean(ours)),
        *(float(row[key]) if row.get(key) else None for key in ("best", "mean")),
        *((min(tuned), fmean(tuned)) if tuned else (None, None)),
    ]


def table(header, rows):
    rules = ["---"] * 2 + ["---:"] * (len(header) - 2)
    lines = [header, rules, *([text(cell) for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines) + "\n"


def text(cell):
    return "" if cell is None else f"{cell:z.2f}" if isinstance(cell, float) else str(cell)


def main(store):
    record, printed = Results.load(store).record, printed_figures()
    costs, gaps, details, fleets = costs_by_recipe(record), [], [], []
    for (recipe, set_name), cells in costs.items():
        if recipe.endswith("-tuned"):
            continue
        if any(instance.fewest_vehicles for instance in cells):
            for instance in cells:
                runs = [(len(r.routes), r.cost) for r in record.runs_of(recipe, instance.checksum)]
                means = map(fmean, zip(*runs, strict=True))
                fleets.append([f"`{recipe}`", instance.name, *min(runs), *means])
            continue
        rows = {instance: figures(costs, printed, recipe, instance) for instance in cells}
        shares = [
            [cost and 100 * (cost * one.scale / one.best_known - 1) for cost in row]
            for one, row in rows.items()
        ]
        means = [None if None in column else fmean(column) for column in zip(*shares, strict=True)]
        gaps.append([f"`{recipe}`", set_name, len(cells), min(map(len, cells.values())), *means])
        details += [
            [f"`{recipe}`", f"{set_name}/{one.name}", one.best_known / one.scale, *row]
            for one, row in rows.items()
            if row[2] is not None
        ]
    columns = ["Best", "Mean", "Printed best", "Printed mean", "Tuned best", "Tuned mean"]
    print(table(["Recipe", "Set", "Instances", "Seeds", *columns], gaps))
    print(table(["Recipe", "Instance", "Best known", *columns], details))
    header = ["Recipe", "Instance", "Best: vehicles", "Distance", "Mean: vehicles", "Distance"]
    print(table(header, fleets))


if __name__ == "__main__":
    main(sys.argv[1])
