import pytest

import netalliance as na


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Write text or bytes to a file of the given name, and read it as a graph."""
    folder = tmp_path_factory.mktemp("files")

    def read(content, name="network.txt", **options):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return na.read_graph(path, **options)

    return read


@pytest.fixture(scope="session")
def edges(read):
    """The edges of such a file, to compare with ``pairs``."""
    return lambda *file, **options: set(map(frozenset, read(*file, **options).edges))


@pytest.fixture(scope="session")
def pairs():
    return lambda listed: set(map(frozenset, listed))
