import pytest

from benchmarks.rig import Rig
from inkd.service.core import open_core
from inkd.service.settings import Settings


@pytest.fixture
def rig(tmp_path):
    with Rig(tmp_path) as made:
        yield made


@pytest.fixture
def settings(tmp_path):
    return Settings(sync=tmp_path / "sync", state=tmp_path / "state")


@pytest.fixture
def core(settings):
    with open_core(settings, live=False) as opened:
        yield opened
