"""What all the map tools share: project coordinates, the snap mark, a sketch and a hint."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import shapely
from qgis.core import QgsCoordinateTransform, QgsGeometry, QgsPointXY, QgsProject, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsRubberBand, QgsVertexMarker
from qgis.PyQt.QtCore import QEvent, QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QKeySequence
from qgis.PyQt.QtWidgets import QLabel

from hydraulics.inputs.features import XY
from qgis_plugin.tasks import explain
from qgis_plugin.tools.edits import Editor
from qgis_plugin.tools.snapping import NODE, SNAP_PIXELS, Snap
from vodotrasa.refusal import RefusalError


class Tool(QgsMapTool):
    """What it has in hand outlasts a turn of another tool, such as Pan, until `dispose`."""

    changed = pyqtSignal()

    def __init__(
        self, canvas: QgsMapCanvas, editor: Editor, complain: Callable[[str], None]
    ) -> None:
        super().__init__(canvas)
        self.editor, self.workspace, self.say = editor, editor.workspace, editor.workspace.say
        self._complain = complain
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._band = QgsRubberBand(self.canvas(), QgsWkbTypes.GeometryType.LineGeometry)
        self._band.setColor(QColor("#e0218a"))
        self._band.setWidth(2)
        self._marker = QgsVertexMarker(self.canvas())
        self._marker.setColor(QColor("#e0218a"))
        self._marker.setPenWidth(2)
        self._marker.setIconSize(14)
        self.hint = QLabel(self.canvas())
        self.hint.setStyleSheet(
            "background: #fffbe6; color: black; border: 1px solid #999; padding: 2px"
        )
        self.hint.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.reset()

    @property
    def has_line_in_hand(self) -> bool:
        return False

    def activate(self) -> None:
        super().activate()
        self.canvas().installEventFilter(self)
        self.changed.emit()

    def deactivate(self) -> None:
        self.canvas().removeEventFilter(self)
        self.rest()
        super().deactivate()
        self.changed.emit()

    def dispose(self) -> None:
        self.canvas().unsetMapTool(self)
        self.canvas().scene().removeItem(self._band)
        self.canvas().scene().removeItem(self._marker)
        self.hint.deleteLater()
        self.deleteLater()

    def reset(self) -> None:
        """Drops whatever is in hand."""
        self.rest()

    def rest(self) -> None:
        """Clears all that follows the cursor."""
        self.sketch([])
        self.mark(None)
        self.hint.hide()

    def finish(self) -> None:
        """Adds whatever is in hand."""

    def undo(self) -> None:
        self.editor.history.undo()

    def eventFilter(self, watched: Any, event: Any) -> bool:
        """Takes the keys of Undo and Redo from QGIS, whose own know only the active layer."""
        if event.type() == QEvent.Type.ShortcutOverride and (_is_undo(event) or _is_redo(event)):
            event.accept()
            return True
        return False

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.reset()
        elif _is_undo(event):
            self.undo()
        elif _is_redo(event):
            self.editor.history.redo()

    def locate(self, event: QgsMapMouseEvent) -> tuple[XY, float]:
        """The cursor in the project's CRS, whatever the map's is, and the snapping reach there."""
        map_crs = self.canvas().mapSettings().destinationCrs()
        from_map = QgsCoordinateTransform(map_crs, self.workspace.qgis_crs, QgsProject.instance())
        here, aside = (
            from_map.transform(self.toMapCoordinates(pixel))
            for pixel in (event.pos(), event.pos() + QPoint(SNAP_PIXELS, 0))
        )
        return (round(here.x(), 2), round(here.y(), 2)), here.distance(aside)

    def mark(self, snapped: Snap | None) -> None:
        self._marker.setVisible(snapped is not None)
        if snapped:
            icons = QgsVertexMarker.IconType
            self._marker.setIconType(icons.ICON_BOX if snapped.rank == NODE else icons.ICON_X)
            self._marker.setCenter(self._to_map().transform(QgsPointXY(*snapped.point)))

    def sketch(self, lines: Sequence[Sequence[XY]]) -> None:
        drawn = shapely.MultiLineString([line for line in lines if len(line) > 1])
        self._band.reset(QgsWkbTypes.GeometryType.LineGeometry)
        if not drawn.is_empty:
            self._band.setToGeometry(QgsGeometry.fromWkt(drawn.wkt), self.workspace.qgis_crs)

    def tell(self, text: str, event: QgsMapMouseEvent) -> None:
        self.hint.setText(text)
        self.hint.adjustSize()
        left = min(event.pos().x() + 18, self.canvas().width() - self.hint.width())
        self.hint.move(left, event.pos().y() + 18)
        self.hint.setVisible(bool(text))

    @contextmanager
    def editing(self) -> Iterator[None]:
        try:
            yield
        except RefusalError as refusal:
            self._complain(explain(refusal, self.say))

    def _to_map(self) -> QgsCoordinateTransform:
        map_crs = self.canvas().mapSettings().destinationCrs()
        return QgsCoordinateTransform(self.workspace.qgis_crs, map_crs, QgsProject.instance())


def _is_undo(event: Any) -> bool:
    return bool(event.matches(QKeySequence.StandardKey.Undo))


def _is_redo(event: Any) -> bool:
    return bool(event.matches(QKeySequence.StandardKey.Redo))
