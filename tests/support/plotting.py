"""Where a sheet's lettering and lines land on paper, in millimetres.

It reads only the DXF entities, and shares no code with the drawers or with the PDF.
"""

import math
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import shapely
from ezdxf.fonts import fonts
from ezdxf.path import make_path

FONT = "osifont.ttf"  # free lettering to ISO 3098, as the drafter's ISOCPEUR is

_SIDES_OF_AN_ARC = 24
_MTEXT_LINE_PITCH = 5 / 3  # of the letters' height
_WHOLE_PAPER_VIEWPORT = 1
_CURVES = {"LWPOLYLINE", "POLYLINE", "ELLIPSE", "SPLINE", "SOLID"}
_WITHOUT_LINES = {"ATTDEF", "HATCH", "IMAGE", "POINT", "VIEWPORT", "WIPEOUT"}
# By a TEXT's alignment codes, the shares of its box that lie left of and below its anchor.
_SHARE_LEFT = {1: 0.5, 2: 1.0, 4: 0.5}
_SHARE_BELOW = {2: 0.5, 3: 1.0}
_MIDDLE = 4
_BETWEEN_TWO_POINTS = 3, 5


@dataclass(frozen=True)
class Label:
    text: str
    corners: np.ndarray  # anticlockwise from the start of the baseline
    is_cut: bool = False  # by the edge of a viewport

    @property
    def height_mm(self):
        return math.dist(self.corners[0], self.corners[3])


@dataclass
class Plot:
    labels: list[Label] = field(default_factory=list)
    lines: list[shapely.Geometry] = field(default_factory=list)
    line_layers: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Mark:
    """A run of line or, where it has a text, the box of a label."""

    layer: str
    points: np.ndarray
    text: str | None = None


def plot(layout):
    """A paper-space layout, with what its viewports show of model space."""
    doc, paper = layout.doc, Plot()
    unplotted = {
        layer.dxf.name
        for layer in doc.layers
        if layer.is_off() or layer.is_frozen() or not layer.dxf.plot
    }
    walker = _Walker(doc)
    _put_on_paper(paper, walker.marks(layout), unplotted)
    model = walker.marks(doc.modelspace())
    for viewport in layout.query("VIEWPORT"):
        if viewport.dxf.id != _WHOLE_PAPER_VIEWPORT and viewport.dxf.status > 0:
            seen = _moved(model, viewport.get_transformation_matrix())
            _put_on_paper(paper, seen, unplotted | set(viewport.frozen_layers), _window(viewport))
    return paper


def _window(viewport):
    x, y, _ = viewport.dxf.center
    half_width, half_height = viewport.dxf.width / 2, viewport.dxf.height / 2
    return shapely.box(x - half_width, y - half_height, x + half_width, y + half_height)


def _put_on_paper(paper, marks, hidden_layers, window=None):
    shown = [mark for mark in marks if mark.layer not in hidden_layers]
    if lettered := [mark for mark in shown if mark.text]:
        boxes = shapely.polygons([mark.points for mark in lettered])
        for mark, box in zip(lettered, boxes, strict=True):
            if window is None or window.covers(box):
                paper.labels.append(Label(mark.text, mark.points))
            elif window.intersects(box):
                paper.labels.append(Label(mark.text, mark.points, is_cut=True))
    if runs := [mark for mark in shown if not mark.text]:
        owners = np.repeat(range(len(runs)), [len(run.points) for run in runs])
        lines = shapely.linestrings(np.vstack([run.points for run in runs]), indices=owners)
        paper.lines.extend(lines if window is None else shapely.clip_by_rect(lines, *window.bounds))
        paper.line_layers.extend(run.layer for run in runs)


def _moved(marks, matrix, outer_layer="0"):
    """In a block, layer 0 stands for the layer that the block is inserted on."""
    rows = np.array(list(matrix.rows()))
    turn, shift = rows[:2, :2], rows[3, :2]
    return [
        _Mark(outer_layer if m.layer == "0" else m.layer, m.points @ turn + shift, m.text)
        for m in marks
    ]


