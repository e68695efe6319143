"""Compiling in a second process."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="it needs Linux and 2 cores"
)

PROGRAM = """
import os, sys, time, pathlib
from antloom import compiled
from antloom.jit import compiler
from antloom.jit.ahead import compiling_ahead

@compiled
def early(x):
    return x + 1

@compiled
def late(x):
    return x * 2

first, begun, compiled_here = os.getpid(), pathlib.Path("begun"), []
new_entry = compiler._new_entry

def watched(function, *rest):
    compiled_here.append(function.__name__)
    if os.getpid() != first:
        begun.touch()
        print("noise")
        time.sleep(0.5)
        if sys.argv[1] == "fails":
            raise RuntimeError
    return new_entry(function, *rest)

compiler._new_entry = watched
with compiling_ahead(lambda: (late(1), time.sleep(600))):
    value = early(1)
    while compiled_here and not begun.exists():
        time.sleep(0.01)
    print(late(value), *compiled_here)
try:
    os.wait()
except ChildProcessError:
    print("alone")
"""


def run(folder, mode):
    (folder / "main.py").write_text(PROGRAM)
    environment = {**os.environ, "ANTLOOM_CACHE_DIR": str(folder / "cache")}
    options = {"cwd": folder, "capture_output": True, "text": True, "timeout": 200}
    done = subprocess.run([sys.executable, "main.py", mode], env=environment, **options)
    return (done.stdout + done.stderr).split()


def test_the_first_process_waits_for_what_the_second_compiles(tmp_path):
    assert run(tmp_path, "works") == ["4", "early", "alone"]
    (tmp_path / "begun").unlink()
    assert run(tmp_path, "works") == ["4", "alone"]
    assert not (tmp_path / "begun").exists()


def test_a_failure_of_the_second_process_costs_only_a_compilation(tmp_path):
    assert run(tmp_path, "fails") == ["4", "early", "late", "alone"]


ORPHAN = """
import os, pathlib, signal, time
from antloom import compiled
from antloom.jit.ahead import compiling_ahead

begun = pathlib.Path("begun")

def task():
    begun.with_name("pid").write_text(str(os.getpid()))
    begun.touch()
    time.sleep(100)

with compiling_ahead(task):
    compiled(lambda x: x)(1)
    while not begun.exists() and os.environ["ANTLOOM_JIT"] == "fast":
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGKILL)
"""


def kill_the_first(folder, mode):
    environment = {**os.environ, "ANTLOOM_CACHE_DIR": str(folder / "cache"), "ANTLOOM_JIT": mode}
    done = subprocess.run([sys.executable, "-c", ORPHAN], env=environment, cwd=folder, timeout=90)
    assert done.returncode == -signal.SIGKILL


def test_the_second_process_ends_with_a_killed_parent(tmp_path):
    def is_running():
        with contextlib.suppress(OSError):
            return (
                "zombie" not in Path(f"/proc/{(tmp_path / 'pid').read_text()}/status").read_text()
            )

    kill_the_first(tmp_path, "fast")
    assert (tmp_path / "pid").exists()
    assert not all(is_running() and time.sleep(0.05) is None for _ in range(400))


def test_the_simple_mode_starts_no_second_process(tmp_path):
    kill_the_first(tmp_path, "simple")
    assert not (tmp_path / "pid").exists()
