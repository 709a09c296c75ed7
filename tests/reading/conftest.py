import pytest

from inkd.reading import PageReader
from support.notes import outline, page_of


@pytest.fixture(scope="session")
def reader():
    return PageReader()


@pytest.fixture
def read(reader):
    """Ink in, and the outline of its document out."""
    return lambda ink: outline(reader.read(page_of(ink)).document)
