"""The command line as a process of its own."""

import os
import subprocess
import sys
import time

import pytest

from tests.support.projects import ROOT
from vodotrasa.forking import forked

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks")


@pytest.mark.parametrize("words", [["--help"], ["--version"], ["build", "--help"]])
def test_help_loads_no_library(words):
    command = [sys.executable, "-X", "importtime", "-m", "vodotrasa", *words]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT)
    assert "vodotrasa" in done.stdout
    assert "argparse" in done.stderr
    assert "numpy" not in done.stderr


def test_forked_work_is_done_in_another_process_by_the_end_of_the_block(tmp_path):
    with forked(lambda: (tmp_path / "who").write_text(str(os.getpid()))):
        pass
    assert int((tmp_path / "who").read_text()) != os.getpid()


def test_a_fault_of_forked_work_is_raised_here_and_told_once(tmp_path, capfd):
    with pytest.raises(FileNotFoundError), forked((tmp_path / "no" / "folder").touch):
        pass
    assert not capfd.readouterr().err


def test_forked_work_is_stopped_when_the_block_fails():
    start = time.monotonic()
    with pytest.raises(KeyError), forked(lambda: time.sleep(60)):
        raise KeyError
    assert time.monotonic() - start < 30
