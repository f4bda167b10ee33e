"""The libraries that the plugin needs: QGIS brings some, and the ZIP carries the rest."""

from __future__ import annotations

import os
import re
import sys
from importlib import import_module, metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsMessageLog

from qgis_plugin.language import interface_wording

# By module: its distribution and least version.
_NEEDED = {
    "numpy": ("numpy", (1, 24)),
    "scipy": ("scipy", (1, 10)),
    "shapely": ("shapely", (2, 0)),
    "pyproj": ("pyproj", (3, 4)),
    "matplotlib": ("matplotlib", (3, 6)),
    "contourpy": ("contourpy", (1, 0)),
    "PIL": ("pillow", (9, 1)),
    "ezdxf": ("ezdxf", (1, 4)),
    "xlsxwriter": ("xlsxwriter", (3, 0)),
    "docx": ("python-docx", (1, 1)),
}
_LEAST_PYTHON = 3, 10


class Libraries:
    """The ZIP's own copies go last on the path: all plugins share one interpreter."""

    def __init__(self) -> None:
        self._vendor = Path(__file__).with_name("vendor")
        if self._vendor.is_dir():
            sys.path.append(str(self._vendor))

    def missing(self) -> list[str]:
        lacking = [] if sys.version_info[:2] >= _LEAST_PYTHON else ["Python 3.10+"]
        for module, (name, least) in _NEEDED.items():
            if find_spec(module) is None or _version(module, name) < least:
                lacking.append(f"{name} {least[0]}.{least[1]}+")
        return lacking or ([] if _shapely_fits() else ["shapely (pip: --no-binary shapely)"])

    def release(self) -> None:
        if str(self._vendor) in sys.path:
            sys.path.remove(str(self._vendor))
        # QGIS forgets only the modules that it saw imported by name, which misses packages.
        folder = f"{self._vendor.parent}{os.sep}"
        for name, module in list(sys.modules.items()):
            if str(getattr(module, "__dict__", {}).get("__file__")).startswith(folder):
                del sys.modules[name]


def _version(module: str, distribution: str) -> tuple[int, ...]:
    """From the metadata where there is any, since ezdxf is slow to import."""
    try:
        text = metadata.version(distribution)
    except metadata.PackageNotFoundError:
        text = import_module(module).__version__
    return tuple(int(number) for number in re.findall(r"\d+", text)[:2])


def _shapely_fits() -> bool:
    """On Linux a wheel from pip mixes its own GEOS with QGIS's, and invents coordinates."""
    return bool(import_module("shapely").Point(1, 2).coords[0] == (1, 2))


class UnusablePlugin:
    """Stands in where a library is missing, to say so once instead of raising."""

    def __init__(self, iface: Any, libraries: Libraries, missing: list[str]) -> None:
        self._iface, self._libraries = iface, libraries
        self._message = interface_wording()("ui.missing_libraries", names=", ".join(missing))

    def initProcessing(self) -> None:
        QgsMessageLog.logMessage(self._message, "Vodotrasa", Qgis.MessageLevel.Critical)

    def initGui(self) -> None:
        self._iface.messageBar().pushMessage(
            "Vodotrasa", self._message, Qgis.MessageLevel.Critical, 0
        )

    def unload(self) -> None:
        self._libraries.release()
