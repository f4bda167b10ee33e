"""What QGIS gets in place of a plugin that cannot start."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from typing import Any

from qgis.core import Qgis, QgsMessageLog

from qgis_plugin.language import qgis_language
from qgis_plugin.loading.obstacle import Obstacle

_UNTIL_CLOSED = 0


class StandIn:
    """Says why, once, instead of raising."""

    def __init__(
        self, iface: Any, obstacle: Obstacle, release: Callable[[], None] | None = None
    ) -> None:
        self._iface, self._release = iface, release
        self._message = obstacle.text(qgis_language())

    def initProcessing(self) -> None:
        if self._iface is None:
            QgsMessageLog.logMessage(self._message, "Vodotrasa", Qgis.MessageLevel.Critical)

    def initGui(self) -> None:
        text = escape(self._message, quote=False)
        bar = self._iface.messageBar()
        # The bar shows one line, and the remedy comes last: "Show more" has it all.
        bar.pushMessage("Vodotrasa", text, text, Qgis.MessageLevel.Critical, _UNTIL_CLOSED)

    def unload(self) -> None:
        if self._release:
            self._release()
