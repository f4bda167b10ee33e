import fcntl

import pytest

from tests.support.projects import run


@pytest.fixture(autouse=True)
def english_messages(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


@pytest.fixture(scope="session")
def demo(tmp_path_factory, worker_id):
    """The demo's folder, built once for all workers. Tests that change it take a copy."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "demo"
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "out" / "results.json").exists():
            run("demo", folder)
    return folder
