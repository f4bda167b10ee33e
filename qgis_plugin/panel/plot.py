"""Axes and a grid for the panel's drawings. The wheel zooms along them, and a drag pans."""

from __future__ import annotations

import math
from typing import Any

from qgis.PyQt.QtCore import QLineF, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from qgis_plugin.panel.map_link import CURSOR_COLOUR
from styles.wording import Wording

Span = tuple[float, float]

_TEXT_SCALE = 0.88
_TICK_LINES = 2.2  # of text, at least, between levels
_ZOOM_STEP = 1.3
_WHEEL_NOTCH = 120
_MOST_ZOOM = 200


def round_values(span: Span, most: float) -> list[float]:
    """Within the span, by steps of 1, 2 or 5 times a power of ten."""
    low, high = span
    rough = (high - low) / max(most, 1)
    power = 10 ** math.floor(math.log10(rough))
    step = next(n * power for n in (1, 2, 5, 10) if n * power >= rough)
    return [step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


class Plot(QWidget):
    hovered = pyqtSignal(object)  # the value along the bottom, or None

    MARGIN_LINES = 3.2, 0.5, 0.8, 2.3  # left, top, right and bottom, in lines of text

    def __init__(self, say: Wording) -> None:
        super().__init__(mouseTracking=True, minimumHeight=120)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        font = self.font()
        font.setPointSizeF(_TEXT_SCALE * font.pointSizeF())
        self.setFont(font)
        self.say, self.message = say, ""
        self.xs: Span = (0.0, 1.0)
        self.ys: Span = (0.0, 1.0)
        self.cursor_x: float | None = None
        self._whole: Span | None = None
        self._held_x: float | None = None

    def span_over(self, xs: Span) -> Span:
        """What the vertical axis must cover."""
        raise NotImplementedError

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def show_span(self, whole: Span | None) -> None:
        """The view stays where it is if the span does. With none, it shows its message."""
        is_same = whole and self._whole and math.dist(whole, self._whole) < 1
        self._whole = whole
        if whole:
            self.look_at(self.xs if is_same else whole)
        self.update()

    def look_at(self, xs: Span) -> None:
        if self._whole:
            first, last = self._whole
            width = min(max(xs[1] - xs[0], (last - first) / _MOST_ZOOM), last - first)
            left = min(max(xs[0], first), last - width)
            self.xs = left, left + width
            self.ys = self.span_over(self.xs)
            self.update()

    def show_cursor(self, x: float | None) -> None:
        if x != self.cursor_x:
            self.cursor_x = x
            self.update()

    @property
    def line_px(self) -> int:
        return int(self.fontMetrics().height())

    @property
    def frame(self) -> QRectF:
        left, top, right, bottom = (self.line_px * lines for lines in self.MARGIN_LINES)
        return QRectF(self.rect()).adjusted(left, top, -right, -bottom)

    def at(self, x: float, y: float) -> QPointF:
        frame, (left, right), (low, high) = self.frame, self.xs, self.ys
        return QPointF(
            frame.left() + frame.width() * (x - left) / (right - left),
            frame.bottom() - frame.height() * (y - low) / (high - low),
        )

    def value_at(self, pixel: Any) -> tuple[float, float]:
        frame, (left, right), (low, high) = self.frame, self.xs, self.ys
        return (
            left + (right - left) * (pixel.x() - frame.left()) / frame.width(),
            low + (high - low) * (frame.bottom() - pixel.y()) / frame.height(),
        )

    def polygon(self, points: Any) -> QPolygonF:
        origin, unit = self.at(0, 0), self.at(1, 1) - self.at(0, 0)
        return QPolygonF([origin + QPointF(x * unit.x(), y * unit.y()) for x, y in points])

    def write(
        self, painter: QPainter, text: str, centre: QPointF, taken: list[QRectF] | None = None
    ) -> bool:
        """Within the widget; and not at all where it would cover a text in `taken`."""
        box = QRectF(0, 0, self.fontMetrics().horizontalAdvance(text) + 4, self.line_px)
        box.moveCenter(centre)
        box.moveLeft(min(max(box.left(), 0), self.width() - box.width()))
        box.moveTop(min(max(box.top(), 0), self.height() - box.height()))
        if taken is not None:
            if any(box.intersects(other) for other in taken):
                return False
            taken.append(box)
        painter.fillRect(box, QColor(255, 255, 255, 200))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        return True

    def paintEvent(self, event: Any) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("white"))
            painter.setPen(QColor("black"))
            if self._whole is None:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.message)
                return
            self._draw_levels(painter)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.draw(painter)
            if self.cursor_x is not None and self.xs[0] <= self.cursor_x <= self.xs[1]:
                painter.setPen(QPen(QColor(CURSOR_COLOUR), 1))
                painter.drawLine(QLineF(*(self.at(self.cursor_x, y) for y in self.ys)))

    def wheelEvent(self, event: Any) -> None:
        x, _ = self.value_at(event.position())
        scale = _ZOOM_STEP ** (-event.angleDelta().y() / _WHEEL_NOTCH)
        self.look_at((x + (self.xs[0] - x) * scale, x + (self.xs[1] - x) * scale))

    def mousePressEvent(self, event: Any) -> None:
        self._held_x = self.value_at(event.pos())[0]

    def mouseReleaseEvent(self, event: Any) -> None:
        self._held_x = None

    def mouseMoveEvent(self, event: Any) -> None:
        x, _ = self.value_at(event.pos())
        if self._held_x is not None:
            self.look_at((self.xs[0] + self._held_x - x, self.xs[1] + self._held_x - x))
        elif self._whole:
            self.show_cursor(min(max(x, self.xs[0]), self.xs[1]))
            self.hovered.emit(self.cursor_x)

    def leaveEvent(self, event: Any) -> None:
        self.show_cursor(None)
        self.hovered.emit(None)

    def _draw_levels(self, painter: QPainter) -> None:
        frame = self.frame
        for value in round_values(self.ys, frame.height() / (_TICK_LINES * self.line_px) + 1):
            y = self.at(0, value).y()
            painter.setPen(QColor("#e4e4e4"))
            painter.drawLine(QLineF(frame.left(), y, frame.right(), y))
            painter.setPen(QColor("#444444"))
            box = QRectF(0, y - self.line_px / 2, frame.left() - 8, self.line_px)
            painter.drawText(box, Qt.AlignmentFlag.AlignRight, self.say.short_number(value))
