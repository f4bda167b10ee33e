"""Plans and sections of sized solids, with hidden lines removed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import Canvas
from hydraulics.inputs.features import XY
from hydraulics.station.solids import BALL, FAR, XYZ, Solid, X, Y, Z, moved, shifted

OPENINGS = ("window", "door", "gate")
UNDERGROUND = ("basement",)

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
_HOLLOW_SHARE = 0.45  # a prism that fills less of its hull is a shell, such as a round wall
_LEAST_SEEN_SHARE = 0.25  # of a part, for a callout to point at it
_GLAZING_BARS_APART = 750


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
            if solid.is_flat_topped:
                point[Z] += max(solid.radii) - solid.radii[end]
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
    for solid in solids:
        if solid.plan:
            yield from _prism_in_section(view, solid, solid.plan)
        elif _is_shown_in_section(view, solid):
            yield solid


def _prism_in_section(view: View, solid: Solid, plan: BaseGeometry) -> Iterator[Solid]:
    """A box for each stretch that the plane cuts, and one for what lies behind."""
    depth = view.depth_axis
    ends = [(view.cut, far) if depth == X else (far, view.cut) for far in (-FAR, FAR)]

    def boxed(shape: BaseGeometry, grow: float) -> Solid:
        low, high = [*shape.bounds[:2], solid.low[Z]], [*shape.bounds[2:], solid.high[Z]]
        low[depth], high[depth] = low[depth] - grow, high[depth] + 1
        return replace(
            solid, low=(low[X], low[Y], low[Z]), high=(high[X], high[Y], high[Z]), plan=None
        )

    cuts = shapely.get_parts(plan.intersection(shapely.LineString(ends)))
    yield from (boxed(cut, grow=1) for cut in cuts if cut.length > 1)
    if solid.role in (*UNDERGROUND, "water"):
        return
    if plan.area >= _HOLLOW_SHARE * plan.convex_hull.area:
        behind = plan.intersection(shapely.box(*ends[0], FAR, FAR))
        if not behind.is_empty:
            yield boxed(behind, grow=-1)
    elif solid.role == "brick":  # a round wall, as the background
        near, far = view.depths(solid)
        yield from shifted([boxed(plan, grow=0)], moved((0, 0, 0), depth, far - near))


def _is_shown_in_section(view: View, solid: Solid) -> bool:
    (near, far), across = view.depths(solid), view.axes[0]
    thickness, width = far - near, solid.high[across] - solid.low[across]
    is_cut = near < 0
    if solid.role in UNDERGROUND:
        return is_cut
    if not is_cut:
        is_opening_on_edge = solid.role in OPENINGS and thickness > width
        return not is_opening_on_edge
    is_split_lengthwise = thickness <= _THIN_WALL and width > _THIN_WALL
    return not (solid.role in ("brick", "door") and is_split_lengthwise)


def draw_view(canvas: Canvas, view: View, solids: Sequence[Solid]) -> Picture:
    """Masonry in the plane is cut and hatched; equipment in it is shown whole, as is usual."""
    seen = _nearest_first(view, solids)
    crossing = [solid for solid in seen if view.depths(solid)[0] < 0]
    cut = [solid for solid in crossing if solid.role in _HATCHES]
    picture = Picture(openings=[solid for solid in crossing if solid.role in OPENINGS])
    whole = [solid for solid in crossing if solid.role not in (*_HATCHES, *OPENINGS)]
    behind = [solid for solid in seen if view.depths(solid)[0] >= 0]
    order = [*whole, *cut, *behind]
    cut_numbers = range(len(whole), len(whole) + len(cut))
    shapes = np.array([view.silhouette(solid) for solid in order], dtype=object)
    covers = shapely.buffer(shapes, _HAIR_MM, quad_segs=1, join_style="mitre")
    nearer: list[list[int]] = [[] for _ in order]
    for later, earlier in shapely.STRtree(covers).query(shapes, "intersects").T.tolist():
        if earlier < later:
            nearer[later].append(earlier)
    for number, solid in enumerate(order):
        hiding = covers[nearer[number]]
        if number not in cut_numbers and not shapely.contains(hiding, shapes[number]).any():
            _draw_seen(canvas, view, solid, shapes[number], shapely.union_all(hiding), picture)

    holes = [view.silhouette(solid) for solid in picture.openings]
    faces = [(_HATCHES[order[number].role], shapes[number]) for number in cut_numbers]
    picture.masonry = _hatch(canvas, faces, shapely.union_all([*shapes[: len(whole)], *holes]))
    picture.equipment += [picture.masonry, *holes]
    return picture


def _nearest_first(view: View, solids: Sequence[Solid]) -> list[Solid]:
    """Of those behind the plane. An opening comes before its wall, an elbow after its pipes."""

    def distance(solid: Solid) -> tuple[float, bool]:
        near, _ = view.depths(solid)
        return near + 1 if solid.role == "elbow" else near, solid.role not in OPENINGS

    seen = [solid for solid in solids if view.depths(solid)[1] > 0 and solid.role != "water"]
    return sorted(seen, key=distance)


def _hatch(
    canvas: Canvas, faces: Sequence[tuple[str, BaseGeometry]], taken: BaseGeometry
) -> BaseGeometry:
    """Cut faces, each with its pattern, less what is taken. Returns all that was hatched."""
    hatched = shapely.Polygon()
    for pattern in dict.fromkeys(_HATCHES.values()):
        if alike := [face for own_pattern, face in faces if own_pattern == pattern]:
            shape = shapely.union_all(alike, grid_size=1e-4).difference(taken).simplify(1e-3)
            canvas.fill(shape, "BUILDING-HATCH", pattern)
            canvas.outline(shape, "BUILDING-CUT")
            hatched = hatched.union(shape)
    return hatched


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
    if solid.role in (*_LAYERS, "foundation", "stair", "deck", "pit", *OPENINGS):
        picture.equipment.append(visible)
    if solid.item and visible.area > _LEAST_SEEN_SHARE * shape.area:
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
        return (
            uprights(max(2, round((right - left) * view.scale / _GLAZING_BARS_APART)))
            + levels(3)[1:]
        )
    if solid.role == "handwheel" and is_end_on:
        return uprights(2) + levels(2)
    if solid.role == "motor" and not is_end_on:
        return levels(6) if solid.axis == view.axes[0] else uprights(6)
    if solid.role == "screen" and not is_end_on:
        return levels(7) if view.depth_axis == Z else uprights(5)
    if solid.role == "pit" and view.depth_axis == Z:
        return [[(left, bottom), (right, top)], [(left, top), (right, bottom)]]
    return []
