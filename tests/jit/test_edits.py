"""Code that is edited within a process, as in a notebook, and code that numba compiles itself."""

import os
import stat

import pytest

from antloom import InputError, PluginError, Struct, bind, compiled
from antloom.jit import cache, compiler
from antloom.jit.edits import look_again

IMPORTS = """
import numba
from numba.extending import overload, overload_method, register_jitable
from antloom import Struct, bind, compiled
"""
RULE = "@compiled\ndef rule(x):\n    return {}\n"
HELPERS = {
    "compiled": "@compiled\ndef helper(x):\n    return W * x",
    "njit": "@numba.njit\ndef helper(x):\n    return W * x",
    "vectorize": "@numba.vectorize\ndef helper(x):\n    return W * x",
    "register_jitable": "@register_jitable\ndef helper(x):\n    return W * x",
    "overload": "def helper(x): ...\n@overload(helper)\ndef _(x):\n    return lambda x: W * x",
}


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    """Starts a notebook. All share one cache on disk, and nothing else."""
    monkeypatch.setenv("ANTLOOM_CACHE_DIR", str(tmp_path / "cache"))

    def start(*cells):
        names = {"__name__": "notebook"}

        def run(*more):
            for cell in more:
                exec(cell, names)
            return names

        run(IMPORTS, *cells)
        return run

    return start


def stored():
    return list(cache.code_folder().glob("*"))


@pytest.mark.parametrize("kind", HELPERS)
def test_an_edit_does_not_poison_the_cache(notebook, kind):
    rule = RULE.format("helper(x)")
    run = notebook("W = 2.0", HELPERS[kind], rule)
    assert run()["rule"](1.0) == 2
    edited = run("W = 3.0", rule)["rule"](1.0)
    assert edited == (3 if kind == "compiled" else 2)  # numba keeps its own functions as they were
    assert bool(stored()) == (kind == "compiled")
    for weight in (3.0, 2.0):
        assert notebook(f"W = {weight}", HELPERS[kind], rule)()["rule"](1.0) == weight


@pytest.mark.parametrize("kind", HELPERS)
def test_a_helper_that_is_defined_again_reaches_its_callers(notebook, kind):
    middle = "@compiled\ndef middle(x):\n    return helper(x)"
    run = notebook("W = 2.0", HELPERS[kind], middle, RULE.format("middle(x)"))
    assert run()["rule"](1.0) == 2
    run(HELPERS[kind].replace("W * x", "W + x"))
    look_again()
    assert run()["rule"](1.0) == 3


def test_an_overloaded_method_is_not_stored(notebook):
    method = "@overload_method(numba.types.Float, 'tripled')\ndef _(x):\n    return lambda x: 3 * x"
    assert notebook(method, RULE.format("x.tripled()"))()["rule"](1.0) == 3
    assert not stored()


STRUCT = """
class Rule(Struct):
    bonus = 0

    @compiled
    def weight(self):
        return W

    @compiled
    def value(self):
        return self.weight() + self.bonus
"""


def test_a_struct_from_before_an_edit_does_not_poison_the_cache(notebook):
    run = notebook("W = 2.0", STRUCT, "old = Rule()")
    assert run("W = 3.0")["old"].value() == 3
    assert notebook("W = 2.0", STRUCT)()["Rule"]().value() == 2


def test_a_struct_follows_its_globals_and_constants(notebook):
    run = notebook("W = 2.0", STRUCT)
    assert run()["Rule"]().value() == 2
    for cell, value in (("W = 3.0", 3), ("Rule.bonus = 10", 13), ("W = 2.0", 12)):
        run(cell)
        look_again()
        assert run()["Rule"]().value() == value


def test_a_function_that_is_passed_as_an_argument_counts_by_its_code(notebook):
    apply = "@compiled\ndef apply(function, x):\n    return function(x)"
    for weight in (2.0, 3.0):
        names = notebook(
            f"W = {weight}", HELPERS["compiled"], apply, RULE.format("apply(helper, x)")
        )()
        assert names["rule"](1.0) == weight


TARIFF = Struct(rate=2.0)
BOUND = bind(lambda data, x: data.rate * x, rate=2.0)
IN_A_TUPLE = (1, TARIFF)


@pytest.mark.parametrize(
    "function",
    [lambda x: x * TARIFF.rate, lambda x: BOUND(x), lambda x: x * IN_A_TUPLE[1].rate],
)
def test_a_struct_as_a_global_is_refused(function):
    with pytest.raises(PluginError, match=r"is used as a global\.\nPass it as data"):
        compiled(function)(3.0)


def test_cache_files_obey_the_umask(notebook):
    former = os.umask(0o027)
    try:
        notebook(RULE.format("x"))()["rule"](1.0)
    finally:
        os.umask(former)
    assert {stat.S_IMODE(file.stat().st_mode) for file in stored()} == {0o640}


@pytest.mark.parametrize(("mode", "compilations"), [("fast", 1), ("simple", 2)])
def test_the_simple_mode_does_not_relink(notebook, monkeypatch, mode, compilations):
    monkeypatch.setenv("ANTLOOM_JIT", mode)
    names, new_helper = [], compiler._new_helper
    monkeypatch.setattr(
        compiler, "_new_helper", lambda f, *rest: names.append(f.__name__) or new_helper(f, *rest)
    )
    middle = "@compiled\ndef middle(x):\n    return x.weight()"
    for weight in (2.0, 3.0):
        made = notebook(f"W = {weight}", STRUCT, middle, RULE.format("middle(x)"))()
        assert made["rule"](made["Rule"]()) == weight
    assert names.count("middle") == compilations


def test_an_unknown_mode_is_refused(notebook, monkeypatch):
    monkeypatch.setenv("ANTLOOM_JIT", "slow")
    with pytest.raises(InputError, match="ANTLOOM_JIT is 'slow'"):
        notebook(RULE.format("x"))()["rule"](1.0)
