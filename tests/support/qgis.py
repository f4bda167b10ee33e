"""Starts the real QGIS as a user has it: a clean profile, no checkout, no pip, no network."""

import ast
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from tests.support.projects import ROOT

INSIDE = ROOT / "tests" / "qgis_plugin" / "inside"
CHROOT = os.environ.get("VODOTRASA_QGIS_ROOT")
LOCALES = {"en": "en_US", "uk": "uk_UA", "ru": "ru_RU"}


def build_zip(folder):
    command = [sys.executable, ROOT / "scripts" / "build-plugin", folder]
    done = subprocess.run(command, check=False, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return Path(done.stdout.splitlines()[-1])


def launch(home, *command):
    environment = {
        "PATH": "/usr/sbin:/usr/bin:/bin",
        "HOME": str(home),
        "LC_ALL": "C.UTF-8",
        "QGIS_CUSTOM_CONFIG_PATH": str(home),
        **{name: os.environ[name] for name in os.environ.keys() & {"OPENBLAS_NUM_THREADS"}},
    }
    offline = ["unshare", "--net"]
    if subprocess.run([*offline, "true"], capture_output=True, check=False).returncode:
        offline = []
    # Unlike the timeout of subprocess, this one ends QGIS and Xvfb along with their wrapper.
    prefix = ["timeout", "400", *offline, *(["chroot", CHROOT] if CHROOT else [])]
    return subprocess.run(
        [*prefix, *map(str, command)],
        env=environment,
        cwd=home,
        capture_output=True,
        text=True,
        check=False,
    )


def steps_of(scenario):
    tree = ast.parse((INSIDE / f"{scenario}.py").read_text(encoding="utf-8"))
    names = (node.name for node in tree.body if isinstance(node, ast.FunctionDef))
    return [name for name in names if not name.startswith("_")]


def _choose_locale(home, language):
    """As under Settings, Options: the language alone leaves the decimal mark as it was."""
    ini = home / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    if not ini.exists():
        ini.parent.mkdir(parents=True, exist_ok=True)
        ini.write_text(f"[locale]\noverrideFlag=true\nglobalLocale={LOCALES[language]}\n")


def play(scenario, home, plugin_zip, language="en"):
    """Runs a scenario's steps in turn inside QGIS. Returns each step's failure, or None."""
    shutil.copytree(INSIDE, home / "inside", dirs_exist_ok=True)
    (home / "report.json").unlink(missing_ok=True)
    _choose_locale(home, language)
    orders = {"scenario": scenario, "steps": steps_of(scenario), "zip": str(plugin_zip)}
    (home / "orders.json").write_text(json.dumps(orders))
    done = launch(
        home,
        *("xvfb-run", "-a", "-s", "-screen 0 1366x768x24", "qgis", "--nologo", "--noversioncheck"),
        *("--lang", language, "--profiles-path", home, "--code", home / "inside" / "start.py"),
    )
    report = home / "report.json"
    outcomes = json.loads(report.read_text()) if report.exists() else {}
    unreached = (
        f"QGIS ended with {done.returncode}:\n{done.stderr.split('Extension mod')[0][-3000:]}"
    )
    return {step: outcomes.get(step, unreached) for step in orders["steps"]}
