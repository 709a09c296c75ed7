import pytest

from support.web import serving


@pytest.fixture(scope="package")
def served(tmp_path_factory):
    """One daemon with the default settings. Each test makes pages of its own."""
    with serving(tmp_path_factory.mktemp("served")) as daemon:
        yield daemon


@pytest.fixture(scope="package")
def kiosk(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("kiosk"), "[web]\nkiosk = true\n") as daemon:
        yield daemon
