"""A widget that shows a picture or a sheet: the wheel zooms, a drag pans."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QPainter, QTransform
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

Paint = Callable[[QPainter, QRectF], None]  # given the part that is in view

_CLICK_PIXELS = 4


class Viewer(QWidget):
    clicked = pyqtSignal(QPointF)  # in the content's own coordinates

    def __init__(self) -> None:
        super().__init__()
        self.bounds = QRectF()
        self._paint: Paint | None = None
        self._message = ""
        self._zoom, self._centre = 1.0, QPointF()
        self._pressed = self._last = QPointF()
        self.setMinimumHeight(160)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_content(self, bounds: QRectF, paint: Paint) -> None:
        """The view stays where it is if the bounds do."""
        if bounds != self.bounds:
            self._zoom, self._centre = 1.0, bounds.center()
        self.bounds, self._paint = bounds, paint
        self.update()

    def show_message(self, text: str) -> None:
        self._paint, self._message = None, text
        self.update()

    @property
    def has_content(self) -> bool:
        return self._paint is not None

    def to_widget(self) -> QTransform:
        fit = min(self.width() / self.bounds.width(), self.height() / self.bounds.height())
        scale = 0.98 * fit * self._zoom
        transform = QTransform().translate(self.width() / 2, self.height() / 2).scale(scale, scale)
        return transform.translate(-self._centre.x(), -self._centre.y())

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor("#d9d9d9"))
        if self._paint is None:
            painter.setPen(QColor("#444444"))
            flags = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextWordWrap)
            painter.drawText(self.rect().adjusted(12, 0, -12, 0), flags, self._message)
        else:
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            painter.setTransform(self.to_widget())
            self._paint(painter, self.to_widget().inverted()[0].mapRect(QRectF(self.rect())))
        painter.end()

    def wheelEvent(self, event: Any) -> None:
        if self.has_content:
            before = self._to_content(event.position())
            self._zoom = min(max(self._zoom * 1.3 ** (event.angleDelta().y() / 120), 1.0), 200.0)
            self._centre += before - self._to_content(event.position())
            self._centre = self._centre if self._zoom > 1 else self.bounds.center()
            self.update()

    def mousePressEvent(self, event: Any) -> None:
        self._pressed = self._last = QPointF(event.pos())

    def mouseMoveEvent(self, event: Any) -> None:
        if self.has_content:
            self._centre += self._to_content(self._last) - self._to_content(QPointF(event.pos()))
            self._last = QPointF(event.pos())
            self.update()

    def mouseReleaseEvent(self, event: Any) -> None:
        here = QPointF(event.pos())
        if self.has_content and (here - self._pressed).manhattanLength() <= _CLICK_PIXELS:
            self.clicked.emit(self._to_content(here))

    def _to_content(self, point: QPointF) -> QPointF:
        return self.to_widget().inverted()[0].map(point)
