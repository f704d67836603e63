import pytest
from serving import serving
from support import ROOT


@pytest.fixture(scope="session")
def server():
    with serving(ROOT / "examples" / "blinds.csv") as server:
        yield server


@pytest.fixture
def page(browser, server):
    from browsing import window_on

    with window_on(browser, server.address) as page:
        yield page
    server.stop()
