"""`antloom new-plugin`."""

import keyword
import re
import shlex
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from antloom.cli.console import show
from antloom.errors import InputError

_FILES = {
    "pyproject.toml.jinja": "pyproject.toml",
    "README.md.jinja": "README.md",
    "init.py.jinja": "src/{module}/__init__.py",
    "recipe.yaml.jinja": "src/{module}/recipes/{module}.colony.yaml",
    "test.py.jinja": "tests/test_contracts.py",
}

Folder = Annotated[
    Path,
    typer.Argument(
        metavar="NAME",
        help="The folder to create. Its name is also the name of the package.",
        show_default=False,
    ),
]


def new_plugin(folder: Folder) -> None:
    """Write a starter plugin: a package with two components, a recipe and tests."""
    import jinja2

    module = _module_name(folder.name)
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "starter"),
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
    )
    try:
        folder.mkdir(parents=True)
        for template, target in _FILES.items():
            path = folder / target.format(module=module)
            path.parent.mkdir(parents=True, exist_ok=True)
            text = templates.get_template(template).render(name=folder.name, module=module)
            path.write_text(text, encoding="utf-8")
    except FileExistsError as error:
        raise InputError(f"{error.filename} exists already. Choose another name.") from None
    except OSError as error:
        raise InputError(f"Cannot write {folder}: {error.strerror}.") from None
    show(
        [
            f"Wrote {folder}. Its components are in src/{module}/__init__.py. Next:",
            f"  cd {shlex.quote(str(folder))}",
            '  pip install -e ".[test]"',
            "  pytest",
            f"  antloom recipes {module}.colony",
        ]
    )


def _module_name(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*([_-][A-Za-z0-9]+)*", name):
        raise InputError(
            f"'{name}' cannot name a package. Start with a letter, and use letters and digits "
            "with single hyphens or underscores between them, as in my-lab."
        )
    module = name.lower().replace("-", "_")
    if keyword.iskeyword(module) or module in sys.stdlib_module_names or _is_installed(module):
        raise InputError(f"Python has a '{module}' already. Choose another name.")
    return module


def _is_installed(module: str) -> bool:
    """A bare folder on the path is found too, but has no origin."""
    spec = find_spec(module)
    return spec is not None and spec.origin is not None
