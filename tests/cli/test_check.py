from pathlib import Path

import pytest

from support import SHARED, needs_shared

MIXED = Path(__file__).parents[2] / "examples/mixed.json"


@pytest.fixture
def check(antloom, tmp_path):
    def run(solution, *flags):
        (path := tmp_path / "plan.sol").write_text(solution)
        return antloom("check", MIXED, path, *flags)

    return run


SOUND = "Route #1: 1 2 3\nRoute #2: 4 5\n"


def test_a_sound_solution_passes(check):
    status, out, _ = check(SOUND + "Cost 84\n")
    assert status == 0
    assert "84 with 2 routes, feasible" in out
    assert "Quay > Mill > Forge" in out
    assert "states" not in out


def test_a_wrong_stated_cost_is_pointed_out(check):
    assert "states a cost of 80, but it is 84" in check(SOUND + "Cost 80\n").out


@pytest.mark.parametrize(("stated", "agrees"), [("84.2", True), ("84", True), ("84.20", False)])
def test_a_stated_cost_is_judged_at_its_own_precision(check, stated, agrees):
    answer = check(f"{SOUND}Cost {stated}\n", "--json", "--vehicle-cost", 0.12).json
    assert (answer["stated_cost"], answer["cost_agrees"]) == (float(stated), agrees)


@pytest.mark.parametrize(
    ("solution", "flags", "words"),
    [
        (SOUND, "--capacity 12", ["Route 1", "13", "12"]),
        (SOUND, "--max-distance 43", ["Route 2", "44", "43"]),
        (SOUND, "--vehicles 1", ["2 routes", "1 vehicle"]),
        ("Route #1: 4 1\nRoute #2: 2 3 5\n", "", ["Quay", "60"]),
        ("Route #1: 1 3 2\nRoute #2: 4 5\n", "", ["Quay", "Forge"]),
        ("Route #1: 1 2 2 9\nRoute #2: 4 5\n", "", ["Forge", "Mill", "9"]),
    ],
)
def test_faults_are_explained_with_names_and_numbers(check, solution, flags, words):
    status, out, _ = check(solution, *flags.split())
    answer = check(solution, "--json", *flags.split()).json
    assert (status, answer["feasible"]) == (1, False)
    assert [word for word in words if word not in " ".join(answer["faults"])] == []
    assert all(fault in out for fault in answer["faults"])


def test_a_file_that_is_no_solution_is_bad_input(check):
    status, _, err = check("Route #1: one\n")
    assert status == 2
    assert "line 1" in err


@needs_shared
def test_a_benchmark_shows_its_gap(antloom):
    folder = SHARED / "instances/cmt"
    assert (
        "0.00% to the best known, 555.43"
        in antloom("check", folder / "CMT6.vrp", folder / "CMT6.sol").out
    )
