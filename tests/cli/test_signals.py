import signal
from pathlib import Path

import pytest

from antloom.cli.progress import ProgressLine
from antloom.cli.signals import interrupts_deferred
from antloom.formats import read_routes

INSTANCE = Path(__file__).parents[2] / "examples/capacity.vrp"
SIGNALS = [signal.SIGINT, signal.SIGTERM]


@pytest.fixture(autouse=True)
def _ctrl_c_as_on_a_terminal():
    """A shell starts background jobs with Ctrl-C ignored."""
    former = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, former)


@pytest.mark.parametrize("number", SIGNALS)
def test_a_signal_ends_the_search_and_keeps_the_best(antloom, tmp_path, monkeypatch, number):
    def signal_once_there_is_a_solution(self, progress):
        if progress.cost is not None and not progress.compiling:
            signal.raise_signal(number)

    former = signal.getsignal(signal.SIGTERM)
    monkeypatch.setattr(ProgressLine, "__call__", signal_once_there_is_a_solution)
    outcome = antloom("solve", INSTANCE, "--time-limit", 20, "--json", "--out", tmp_path / "a.sol")
    assert (outcome.status, outcome.json["stopped_by"]) == (130, "interrupt")
    assert read_routes(tmp_path / "a.sol") == outcome.json["routes"]
    assert signal.getsignal(signal.SIGTERM) == former


@pytest.mark.parametrize("number", SIGNALS)
def test_a_signal_before_any_solution_exits_quietly(antloom, monkeypatch, number):
    monkeypatch.setattr("antloom.solve", lambda *given, **settings: signal.raise_signal(number))
    assert antloom("solve", INSTANCE)[:2] == (130, "")


@pytest.mark.parametrize("number", SIGNALS)
def test_a_signal_waits_until_the_files_are_written(number):
    written = []

    def write():
        with interrupts_deferred():
            signal.raise_signal(number)
            written.append(True)

    with pytest.raises(KeyboardInterrupt):
        write()
    assert written
