import types

import pytest

from antloom import InputError
from antloom.formats import read_problem
from antloom.registry import Registry


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes exactly as given, and returns the path."""

    def save(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda content, **settings: read_problem(saved(content), **settings)


@pytest.fixture
def refusal(read):
    """The message with which content is refused."""

    def message(content, **settings):
        with pytest.raises(InputError) as caught:
            read(content, **settings)
        return str(caught.value)

    return message


@pytest.fixture
def goods_are_claimed(monkeypatch):
    registry = types.SimpleNamespace(_claims=lambda name: name in ("goods", "volume"))
    monkeypatch.setattr(Registry, "of", lambda plugins: registry)
