"""Which changes make stored runs unusable, and which do not."""

import importlib
import pickle
import subprocess
import sys
import types

import pytest

from antloom import Recipe, Registry
from antloom.experiments import bench
from antloom.experiments.running.instances import checksum
from antloom.experiments.running.options import Protocol
from antloom.experiments.running.variants import Variant
from antloom.experiments.running.worker_pool import Job, Unfit, WorkerPool

NOTEBOOK = """
from antloom import Component, Struct, bind, compiled

POWER = 2
WORDS = {"a", "b", "c"}

class Scale(Struct):
    unit: float

    @compiled
    def of(self, x):
        return x / self.unit

@compiled
def steep(data, network, i, j):
    return 1 / (1 + data.scale.of(network.distance(i, j))) ** POWER

class Steep(Component):
    "Falls quickly."

    def visibility(self):
        return bind(steep, scale=Scale(unit=10.0 * len(WORDS)))

class Never(Component):
    slack: float = 1

    def feasibility(self):
        return None
"""
RECIPE = {"extends": "acs", "visibility": "steep", "stop": {"iterations": 1}}


def key(recipe, plugins=(), **protocol):
    return Variant.of("any", Recipe.load(recipe, plugins=plugins), (), Protocol(**protocol)).key


def notebook(source):
    cells = types.ModuleType("__main__")
    exec(source, vars(cells))
    return [cells.Steep, cells.Never]


def test_the_recipe_and_its_limits_count_but_not_its_wording(toy, toys):
    assert key("acs") == key({"extends": "acs", "description": "Other words."})
    inner = {"extends": "dsaco", "steps": {"clusters": {"recipe": {"description": "Others."}}}}
    assert key("dsaco") == key(inner)
    assert key("acs", time_limit=3) == key({"extends": "acs", "stop": {"seconds": 3.0}})
    assert key("acs", seeds=9) == key("acs") == key("acs", toys)
    different = [
        key("acs"),
        key({"extends": "acs", "transition": {"beta": 2.1}}),
        key("acs", time_limit=3),
        key("acs", time_limit=4),
        key("acs", threads=2),
        key(toy(a={"improve": "join"}, b={"improve": "nothing"}), toys),
        key(toy(b={"improve": "nothing"}, a={"improve": "join"}), toys),
    ]
    assert len(set(different)) == len(different)


def test_an_instance_counts_by_its_data_and_not_its_name(problems):
    problem = problems[0]
    assert checksum(problem) == checksum(problem.replace(name="other", best_known=5))
    changes = [{}, {"capacity": 5}, {"rounding": "nearest"}, {"open_routes": True}]
    changes += [{"data": {"kind": 13 * [kind]}} for kind in (0, 1)]
    assert len({checksum(problem.replace(**change)) for change in changes}) == len(changes)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("POWER = 2", "POWER = 3"),
        ("x / self.unit", "x * self.unit"),
        ("unit=10.0", "unit=11.0"),
        ('"c"}', '"c", "d"}'),
        ("slack: float = 1", "slack: float = 2"),
        ("return None", "return print()"),
    ],
)
def test_an_edit_to_a_notebook_counts(old, new):
    assert key(RECIPE, notebook(NOTEBOOK.replace(old, new))) != key(RECIPE, notebook(NOTEBOOK))


def test_a_script_without_a_main_guard_resumes_its_study(tmp_path, folder):
    script = f"""{NOTEBOOK}
import sys
from antloom import read_problem, solve
from antloom.experiments import bench

if "use it first" in sys.argv:
    solve(read_problem("instances/p1.json"), {RECIPE}, plugins=[Steep, Never])
seen = []
results = bench("instances", [{RECIPE}], plugins=[Steep, Never], seeds=1, jobs=1, store="s.db",
                progress=seen.append)
print(seen[0].stored, sum(run.feasible for run in results.runs))
"""
    printed = []
    for comment, arguments in (("", []), ("# Lines move.\n", ["use it first"])):
        (tmp_path / "script.py").write_text(comment + script)
        command = [sys.executable, "script.py", *arguments]
        printed.append(subprocess.check_output(command, cwd=tmp_path, text=True).strip())
    assert printed == ["0 3", "3 3"]


def test_an_edit_to_a_plugin_file_or_its_neighbour_counts(tmp_path):
    plugin, neighbour = tmp_path / "ops.py", tmp_path / "ops_constants.py"
    neighbour.write_text("POWER = 2")
    plugin.write_text(NOTEBOOK.replace("POWER = 2", "from ops_constants import POWER"))
    keys = [key(RECIPE, [plugin])]
    assert key(RECIPE, [plugin]) == keys[0]
    neighbour.write_text("POWER = 3")
    keys.append(key(RECIPE, [plugin]))
    plugin.write_text(plugin.read_text().replace("10.0", "11.0"))
    assert len({*keys, key(RECIPE, [plugin])}) == 3


def test_an_edit_to_an_installed_plugin_counts_and_reaches_the_workers(
    tmp_path, monkeypatch, problems, toy
):
    site = tmp_path / "site-packages"
    files = {
        "chunks-1.0.dist-info/METADATA": "Name: chunks\nVersion: 1.0\n",
        "chunks-1.0.dist-info/entry_points.txt": "[antloom]\nchunks = chunks\n",
        "chunks/sizes.py": "SIZE = 2",
        "chunks/__init__.py": (
            "from antloom import Component\n"
            "class Chunks(Component):\n"
            "    def construct(self, search):\n"
            "        from .sizes import SIZE\n"
            "        return [search.solution(range(k, k + SIZE) for k in range(1, 13, SIZE))]\n"
        ),
    }
    for name, text in files.items():
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_text(text)
    monkeypatch.syspath_prepend(site)
    importlib.invalidate_caches()
    recipe = toy(build={"construct": "chunks"})

    def vehicles():
        options = {"plugins": Registry(), "seeds": 1, "store": tmp_path / "study.db"}
        return len(bench(problems[0], [recipe], **options).runs[0].routes)

    assert vehicles() == 6
    (site / "chunks/sizes.py").write_text("SIZE = 3")
    assert vehicles() == 4


def test_a_worker_with_other_versions_refuses(problems):
    variant, pool = Variant.of("acs", Recipe.load("acs"), (), Protocol()), WorkerPool()
    job = Job(*variant.parcel(), {"antloom": "0.0"}, pickle.dumps(problems[0]), 1, 1, None)
    try:
        answer = pool.do(job)
    finally:
        pool.dismiss()
    assert isinstance(answer, Unfit)
    assert answer.reason.endswith("but the study has antloom 0.0.")
