"""The examples in the docs run, and the references are current. CONTRIBUTING.md has the marks."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from antloom import Recipe
from support import ROOT

PAGES = [
    ROOT / "README.md",
    ROOT / "docs/getting-started.md",
    ROOT / "docs/how-to/generated-components.md",
    ROOT / "docs/reference/variants.md",
    ROOT / "docs/reference/working-days.md",
    *sorted(ROOT.glob("docs/tutorials/*.md")),
]
BLOCK = re.compile(
    r'^(?:<!-- (?P<mark>[^\n]*) -->\n+)?```(?P<language>\w*)(?: title="(?P<title>[^"]+)")?\n'
    r"(?P<body>.*?)^```$",
    re.MULTILINE | re.DOTALL,
)


def run_blocks(text, capsys):
    variables, output = {"__name__": "__main__"}, ""
    blocks = list(BLOCK.finditer(text))
    assert 2 * len(blocks) == len(re.findall(r"^ *```", text, re.MULTILINE)), "a fence is malformed"
    for mark, language, title, body in (block.groups("") for block in blocks):
        if mark == "not run":
            continue
        if title == "output":
            assert [line for line in body.splitlines() if line not in output] == [], output
        elif title:
            Path(title).write_text(body, encoding="utf-8")
        elif language == "sh":
            output = run_shell(body, int(mark.removeprefix("exits with ") or 0))
        elif language == "python":
            exec(compile(body, "<example>", "exec"), variables)
            output = capsys.readouterr().out
        elif language == "yaml":
            Path("example.yaml").write_text(body, encoding="utf-8")
            Recipe.load("example.yaml")
        else:
            assert language in ("text", "mermaid"), f"nothing runs a block of '{language}'"


def run_shell(commands, status):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", commands],
        env=os.environ | {"PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == status, f"{commands}\n{done.stdout}"
    return done.stdout


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_examples_run(page, clone, capsys):
    run_blocks(page.read_text(encoding="utf-8"), capsys)


def test_the_wrapper_in_the_reference_runs(clone, capsys):
    section = (
        (ROOT / "docs/reference/hooks.md").read_text(encoding="utf-8").partition("## Wrappers")[2]
    )
    run_blocks(section + '```text title="output"\nsteps.descend\n```\n', capsys)


@pytest.mark.parametrize(
    "text",
    [
        "```sh\nfalse\ntrue\n```",
        "<!-- exits with 2 -->\n```sh\ntrue\n```",
        "```python\nassert False\n```",
        '```sh\necho a\n```\n```text title="output"\nb\n```',
        "```bash\ntrue\n```",
    ],
)
def test_a_broken_example_is_noticed(text, clone, capsys):
    with pytest.raises(AssertionError):
        run_blocks(text, capsys)
    run_blocks(re.sub(r"(<!--.*\n)?(```\w)", r"<!-- not run -->\n\2", text), capsys)


def test_the_references_are_current():
    # In a fresh process, as the script runs: other tests may have imported or changed classes.
    code = "import json, runpy, sys; pages = runpy.run_path(sys.argv[1])['pages']()\n"
    code += "print(json.dumps({str(path): text for path, text in pages.items()}))"
    command = [sys.executable, "-c", code, ROOT / "docs/scripts/generate.py"]
    pages = {Path(path): x for path, x in json.loads(subprocess.check_output(command)).items()}
    assert {page.stem for page in pages} >= {"api", "components", "hooks", "recipes"}
    stale = [page.name for page, text in pages.items() if page.read_text(encoding="utf-8") != text]
    assert stale == [], "run: python docs/scripts/generate.py"
