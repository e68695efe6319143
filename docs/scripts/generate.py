"""Rewrites the generated parts of the reference pages: python docs/scripts/generate.py"""

import ast
import importlib
import inspect
import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel

import antloom
from antloom import Recipe, Registry, hookspecs
from antloom.cli.components import describe, parameter_rows, parameters
from antloom.extension.component import key_of
from antloom.recipe import document, inheritance, settings

DOCS = Path(__file__).parents[1]
REGISTRY = Registry(installed=False)

_GENERATED = re.compile(r"(<!-- generated: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)
_LINK = re.compile(r"\]\(([\w-]+\.md)")
# The others are made by antloom, or from their attributes.
_CONSTRUCTED = ("Batch", "LazyRoutes", "Move", "Problem", "Random", "Registry", "Routes", "Table")
_WITHOUT_DOCSTRING = {
    "Array": "The annotation for a numpy array in compiled code.",
    "Size": 'The annotation for a parameter that may be a formula: 10, "n", "n/50". '
    "`search.size` works it out.",
    "Trait": "The annotation for a flag of a `Struct` that is compiled in.",
    "hookimpl": "`@hookimpl(wrapper=True)` marks a [hook wrapper](hooks.md#wrappers).",
}


def pages() -> dict[Path, str]:
    """What each page with generated parts should hold."""

    def fill(found: re.Match[str]) -> str:
        part, *arguments = found[2].split()
        body = "\n\n".join(_PARTS[part](*arguments))
        return f"{found[1]}\n{body}\n\n{found[3]}"

    texts = {path: path.read_text(encoding="utf-8") for path in sorted(DOCS.glob("reference/*.md"))}
    return {
        path: _GENERATED.sub(fill, text) for path, text in texts.items() if _GENERATED.search(text)
    }


def hooks(declared: str = "") -> Iterator[str]:
    for hook in REGISTRY.index.specs if declared else hookspecs.HOOKS:
        spec = REGISTRY.index.specs[hook].function if declared else getattr(hookspecs, hook)
        yield f"### `{hook}`"
        yield _code(_signature(spec, f"def {hook}", first="self"))
        yield _prose(spec.__doc__)
        yield f"[Built-in components](components.md#{hook})"


def components() -> Iterator[str]:
    for hook in (*hookspecs.HOOKS, *REGISTRY.index.specs):
        yield f"## {hook}"
        for name, cls in sorted(REGISTRY.of_hook(hook).items()):
            facts = describe(key_of(cls), REGISTRY)
            yield f"### `{name}`"
            yield _prose(facts["description"])
            if facts["rules"]:
                yield f"It uses the recipe's {', '.join(f'`{rule}`' for rule in facts['rules'])}."
            if facts["parameters"]:
                yield _parameter_table(facts["parameters"])


def fields() -> Iterator[str]:
    owners = {"stop": "Each stop", "vehicle": "A vehicle type"}
    rows = [["Field", "Of", "Meaning", "A table's column"]]
    for cls in REGISTRY.of_hook("feasibility").values():
        for one in (one for one in getattr(cls, "fields", ()) if not one.internal):
            meaning = one.description + f" By default {one.default}." * bool(one.default)
            column = f"`{one.role}`" if one.headings else ""
            rows.append([f"`{one.name}`", owners.get(one.of, "The problem"), meaning, column])
    yield _table(rows)


def recipes() -> Iterator[str]:
    rows = [["Name", "What it is"]]
    for name in REGISTRY.recipe_names:
        description = Recipe.load(name, plugins=REGISTRY).description
        rows.append([f"[`{name}`](../../recipes/{name}.yaml)", _escaped(description)])
    yield _table(rows)


def base() -> Iterator[str]:
    path = REGISTRY.index.recipe_file(inheritance.BASE)
    assert path is not None
    lines = path.read_text(encoding="utf-8").splitlines()
    yield _code("\n".join(line for line in lines if not line.startswith("#")), "yaml")


def keys(name: str) -> Iterator[str]:
    model: type[BaseModel] = getattr(settings, name)
    yield _parameter_table(parameters(model)).replace("Parameter", "Key", 1)


def old_keys(name: str) -> Iterator[str]:
    fields = parameters(REGISTRY.components[name]).items()
    old = {key: field.get("path") for key, field in fields if field.get("deprecated")}
    gone = "None: it has no effect, and a value above 0 gives a warning"
    rows = [[f"`{key}`", f"`{path}`" if path else gone] for key, path in old.items()]
    yield _table([["Old key", "Its place now"], *rows])


def limits() -> Iterator[str]:
    rows = [
        ["A file's size, in bytes", document.MAX_BYTES],
        ["Values in a file, with aliases expanded", document.MAX_VALUES],
        ["Nesting in a file", document.MAX_DEPTH],
        ["Files in one chain of `extends` and inner recipes", inheritance.MAX_CHAIN],
        ["Recipes that one draws on", inheritance.MAX_RECIPES],
    ]
    yield _table([["What", "At most"], *([str(what), f"{most:,}"] for what, most in rows)])


def api(module_name: str) -> Iterator[str]:
    module = importlib.import_module(module_name)
    for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
        member = getattr(module, name)
        if name in REGISTRY.index.specs:  # hooks.md has it
            continue
        yield f"### `{name}`"
        if name in _WITHOUT_DOCSTRING:
            yield _WITHOUT_DOCSTRING[name]
        elif inspect.isclass(member):
            yield from _class(member)
        else:
            yield from (_code(_signature(member, name)), _prose(member.__doc__))


def _class(cls: type) -> Iterator[str]:
    if cls.__name__ in _CONSTRUCTED:
        yield _code(_signature(vars(cls)["__init__"], cls.__name__).removesuffix(" -> None"))
    yield _prose(cls.__doc__)
    ours = [base for base in cls.__mro__[1:] if base.__module__.startswith("antloom.")]
    public = [base for base in ours if base.__name__ in antloom.__all__]
    if public:
        yield f"A subclass of `{public[0].__name__}`."
    # The members of a base that is not public are shown as the class's own.
    owners = [cls, *(ours[: ours.index(public[0])] if public else ours)]
    homes = {owner.__module__ for owner in owners}
    members = {name: one for owner in reversed(owners) for name, one in vars(owner).items()}
    rows = [["Member", "Meaning"]]
    for name, member in members.items():
        function = getattr(member, "fget", None) or getattr(member, "__func__", member)
        is_own = inspect.isfunction(inspect.unwrap(function)) and not name.startswith("_")
        if is_own and function.__doc__ and function.__module__ in homes:
            call = name if isinstance(member, property) else _signature(function, name, 10**6)
            rows.append([f"`{call}`", " ".join(_prose(function.__doc__).split())])
    if len(rows) > 1:
        yield _table(rows)


def _signature(function: Any, name: str, width: int = 100, first: str = "") -> str:
    """From the source, where annotations are as they were written."""
    node = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    assert isinstance(node, ast.FunctionDef)
    for argument in ast.walk(node.args):
        if isinstance(argument, ast.arg) and argument.annotation:
            argument.annotation = ast.Name(_annotation(argument.annotation).replace(", ", ",\0"))
    arguments = ast.unparse(node.args).replace("=", " = ").split(", ")
    arguments = [a.replace("\0", " ") for a in [first, *arguments] if a]
    arguments = arguments if first else [a for a in arguments if a not in ("self", "cls")]
    returns = f" -> {_annotation(node.returns)}" if node.returns else ""
    if len(line := f"{name}({', '.join(arguments)}){returns}") <= width:
        return line
    return "\n".join([f"{name}(", *(f"    {argument}," for argument in arguments), f"){returns}"])


def _annotation(node: ast.expr) -> str:
    return ast.unparse(node).replace("'", "")


def _prose(docstring: str | None) -> str:
    """A docstring as Markdown: the entries under Args, Attributes and Raises become lists."""
    text = _LINK.sub(_from_reference, _escaped(inspect.cleandoc(docstring or "")))
    text = re.sub(r"^(Args|Attributes|Raises):$", r"\1:\n", text, flags=re.MULTILINE)
    text = re.sub(r"^    (\w[\w, ]*):", r"- `\1`:", text, flags=re.MULTILINE)
    return re.sub(r"^ {8}", "  ", text, flags=re.MULTILINE).replace("Args:", "Arguments:")


def _from_reference(link: re.Match[str]) -> str:
    """A docstring links to a page by its name alone."""
    [page] = DOCS.rglob(link[1])
    return f"]({'' if page.parent.name == 'reference' else f'../{page.parent.name}/'}{page.name}"


def _escaped(text: str) -> str:
    """Formulas have stars and angle brackets, which are markup outside backticks."""
    return re.sub(r"`[^`]*`|[*<]", lambda m: m[0] if len(m[0]) > 1 else f"\\{m[0]}", text)


def _parameter_table(fields: dict[str, dict[str, Any]]) -> str:
    header, *rows = parameter_rows(fields)
    cells = [[f"`{name}`", f"`{default}`", *map(_escaped, rest)] for name, default, *rest in rows]
    return _table([header, *cells])


def _table(rows: Sequence[Sequence[str]]) -> str:
    lines = [[cell.replace("|", "\\|") for cell in row] for row in rows]
    lines.insert(1, ["---"] * len(rows[0]))
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _code(text: str, language: str = "python") -> str:
    return f"```{language}\n{text}\n```"


_PARTS: dict[str, Callable[..., Iterator[str]]] = {
    "api": api,
    "base": base,
    "components": components,
    "hooks": hooks,
    "keys": keys,
    "limits": limits,
    "old_keys": old_keys,
    "recipes": recipes,
    "fields": fields,
}

if __name__ == "__main__":
    for page, content in pages().items():
        page.write_text(content, encoding="utf-8")
