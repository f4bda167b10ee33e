"""What a plotter puts on paper: strokes, fills, words and pictures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from hydraulics.inputs.features import XY

Colour = tuple[int, int, int]
Bounds = tuple[float, float, float, float]  # left, bottom, right, top
PictureLook = tuple[str, float, bool]  # all of a picture but its place

BLACK: Colour = 0, 0, 0
WHITE: Colour = 255, 255, 255


class Placing(NamedTuple):
    """An affine map: where the unit steps along x and y lead, and where the origin lands."""

    xx: float
    xy: float
    yx: float
    yy: float
    x: float
    y: float

    def points(self, points: Sequence[XY]) -> list[XY]:
        xx, xy, yx, yy, x0, y0 = self
        return [(x * xx + y * yx + x0, x * xy + y * yy + y0) for x, y in points]

    def after(self, inner: Placing) -> Placing:
        xx, xy, yx, yy, x0, y0 = self
        return Placing(
            inner.xx * xx + inner.xy * yx,
            inner.xx * xy + inner.xy * yy,
            inner.yx * xx + inner.yy * yx,
            inner.yx * xy + inner.yy * yy,
            inner.x * xx + inner.y * yx + x0,
            inner.x * xy + inner.y * yy + y0,
        )


class Pen(NamedTuple):
    colour: Colour
    width_mm: float
    dashes_mm: tuple[float, ...]  # drawn and skipped by turns; none for a solid line


class Stroke(NamedTuple):
    pen: Pen
    points: Sequence[XY]
    is_curved: bool = False  # then the start is followed by three points for each Bézier arc

    def placed(self, placing: Placing) -> Stroke:
        return Stroke(self.pen, placing.points(self.points), self.is_curved)

    def outline(self) -> Sequence[XY]:
        return self.points


class Fill(NamedTuple):
    colour: Colour
    rings: Sequence[Sequence[XY]]  # one inside another is a hole
    opacity: float = 1.0

    def placed(self, placing: Placing) -> Fill:
        return Fill(self.colour, [placing.points(ring) for ring in self.rings], self.opacity)

    def outline(self) -> Sequence[XY]:
        return [point for ring in self.rings for point in ring]


class Words(NamedTuple):
    """In their own space the baseline runs along x from the origin, and capitals are 1 tall."""

    colour: Colour
    text: str
    width: float  # in that space
    placing: Placing

    def placed(self, placing: Placing) -> Words:
        return Words(self.colour, self.text, self.width, placing.after(self.placing))

    def outline(self) -> Sequence[XY]:
        return self.placing.points([(0, 0), (self.width, 0), (self.width, 1), (0, 1)])


class Picture(NamedTuple):
    """In its own space it is the unit square."""

    file_name: str
    fade: float  # from 0, as it is, to 1, white
    is_grey: bool
    placing: Placing

    @property
    def look(self) -> PictureLook:
        return self.file_name, self.fade, self.is_grey

    def placed(self, placing: Placing) -> Picture:
        return self._replace(placing=placing.after(self.placing))

    def outline(self) -> Sequence[XY]:
        return self.placing.points([(0, 0), (1, 0), (1, 1), (0, 1)])


Mark = Stroke | Fill | Words | Picture


class View(NamedTuple):
    """Marks in millimetres of paper, in the order of plotting."""

    marks: list[Mark]
    window: Bounds | None  # the viewport that cuts them; none for the paper's own


def bounds_of(mark: Mark) -> Bounds:
    xs, ys = zip(*mark.outline(), strict=True)
    return min(xs), min(ys), max(xs), max(ys)