class _Walker:
    """Takes each block apart once, however often it is inserted."""

    def __init__(self, doc):
        self._doc = doc
        self._blocks = {}

    def marks(self, entities):
        return [
            mark for entity in entities if not entity.dxf.invisible for mark in self._of(entity)
        ]

    def _block(self, name):
        if name not in self._blocks:
            self._blocks[name] = self.marks(self._doc.blocks.get(name, ()))
        return self._blocks[name]

    def _of(self, entity):
        kind, layer = entity.dxftype(), entity.dxf.layer
        if kind in _WITHOUT_LINES:
            return
        if kind in ("TEXT", "ATTRIB"):
            yield from _text_marks(entity)
        elif kind == "MTEXT":
            yield from _mtext_marks(entity)
        elif kind == "INSERT":
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _moved(self._block(copy.dxf.name), copy.matrix44(), layer)
                yield from self.marks(one for one in copy.attribs if not one.is_invisible)
        elif kind == "DIMENSION":
            yield from self._block(entity.dxf.geometry)
        elif kind in ("LINE", "CIRCLE", "ARC") or kind in _CURVES:
            if len(points := _line_points(entity)) > 1:
                yield _Mark(layer, np.array(points)[:, :2])
        else:  # leaders and the like; one with no parts fails here, and does not pass unseen
            yield from self.marks(entity.virtual_entities())


def _line_points(entity):
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [dxf.start.xyz, dxf.end.xyz]
    if kind == "LWPOLYLINE" and not entity.has_arc:
        points = list(entity.vertices())
        return [*points, *points[:1]] if entity.closed else points
    if kind == "ARC":
        return [point.xyz for point in entity.vertices(entity.angles(_SIDES_OF_AN_ARC + 1))]
    if kind == "CIRCLE":
        return [point.xyz for point in entity.vertices(np.linspace(0, 360, _SIDES_OF_AN_ARC + 1))]
    return [point.xyz for point in make_path(entity).flattening(math.inf, _SIDES_OF_AN_ARC)]


def _text_marks(entity):
    dxf, text = entity.dxf, entity.plain_text().rstrip()
    if not text:
        return
    anchor, end = entity.get_placement()[1:]
    width, angle_deg = _width_in_heights(text) * dxf.height * dxf.width, dxf.rotation
    if dxf.halign in _BETWEEN_TWO_POINTS:
        width, angle_deg = anchor.distance(end), (end - anchor).angle_deg
    left = -width * _SHARE_LEFT.get(dxf.halign, 0)
    bottom = -dxf.height * (0.5 if dxf.halign == _MIDDLE else _SHARE_BELOW.get(dxf.valign, 0))
    yield _Mark(dxf.layer, _box((left, bottom, width, dxf.height), anchor, angle_deg), text)


def _mtext_marks(entity):
    """A label for each line. Lines break where the text says so, and are not wrapped."""
    dxf, lines = entity.dxf, entity.plain_text(split=True)
    row, column = divmod(dxf.attachment_point - 1, 3)  # from the top left
    height = dxf.char_height
    pitch = height * _MTEXT_LINE_PITCH * dxf.get("line_spacing_factor", 1)
    top = (height + pitch * (len(lines) - 1)) * row / 2
    for number, line in enumerate(lines):
        if text := line.rstrip():
            width = _width_in_heights(text) * height
            rectangle = -width * column / 2, top - height - number * pitch, width, height
            yield _Mark(dxf.layer, _box(rectangle, dxf.insert, entity.get_rotation()), text)


def _box(rectangle, anchor, angle_deg):
    left, bottom, width, height = rectangle
    right, top = left + width, bottom + height
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    corners = (left, bottom), (right, bottom), (right, top), (left, top)
    return np.array(
        [(anchor.x + x * cos - y * sin, anchor.y + x * sin + y * cos) for x, y in corners]
    )


@cache
def _width_in_heights(text):
    return _font().text_width(text)


@cache
def _font():
    if not fonts.font_manager.has_font(FONT):
        fonts.build_system_font_cache()  # it may be older than the font
    if not fonts.font_manager.has_font(FONT):
        raise FileNotFoundError(f"{FONT} is not installed; `scripts/test --setup` installs it")
    return fonts.make_font(FONT, 1.0)
