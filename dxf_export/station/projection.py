"""Plans and sections of sized solids, with hidden lines removed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import Canvas
from hydraulics.features import XY
from hydraulics.station.solids import XYZ, Solid, X, Y, Z

OPENINGS = ("window", "door", "gate")

_HATCHES = {
    "brick": "brick",
    "concrete": "concrete",
    "foundation": "concrete",
    "support": "concrete",
}
_LAYERS = {
    "machine": "STATION-MACHINES",
    "motor": "STATION-MACHINES",
    "pipe": "STATION-PIPES",
    "valve": "STATION-PIPES",
    "handwheel": "STATION-PIPES",
}
_HAIR_MM = 0.02


@dataclass(frozen=True)
class View:
    """Looking along `depth_axis` from the plane at `cut`: down for Z, else toward larger values."""

    depth_axis: int
    cut: float
    scale: int
    origin: XY  # on paper

    @property
    def axes(self) -> tuple[int, int]:
        return {Z: (X, Y), Y: (X, Z), X: (Y, Z)}[self.depth_axis]

    def at(self, across: float, up: float) -> XY:
        sign = -1 if self.depth_axis == X else 1
        return self.origin[0] + sign * across / self.scale, self.origin[1] + up / self.scale

    def project(self, point: XYZ) -> XY:
        return self.at(point[self.axes[0]], point[self.axes[1]])

    def depths(self, solid: Solid) -> tuple[float, float]:
        """Of its nearest and farthest points behind the plane."""
        low, high = solid.low[self.depth_axis] - self.cut, solid.high[self.depth_axis] - self.cut
        return (-high, -low) if self.depth_axis == Z else (low, high)

    def silhouette(self, solid: Solid) -> shapely.Polygon:
        if solid.axis is None:
            return shapely.MultiPoint([self.project(solid.low), self.project(solid.high)]).envelope
        if solid.axis == self.depth_axis:
            return shapely.Point(self.project(solid.centre)).buffer(
                max(solid.radii) / self.scale, 8
            )
        sideways = next(axis for axis in self.axes if axis != solid.axis)
        corners = []
        for end, radius, side in ((0, 0, -1), (0, 0, 1), (1, 1, 1), (1, 1, -1)):
            point = list(solid.centre)
            point[solid.axis] = (solid.low, solid.high)[end][solid.axis]
            point[sideways] += side * solid.radii[radius]
            corners.append(self.project((point[X], point[Y], point[Z])))
        return shapely.Polygon(corners)


@dataclass(frozen=True)
class Picture:
    equipment: list[BaseGeometry]  # what labels must keep off
    lines: list[BaseGeometry]
    items: dict[str, XY]  # a visible point of each item of the equipment list


def draw_view(canvas: Canvas, view: View, solids: Sequence[Solid]) -> Picture:
    """Masonry in the plane is cut and hatched; equipment in it is shown whole, as is usual."""
    seen = [solid for solid in solids if view.depths(solid)[1] > 0]
    seen.sort(key=lambda solid: (view.depths(solid)[0], solid.role not in OPENINGS))
    crossing = [solid for solid in seen if view.depths(solid)[0] < 0]
    picture = Picture([], [], {})
    front: list[shapely.Polygon] = []
    for solid in crossing:
        if solid.role not in (*_HATCHES, *OPENINGS):
            _draw_seen(canvas, view, solid, front, picture)

    covered = shapely.union_all(front)
    holes = shapely.union_all([view.silhouette(s) for s in crossing if s.role in OPENINGS])
    for pattern in dict.fromkeys(_HATCHES.values()):
        pieces = [view.silhouette(s) for s in crossing if _HATCHES.get(s.role) == pattern]
        shape = shapely.union_all(pieces, grid_size=1e-4).difference(covered.union(holes))
        if pieces:
            canvas.fill(shape.simplify(1e-3), "BUILDING-HATCH", pattern)
            canvas.outline(shape.simplify(1e-3), "BUILDING-CUT")
            picture.equipment.append(shape)
        front += pieces
    for solid in crossing:
        if solid.role in OPENINGS:
            picture.equipment.append(view.silhouette(solid))
    for solid in seen[len(crossing) :]:
        _draw_seen(canvas, view, solid, front, picture)
    return picture


def _draw_seen(
    canvas: Canvas, view: View, solid: Solid, front: list[shapely.Polygon], picture: Picture
) -> None:
    shape = view.silhouette(solid)
    nearer = [front[i] for i in shapely.STRtree(front).query(shape, predicate="intersects")]
    cover = shapely.union_all(nearer).buffer(_HAIR_MM, join_style="mitre")
    front.append(shape)
    visible = shape.difference(cover)
    if visible.area < _HAIR_MM:
        return
    layer = _LAYERS.get(solid.role, "BUILDING-SEEN")
    edges = shapely.line_merge(shape.exterior.difference(cover))
    if solid.axis == view.depth_axis and not shape.intersects(cover):
        canvas.circle(view.project(solid.centre), max(solid.radii) / view.scale, layer)
    else:
        canvas.outline(edges, layer)
    canvas.outline(
        shapely.MultiLineString(_details(view, solid, shape)).difference(cover), "BUILDING-SEEN"
    )
    picture.lines.append(edges)
    if solid.role in _LAYERS or solid.role == "foundation":
        picture.equipment.append(visible)
    if solid.item and visible.area > 0.3 * shape.area:
        picture.items.setdefault(solid.item, visible.representative_point().coords[0])


def _details(view: View, solid: Solid, shape: shapely.Polygon) -> list[list[XY]]:
    """Glazing bars, a motor's fins and a handwheel's spokes."""
    left, bottom, right, top = shape.bounds

    def uprights(count: int) -> list[list[XY]]:
        xs = (left + (right - left) * n / count for n in range(1, count))
        return [[(x, bottom), (x, top)] for x in xs]

    def levels(count: int) -> list[list[XY]]:
        ys = (bottom + (top - bottom) * n / count for n in range(1, count))
        return [[(left, y), (right, y)] for y in ys]

    is_end_on = solid.axis == view.depth_axis
    if solid.role == "window":
        return uprights(max(2, round((right - left) * view.scale / 750))) + levels(3)[1:]
    if solid.role == "handwheel" and is_end_on:
        return uprights(2) + levels(2)
    if solid.role == "motor" and not is_end_on:
        return levels(6) if solid.axis == view.axes[0] else uprights(6)
    return []
