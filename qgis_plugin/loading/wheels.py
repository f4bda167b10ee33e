"""The compiled libraries that the ZIP carries, one wheel for each Python and processor."""

from __future__ import annotations

import os
import platform
import shutil
import sys
import zipfile
from pathlib import Path

from qgis_plugin.loading.obstacle import PLUGIN_FOLDER

WHEELS_FOLDER = PLUGIN_FOLDER / "wheels"


def fitting_wheel(distribution: str) -> Path | None:
    if sys.platform != "linux":
        return None
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    pattern = f"{distribution}-*-{python}-{python}-*_{platform.machine()}.whl"
    return next(WHEELS_FOLDER.glob(pattern), None)


def unpacked(wheel: Path, cache: Path) -> Path:
    """Unpacks it once, outside the plugin's folder.

    QGIS upgrades a plugin by writing over its files, which would crash it if one were loaded.
    """
    folder = cache / wheel.stem
    if folder.is_dir():
        return folder
    draft = cache / f"{wheel.stem}.{os.getpid()}"
    try:
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(draft)
        draft.rename(folder)
    except OSError:
        if not folder.is_dir():  # or else a second QGIS has just done the same
            raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return folder
