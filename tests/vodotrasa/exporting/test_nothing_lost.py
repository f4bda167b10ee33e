"""Killed runs, full disks and locked files."""

import errno
import resource
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.projects import read_project, run, write_geojson, write_project
from tests.support.towns import line, village
from vodotrasa.exporting.publishing import drafting
from vodotrasa.project import geopackage

KILLED_AT_A_CALL = """
import os, pathlib, sys
from vodotrasa.cli import main
from vodotrasa.project import geopackage
owner, name, count = eval(sys.argv[1])
real, calls = getattr(owner, name), iter(range(count))
def fatal(*arguments, **named):
    result = real(*arguments, **named)
    return os.kill(os.getpid(), 9) if next(calls, None) is None else result
setattr(owner, name, fatal)
main(sys.argv[2:])
"""


@pytest.fixture
def project(tmp_path):
    """Built once, and then changed, so that every sheet has to be replaced."""
    path = write_project(tmp_path / "town.gpkg", village())
    run("set", path, "sheets.kinds=plan piezometric")
    run("build", path, "-o", tmp_path / "out", "--no-pdf")
    run("set", path, "sheets.code=NEW")
    return path


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in files if ".vodotrasa-draft" not in str(path)}


def killed(call, *arguments):
    done = subprocess.run([sys.executable, "-c", KILLED_AT_A_CALL, call, *arguments], check=False)
    assert done.returncode == -signal.SIGKILL


def test_a_build_killed_while_writing_changes_nothing(project):
    out = project.with_name("out")
    before = contents(out)
    killed("pathlib.Path, 'write_text', 1", "build", project, "-o", out, "--no-pdf")
    assert contents(out) == before


def test_a_build_killed_among_its_renames_is_undone_by_the_next_run(project):
    out = project.with_name("out")
    before = contents(out)
    killed("pathlib.Path, 'replace', 3", "build", project, "-o", out, "--no-pdf")
    with drafting(out):
        assert contents(out) == before
    assert not list(out.glob(".vodotrasa-draft*"))


def test_a_killed_import_changes_nothing(project):
    before = project.read_bytes()
    streets = write_geojson(project.with_name("a.geojson"), [line((0, 0), (9, 9))])
    killed("geopackage, '_write', 0", "import", project, streets, "--as", "streets")
    assert project.read_bytes() == before


@pytest.mark.parametrize("command", ["build", "import"])
def test_a_full_disk_leaves_the_project_and_the_output_whole(project, command):
    def fill_up():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    out = project.with_name("out")
    streets = write_geojson(project.with_name("a.geojson"), [line((0, 0), (9, 9))])
    before = contents(project.parent)
    rest = ["-o", out] if command == "build" else [streets, "--as", "streets"]
    words = [sys.executable, "-m", "vodotrasa", command, project, *rest]
    done = subprocess.run(words, preexec_fn=fill_up, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert "Could not write" in done.stderr
    assert "Traceback" not in done.stderr
    assert contents(project.parent) == before


def test_a_sheet_that_windows_will_not_let_go_of_undoes_the_rest(project, monkeypatch, capsys):
    out, rename = project.with_name("out"), Path.replace
    before = contents(out)

    def locked(source, target):
        if source == out / "sheets" / "02-piezometric.dxf":
            raise PermissionError(errno.EACCES, "in use", str(source))
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    run("build", project, "-o", out, "--no-pdf", status=1)
    assert "02-piezometric.dxf" in capsys.readouterr().err
    assert contents(out) == before


def test_a_sheet_open_in_autocad_is_not_replaced(project, capsys):
    out = project.with_name("out")
    (out / "sheets" / "01-plan.dwl").write_text("drafter")
    before = contents(out)
    run("build", project, "-o", out, "--no-pdf", status=1)
    assert "01-plan.dxf" in capsys.readouterr().err
    assert contents(out) == before


def test_an_import_gives_way_to_a_save_in_progress(project, monkeypatch):
    monkeypatch.setattr(geopackage, "LOCK_WAIT_S", 0.05)
    streets = write_geojson(project.with_name("a.geojson"), [line((0, 0), (9, 9))])
    with closing(sqlite3.connect(project)) as other, other:
        other.execute("DELETE FROM districts")
        run("import", project, streets, "--as", "streets", status=1)
    tables = read_project(project).tables
    assert (tables["districts"], tables["streets"]) == ([], [])
