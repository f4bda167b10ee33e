"""The plugin among other people's libraries, which are the real releases, and on old Pythons."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support.projects import make_project
from tests.support.qgis import launch, play
from tests.support.towns import village

pytestmark = pytest.mark.xdist_group("loading")

OLD_LIBRARIES = (
    "ezdxf==0.17.2",
    "typing_extensions==3.10.0.2",
    "docx==0.2.4",
    "xlsxwriter==1.2.9",
    "shapely==1.8.5.post1",
)
# What classFactory runs before it knows that Python is new enough, short of QGIS's own modules.
OLD_PYTHONS_PART = """
import pathlib, sys
from vodotrasa_plugin.loading.obstacle import PLUGIN_FOLDER, newer_qgis, old_python, Obstacle
for name in ("language.py", "loading/stand_in.py"):
    compile((PLUGIN_FOLDER / name).read_bytes(), name, "exec")
for system, language in (("win32", "en"), ("darwin", "uk"), ("linux", "ru"), ("linux", "de")):
    print(Obstacle(old_python().cause, newer_qgis(system)).text(language))
"""


def pip_install(folder, *requirements):
    command = [sys.executable, "-m", "pip", "install", "-qq", "--no-deps", "--no-compile"]
    subprocess.run([*command, "--target", folder, *requirements], check=True, capture_output=True)


def user_site(home):
    return Path(launch(home, "python3", "-m", "site", "--user-site").stdout.strip())


def assert_passed(outcomes):
    failures = [f"{step}: {failure}" for step, failure in outcomes.items() if failure]
    assert not failures, "\n".join(failures)


def test_beside_other_plugins_libraries(plugin_zip, tmp_path):
    pip_install(tmp_path / "theirs", *OLD_LIBRARIES)
    make_project(tmp_path, village(), "sheets.kinds=plan")
    assert_passed(play("neighbours", tmp_path, plugin_zip))


def test_a_foreign_numpy_gets_one_message(plugin_zip, tmp_path):
    own = launch(tmp_path, "python3", "-c", "import numpy; print(numpy.__version__)").stdout
    if not own.startswith("1."):
        pytest.skip("this QGIS is built for numpy 2")
    pip_install(user_site(tmp_path), "numpy==2.2.6")
    assert_passed(play("foreign_numpy", tmp_path, plugin_zip, "uk"))


@pytest.mark.parametrize("version", ["3.7", "3.8", "3.9"])
def test_an_old_python_is_told_which_qgis_to_install(plugin_zip, tmp_path, version):
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    python = next(pyenv.glob(f"versions/{version}.*/bin/python"), shutil.which(f"python{version}"))
    if python is None:
        pytest.skip(f"no Python {version} here")
    with zipfile.ZipFile(plugin_zip) as archive:
        archive.extractall(
            tmp_path, [name for name in archive.namelist() if "/vendor/" not in name]
        )
    done = subprocess.run(
        [python, "-X", "utf8", "-c", OLD_PYTHONS_PART],
        cwd=tmp_path,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert done.stderr == ""
    windows, macos, linux, untranslated = done.stdout.splitlines()
    assert f"has Python {version}, and 3.10 or later is needed. Install QGIS 3.40" in windows
    assert "Встановіть QGIS 3.40 або новіший QGIS 3 з MacPorts" in macos
    assert "перейдите на Debian 12" in linux
    assert "move to Debian 12" in untranslated
