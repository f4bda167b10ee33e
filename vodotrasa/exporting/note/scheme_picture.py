"""A network's scheme as a picture for the note. It is laid out in millimetres of paper."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hydraulics.arrays import Floats
from vodotrasa.exporting.note.blocks import Scheme
from vodotrasa.exporting.note.charts import inches
from vodotrasa.exporting.note.lettering import width_em
from vodotrasa.exporting.note.pages import PT_A_MM

_WIDTH_MM = 170.0
_SMALL_HEIGHT_MM, _LARGE_HEIGHT_MM = 115.0, 190.0  # at most; the second for a crowded scheme
_BORDER_MM = 8
_DOTS_PER_INCH = 170
_LABEL_PT = 8.5
_WIDER_THAN_TIMES = 1.3  # matplotlib's own font
_LABEL_HEIGHT_MM, _LABEL_GAP_MM = 2.8, 0.9
_MOST_LABELS = 150
_MOST_TRIED = 600
_LEAST_ARROWED_MM = 6
_CORNERS = (1, 1), (-1, 1), (1, -1), (-1, -1)


def scheme_size_mm(scheme: Scheme) -> tuple[float, float]:
    most_mm = _LARGE_HEIGHT_MM if scheme.is_crowded else _SMALL_HEIGHT_MM
    low, high, scale = _extent(scheme, most_mm)
    return _WIDTH_MM, round(float(high[1] - low[1]) * scale + 2 * _BORDER_MM)


def _extent(scheme: Scheme, height_mm: float) -> tuple[Floats, Floats, float]:
    """The network's corners, and the millimetres of paper that a metre takes."""
    points = np.concatenate([np.asarray(line) for line in scheme.lines])
    low, high = points.min(axis=0), points.max(axis=0)
    room_mm = np.maximum(np.array([_WIDTH_MM, height_mm]) - 2 * _BORDER_MM, _BORDER_MM)
    return low, high, float((room_mm / np.maximum(high - low, 1)).min())


def scheme_png(scheme: Scheme, size_mm: tuple[float, float]) -> io.BytesIO:
    low, high, scale = _extent(scheme, size_mm[1])

    def on_paper(points: Any) -> Floats:
        return np.asarray((np.asarray(points) - (low + high) / 2) * scale + np.array(size_mm) / 2)

    figure = Figure(figsize=inches(size_mm))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, size_mm[0]), ylim=(0, size_mm[1]))
    axes.set_axis_off()
    lines = [on_paper(line) for line in scheme.lines]
    axes.add_collection(LineCollection(lines, colors="black", linewidths=0.6))
    mains = [on_paper(line) for line in scheme.main_lines]
    axes.add_collection(LineCollection(mains, colors="black", linewidths=1.8))
    if scheme.has_arrows:
        axes.add_collection(LineCollection(_arrows(lines), colors="black", linewidths=0.7))
    places = on_paper([node.position for node in scheme.nodes])
    is_structure = np.array([node.is_structure for node in scheme.nodes])
    dot_pt = 3.5 if len(places) <= _MOST_LABELS else 1.5
    axes.plot(*places[~is_structure].T, "o", color="black", mfc="white", mew=0.6, ms=dot_pt)
    axes.plot(*places[is_structure].T, "s", color="black", ms=6)
    labels = _Labels(axes, lines, size_mm)
    for node, place in zip(scheme.nodes[:_MOST_TRIED], places, strict=False):
        labels.add(node.label, place, may_cross=node.is_structure or len(places) <= _MOST_LABELS)
    for name, position in scheme.rings[:_MOST_LABELS]:
        labels.add_ring(name, on_paper(position))
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=_DOTS_PER_INCH)
    return picture


def _arrows(lines: Sequence[Floats]) -> list[Floats]:
    """An open head at the middle of each line that has room for one."""
    heads = []
    for line in map(shapely.LineString, lines):
        if line.length >= _LEAST_ARROWED_MM:
            middle_mm = line.length / 2
            back, tip = shapely.get_coordinates(line.interpolate([middle_mm - 1, middle_mm + 1]))
            aside = (tip - back)[::-1] * (0.35, -0.35)
            heads.append(np.array([back + aside, tip, back - aside]))
    return heads


class _Labels:
    """Each takes a corner of its node that is clear of the others, and if it can of the pipes."""

    def __init__(self, axes: Any, lines: Sequence[Floats], size_mm: tuple[float, float]) -> None:
        self._axes, self._paper = axes, shapely.box(0, 0, *size_mm)
        self._pipes = shapely.MultiLineString(list(lines))
        shapely.prepare(self._pipes)
        self._taken: list[shapely.Polygon] = []

    def add(self, text: str, at: Floats, may_cross: bool) -> None:
        half_mm = _half_size_mm(text)
        centres = [at + (half_mm + _LABEL_GAP_MM) * corner for corner in _CORNERS]
        free = [box for box in (_box(one, half_mm) for one in centres) if self._is_free(box)]
        clear = [box for box in free if not self._pipes.intersects(box)]
        if boxes := clear or (free if may_cross else []):
            self._write(text, boxes[0], bbox={"facecolor": "white", "linewidth": 0, "pad": 0})

    def add_ring(self, name: str, at: Floats) -> None:
        box = _box(at, _half_size_mm(name) + 1.5)
        if self._is_free(box) and not self._pipes.intersects(box):
            ring = {"boxstyle": "circle", "facecolor": "white", "linewidth": 0.5}
            self._write(name, box, style="italic", bbox=ring)

    def _is_free(self, box: shapely.Polygon) -> bool:
        if len(self._taken) >= _MOST_LABELS or not self._paper.contains(box):
            return False
        return not (self._taken and shapely.intersects(box, self._taken).any())

    def _write(self, text: str, box: shapely.Polygon, **look: object) -> None:
        self._taken.append(box)
        plain = " ".join(text.split()).replace("$", r"\$")  # or it would begin a formula
        centre = box.centroid
        self._axes.text(centre.x, centre.y, plain, size=_LABEL_PT, ha="center", va="center", **look)


def _half_size_mm(text: str) -> Floats:
    width_mm = width_em(text) * _WIDER_THAN_TIMES * _LABEL_PT / PT_A_MM + _LABEL_GAP_MM
    return np.array([width_mm / 2, _LABEL_HEIGHT_MM / 2])


def _box(centre: Floats, half_mm: Floats) -> shapely.Polygon:
    return shapely.box(*(centre - half_mm), *(centre + half_mm))
