import dataclasses
import hashlib

import pytest

from antloom import InputError, catalogue
from antloom.formats import read_problem, read_routes
from antloom.model.plan import walk
from support import SHARED, needs_shared

INSTANCES = SHARED / "instances"


def test_sets_are_listed_and_a_misspelt_one_gets_a_hint():
    assert len(catalogue.entries("cmt")) == 14
    assert sum(len(catalogue.entries(name)) for name in catalogue.set_names()) == 1414
    with pytest.raises(InputError, match="Did you mean 'solomon'"):
        catalogue.entries("soloman")


@needs_shared
def test_every_benchmark_is_recognised_and_its_solution_costs_the_best_known():
    present = [entry for entry in catalogue.entries() if (INSTANCES / entry.file).exists()]
    assert present
    for entry in present:
        problem = read_problem(path := INSTANCES / entry.file)
        assert (problem.rounding, problem.best_known) == (entry.rounding, entry.best_known)
        if entry.set != "xl":  # it is published without routes
            routes = read_routes(path.with_suffix(".sol"))
            cost = sum(walk(problem, route).distance for route in routes)
            assert cost == pytest.approx(entry.best_known, abs=0.0051)


@needs_shared
@pytest.mark.parametrize(
    ("file", "best_known"),
    [("vrpnc1.txt", 524.61), ("vrpnc6.txt", 555.43), ("tai75a.dat", 1618.36)],
)
def test_another_edition_is_recognised_by_its_data(file, best_known):
    assert read_problem(INSTANCES / "other-formats" / file).best_known == best_known


@needs_shared
@pytest.mark.parametrize(
    "change",
    [{"rounding": "nearest"}, {"open_routes": True}, {"vehicles": 6}, {"vehicle_cost": 1}],
)
def test_other_rules_have_no_best_known(change):
    assert read_problem(INSTANCES / "cmt/CMT1.vrp", **change).best_known is None


@needs_shared
def test_another_capacity_keeps_the_benchmarks_rounding():
    problem = read_problem(INSTANCES / "cmt/CMT1.vrp", capacity=200)
    assert (problem.rounding, problem.best_known) == ("exact", None)


@needs_shared
def test_an_edited_namesake_keeps_the_rounding_but_not_the_best_known(read):
    problem = read((INSTANCES / "cmt/CMT1.vrp").read_text().replace("37.00000", "38.00000", 1))
    assert (problem.rounding, problem.best_known) == ("exact", None)


@pytest.mark.parametrize("name", ["CMT1", "misnamed"])
def test_without_a_fingerprint_the_checksum_vouches_for_the_file(read, monkeypatch, name):
    text = (
        f"NAME:{name}\nCAPACITY:160\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nDEMAND_SECTION\n1 0\n2 1\n"
    )
    checksum = hashlib.sha256(text.encode()).hexdigest()
    entry = dataclasses.replace(
        catalogue.entries()[0], customers=1, sha256=checksum, fingerprint=""
    )
    monkeypatch.setattr(catalogue, "_all_entries", lambda: (entry,))
    assert read(text.replace("\n", "\r\n")).best_known == entry.best_known
    assert read(text, vehicles=1).best_known is None
    assert read(text.replace("3 4", "3 5")).best_known is None
