"""A sheet as Qt paths, for the previews. It loads ezdxf, so import it late."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ezdxf.document import Drawing
from fontTools.pens.qtPen import QtPen
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from dxf_export.plot.lettering import advance, glyph, natural_width
from dxf_export.plot.marks import Fill, Mark, Pen, Picture, Stroke, Words
from dxf_export.plot.pictures import plotted_image
from dxf_export.plot.plotter import paper_mm, plot
from hydraulics.inputs.features import XY

_THINNEST_PIXELS = 0.6
_MARGIN_MM = 1  # round a mark's outline, for its pen's width
_Y_DOWN = QTransform.fromScale(1, -1)


class _Shape(NamedTuple):
    """In millimetres of paper, with y running up."""

    bounds: QRectF
    figure: Any  # a path, or an image
    look: Any  # a line's pen, a fill's colour, or the transform that places an image


class SheetPicture:
    """In millimetres, with y running down from the paper's lower edge, so negative."""

    def __init__(self, doc: Drawing, picture_folder: Path = Path()) -> None:
        width, height = paper_mm(doc)
        self.paper = QRectF(0, -height, width, height)
        self.drawing = QRectF()  # the room that model space takes
        self._views: list[tuple[QRectF, list[_Shape]]] = []
        for marks, window in plot(doc):
            left, bottom, right, top = window or (0, 0, width, height)
            frame = QRectF(left, bottom, right - left, top - bottom)
            shapes = [_shape_of(mark, picture_folder) for mark in marks]
            self._views.append((frame, shapes))
            for shape in shapes if window else ():
                self.drawing |= _Y_DOWN.mapRect(shape.bounds & frame)

    def paint(self, painter: QPainter, seen: QRectF) -> None:
        painter.fillRect(self.paper, Qt.GlobalColor.white)
        thinnest_mm, seen = _THINNEST_PIXELS / painter.transform().m11(), _Y_DOWN.mapRect(seen)
        for frame, shapes in self._views:
            painter.save()
            painter.setTransform(_Y_DOWN, True)
            painter.setClipRect(frame)
            for shape in shapes:
                if shape.bounds.intersects(seen):
                    _paint(painter, shape, thinnest_mm)
            painter.restore()


def _paint(painter: QPainter, shape: _Shape, thinnest_mm: float) -> None:
    if isinstance(shape.look, Pen):
        width_mm = max(shape.look.width_mm, thinnest_mm)
        pen = QPen(QColor(*shape.look.colour), width_mm)
        if shape.look.dashes_mm:
            pen.setDashPattern([length / width_mm for length in shape.look.dashes_mm])
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        painter.strokePath(shape.figure, pen)
    elif isinstance(shape.look, QColor):
        painter.fillPath(shape.figure, shape.look)
    else:
        painter.save()
        painter.setTransform(shape.look, True)
        painter.drawImage(QRectF(0, 0, 1, 1), shape.figure)
        painter.restore()


def _shape_of(mark: Mark, picture_folder: Path) -> _Shape:
    if isinstance(mark, Picture):
        placing = QTransform(*mark.placing)
        return _Shape(placing.mapRect(QRectF(0, 0, 1, 1)), _image(mark, picture_folder), placing)
    if isinstance(mark, Stroke):
        path, look = _curve(mark.points) if mark.is_curved else _runs([mark.points]), mark.pen
    elif isinstance(mark, Fill):
        path, look = _runs(mark.rings), QColor(*mark.colour, round(255 * mark.opacity))
    else:
        path, look = _lettered(mark), QColor(*mark.colour)
    bounds = path.controlPointRect().adjusted(-_MARGIN_MM, -_MARGIN_MM, _MARGIN_MM, _MARGIN_MM)
    return _Shape(bounds, path, look)


def _image(picture: Picture, folder: Path) -> QImage:
    """With its last row first, as y runs up."""
    image = plotted_image(picture, folder).convert("RGBA")
    pixels = image.tobytes()
    return QImage(pixels, *image.size, QImage.Format.Format_RGBA8888).mirrored()


def _runs(runs: Sequence[Sequence[XY]]) -> QPainterPath:
    path = QPainterPath()
    for run in runs:
        path.addPolygon(QPolygonF([QPointF(*point) for point in run]))
    return path


def _curve(points: Sequence[XY]) -> QPainterPath:
    path = QPainterPath(QPointF(*points[0]))
    for start in range(1, len(points), 3):
        path.cubicTo(*points[start], *points[start + 1], *points[start + 2])
    return path


def _lettered(words: Words) -> QPainterPath:
    path, x = QPainterPath(), 0.0
    path.setFillRule(Qt.FillRule.WindingFill)
    for letter in words.text:
        path.addPath(_outline(letter).translated(x, 0))
        x += advance(letter)
    fitting = QTransform.fromScale(words.width / (natural_width(words.text) or 1), 1)
    return (fitting * QTransform(*words.placing)).map(path)


@cache
def _outline(letter: str) -> QPainterPath:
    path = QPainterPath()
    glyph(letter).draw(QtPen(None, path))
    return path
