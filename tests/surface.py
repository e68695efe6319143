"""The public surface of the installed antloom, and its comparison with that of a release.

Run as a script, it prints the `surface.json` of a release.
"""

import dataclasses
import importlib
import inspect
import json
from functools import cache

import typer

import antloom
from antloom import cli, hookspecs
from antloom.extension.operators import parameters_of
from antloom.model.fields import declared_fields

PACKAGES = (
    "antloom",
    "antloom.experiments",
    "antloom.formats",
    "antloom.plots",
    "antloom.recipe",
    "antloom.testing",
    "antloom.plugins.construct",
    "antloom.plugins.construct.rebuild",
    "antloom.plugins.improve",
    "antloom.plugins.pheromone",
    "antloom.plugins.problems",
)


def arguments(function):
    """Each as [name, kind, whether it is required]."""
    parameters = inspect.signature(function).parameters.values()
    return [[one.name, one.kind.name, one.default is one.empty] for one in parameters]


def members(cls):
    """A method's arguments, and None for any other attribute."""
    found = {}
    for base in (base for base in cls.__mro__[::-1] if base.__module__.startswith("antloom")):
        found |= dict.fromkeys(inspect.get_annotations(base))
        for name in vars(base):
            member = getattr(cls, name, None)
            is_method = callable(member) and inspect.isfunction(inspect.unwrap(member))
            found[name] = arguments(member) if is_method else None
    if dataclasses.is_dataclass(cls) and cls.__name__ in ("Plan", "Result", "Route", "Part"):
        found["()"] = arguments(cls)
    if cls.__name__ in ("Batch", "Move", "Problem", "Random", "Registry", "Routes"):
        found["()"] = arguments(cls)
    if cls.__name__ == "Problem":
        found |= dict.fromkeys(declared_fields())
    return {name: one for name, one in found.items() if not name.startswith(("_", "model_"))}


def described(value):
    if inspect.isclass(value):
        return {"module": value.__module__, "members": members(value)}
    if inspect.isfunction(value):
        return {"module": value.__module__, "arguments": arguments(value)}
    return {}


def flags():
    commands = typer.main.get_command(cli.app).commands
    return {
        name: [flag for one in command.params for flag in (*one.opts, *one.secondary_opts)]
        for name, command in commands.items()
    }


@cache
def surface():
    registry = antloom.Registry(installed=False)
    packages = map(importlib.import_module, PACKAGES)
    return {
        "names": {
            f"{package.__name__}:{name}": described(getattr(package, name))
            for package in packages
            for name in package.__all__
        },
        "hooks": {hook: arguments(getattr(hookspecs, hook)) for hook in hookspecs.HOOKS}
        | {hook: arguments(spec.function) for hook, spec in registry.index.specs.items()},
        "components": {
            name: {"hook": cls.hook, "parameters": parameters_of(cls())}
            for name, cls in registry.components.items()
        },
        "recipes": registry.recipe_names,
        "flags": flags(),
    }


def assert_takes_the_same_calls(then, now):
    def positional(arguments):
        return [name for name, kind, _ in arguments if kind.startswith("POSITIONAL")]

    assert positional(now)[: len(positional(then))] == positional(then)
    declared = declared_fields() if ["fields", "VAR_KEYWORD", True] in now else ()
    assert {name for name, *_ in then} <= {*(name for name, *_ in now), *declared}
    required = {name for name, kind, needed in now if needed and not kind.startswith("VAR_")}
    assert required <= {name for name, _, needed in then if needed}


def assert_holds(whole, part):
    if isinstance(part, dict):
        assert [key for key in whole if key in part] == list(part)
        for key, value in part.items():
            assert_holds(whole[key], value)
    elif isinstance(part, list):
        for now, then in zip(whole, part, strict=True):
            assert_holds(now, then)
    else:
        assert whole == part


def assert_name_is_kept(release, key):
    then, now = release["names"][key], surface()["names"][key]
    package, name = key.split(":")
    if "module" in then:
        at_home = getattr(importlib.import_module(then["module"]), name)
        assert at_home is getattr(importlib.import_module(package), name)
    if "arguments" in then:
        assert_takes_the_same_calls(then["arguments"], now["arguments"])
    for member, arguments in then.get("members", {}).items():
        assert member in now["members"]
        if arguments:
            assert_takes_the_same_calls(arguments, now["members"][member])


def assert_hooks_components_recipes_and_flags_are_kept(release):
    now = surface()
    for hook, arguments in release["hooks"].items():
        assert {name for name, *_ in arguments} <= {name for name, *_ in now["hooks"][hook]}
    for name, then in release["components"].items():
        assert now["components"][name]["hook"] == then["hook"]
        step = {"use": name, **then["parameters"]}
        if then["hook"] in ("construct", "improve", "global_update", "perturb"):
            antloom.Recipe.load({"extends": "as", "steps": {"old": step}})
        else:
            antloom.Registry.of().components[name](**then["parameters"])
    assert set(release["recipes"]) <= set(now["recipes"])
    for command, flags in release["flags"].items():
        assert set(flags) <= set(now["flags"][command])


if __name__ == "__main__":
    sections = [
        f' "{key}": {json.dumps(entries)}'
        if isinstance(entries, list)
        else f' "{key}": {{\n'
        + ",\n".join(f'  "{name}": {json.dumps(one)}' for name, one in entries.items())
        + "\n }"
        for key, entries in surface().items()
    ]
    print("{\n" + ",\n".join(sections) + "\n}")
