"""The QGIS plugin.

Private: QGIS calls `classFactory`, and the Processing ids are public; nothing else here is.
"""

from __future__ import annotations

from typing import Any

__all__ = ["classFactory"]


def classFactory(iface: Any) -> Any:
    from qgis_plugin.libraries import Libraries, UnusablePlugin

    libraries = Libraries()
    if missing := libraries.missing():
        return UnusablePlugin(iface, libraries, missing)
    from qgis_plugin.plugin import Plugin

    return Plugin(iface, libraries)
