import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from antloom.cli.progress import ProgressLine
from antloom.formats import read_routes
from antloom.search.signals import interrupts_deferred, terminate_like_interrupt

INSTANCE = Path(__file__).parents[2] / "examples/capacity.vrp"
SIGNALS = [signal.SIGINT, signal.SIGTERM]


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


def signal_in_a_finaliser():
    class Doomed:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)

    Doomed()


def signal_in_llvm():
    code = "try: signal.raise_signal(signal.SIGTERM)\nexcept KeyboardInterrupt: pass"
    exec(code, {"__name__": "llvmlite.binding.ffi", "signal": signal})


@pytest.mark.parametrize("send", [signal_in_a_finaliser, signal_in_llvm])
def test_a_signal_is_not_lost_where_exceptions_are(send):
    def work():
        with terminate_like_interrupt():
            send()
            for _ in range(1000):
                time.sleep(0.01)

    with pytest.raises(KeyboardInterrupt):
        work()


def test_a_doubled_signal_interrupts_once():
    interrupts = 0
    with terminate_like_interrupt():
        for number in SIGNALS:
            try:
                signal.raise_signal(number)
            except KeyboardInterrupt:
                interrupts += 1
    assert interrupts == 1


ENDLESS = """
import signal
import sys
import numpy as np
import antloom

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits SIG_IGN

@antloom.compiled
def spin(counts, step):
    while counts[0] < 1:
        counts[0] = np.sin(counts[0]) + step

class Stuck(antloom.Component):
    def construct(self, search):
        spin(np.zeros(1), 1.0)
        print("spinning", flush=True)
        search.map(lambda step: spin(np.zeros(1), step), [0.0, 0.0])

problem = antloom.Problem(coordinates=[[0, 0], [1, 0], [0, 1]])
recipe = {"steps": {"stuck": {"construct": "stuck"}}}
antloom.solve(problem, recipe, plugins=[Stuck], max_iterations=1, threads=int(sys.argv[1]))
"""


@pytest.mark.parametrize("threads", ["1", "2"])
def test_a_second_interrupt_ends_an_endless_compiled_loop(threads):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", ENDLESS, threads], **pipes) as process:
        try:
            assert process.stdout.readline() == "spinning\n", process.stderr.read()
            for _ in range(2):
                time.sleep(0.5)
                assert process.poll() is None
                process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
            assert "the compiled function spin does not return" in process.stderr.read()
        finally:
            process.kill()
