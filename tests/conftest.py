import pytest

from tests.support.projects import run


@pytest.fixture(autouse=True)
def english_messages(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's folder, built once. Tests that change it take a copy."""
    folder = tmp_path_factory.mktemp("demo")
    run("demo", folder)
    return folder
