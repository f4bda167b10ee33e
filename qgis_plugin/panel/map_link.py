"""A tab's marks on the map, and what the user points at there."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import shapely
from qgis.core import (
    QgsApplication,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
)
from qgis.gui import QgsMapToolEmitPoint, QgsRubberBand, QgsVertexMarker
from qgis.PyQt.QtCore import QEvent, QObject, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAction, QToolButton, QWidget

from hydraulics.inputs.features import XY
from qgis_plugin.session import Session

CHOSEN_COLOUR, CURSOR_COLOUR = "#ffc800", "#e0218a"

_REACH_PX = 10
_ROOM = 1.3  # round what the map is moved to


def pointed_at(session: Session, place: QgsPointXY) -> tuple[shapely.Point, float] | None:
    """A place on the canvas in the project's CRS, and the metres within the mouse's reach."""
    if session.current is None:
        return None
    canvas = session.iface.mapCanvas()
    beside = QgsPointXY(place.x() + _REACH_PX * canvas.mapUnitsPerPixel(), place.y())
    crs = canvas.mapSettings().destinationCrs(), session.project.workspace.qgis_crs
    transform = QgsCoordinateTransform(*crs, QgsProject.instance())
    try:
        here, there = transform.transform(place), transform.transform(beside)
    except QgsCsException:  # off the edge of the world
        return None
    return shapely.Point(here.x(), here.y()), here.distance(there)


def nearest(shapes: shapely.STRtree, point: shapely.Point, reach_m: float) -> int | None:
    found = shapes.query_nearest(point, max_distance=reach_m)
    return int(found[0]) if len(found) else None


class MapLink(QObject):
    """Its marks show, and it signals, only while its tab is in sight."""

    clicked = pyqtSignal(object, float)  # a point and the mouse's reach
    hovered = pyqtSignal(object, float)

    def __init__(self, session: Session, tab: QWidget) -> None:
        super().__init__(tab)
        self._session, self._tab, self._canvas = session, tab, session.iface.mapCanvas()
        self.band = QgsRubberBand(self._canvas)
        self.band.setColor(QColor(255, 200, 0, 170))
        self.band.setWidth(9)
        self.band.setIconSize(16)
        self.cursor = QgsVertexMarker(self._canvas)
        self.cursor.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
        self.cursor.setColor(QColor(CURSOR_COLOUR))
        self.cursor.setIconSize(14)
        self.cursor.setPenWidth(3)
        self.cursor.hide()
        self._tool = QgsMapToolEmitPoint(self._canvas)
        self._tool.canvasClicked.connect(self._on_click)
        self._canvas.xyCoordinates.connect(self._on_move)
        tab.installEventFilter(self)

    def picking_button(self) -> QToolButton:
        icon = QgsApplication.getThemeIcon("/mActionSelect.svg")
        action = QAction(icon, self._session.say("ui.choose_on_map"), self, checkable=True)
        action.triggered.connect(self._switch_picking)
        self._tool.setAction(action)
        button = QToolButton(autoRaise=True)
        button.setDefaultAction(action)
        return button

    def highlight(self, shapes: Sequence[shapely.Geometry]) -> None:
        """All lines, or all points."""
        self.band.reset()
        if len(shapes) and self._session.current:
            gather = shapely.multilinestrings if shapes[0].length else shapely.multipoints
            whole = QgsGeometry.fromWkt(gather(shapes).wkt)
            self.band.setToGeometry(whole, self._session.project.workspace.qgis_crs)
        self.band.setVisible(self._tab.isVisible())

    def bring_into_view(self, shapes: Sequence[shapely.Geometry]) -> None:
        """The map moves only if it must, and zooms only out."""
        if not len(shapes):
            return
        wanted = self._to_map().transformBoundingBox(QgsRectangle(*shapely.total_bounds(shapes)))
        seen = self._canvas.extent()
        if seen.contains(wanted):
            return
        if wanted.width() > seen.width() or wanted.height() > seen.height():
            wanted.scale(_ROOM)
            self._canvas.setExtent(wanted)
        else:
            self._canvas.setCenter(wanted.center())
        self._canvas.refresh()

    def show_cursor(self, place: XY | None) -> None:
        if place is not None and self._session.current:
            self.cursor.setCenter(self._to_map().transform(QgsPointXY(*place)))
        self.cursor.setVisible(place is not None)

    def close(self) -> None:
        self._tab.removeEventFilter(self)
        self._canvas.xyCoordinates.disconnect(self._on_move)
        self._canvas.unsetMapTool(self._tool)
        for item in (self.band, self.cursor):
            self._canvas.scene().removeItem(item)

    def eventFilter(self, tab: QObject, event: Any) -> bool:
        if event.type() == QEvent.Type.Show:
            self.band.show()
        elif event.type() == QEvent.Type.Hide:
            self.band.hide()
            self.cursor.hide()
            self._canvas.unsetMapTool(self._tool)
        return False

    def _to_map(self) -> QgsCoordinateTransform:
        crs = self._session.project.workspace.qgis_crs, self._canvas.mapSettings().destinationCrs()
        return QgsCoordinateTransform(*crs, QgsProject.instance())

    def _switch_picking(self, is_on: bool) -> None:
        (self._canvas.setMapTool if is_on else self._canvas.unsetMapTool)(self._tool)

    def _on_click(self, place: QgsPointXY) -> None:
        if found := pointed_at(self._session, place):
            self.clicked.emit(*found)

    def _on_move(self, place: QgsPointXY) -> None:
        if self._tab.isVisible() and (found := pointed_at(self._session, place)):
            self.hovered.emit(*found)
