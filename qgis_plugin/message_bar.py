"""Messages over the map, tall enough to be read whole."""

from __future__ import annotations

from html import escape
from typing import Any

from qgis.core import Qgis
from qgis.gui import QgsMessageBarItem
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QTextBrowser

_NEWS_S = 8
_MOST_LINES = 6
_BESIDE_THE_TEXT_PX = 200  # the icon, the count of other messages and the close button


def show_message(iface: Any, text: str, is_warning: bool) -> QgsMessageBarItem:
    """A warning stays until it is closed."""
    bar = iface.messageBar()
    message = bar.createMessage("Vodotrasa", escape(text, quote=False))
    if box := message.findChild(QTextBrowser):
        letters, width = box.fontMetrics(), iface.mapCanvas().width() - _BESIDE_THE_TEXT_PX
        room = letters.boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, f"Vodotrasa: {text}")
        box.setMinimumHeight(min(room.height(), _MOST_LINES * letters.height()) + letters.height())
    level = Qgis.MessageLevel.Warning if is_warning else Qgis.MessageLevel.Info
    bar.pushWidget(message, level, 0 if is_warning else _NEWS_S)
    return message
