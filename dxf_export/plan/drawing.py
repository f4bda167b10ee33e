"""The drafter's own drawing under the plan: its lines thin and grey, its words lettered anew."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import Canvas, polar
from dxf_export.kit.labels import Label, Labeller
from dxf_export.options import Inscription

LAYER = "BASE-DRAWING"

_SAME_LINE_MM = 0.15
_LEAST_LINE_MM = 0.3
_SMOOTHING_MM = 0.02
_LEAST_TEXT_MM = 1.0  # a smaller one was written for a much larger scale
_MOST_INSCRIPTIONS = 1500
_SLIDE_MM = 3.0  # along itself, to find room: any farther and it would name something else
_ASIDE_MM = (0.3,)


def lines_in_view(
    canvas: Canvas,
    window: BaseGeometry,
    lines: Sequence[BaseGeometry],
    already_drawn: Sequence[BaseGeometry],
) -> list[BaseGeometry]:
    """On the paper, each once, and without those that the sheet has from the project's layers."""
    on_paper = canvas.shape_on_paper(np.array(lines, dtype=object))
    seen = shapely.get_parts(shapely.clip_by_rect(on_paper, *window.bounds))
    seen = seen[shapely.length(seen) >= _LEAST_LINE_MM]
    if len(already_drawn):
        own = canvas.shape_on_paper(np.array(already_drawn, dtype=object))
        strips = shapely.buffer(own, _SAME_LINE_MM, quad_segs=2)
        doubled = shapely.STRtree(seen).query(strips, "covers")[1]
        seen = np.delete(seen, doubled)
    once = {shapely.normalize(line).wkb: line for line in shapely.simplify(seen, _SMOOTHING_MM)}
    return list(once.values())


def broken_for_labels(lines: Sequence[BaseGeometry], labeller: Labeller) -> Iterator[BaseGeometry]:
    """A dense base would make the design's figures unreadable."""
    taken = labeller.taken_room()
    for line in lines:
        boxes = [one for one in taken.geometries[taken.query(line, "intersects")] if one.area]
        yield line.difference(shapely.union_all(boxes)) if boxes else line


def letter_inscriptions(
    canvas: Canvas,
    window: BaseGeometry,
    labeller: Labeller,
    inscriptions: Sequence[Inscription],
    already_said: Collection[str],
) -> None:
    """The largest first, each where it stood, if the design has left room there."""
    legible = [
        one
        for one in inscriptions
        if one.height_m / canvas.unit >= _LEAST_TEXT_MM
        and one.text not in already_said
        and shapely.contains_xy(window, *canvas.to_paper(one.middle))
    ]
    for one in sorted(legible, key=lambda one: -one.height_m)[:_MOST_INSCRIPTIONS]:
        label = Label([line for line in one.text.split("\n") if line.strip()], layer="BASE-TEXT")
        middle, reach = canvas.to_paper(one.middle), max(label.size[0] / 2, _SLIDE_MM)
        line = shapely.LineString([polar(middle, one.angle_deg, side * reach) for side in (-1, 1)])
        if not labeller.along(label, line, gaps=()):
            labeller.along(label, line, _ASIDE_MM)
