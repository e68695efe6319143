"""Output survives a closed or full stdout, and carries nothing from a name that would do harm."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from antloom import Progress
from antloom.cli.progress import ProgressLine
from support import ROOT

QUICK = ("--recipe", "savings", "--max-iterations", "1", "--debug")
SQUARE = "name,x,y,Promised\nYard,0,0,\nA\uffff\x1b[2J,0,3,4\nB,4,3,\nC,4,0,\n"
needs_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full")


def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    return os.fdopen(writer, "w")


def full_disk():
    return Path("/dev/full").open("w")


BROKEN = [(closed_pipe, 0), pytest.param(full_disk, 2, marks=needs_full_device)]


@pytest.mark.parametrize(("stream", "status"), BROKEN)
def test_a_plot_outlives_stdout(antloom, saved, tmp_path, stream, status):
    with stream() as broken, contextlib.redirect_stdout(broken):
        outcome = antloom("solve", saved(SQUARE), *QUICK, "--plot", tmp_path / "plan.svg")
    assert (outcome.status, "cannot be written" in outcome.err) == (status, bool(status))
    assert (tmp_path / "plan.svg").exists()


@pytest.mark.parametrize(("stream", "status"), BROKEN)
def test_a_studys_report_outlives_stdout(antloom, saved, tmp_path, stream, status):
    flags = ("--seeds", 1, "--store", tmp_path / "study.db", "--out", tmp_path / "runs.csv")
    with stream() as broken, contextlib.redirect_stdout(broken):
        outcome = antloom("bench", saved("x,y\n0,0\n3,4\n"), "--recipe", "savings", *flags)
    assert (outcome.status, (tmp_path / "runs.csv").exists()) == (status, True)


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a POSIX shell")
def test_streams_that_were_closed_from_the_start(saved, tmp_path):
    program = [sys.executable, "-c", "from antloom.cli import main; main()"]
    arguments = ["solve", saved(SQUARE), *QUICK, "--out", tmp_path / "plan.sol"]
    subprocess.run(["sh", "-c", '"$@" >&- 2>&-', "sh", *program, *arguments], check=True)
    assert "Cost 14" in (tmp_path / "plan.sol").read_text()


def test_no_escape_from_a_name_reaches_the_terminal(antloom, saved):
    outcome = antloom("solve", saved(SQUARE), "--max-distance", 1)
    assert (outcome.status, "[2J" in outcome.err, "\x1b" in outcome.err) == (2, True, False)


def test_any_name_leaves_xml_well_formed(antloom, saved, tmp_path):
    book, picture = tmp_path / "plan.xlsx", tmp_path / "plan.svg"
    antloom("solve", saved(SQUARE), *QUICK, "--out", book, "--plot", picture)
    assert "A  [2J" in [cell.value for cell in openpyxl.load_workbook(book).active["D"]]
    assert ElementTree.parse(picture).getroot().tag.endswith("svg")


def test_the_notice_of_compilation_names_a_cache_that_cannot_be_written(saved, monkeypatch, capsys):
    monkeypatch.setenv("ANTLOOM_CACHE_DIR", str(saved("a file in the folder's place")))
    progress = Progress(
        iteration=0, seconds=0, cost=None, feasible=False, share=None, compiling=True
    )
    ProgressLine()(progress)
    assert "cannot be written" in capsys.readouterr().err


def test_check_takes_a_tour_and_a_chosen_column(antloom, saved):
    tour = saved("COMMENT : Length = 14\nTOUR_SECTION\n2 1 4 3 -1\n", "best.tour")
    assert antloom("check", saved(SQUARE), tour, "--json").json["cost_agrees"]
    assert antloom("check", saved(SQUARE), tour, "--column", "due=Promised").status == 1
    assert "each role once" in antloom("check", saved(SQUARE), tour, "--column", "due").err


def test_highs_prints_nothing_before_the_json():
    program = [sys.executable, "-c", "from antloom.cli import main; main()", "solve"]
    flags = ["--max-iterations", "80", "--set", "recombine=on", "--set", "recombine.times=10"]
    command = [*program, ROOT / "tests/cli/cases/files/noisy.vrp", *flags, "--json"]
    assert json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["feasible"]
