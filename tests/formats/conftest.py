import pytest

from antloom.extension.index import PluginIndex


@pytest.fixture
def goods_are_claimed(monkeypatch):
    monkeypatch.setattr(PluginIndex, "claims", lambda self, name: name in ("goods", "volume"))


@pytest.fixture
def remarks(read):
    """What the user is told about content, as one text."""

    def told(content, **settings):
        notes = []
        read(content, notify=notes.append, **settings)
        return "\n".join(notes)

    return told
