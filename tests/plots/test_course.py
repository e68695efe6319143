"""Pictures of a search, the files of `--trace`, and what a notebook shows."""

import csv
import dataclasses

import numpy as np
import pytest
from matplotlib.figure import Figure

from antloom import InputError, Problem, solve, write_problem
from antloom.cli import main
from antloom.plots import draw_convergence, draw_trace, draw_trails, plot_trace

NASTY = r"=<b>$\frac{$"
PROBLEM = Problem(
    coordinates=np.random.default_rng(1).uniform(0, 100, (9, 2)),
    demands=[0] + [1] * 8,
    capacity=4,
    name=NASTY,
)
RECIPE = {
    "steps": {
        "ants": {"use": "ants", "count": 3, "colony": NASTY},
        "deposit": {"use": "all_ants", "colony": NASTY},
    }
}


@pytest.fixture(scope="module")
def result():
    return solve(PROBLEM, RECIPE, max_iterations=20, debug=True, trace=True)


@pytest.fixture
def axes():
    return Figure().subplots()


def test_convergence_by_either_clock(result, axes):
    draw_convergence(axes, result)
    draw_convergence(axes, result, "iterations", label="ours")
    by_seconds, by_iterations = (line.get_xydata() for line in axes.lines)
    assert by_seconds[-1].tolist() == pytest.approx([result.seconds, result.cost])
    assert by_iterations[:, 0].tolist() == [*(point.iteration for point in result.history), 20]
    with pytest.raises(InputError, match="must be 'seconds' or 'iterations'"):
        draw_convergence(axes, result, "days")


def test_a_traces_figures_are_drawn_by_name(result, axes):
    draw_trace(axes, result, f"{NASTY}.entropy", "best")
    assert axes.lines[1].get_ydata().tolist() == [row["best"] for row in result.trace.rows]
    axes.figure.draw_without_rendering()  # a name taken for a formula would raise here
    with pytest.raises(InputError, match="Did you mean 'best'"):
        draw_trace(axes, result, "bets")
    with pytest.raises(InputError, match="trace=True"):
        draw_trace(axes, dataclasses.replace(result, trace=None))


def test_the_strongest_trail_is_the_widest_line(result, axes):
    draw_trails(axes, PROBLEM, result, iteration=9, colony=NASTY)
    [snapshot] = [one for one in result.trace.snapshots if one.iteration == 8]
    ends = sorted(max(snapshot.arcs, key=lambda arc: arc[2])[:2])
    [lines] = axes.collections
    widths = np.array(lines.get_linewidths())
    widest = [lines.get_segments()[k].tolist() for k in np.flatnonzero(widths == widths.max())]
    assert PROBLEM.coordinates[ends].tolist() in widest
    assert widths.min() < widths.max() / 2
    with pytest.raises(InputError, match="no trails of a colony ''"):
        draw_trails(axes, PROBLEM, result)


def test_the_picture_has_every_figure_and_four_moments(result, tmp_path):
    plot_trace(tmp_path / "trace.svg", PROBLEM, result)
    text = (tmp_path / "trace.svg").read_text()
    for title in ("Cost", "Entropy of the trails", "branching factor", "Diversity of the ants"):
        assert title in text
    assert text.count("Trails of =&lt;b&gt;") == 4


def status_of(*arguments):
    with pytest.raises(SystemExit) as ending:
        main(["solve", "problem.json", "--debug", "--max-iterations=2", *arguments])
    return ending.value.code


@pytest.mark.parametrize(("customers", "rows"), [([1], 0), ([1, 2, 3], 2)])
def test_the_command_writes_a_table_and_a_picture(tmp_path, monkeypatch, customers, rows):
    monkeypatch.chdir(tmp_path)
    write_problem("problem.json", PROBLEM.subset(customers))
    assert status_of("--recipe=as", "--trace=t.csv", "--trace=t.png") == 0
    header, *table = csv.reader((tmp_path / "t.csv").read_text().splitlines())
    assert header[:3] == ["iteration", "seconds", "best"]
    assert [row[0] for row in table] == ["1", "2"][:rows]
    assert (tmp_path / "t.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [(["--trace=t.txt"], "one of .csv, .png"), (["--trace=t.csv", "--out=t.csv"], "its own")],
)
def test_a_bad_name_for_the_trace_is_refused(tmp_path, monkeypatch, capsys, flags, complaint):
    monkeypatch.chdir(tmp_path)
    assert status_of(*flags) == 2
    assert complaint in capsys.readouterr().err


def test_a_problem_and_a_result_show_themselves_in_a_notebook(result):
    problem, solved = PROBLEM._repr_html_(), result._repr_html_()
    assert "<td>Customers</td><td>8</td></tr><tr><td>Capacity</td><td>4</td>" in problem
    assert f"cost {result.cost:.2f}, 2 routes, feasible" in solved
    for html in (problem, solved):
        assert r"=&lt;b&gt;<span>$</span>\frac{" in html
        assert html.count('src="data:image/png;base64,') == 1


def test_a_notebook_shows_the_faults_and_not_every_route():
    stops = np.arange(31)
    crowded = Problem(distances=abs(stops[:, None] - stops), demands=[0] + [1] * 30, capacity=1)
    result = solve(
        crowded, {"start": False, "steps": {"a": "nearest_neighbour"}}, max_iterations=1, debug=True
    )
    html = dataclasses.replace(result, faults=("It is <late>.",))._repr_html_()
    assert "NOT feasible" in html
    assert "<p>It is &lt;late&gt;.</p>" in html
    assert html.endswith("<p>And 10 more.</p>")
    assert "<img" in crowded._repr_html_()


def test_a_fleet_with_two_depots_and_reloads_is_traced_and_shown(tmp_path):
    fleet = [{"capacity": 2, "start": 0, "reloads": [0]}, {"capacity": 2, "start": 8, "count": 1}]
    problem = PROBLEM.replace(capacity=None, fleet=fleet, demands=[0] + [1] * 7 + [0])
    quick = {"rebuild.count": 10, "deposit.enabled": True}
    result = solve(problem, overrides=quick, max_iterations=2, debug=True, trace=True)
    origins = {origin for origin, *_ in result.trace.snapshots[-1].arcs}
    assert set(problem.customers) <= origins <= set(range(9))
    assert 0 < result.trace.rows[-1]["entropy"] < 1
    plot_trace(tmp_path / "trace.svg", problem, result)
    assert "<td>Depots</td><td>2</td>" in problem._repr_html_()
