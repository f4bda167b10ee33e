"""Turns a sheet's entities into marks on paper.

ezdxf's drawing add-on does the like for any DXF, but copies every block's entities at every
insert and gives letters as outlines, which takes several times as long as drawing the sheet.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any

from ezdxf import colors, const
from ezdxf.document import Drawing
from ezdxf.path import from_hatch, make_path
from ezdxf.render.hatching import hatch_entity

from dxf_export.plot.lettering import fitted_width
from dxf_export.plot.marks import (
    BLACK,
    WHITE,
    Bounds,
    Colour,
    Fill,
    Mark,
    Pen,
    Picture,
    Placing,
    Stroke,
    View,
    Words,
    bounds_of,
)
from hydraulics.inputs.features import XY

_BLOCKS_OWN_LAYER = "0"  # in a block it stands for the layer that the block is inserted on
_WHOLE_PAPER_VIEWPORT = 1
_BLACK_ON_PAPER = 7  # the colour that is white on a dark screen
_BLACK_PENS = "monochrome.ctb"
_DEFAULT_WIDTH_MM = 0.25
_THINNEST_MM = 0.1
_PIECES_OF_A_CURVE = 8
_MTEXT_LINE_PITCH = 5 / 3  # of the letters' height
_NEVER_PLOTTED = {"ATTDEF", "POINT", "VIEWPORT"}
_CURVES = {"LWPOLYLINE", "POLYLINE", "ELLIPSE", "SPLINE"}
# By a TEXT's alignment codes, the shares of its box that lie left of and below its anchor.
_SHARE_LEFT = {1: 0.5, 2: 1.0, 4: 0.5}
_SHARE_BELOW = {2: 0.5, 3: 1.0}
_MIDDLE = 4
_BETWEEN_TWO_POINTS = 3, 5


def paper_mm(doc: Drawing) -> tuple[float, float]:
    layout = doc.paperspace().dxf
    return layout.paper_width, layout.paper_height


def plot(doc: Drawing) -> list[View]:
    """What each viewport shows of model space, and then what is on the paper itself."""
    paper, views = doc.paperspace(), []
    models: dict[frozenset[str], list[tuple[Mark, Bounds]]] = {}
    for viewport in paper.viewports():
        if viewport.dxf.id == _WHOLE_PAPER_VIEWPORT or viewport.dxf.status <= 0:
            continue
        frozen = frozenset(viewport.frozen_layers)
        if frozen not in models:
            marks = _Plotter(doc, frozen).marks(_in_drawing_order(doc.modelspace()))
            models[frozen] = [(mark, bounds_of(mark)) for mark in marks]
        views.append(_seen_through(viewport, models[frozen]))
    return [*views, View(_Plotter(doc).marks(_in_drawing_order(paper)), None)]


def _in_drawing_order(layout: Any) -> Iterable[Any]:
    return list(layout.entities_in_redraw_order() if dict(layout.get_redraw_order()) else layout)


def _seen_through(viewport: Any, model: list[tuple[Mark, Bounds]]) -> View:
    placing = _placing(viewport.get_transformation_matrix())
    left, bottom, right, top = viewport.get_modelspace_limits()
    marks = [
        mark.placed(placing)
        for mark, (x0, y0, x1, y1) in model
        if x0 <= right and x1 >= left and y0 <= top and y1 >= bottom
    ]
    low, high = viewport.clipping_rect()
    return View(marks, (low.x, low.y, high.x, high.y))


def _placing(matrix: Any) -> Placing:
    (xx, xy, *_), (yx, yy, *_), _, (x, y, *_) = matrix.rows()
    return Placing(xx, xy, yx, yy, x, y)


class _Plotter:
    """Takes each block apart once, however often it is inserted."""

    def __init__(self, doc: Drawing, frozen: Iterable[str] = ()) -> None:
        self._doc = doc
        self._hidden = {"Defpoints", *frozen} | {
            layer.dxf.name
            for layer in doc.layers
            if layer.is_off() or layer.is_frozen() or not layer.dxf.plot
        }
        self._is_black = doc.paperspace().dxf.current_style_sheet == _BLACK_PENS
        self._pens: dict[tuple[Any, ...], Pen] = {}
        self._blocks: dict[tuple[str, str], list[Mark]] = {}

    def marks(self, entities: Iterable[Any], outer_layer: str = _BLOCKS_OWN_LAYER) -> list[Mark]:
        marks: list[Mark] = []
        for entity in entities:
            if entity.dxftype() in _NEVER_PLOTTED:
                continue
            given = entity.dxf.all_existing_dxf_attribs()
            layer = given.get("layer", _BLOCKS_OWN_LAYER)
            if layer == _BLOCKS_OWN_LAYER:
                layer = outer_layer
            if layer not in self._hidden and not given.get("invisible"):
                marks.extend(self._marks_of(entity, given, layer))
        return marks

    def _marks_of(self, entity: Any, given: dict[str, Any], layer: str) -> Iterable[Mark]:
        kind, pen = entity.dxftype(), self._pen(given, layer)
        if kind == "LINE":
            start, end = given["start"], given["end"]
            return [Stroke(pen, [(start.x, start.y), (end.x, end.y)])]
        if kind in ("TEXT", "ATTRIB"):
            return _text(entity, given, pen.colour)
        if kind == "INSERT":
            placing = _placing(entity.matrix44())
            placed = [mark.placed(placing) for mark in self._block(given["name"], layer)]
            return placed + self.marks(entity.attribs, layer)
        if kind == "DIMENSION":
            return self._block(given["geometry"], layer)
        if kind in _CURVES:
            return [Stroke(pen, points)] if len(points := _curve_points(entity)) > 1 else []
        if kind in ("CIRCLE", "ARC"):
            return _arc(entity, pen)
        if kind == "HATCH":
            return _hatch(entity, pen, opacity=1 - self._doc.layers.get(layer).transparency)
        if kind == "SOLID":
            return [Fill(pen.colour, [_flat(entity.vertices())])]
        if kind == "WIPEOUT":
            return [Fill(WHITE, [_flat(entity.boundary_path_wcs())])]
        if kind == "MTEXT":
            return _mtext(entity, pen.colour)
        if kind == "IMAGE":
            return [_picture(entity, is_grey=self._is_black)]
        # Leaders and the like. One with no parts fails here, and does not go missing unseen.
        return self.marks(entity.virtual_entities(), layer)

    def _block(self, name: str, layer: str) -> list[Mark]:
        if (name, layer) not in self._blocks:
            self._blocks[name, layer] = self.marks(self._doc.blocks[name], layer)
        return self._blocks[name, layer]

    def _pen(self, given: dict[str, Any], layer: str) -> Pen:
        get = given.get
        key = layer, get("color"), get("true_color"), get("lineweight"), get("linetype")
        if key not in self._pens:
            self._pens[key] = self._new_pen(given, self._doc.layers.get(layer).dxf)
        return self._pens[key]

    def _new_pen(self, given: dict[str, Any], layer: Any) -> Pen:
        """What an entity leaves to its block is taken from its layer, as our blocks' is."""
        index, true_colour = given.get("color", const.BYLAYER), given.get("true_color")
        if true_colour is None and index in (const.BYLAYER, const.BYBLOCK):
            index, true_colour = abs(layer.color), layer.get("true_color")
        if self._is_black:
            red, green, blue = BLACK
        elif true_colour is not None:
            red, green, blue = colors.int2rgb(true_colour)
        else:
            red, green, blue = BLACK if index == _BLACK_ON_PAPER else colors.aci2rgb(index)

        weight = given.get("lineweight", const.LINEWEIGHT_BYLAYER)
        if weight in (const.LINEWEIGHT_BYLAYER, const.LINEWEIGHT_BYBLOCK):
            weight = layer.lineweight
        width_mm = _DEFAULT_WIDTH_MM if weight < 0 else max(weight / 100, _THINNEST_MM)

        linetype = given.get("linetype", "BYLAYER")
        if linetype.upper() in ("BYLAYER", "BYBLOCK"):
            linetype = layer.linetype
        dashes = self._doc.linetypes.get(linetype).simplified_line_pattern()
        return Pen((red, green, blue), width_mm, tuple(dashes))


