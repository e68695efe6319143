"""The binding of compiled functions, and the disk cache."""

import copy
import os
import subprocess
import sys

import numpy as np
import pytest

from antloom import PluginError, Random, Struct, Trait, bind, compiled
from antloom.jit.function import uncompiled


class Counter(Struct):
    step = 2
    total: float

    @compiled
    def add(self, index, times=1):
        self.total += self.values[index, -1] * self.step * times
        self.calls += 1
        return self.inner(self.total)


@compiled
def scaled(data, value):
    return data.factor * value


@compiled
def add_twice(counter):
    counter.add(0)
    return counter.add(1, times=10)


def counter(factor=3.0):
    values = np.array([[0, 1.5], [0, 4]])
    return Counter(total=0, calls=0, values=values, inner=bind(scaled, factor=factor))


@pytest.mark.parametrize("plain", [False, True])
def test_python_and_compiled_code_share_a_structs_fields(plain):
    shared = counter()
    with uncompiled(plain):
        assert add_twice(shared) == 249
        assert (shared.total, shared.calls) == (83, 2)
        shared.total, shared.values = 1, np.full((3, 1), 0.25)
        assert shared.add(2) == 4.5


def test_values_are_data_and_not_part_of_the_type():
    assert counter(3.0)._numba_type_ is counter(5.0)._numba_type_
    assert counter(5.0).add(0) == 15


def test_a_deep_copy_has_its_own_memory():
    original = counter()
    twin = copy.deepcopy(original)
    twin.values[0, 1] = 10
    assert (twin.add(0), original.add(0)) == (60, 9)


def test_a_field_keeps_its_type():
    with pytest.raises(TypeError, match="values"):
        counter().values = np.zeros(3)
    with pytest.raises(PluginError, match="'label', which is str"):
        Struct(label="text")


def test_random_numbers_are_uniform_and_the_same_compiled_or_not():
    def draws(count):
        random = Random(np.random.default_rng(7))
        return [(random.uniform(), random.below(10)) for _ in range(count)]

    fractions, digits = np.array(draws(20_000)).T
    with uncompiled():
        assert draws(50) == list(zip(fractions[:50], digits[:50], strict=True))
    assert 0 < fractions.min() < fractions.max() < 1
    assert fractions.mean() == pytest.approx(0.5, abs=0.01)
    assert np.bincount(digits.astype(int)) == pytest.approx([2000] * 10, rel=0.08)


PROGRAM = """
import sys
from antloom import bind, compiled
from antloom.jit.compiler import on_compile
import plugin

@compiled
def loop(rule):
    return rule(1.0) + rule(2.0)

compilations = []
on_compile.set(lambda: compilations.append(1))
print(loop(bind(plugin.rule, factor=float(sys.argv[1]))), len(compilations))
"""
PLUGIN = """
from antloom import compiled
import helpers

@compiled
def rule(data, x):
    return data.factor * helpers.shifted(x){}
"""
HELPERS = """
from antloom import compiled
SHIFT = {}

@compiled
def shifted(x):
    return x + SHIFT
"""


class Project:
    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        self.write("main", PROGRAM)
        self.write("plugin", PLUGIN.format(""))
        self.write("helpers", HELPERS.format(0))

    def write(self, name, text):
        (self.folder / f"{name}.py").write_text(text)

    def start(self, factor=1):
        environment = {**os.environ, "ANTLOOM_CACHE_DIR": str(self.cache)}
        command = [sys.executable, "-B", "main.py", str(factor)]
        options = {"cwd": self.folder, "stdout": subprocess.PIPE, "text": True}
        return subprocess.Popen(command, env=environment, **options)

    def run(self, factor=1):
        """The result, and how many functions were compiled for it."""
        return self.start(factor).communicate()[0].strip()


def test_the_cache_is_hit_until_a_plugin_or_its_helper_is_edited(tmp_path):
    project = Project(tmp_path)
    assert project.run() == "3.0 1"
    assert project.run(factor=2) == "6.0 0"
    project.write("plugin", PLUGIN.format(" + 10"))
    assert project.run() == "23.0 1"
    project.write("helpers", HELPERS.format(100))
    assert project.run() == "223.0 1"


def test_racing_writers_and_a_damaged_file_cost_only_a_compilation(tmp_path):
    project = Project(tmp_path)
    racers = [project.start(), project.start()]
    assert [racer.communicate()[0].split()[0] for racer in racers] == ["3.0", "3.0"]
    for file in (project.cache / "compiled").iterdir():
        file.write_bytes(file.read_bytes()[:-40] + bytes(40))
    assert project.run() == "3.0 1"
    assert project.run() == "3.0 0"


def test_a_cache_that_cannot_be_written_does_not_stop_a_run(tmp_path):
    project = Project(tmp_path)
    project.cache.write_text("a file where the folder should be")
    assert project.run() == "3.0 1"


class Optional(Struct):
    has_extra: Trait

    @compiled
    def total(self):
        return self.base + self.extra if self.has_extra else self.base


@compiled
def doubled_extra(data):
    inner = data.inner
    if inner.has_extra and data.on:
        return 2 * inner.extra
    return 0.0


def test_code_under_a_trait_is_compiled_only_where_it_is_set():
    plain, full = Optional(has_extra=False, base=1.0), Optional(has_extra=True, base=1.0, extra=2.0)
    assert (plain.total(), full.total(), copy.deepcopy(full).total()) == (1, 3, 3)
    assert [bind(doubled_extra, inner=one, on=True)() for one in (plain, full)] == [0, 4]
    assert Optional(has_extra=False, base=1.0, extra=2.0).total() == 1
    with pytest.raises(TypeError, match="cannot change"):
        plain.has_extra = True
