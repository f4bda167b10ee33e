"""A collector's profile, whose inverts can be dragged."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QLineF, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QPainter, QPen

from dxf_export.marks import size_mark
from hydraulics.arrays import Floats
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from qgis_plugin.panel.map_link import CHOSEN_COLOUR, CURSOR_COLOUR
from qgis_plugin.panel.plot import Plot, Span
from qgis_plugin.panel.table_model import BROKEN_COLOUR, LOCKED_COLOUR
from qgis_plugin.panel.track import Track
from styles.wording import Wording
from vodotrasa.workbench.locks import END, SEWER_LOCKS, START, typed_value

_PIPE_COLOUR, _EARTH_COLOUR, _CROSSED_COLOUR = "#5c3a24", "#f3ecdf", "#1660c4"
_BORE_COLOUR = "#b9a08c"
_HANDLE_PX = 3.5
_INSET_PX = 6  # so that the two handles at a manhole stand apart
_GRIP_PX = 9
_LEAST_DRAG_PX = 3
_ROOM_ABOVE_M, _ROOM_BELOW_M = 0.6, 1.2


@dataclass
class _Drag:
    step: int
    name: str  # of the invert's field
    pressed_y: float
    level_m: float | None = None  # once it has moved


class ProfileView(Plot):
    """A step is a section's place in the collector."""

    MARGIN_LINES = 3.2, 0.5, 0.8, 3.2

    chosen = pyqtSignal(int)  # a step
    dragged = pyqtSignal(str, float)  # the chosen section's invert, to this level

    def __init__(self, say: Wording) -> None:
        super().__init__(say)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.step = 0
        self.broken: Collection[int] = ()  # steps
        self.track: Track | None = None
        self._grounds: list[Floats] = []  # distances and levels, by step
        self._inverts: list[Floats] = []
        self._drag: _Drag | None = None

    def show_collector(self, sewer: SewerDesign, track: Track, broken: Collection[int]) -> None:
        self._sewer, self.track, self.broken, self._drag = sewer, track, broken, None
        self._grounds, self._inverts = [], []
        for index, first_m in zip(track.route.pipes, track.distances_m, strict=False):
            ground, grade = sewer.grounds[index], sewer.grades[index]
            self._grounds.append(np.column_stack([first_m + ground.distances_m, ground.levels_m]))
            along_m = grade.lay.distances_m if grade.lay else ground.distances_m[[0, -1]]
            levels_m = (
                grade.lay.levels_m if grade.lay else (grade.invert_start_m, grade.invert_end_m)
            )
            self._inverts.append(np.column_stack([first_m + along_m, levels_m]))
        self.show_span((0.0, track.distances_m[-1]))

    def show_nothing(self, message: str) -> None:
        self.message, self.track, self._drag = message, None, None
        self._grounds, self._inverts = [], []
        self.show_span(None)

    def handle(self, step: int, name: str) -> QPointF:
        start, end = (self.at(*self._inverts[step][side]) for side in (0, -1))
        inset = QPointF(min(_INSET_PX, (end.x() - start.x()) / 4), 0)
        return start + inset if name == START else end - inset

    def span_over(self, xs: Span) -> Span:
        steps = self._steps_within(xs)
        levels_m = np.concatenate(
            [(self._grounds[i], self._inverts[i])[n] for i in steps for n in (0, 1)]
        )[:, 1]
        return levels_m.min() - _ROOM_BELOW_M, levels_m.max() + _ROOM_ABOVE_M

    def draw(self, painter: QPainter) -> None:
        steps, frame = self._steps_within(self.xs), self.frame
        painter.setClipRect(QRectF(frame.left() - 5, 0, frame.width() + 10, self.height()))
        self._draw_ground(painter, steps)
        for step in steps:
            self._draw_section(painter, step)
        for step in steps:
            self._draw_handles(painter, step)
        painter.setClipping(False)
        self._letter_band(painter, steps)
        self._letter_inverts(painter)

    def mousePressEvent(self, event: Any) -> None:
        if self.track is None:
            return
        gripped = (
            self._gripped(event.pos()) if event.button() == Qt.MouseButton.LeftButton else None
        )
        self.chosen.emit(
            gripped[0] if gripped else self.track.step_at(self.value_at(event.pos())[0])
        )
        if gripped:
            self._drag = _Drag(*gripped, event.pos().y())
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: Any) -> None:
        if (drag := self._drag) is None:
            shapes = Qt.CursorShape
            self.setCursor(
                shapes.SizeVerCursor if self._gripped(event.pos()) else shapes.ArrowCursor
            )
            super().mouseMoveEvent(event)
        elif drag.level_m is not None or abs(event.pos().y() - drag.pressed_y) >= _LEAST_DRAG_PX:
            moved = QPointF(0, event.pos().y() - drag.pressed_y)
            drag.level_m = round(
                float(self.value_at(self.handle(drag.step, drag.name) + moved)[1]), 2
            )
            self.update()

    def mouseReleaseEvent(self, event: Any) -> None:
        drag, self._drag = self._drag, None
        super().mouseReleaseEvent(event)
        self.update()
        if drag and drag.level_m is not None:
            self.dragged.emit(drag.name, drag.level_m)

    def keyPressEvent(self, event: Any) -> None:
        steps = {Qt.Key.Key_Left: self.step - 1, Qt.Key.Key_Right: self.step + 1}
        if event.key() == Qt.Key.Key_Escape:
            self._drag = None
            self.update()
        elif steps.get(event.key(), -1) in range(len(self._inverts)):
            self.chosen.emit(steps[event.key()])
        else:
            super().keyPressEvent(event)

    def _steps_within(self, xs: Span) -> range:
        if self.track is None:
            return range(0)
        return range(self.track.step_at(xs[0]), self.track.step_at(xs[1]) + 1)

    def _section(self, step: int) -> int:
        assert self.track is not None
        return self.track.route.pipes[step]

    def _gripped(self, pixel: Any) -> tuple[int, str] | None:
        handles = [(step, name) for step in self._steps_within(self.xs) for name in (START, END)]
        gaps = {one: QLineF(self.handle(*one), QPointF(pixel)).length() for one in handles}
        return min(
            (one for one in gaps if gaps[one] <= _GRIP_PX), key=gaps.__getitem__, default=None
        )

    def _draw_ground(self, painter: QPainter, steps: range) -> None:
        ground = np.concatenate([self._grounds[step] for step in steps])
        floor = [(ground[-1, 0], self.ys[0]), (ground[0, 0], self.ys[0])]
        painter.setPen(Qt.PenStyle.NoPen)
        earth, chosen = QColor(_EARTH_COLOUR), QColor(CHOSEN_COLOUR)
        earth.setAlpha(170)
        chosen.setAlpha(45)
        painter.setBrush(earth)
        painter.drawPolygon(self.polygon([*ground, *floor]))
        first_m, last_m = self._grounds[self.step][[0, -1], 0]
        painter.fillRect(QRectF(self.at(first_m, self.ys[1]), self.at(last_m, self.ys[0])), chosen)
        painter.setPen(QPen(QColor("#3f7a34"), 1.5))
        painter.drawPolyline(self.polygon(ground))

    def _draw_section(self, painter: QPainter, step: int) -> None:
        sewer, index, invert = self._sewer, self._section(step), self._inverts[step]
        pipe, grade = sewer.graph.pipes[index], sewer.grades[index]
        for manhole in sewer.line_manholes[index]:
            x = invert[0, 0] + manhole.along_m
            painter.setPen(QPen(QColor("#c9c2b4"), 1))
            painter.drawLine(self.at(x, manhole.ground_m), self.at(x, manhole.invert_m))
        for node, x in ((pipe.start, invert[0, 0]), (pipe.end, invert[-1, 0])):
            manhole = sewer.node_manholes[node]
            top = self.at(x, manhole.ground_m)
            painter.setPen(QPen(QColor("#555555"), 3 if manhole.kind == "drop" else 1.2))
            painter.drawLine(top, self.at(x, manhole.invert_m))
            if manhole.kind == "station":
                painter.fillRect(QRectF(top.x() - 6, top.y() - 11, 12, 11), QColor(_PIPE_COLOUR))
        self._draw_crossed(painter, index, invert[0, 0])
        colour = QColor(BROKEN_COLOUR if step in self.broken else _PIPE_COLOUR)
        dashes = Qt.PenStyle.SolidLine if grade.kind == GRAVITY else Qt.PenStyle.DashLine
        painter.setPen(QPen(colour, 2.5 if step in self.broken else 1.2, dashes))
        painter.setBrush(colour if step in self.broken else QColor(_BORE_COLOUR))
        crown = invert[::-1] + np.array([0, grade.channel.diameter_m])
        painter.drawPolygon(self.polygon([*invert, *crown]))

    def _draw_crossed(self, painter: QPainter, index: int, first_m: float) -> None:
        painter.setPen(QPen(QColor(_CROSSED_COLOUR), 1))
        painter.setBrush(QColor(_CROSSED_COLOUR).lighter(210))
        for one in (one.obstacle for one in self._sewer.crossings if one.pipe == index):
            x = first_m + one.along_m
            top_m = min(one.top_m, self._sewer.grounds[index].level_at(one.along_m))
            corners = (
                self.at(x - one.half_width_m, top_m),
                self.at(x + one.half_width_m, one.underside_m),
            )
            painter.drawRoundedRect(QRectF(*corners).adjusted(-2, -1, 2, 1), 2, 2)

    def _draw_handles(self, painter: QPainter, step: int) -> None:
        for name in (START, END):
            centre = self.handle(step, name)
            painter.setPen(QPen(QColor("#333333"), 1))
            if typed_value(self._sewer, self._section(step), name) is None:
                painter.setBrush(QColor("white"))
                painter.drawEllipse(centre, _HANDLE_PX, _HANDLE_PX)
            else:
                half = QPointF(_HANDLE_PX + 1, _HANDLE_PX + 1)
                painter.setBrush(QColor(CHOSEN_COLOUR))
                painter.drawRect(QRectF(centre - half, centre + half))

    def _letter_band(self, painter: QPainter, steps: range) -> None:
        """Each section's size and slope, as far as they fit, and the nodes' names beneath."""
        assert self.track is not None
        frame, line_px, names = self.frame, self.line_px, list[QRectF]()
        for step in steps:
            index = self._section(step)
            grade, ends_m = self._sewer.grades[index], self._grounds[step][[0, -1], 0]
            left, right = (self.at(x, 0).x() for x in np.clip(ends_m, *self.xs))
            cell = QRectF(left, frame.bottom(), right - left, 2 * line_px)
            is_locked = any(typed_value(self._sewer, index, one) is not None for one in SEWER_LOCKS)
            painter.setPen(QColor("#999999"))
            painter.setBrush(QColor(LOCKED_COLOUR if is_locked else "white"))
            painter.drawRect(cell)
            size = size_mark(grade.lines, grade.channel.diameter_mm)
            slope = self.say.short_number(grade.slope, 5) if grade.kind == GRAVITY else ""
            width = self.fontMetrics().horizontalAdvance
            fitting = (text if width(text) < cell.width() else "" for text in (size, slope))
            painter.setPen(QColor(BROKEN_COLOUR if step in self.broken else "black"))
            painter.drawText(cell, Qt.AlignmentFlag.AlignCenter, "\n".join(fitting))
        painter.setPen(QColor("black"))
        for name, x in zip(self.track.names, self.track.distances_m, strict=True):
            if self.xs[0] - 0.01 <= x <= self.xs[1] + 0.01:
                centre = QPointF(self.at(x, 0).x(), frame.bottom() + 2.5 * line_px + 2)
                self.write(painter, name, centre, names)

    def _letter_inverts(self, painter: QPainter) -> None:
        """The depths of the chosen section's ends; and where a dragged one would lie."""
        step, drag, below, taken = self.step, self._drag, QPointF(0, self.line_px), list[QRectF]()
        if drag and drag.level_m is not None:
            side, other = (0, -1) if drag.name == START else (-1, 0)
            x, ground_m = self._grounds[step][side]
            moved = self.at(x, drag.level_m)
            painter.setPen(QPen(QColor(CURSOR_COLOUR), 2, Qt.PenStyle.DashLine))
            painter.drawLine(moved, self.at(*self._inverts[step][other]))
            text = self.say(
                "ui.invert_and_depth", level=drag.level_m, depth=ground_m - drag.level_m
            )
            self.write(painter, text, moved + below)
            return
        for side in (0, -1):
            (x, level_m), ground_m = self._inverts[step][side], self._grounds[step][side, 1]
            if self.xs[0] - 0.01 <= x <= self.xs[1] + 0.01:
                text = f"h={self.say.number(ground_m - level_m)}"
                self.write(painter, text, self.at(x, level_m) + below, taken)
