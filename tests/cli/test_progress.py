import dataclasses
import sys

from antloom import Progress
from antloom.cli.progress import COMPILE_NOTICE, ProgressLine

HALFWAY = Progress(iteration=1200, seconds=2.5, cost=524.611, feasible=True, share=0.5)
COMPILING = dataclasses.replace(HALFWAY, compiling=True)


def test_a_log_gets_one_notice_of_compilation_and_no_progress(capsys):
    with ProgressLine() as line:
        for progress in (COMPILING, HALFWAY, COMPILING):
            assert not line(progress)
    assert tuple(capsys.readouterr()) == ("", f"{COMPILE_NOTICE}\n")


def test_a_terminal_gets_a_live_line(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "100")
    with ProgressLine() as line:
        line(HALFWAY)
    out, err = capsys.readouterr()
    assert "2.5 s  iteration 1,200  cost 524.61" in err
    assert not out