def _flat(points: Iterable[Any]) -> list[XY]:
    return [(point.x, point.y) for point in points]


def _curve_points(entity: Any) -> list[XY]:
    if entity.dxftype() == "LWPOLYLINE":
        vertices = entity.lwpoints.values.tolist()  # x, y, two widths and a bulge
        if not any(vertex[-1] for vertex in vertices):
            points = [(vertex[0], vertex[1]) for vertex in vertices]
            return points + points[:1] if entity.closed else points
    return _flat(make_path(entity).flattening(math.inf, _PIECES_OF_A_CURVE))


def _arc(entity: Any, pen: Pen) -> Iterator[Mark]:
    path = make_path(entity)
    if path.has_curves:
        yield Stroke(pen, _flat(path.control_vertices()), is_curved=True)


def _hatch(entity: Any, pen: Pen, opacity: float) -> Iterator[Mark]:
    if not entity.dxf.solid_fill:
        solid = pen._replace(dashes_mm=())
        # A random nudge of the pattern would make every print differ.
        for ends in hatch_entity(entity, jiggle_origin=False):
            yield Stroke(solid, _flat(ends))
        return
    rings = [_flat(path.flattening(math.inf, _PIECES_OF_A_CURVE)) for path in from_hatch(entity)]
    if any(rings):
        yield Fill(pen.colour, [ring for ring in rings if ring], opacity)


