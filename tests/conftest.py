import gc

import pytest

from tests.support.projects import run

gc.set_threshold(100_000)  # as the command line does, for speed


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes all that needs the demo, so that no other waits while it is built."""
    for item in items:
        if "demo" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("demo"))


@pytest.fixture(autouse=True)
def english_messages(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's folder, built once. Tests that change it take a copy."""
    folder = tmp_path_factory.mktemp("built") / "demo"
    run("demo", folder)
    return folder
