"""The QGIS plugin.

Private: QGIS calls `classFactory`, and the Processing ids are public; nothing else here is.
"""

from __future__ import annotations

from typing import Any

__all__ = ["classFactory"]


def classFactory(iface: Any) -> Any:
    """Imports in stages, since each needs what the one before has checked."""
    from qgis_plugin.loading.obstacle import old_python
    from qgis_plugin.loading.stand_in import StandIn

    obstacle = old_python()
    if obstacle:
        return StandIn(iface, obstacle)

    from qgis_plugin.loading.libraries import Libraries

    libraries = Libraries()
    obstacle = libraries.prepare()
    if obstacle:
        return StandIn(iface, obstacle, libraries.release)

    from qgis_plugin.plugin import Plugin

    return Plugin(iface, libraries)
