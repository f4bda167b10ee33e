"""Drawing in millimetres of paper, whichever space and scale the entities end up in."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from ezdxf import const
from ezdxf.enums import TextEntityAlignment
from shapely.geometry.base import BaseGeometry
from shapely.geometry.polygon import orient

from hydraulics.inputs.features import XY
from styles.cad import cad_standard, text_width

# LibreCAD picks a font by the style's name, and its default one has no Cyrillic.
TEXT_STYLE = "OpenGostTypeA-Regular"
SMALL, NORMAL, LARGE = 2.5, 3.5, 5.0
MEDIUM = 3.0  # for notes, legends and dimensions
TEXT_LAYER = "NOTES-TEXT"

_STEEPEST_UPWARD_DEG = 115  # text along a nearly upright line reads upward, whichever way it leans

_DIMENSION_STYLE = {
    "dimtxsty": TEXT_STYLE,
    "dimlfac": 1,  # lengths as measured
    "dimlwd": const.LINEWEIGHT_BYLAYER,
    "dimlwe": const.LINEWEIGHT_BYLAYER,
    "dimtxt": MEDIUM,
    "dimtsz": 1.2,  # ticks in place of arrows
    "dimasz": 1.2,
    "dimexe": 1.5,  # extension lines run past the dimension line
    "dimexo": 0,  # and start at the thing measured
    "dimgap": 0.8,  # under the text
    "dimdle": 1.5,  # the dimension line runs past the ticks
    "dimtad": 1,  # text above the line
    "dimtih": 0,  # and along it, inside the extension lines
    "dimtoh": 0,  # or outside them
    "dimdec": 0,  # whole millimetres
}

_ALIGNMENTS = {
    "left": TextEntityAlignment.LEFT,
    "centre": TextEntityAlignment.CENTER,
    "right": TextEntityAlignment.RIGHT,
}


def plain(text: str) -> str:
    """Text that no CAD program takes for a control code, a field or a line break."""
    text = " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", text).split())
    text = re.sub(r"%(?=[%<])|\\(?=[UuMm]\+)|\^", r"\g<0> ", text)
    return text + " " if text.endswith("^ ") else text  # readers drop a final caret


def polar(origin: XY, angle_deg: float, along: float, left: float = 0.0) -> XY:
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    return origin[0] + along * cos - left * sin, origin[1] + along * sin + left * cos


def readable(angle_deg: float) -> float:
    """The same line, turned so that text along it reads from below or from the right."""
    return _STEEPEST_UPWARD_DEG - (_STEEPEST_UPWARD_DEG - angle_deg) % 180


@dataclass(frozen=True)
class Canvas:
    layout: Any
    unit: float = 1.0  # drawing units in a millimetre of paper
    origin: XY = (0.0, 0.0)  # the drawing's point at the paper's corner

    def to_drawing(self, point: Sequence[float]) -> XY:
        (x, y), unit = self.origin, self.unit
        return round(float(x + point[0] * unit), 6), round(float(y + point[1] * unit), 6)

    def to_paper(self, point: XY) -> XY:
        return (point[0] - self.origin[0]) / self.unit, (point[1] - self.origin[1]) / self.unit

    def shape_on_paper(self, shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, lambda xy: (xy - np.array(self.origin)) / self.unit)

    def line(self, points: Iterable[Sequence[float]], layer: str, closed: bool = False) -> None:
        vertices = [self.to_drawing(point) for point in points]
        if len(vertices) == 2:
            self.layout.add_line(*vertices, dxfattribs=self.on_layer(layer))
        else:
            polyline = self.layout.add_lwpolyline(
                vertices, close=closed, dxfattribs=self.on_layer(layer)
            )
            polyline.set_flag_state(const.LWPOLYLINE_PLINEGEN, True)  # dashes pass vertices

    def rectangle(self, left: float, bottom: float, right: float, top: float, layer: str) -> None:
        self.line([(left, bottom), (right, bottom), (right, top), (left, top)], layer, closed=True)

    def circle(self, centre: XY, radius: float, layer: str) -> None:
        self.layout.add_circle(self.to_drawing(centre), radius * self.unit, self.on_layer(layer))

    def arc(self, centre: XY, radius: float, from_deg: float, to_deg: float, layer: str) -> None:
        at = self.to_drawing(centre)
        self.layout.add_arc(
            at, radius * self.unit, from_deg, to_deg, dxfattribs=self.on_layer(layer)
        )

    def outline(self, shape: BaseGeometry, layer: str) -> None:
        for part in shapely.get_parts(shapely.get_parts(shape)):
            if isinstance(part, shapely.Polygon) and not part.is_empty:
                for ring in (part.exterior, *part.interiors):
                    self.line(ring.coords[:-1], layer, closed=True)
            elif isinstance(part, shapely.LineString) and part.length > 0:
                self.line(part.coords, layer)

    def fill(self, shape: BaseGeometry, layer: str, pattern: str | None = None) -> None:
        for part in shapely.get_parts(shape):
            if not isinstance(part, shapely.Polygon) or part.is_empty:
                continue
            hatch = self.layout.add_hatch(color=const.BYLAYER, dxfattribs=self.on_layer(layer))
            if pattern:
                lines = [
                    [angle, (0, 0), polar((0, 0), angle, 0, spacing), dashes]
                    for angle, spacing, dashes in cad_standard()["hatches"][pattern]
                ]
                hatch.set_pattern_fill(
                    pattern.upper(),
                    color=const.BYLAYER,
                    scale=self.unit,
                    pattern_type=const.HATCH_TYPE_CUSTOM,
                    definition=lines,
                )
            wound = orient(part)
            for number, ring in enumerate((wound.exterior, *wound.interiors)):
                vertices = [self.to_drawing(point) for point in ring.coords[:-1]]
                flags = const.BOUNDARY_PATH_OUTERMOST if number else const.BOUNDARY_PATH_EXTERNAL
                hatch.paths.add_polyline_path(vertices, flags=flags)

    def text(
        self,
        text: str,
        at: XY,
        height: float = SMALL,
        align: str = "centre",
        angle_deg: float = 0.0,
        layer: str = TEXT_LAYER,
        max_width: float | None = None,
    ) -> None:
        """`at` is level with the middle of the capitals. Too wide a text is narrowed to fit."""
        text = plain(text)
        if not text:
            return
        attributes = {**self.on_layer(layer), "style": TEXT_STYLE}
        if max_width and text_width(text, height) > max_width:
            attributes["width"] = round(max_width / text_width(text, height), 3)
        entity = self.layout.add_text(
            text, height=height * self.unit, rotation=angle_deg, dxfattribs=attributes
        )
        baseline = polar(at, angle_deg, 0, -height / 2)
        entity.set_placement(self.to_drawing(baseline), align=_ALIGNMENTS[align])

    def insert(self, block: str, at: XY, layer: str, angle_deg: float = 0, size: float = 1) -> Any:
        scale = size * self.unit
        attributes = {"xscale": scale, "yscale": scale, "zscale": scale, "rotation": angle_deg}
        return self.layout.add_blockref(
            block, self.to_drawing(at), self.on_layer(layer) | attributes
        )

    def dimension(self, start: XY, end: XY, line_at: XY, angle_deg: float) -> None:
        """A linear dimension that measures the drawing itself."""
        name = f"VODOTRASA-{self.unit:g}"
        styles = self.layout.doc.dimstyles
        if name not in styles:
            styles.new(name, {"dimscale": self.unit, **_DIMENSION_STYLE})
        base, first, second = map(self.to_drawing, (line_at, start, end))
        self.layout.add_linear_dim(
            base,
            first,
            second,
            angle=angle_deg,
            dimstyle=name,
            dxfattribs=self.on_layer("NOTES-DIMENSIONS"),
        ).render()

    def on_layer(self, layer: str) -> dict[str, Any]:
        """Attributes for an entity on the layer, which joins the drawing on first use."""
        layers = self.layout.doc.layers
        if layer not in layers:
            layers.add(layer, **cad_standard()["layers"][layer])
        return {"layer": layer}
