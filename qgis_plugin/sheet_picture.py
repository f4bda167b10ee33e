"""A sheet as Qt paths, for the previews. It loads ezdxf, so import it late."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from ezdxf.addons.drawing.backend import Backend
from ezdxf.document import Drawing
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from dxf_export.printing import paper_mm, print_sheet

_FLATNESS_MM = 0.03
_THINNEST_PIXELS = 0.6


class _Mark(NamedTuple):
    bounds: QRectF
    shape: Any  # a path, or an image
    look: Any  # a path's colour, or the transform that places an image
    width_mm: float | None  # of a line; none for a fill


class SheetPicture(Backend):
    """In millimetres, with y running down from the paper's lower edge, so negative."""

    def __init__(self, doc: Drawing) -> None:
        super().__init__()
        width, height = paper_mm(doc)
        self.paper = QRectF(0, -height, width, height)
        self.drawing = QRectF()  # the room that model space takes
        self._marks: list[_Mark] = []
        self._model = {entity.dxf.handle for entity in doc.modelspace()}
        print_sheet(doc, self)

    def paint(self, painter: QPainter, seen: QRectF) -> None:
        painter.fillRect(self.paper, Qt.GlobalColor.white)
        thinnest_mm = _THINNEST_PIXELS / painter.transform().m11()
        for bounds, shape, look, width_mm in self._marks:
            if not bounds.intersects(seen):
                continue
            if isinstance(shape, QImage):
                painter.save()
                painter.setTransform(look, True)
                painter.drawImage(0, 0, shape)
                painter.restore()
            elif width_mm is None:
                painter.fillPath(shape, look)
            else:
                painter.strokePath(shape, QPen(look, max(width_mm, thinnest_mm)))

    def draw_line(self, start: Any, end: Any, properties: Any) -> None:
        self._add([(start, end)], properties, properties.lineweight)

    def draw_solid_lines(self, lines: Iterable[Any], properties: Any) -> None:
        self._add(lines, properties, properties.lineweight)

    def draw_path(self, path: Any, properties: Any) -> None:
        self._add(_flattened([path]), properties, properties.lineweight)

    def draw_filled_paths(self, paths: Iterable[Any], properties: Any) -> None:
        self._add(_flattened(paths), properties, None)

    def draw_filled_polygon(self, points: Any, properties: Any) -> None:
        self._add([points.vertices()], properties, None)

    def draw_image(self, image_data: Any, properties: Any) -> None:
        height, width, _ = image_data.image.shape
        image = QImage(
            image_data.image.tobytes(), width, height, QImage.Format.Format_RGBA8888
        ).copy()
        # The plane's part of a 4 × 4 matrix, row by row, with y turned over.
        m = list(image_data.flip_matrix() @ image_data.transform)
        placing = QTransform(m[0], -m[1], m[4], -m[5], m[12], -m[13])
        self._marks.append(_Mark(self.paper, image, placing, None))

    def draw_point(self, pos: Any, properties: Any) -> None:
        """The sheets have points only on the layer of dimension origins, which never prints."""

    def set_background(self, color: Any) -> None:
        """Paper is white."""

    def clear(self) -> None:
        self._marks.clear()

    def _add(self, runs: Iterable[Iterable[Any]], properties: Any, width_mm: float | None) -> None:
        path = QPainterPath()
        path.setFillRule(Qt.FillRule.WindingFill)
        for run in runs:
            path.addPolygon(QPolygonF([QPointF(point.x, -point.y) for point in run]))
        bounds = path.boundingRect().adjusted(-1, -1, 1, 1)
        self._marks.append(_Mark(bounds, path, QColor(properties.color[:7]), width_mm))
        if properties.handle in self._model and not path.isEmpty():
            self.drawing |= bounds


def _flattened(paths: Iterable[Any]) -> list[Any]:
    return [part.flattening(_FLATNESS_MM, 2) for path in paths for part in path.sub_paths()]
