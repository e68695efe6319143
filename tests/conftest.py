import pytest

from antloom import InputError
from antloom.formats import read_problem
from browsing import browser  # noqa: F401 (a fixture)
from routing_servers import osrm, own_cache, stand_in  # noqa: F401 (fixtures)


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time of packing, and parallel workers must agree on tests' names."""
    return argname if isinstance(val, bytes) else None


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