def _picture(entity: Any, is_grey: bool) -> Picture:
    dxf = entity.dxf
    across, up = dxf.u_pixel * dxf.image_size.x, dxf.v_pixel * dxf.image_size.y
    placing = Placing(across.x, across.y, up.x, up.y, dxf.insert.x, dxf.insert.y)
    return Picture(entity.image_def.dxf.filename, dxf.fade / 100, is_grey, placing)


def _text(entity: Any, given: dict[str, Any], colour: Colour) -> Iterator[Mark]:
    text = given.get("text", "")
    if "%" in text or "^" in text:
        text = entity.plain_text()
    if not (text := text.rstrip()):
        return
    across, upright = given.get("halign", 0), given.get("valign", 0)
    anchor = given.get("align_point", given["insert"]) if across or upright else given["insert"]
    height, angle_deg = given["height"], given.get("rotation", 0)
    width = fitted_width(text) * given.get("width", 1)
    if across in _BETWEEN_TWO_POINTS:
        anchor, span = given["insert"], anchor - given["insert"]
        width, angle_deg = span.magnitude / height, span.angle_deg
    below = 0.5 if across == _MIDDLE else _SHARE_BELOW.get(upright, 0)
    start = -width * _SHARE_LEFT.get(across, 0), -below
    yield Words(colour, text, width, _line_placing(anchor, angle_deg, height, start))


def _mtext(entity: Any, colour: Colour) -> Iterator[Mark]:
    """Lines break where the text says so, and are not wrapped."""
    dxf, lines = entity.dxf, entity.plain_text(split=True)
    row, column = divmod(dxf.attachment_point - 1, 3)  # from the top left
    pitch = _MTEXT_LINE_PITCH * dxf.get("line_spacing_factor", 1)
    top = (1 + pitch * (len(lines) - 1)) * row / 2
    for number, line in enumerate(lines):
        if text := line.rstrip():
            width = fitted_width(text)
            start = -width * column / 2, top - 1 - number * pitch
            placing = _line_placing(dxf.insert, entity.get_rotation(), dxf.char_height, start)
            yield Words(colour, text, width, placing)


def _line_placing(anchor: Any, angle_deg: float, height: float, start: XY) -> Placing:
    """`start` is where the baseline begins, from the anchor, in heights of a capital."""
    angle = math.radians(angle_deg)
    cos, sin = height * math.cos(angle), height * math.sin(angle)
    x, y = start
    return Placing(cos, sin, -sin, cos, anchor.x + x * cos - y * sin, anchor.y + x * sin + y * cos)
