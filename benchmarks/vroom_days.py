"""antloom beside VROOM on problems in VROOM's JSON, at equal time on one thread.

Usage: python benchmarks/vroom_days.py SECONDS FILE...

It needs `pyvroom`, and files that hold their own matrices. antloom's check prices both plans.
Plans rank by the priority left out, then by the tasks left out, and then by cost.
"""

import json
import sys
import tempfile
from datetime import timedelta
from pathlib import Path
from statistics import fmean

import antloom

MOST_EXPLORATION = 5


def by_vroom(path: Path, problem: antloom.Problem, seconds: float) -> antloom.Plan:
    import vroom

    limit = timedelta(seconds=seconds)
    found = vroom.Input.from_json(path).solve(MOST_EXPLORATION, nb_threads=1, timeout=limit)
    with tempfile.TemporaryDirectory() as folder:
        (answer := Path(folder) / "answer.json").write_text(json.dumps(found.to_dict()))
        return antloom.check(problem, antloom.read_routes(answer, problem))


def score(problem: antloom.Problem, plan: antloom.Plan) -> tuple[int, int, int]:
    assert plan.feasible, plan.faults
    left = list(plan.unserved)
    lost = 0 if problem.priorities is None else int(problem.priorities[left].sum())
    return lost, len(left), round(plan.cost)


def main(seconds: float, paths: list[Path]) -> None:
    print("| Day | antloom: priority left, tasks left, cost | VROOM |\n| --- | --- | --- |")
    ratios = []
    for path in paths:
        problem = antloom.read_problem(path)
        ours = score(problem, antloom.solve(problem, time_limit=seconds))
        theirs = score(problem, by_vroom(path, problem, seconds))
        cells = (", ".join(map(str, one)) for one in (ours, theirs))
        print("|", path.stem, "|", " | ".join(cells), "|", flush=True)
        ratios += [ours[2] / theirs[2]] * (ours[:2] == theirs[:2])
    if ratios:
        print(f"Where both serve as much, the cost differs by {100 * (fmean(ratios) - 1):+.1f}%.")


if __name__ == "__main__":
    main(float(sys.argv[1]), list(map(Path, sys.argv[2:])))
