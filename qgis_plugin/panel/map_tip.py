"""What was designed for the section or node under the resting mouse, and why."""

from __future__ import annotations

from html import escape
from typing import Any

from qgis.PyQt.QtCore import QEvent, QObject
from qgis.PyQt.QtWidgets import QToolTip

from qgis_plugin.forms import caption
from qgis_plugin.panel.map_link import nearest, pointed_at
from qgis_plugin.session import Session
from styles.wording import Wording
from vodotrasa.project.schema import layer_fields
from vodotrasa.workbench.designed import explained
from vodotrasa.workbench.listings import Listing

_SEEN_ON_THE_MAP = "name", "length_m", "kind"
_NODE_REACH = 0.6  # of the mouse's, so that a short section can be pointed at too


class MapTip(QObject):
    """QGIS's own tips know only the active layer, and whole traced lines."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._canvas = session, session.iface.mapCanvas()
        self._canvas.viewport().installEventFilter(self)

    def close(self) -> None:
        self._canvas.viewport().removeEventFilter(self)

    def eventFilter(self, viewport: QObject, event: Any) -> bool:
        if event.type() != QEvent.Type.ToolTip or not (text := self._text_at(event.pos())):
            return False
        QToolTip.showText(event.globalPos(), text, self._canvas)
        return True

    def _text_at(self, pixel: Any) -> str:
        session = self._session
        found = pointed_at(session, self._canvas.getCoordinateTransform().toMapCoordinates(pixel))
        if found is None or session.project.results.is_stale or session.tool_with_a_line:
            return ""
        (point, reach_m), results, near = found, session.project.results, []
        for listing in results.listings.values():
            row = nearest(
                listing.shapes, point, reach_m * (1 if listing.is_of_pipes else _NODE_REACH)
            )
            if row is not None:
                distance_m = listing.shapes.geometries[row].distance(point)
                near.append(((listing.is_of_pipes, distance_m), listing, row))
        return _tip(*min(near, key=lambda one: one[0])[1:], results.say) if near else ""


def _tip(listing: Listing, row: int, say: Wording) -> str:
    taken = listing.taken(row)
    lines = [
        (caption(f"field.{one.name}", one, say), explained(one.name, [taken[one.name]], say))
        for one in layer_fields(listing.layer)
        if one.name in taken and one.name not in _SEEN_ON_THE_MAP
    ]
    cells = "".join(f"<tr><td>{escape(a)}:&nbsp;</td><td>{escape(b)}</td></tr>" for a, b in lines)
    title = say(f"subject.{listing.layer}", name=listing.items[row].name)
    return f"<b>{escape(title)}</b><table style='white-space: nowrap'>{cells}</table>"
