"""Seeded tests: every format round-trips, and mangled input gives a problem or our own error."""

import csv
import dataclasses
import io
import random
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import vrplib

from antloom import InputError, Problem
from antloom.formats import read_problem, read_routes, write_problem

EXAMPLES = Path(__file__).parents[2] / "examples"
TABLE_FLAGS = {"capacity": 50, "speed": 40}
SPLINTERS = [
    *(b"", b"-1", b"0", b"nan", b"inf", b"1e999", b"9" * 400, b"1,234", b"25:61", b"null", b"true"),
    *(b"\n", b" ", b",", b";", b":", b'"', b"[", b"]", b"{}", b"[]", b"#", b"\0", b"\xff", b"EOF"),
    *("²".encode(), "٣".encode(), b'"\\ud800"'),
]


def random_problem(seed, *, anything):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 7))
    depot = int(rng.integers(size))

    def amounts():
        return rng.uniform(0, 9, size) * (np.arange(size) != depot)

    def matrix():
        return np.where(rng.random((size, size)) < 0.1, np.inf, rng.uniform(0, 99, (size, size)))

    places = [
        {"distances": matrix()},
        {"coordinates": rng.normal(size=(size, 2))},
        {"coordinates": rng.integers(99, size=(size, 3)), "rounding": "nearest"},
        {"coordinates": rng.normal(size=(size, 2)), "metric": "manhattan"},
    ]
    extras = {
        "pickups": amounts(),
        "service_times": amounts(),
        "time_windows": np.column_stack([amounts(), rng.choice([20.5, np.inf], size)]),
        "open_routes": True,
        "vehicles": 3,
        "vehicle_cost": 2.5,
        **{limit: rng.uniform(1, 99) for limit in ("max_distance", "max_length", "max_duration")},
    }
    if anything:
        names = [f'"é\n={stop}' for stop in range(size)]
        extras |= {"durations": matrix(), "speed": 0.7, "objective": "vehicles", "names": names}
        extras |= {"capacity": None, "data": {"goods": amounts()}, "rounding": "dimacs"}
    fields = {"name": "random", "names": range(1, size + 1), "depot": depot, "capacity": 9.5}
    fields |= {"demands": amounts(), **places[seed % len(places)]}
    return Problem(**fields | {key: value for key, value in extras.items() if rng.random() < 0.5})


def assert_same(first, second):
    for field in dataclasses.fields(Problem):
        np.testing.assert_equal(getattr(first, field.name), getattr(second, field.name), field.name)


@pytest.mark.usefixtures("goods_are_claimed")
@pytest.mark.parametrize("suffix", [".json", ".vrp"])
def test_written_problems_read_back_exactly(tmp_path, suffix):
    path = tmp_path / f"problem{suffix}"
    for seed in range(100):
        write_problem(path, problem := random_problem(seed, anything=suffix == ".json"))
        assert_same(read_problem(path), problem)


def test_vrplib_refuses_what_it_cannot_hold(tmp_path):
    problem = Problem(coordinates=[[0, 0], [1, 1]], metric="great_circle", speed=2)
    with pytest.raises(InputError, match=r"travel times .* or great_circle"):
        write_problem(tmp_path / "problem.vrp", problem)


def test_another_program_reads_our_vrplib(tmp_path):
    problem = read_problem(EXAMPLES / "pickup-delivery.vrp")
    write_problem(path := tmp_path / "problem.vrp", problem)
    theirs = vrplib.read_instance(path, compute_edge_weights=False)
    assert np.array_equal(theirs["node_coord"], problem.coordinates)
    assert np.array_equal(theirs["backhaul"], problem.pickups)


def as_csv(rows, rng):
    text, mark = io.StringIO(), rng.choice(".,")
    writer = csv.writer(text, delimiter=rng.choice(",;\t|"))
    writer.writerows(
        [c if isinstance(c, str) else str(c).replace(".", mark) for c in r] for r in rows
    )
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def as_xlsx(rows, rng=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(("encode", "count"), [(as_csv, 100), (as_xlsx, 10)])
def test_tables_read_back_exactly(read, encode, count):
    for seed in range(count):
        rng = random.Random(seed)
        names = [f'Café "{stop}", a;b' for stop in range(rng.randint(1, 6))]
        values = [
            [round(rng.uniform(0, 2000), rng.choice([1, 2, 6])) for _ in "xys"] for _ in names
        ]
        values[0][2] = 0.0
        rows = [
            ["name", "x", "y", "service"],
            *([n, *v] for n, v in zip(names, values, strict=True)),
        ]
        order = rng.sample(range(4), 4)
        problem = read(encode([[row[k] for k in order] for row in rows], rng))
        assert list(problem.names) == names
        assert np.column_stack([problem.coordinates, problem.service_times]).tolist() == values


def mangled(content, rng):
    pieces = re.split(rb"([\s,\[\]]+)", content)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(min(len(pieces), rng.choice([40, len(pieces)])) or 1)
        pieces[at : at + rng.choice([0, 1, 1, 2, 9])] = rng.choice(
            [[rng.choice(SPLINTERS)], pieces[at : at + 9] * 2, []]
        )
    content = b"".join(pieces)
    return content[: rng.randint(0, len(content))] if rng.random() < 0.15 else content


def outcomes(content, saved, reader, count=250):
    """What reading each mangled copy gave. Any error but ours fails the test."""
    kinds = set()
    for seed in range(count):
        try:
            outcome = reader(saved(mangled(content, random.Random(seed))))
            kinds.add(Problem if isinstance(outcome, Problem) else type(outcome))
        except InputError:
            kinds.add(InputError)
    return kinds


@pytest.mark.parametrize(
    "name",
    ["capacity.vrp", "asymmetric.vrp", "time-windows.txt", "deliveries.csv", "mixed.json"],
)
def test_mangled_examples(saved, name):
    flags = TABLE_FLAGS if name.endswith(".csv") else {}
    content = (EXAMPLES / name).read_bytes()
    assert outcomes(content, saved, lambda p: read_problem(p, **flags)) == {Problem, InputError}


@pytest.mark.parametrize(
    "content",
    [
        b"2 20 999999 0\n0 0\n3 4 5\n1 1 6\n",
        b"2 11.02\n20\n0 0\n1 3 4 5\n2 1 1 6\n",
        pytest.param(as_xlsx([["x", "y"], [0, 0], [3, 4]]), id="xlsx"),
    ],
)
def test_other_mangled_problems(saved, content):
    assert outcomes(content, saved, read_problem) - {Problem} == {InputError}


def test_mangled_matrices(saved):
    stops = saved("name,x,y\na,0,0\nb,1,1\nc,2,2\n", "stops.csv")
    content = b",a,b,c\na,0,1,2\nb,3,0,4\nc,5,6,0\n"
    kinds = outcomes(content, saved, lambda path: read_problem(stops, distances=path))
    assert kinds == {Problem, InputError}


@pytest.mark.parametrize(
    "content",
    [
        b"Route #1: 1 2\nRoute #2: 3\nCost 12.5\n",
        b'{"format": 1, "routes": [[1, 2], [3]], "cost": 12.5}',
        b"vehicle,order,stop\n1,1,1\n1,2,2\n2,1,3\n",
    ],
)
def test_mangled_solutions(saved, content):
    assert outcomes(content, saved, read_routes) == {list, InputError}
