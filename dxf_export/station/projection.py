"""Plans and sections of sized solids, with hidden lines removed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import Canvas
from hydraulics.inputs.features import XY
from hydraulics.station.solids import BALL, XYZ, Solid, X, Y, Z, moved, shifted

OPENINGS = ("window", "door", "gate")
UNDERGROUND = ("basement", "shaft")

_HATCHES = {
    "brick": "brick",
    **dict.fromkeys(("concrete", "slab", "foundation", "support", *UNDERGROUND), "concrete"),
}
_LAYERS = {
    **dict.fromkeys(("machine", "motor", "screen"), "STATION-MACHINES"),
    **dict.fromkeys(("pipe", "elbow", "valve", "handwheel"), "STATION-PIPES"),
}
_HAIR_MM = 0.02
_THIN_WALL = 260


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

    def on_paper(self, plan: BaseGeometry) -> BaseGeometry:
        return shapely.transform(plan, lambda xy: xy / self.scale + self.origin)

    def silhouette(self, solid: Solid) -> BaseGeometry:
        if solid.plan and self.depth_axis == Z:
            return self.on_paper(solid.plan)
        if solid.axis is None:
            (x0, y0), (x1, y1) = self.project(solid.low), self.project(solid.high)
            return shapely.box(min(x0, x1), y0, max(x0, x1), y1)
        if solid.axis in (self.depth_axis, BALL):
            return shapely.Point(self.project(solid.centre)).buffer(
                max(solid.radii) / self.scale, 8
            )
        sideways = next(axis for axis in self.axes if axis != solid.axis)
        corners = []
        for end, side in ((0, -1), (0, 1), (1, 1), (1, -1)):
            point = list(solid.centre)
            point[solid.axis] = (solid.low, solid.high)[end][solid.axis]
            point[Z] += solid.is_flat_topped * (max(solid.radii) - solid.radii[end])
            point[sideways] += side * solid.radii[end]
            corners.append(self.project((point[X], point[Y], point[Z])))
        return shapely.Polygon(corners)


@dataclass
class Picture:
    equipment: list[BaseGeometry] = field(default_factory=list)  # what labels must keep off
    lines: list[BaseGeometry] = field(default_factory=list)
    items: dict[str, XY] = field(default_factory=dict)  # a visible point of each listed item
    masonry: BaseGeometry = field(default_factory=shapely.Polygon)  # as it is cut
    openings: list[Solid] = field(default_factory=list)  # likewise


def in_section(view: View, solids: Sequence[Solid]) -> Iterator[Solid]:
    """As boxes, less what the ground hides and the thin walls that the plane would split."""
    depth, across = view.depth_axis, view.axes[0]
    ends = [(view.cut, far) if depth == X else (far, view.cut) for far in (-1e6, 1e6)]
    beyond = shapely.box(*ends[0], 1e6, 1e6)

    def boxed(solid: Solid, shape: BaseGeometry, grow: float) -> Solid:
        low, high = [*shape.bounds[:2], solid.low[Z]], [*shape.bounds[2:], solid.high[Z]]
        low[depth], high[depth] = low[depth] - grow, high[depth] + 1
        return replace(
            solid, low=(low[X], low[Y], low[Z]), high=(high[X], high[Y], high[Z]), plan=None
        )

    for solid in solids:
        near, far = view.depths(solid)
        if solid.plan:
            cuts = shapely.get_parts(solid.plan.intersection(shapely.LineString(ends)))
            yield from (boxed(solid, cut, 1) for cut in cuts if cut.length > 1)
            is_shell = (
                solid.role in (*UNDERGROUND, "water")
                or solid.plan.area < 0.45 * solid.plan.convex_hull.area
            )
            if not is_shell and not (rest := solid.plan.intersection(beyond)).is_empty:
                yield boxed(solid, rest, -1)
            elif is_shell and solid.role == "brick":  # a round wall, as the background
                yield shifted([boxed(solid, solid.plan, 0)], moved((0, 0, 0), depth, far - near))[0]
        elif (
            solid.role in OPENINGS
            and near >= 0
            and far - near > solid.high[across] - solid.low[across]
        ):
            continue  # seen on edge
        elif solid.role in UNDERGROUND:
            yield from [solid] * (near < 0)
        elif not (
            solid.role in ("brick", "door")
            and near < 0
            and far - near <= _THIN_WALL < solid.high[across] - solid.low[across]
        ):
            yield solid


def draw_view(canvas: Canvas, view: View, solids: Sequence[Solid]) -> Picture:
    """Masonry in the plane is cut and hatched; equipment in it is shown whole, as is usual."""
    seen = [solid for solid in solids if view.depths(solid)[1] > 0 and solid.role != "water"]
    seen.sort(
        key=lambda solid: (
            view.depths(solid)[0] + (solid.role == "elbow"),
            solid.role not in OPENINGS,
        )
    )
    crossing = [solid for solid in seen if view.depths(solid)[0] < 0]
    cut = [solid for solid in crossing if solid.role in _HATCHES]
    picture = Picture(openings=[solid for solid in crossing if solid.role in OPENINGS])
    whole = [solid for solid in crossing if solid.role not in (*_HATCHES, *OPENINGS)]
    behind = [solid for solid in seen if view.depths(solid)[0] >= 0]
    order = [*whole, *cut, *behind]
    shapes = np.array([view.silhouette(solid) for solid in order], dtype=object)
    covers = shapely.buffer(shapes, _HAIR_MM, quad_segs=1, join_style="mitre")
    nearer: list[list[int]] = [[] for _ in order]
    for later, earlier in shapely.STRtree(covers).query(shapes, "intersects").T.tolist():
        if earlier < later:
            nearer[later].append(earlier)
    for number, solid in enumerate(order):
        if not len(whole) <= number < len(whole) + len(cut):
            hiding = covers[nearer[number]]
            if not shapely.contains(hiding, shapes[number]).any():
                _draw_seen(canvas, view, solid, shapes[number], shapely.union_all(hiding), picture)

    holes = [view.silhouette(solid) for solid in picture.openings]
    taken = shapely.union_all([*shapes[: len(whole)], *holes])
    for pattern in dict.fromkeys(_HATCHES.values()):
        pieces = [
            shapes[len(whole) + n] for n, solid in enumerate(cut) if _HATCHES[solid.role] == pattern
        ]
        if pieces:
            shape = shapely.union_all(pieces, grid_size=1e-4).difference(taken).simplify(1e-3)
            canvas.fill(shape, "BUILDING-HATCH", pattern)
            canvas.outline(shape, "BUILDING-CUT")
            picture.masonry = picture.masonry.union(shape)
    picture.equipment += [picture.masonry, *holes]
    return picture


def _draw_seen(
    canvas: Canvas,
    view: View,
    solid: Solid,
    shape: BaseGeometry,
    cover: BaseGeometry,
    picture: Picture,
) -> None:
    is_clear = cover.is_empty
    visible = shape if is_clear else shape.difference(cover)
    if visible.area < _HAIR_MM:
        return
    layer = _LAYERS.get(solid.role, "BUILDING-SEEN")
    edges = shape.boundary if is_clear else shapely.line_merge(shape.boundary.difference(cover))
    if solid.axis in (view.depth_axis, BALL) and is_clear:
        canvas.circle(view.project(solid.centre), max(solid.radii) / view.scale, layer)
    else:
        canvas.outline(edges, layer)
    if details := _details(view, solid, shape):
        canvas.outline(shapely.MultiLineString(details).difference(cover), "BUILDING-SEEN")
    picture.lines.append(edges)
    if solid.role in (*_LAYERS, "foundation", "stair", "deck", *OPENINGS):
        picture.equipment.append(visible)
    if solid.item and visible.area > 0.25 * shape.area:
        picture.items.setdefault(solid.item, visible.representative_point().coords[0])


def _details(view: View, solid: Solid, shape: BaseGeometry) -> list[list[XY]]:
    """Glazing bars, a motor's fins, a screen's bars, a handwheel's spokes, a pit's cross."""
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
    if solid.role == "screen" and not is_end_on:
        return levels(7) if view.depth_axis == Z else uprights(5)
    if solid.role == "pit" and view.depth_axis == Z:
        return [[(left, bottom), (right, top)], [(left, top), (right, bottom)]]
    return []
