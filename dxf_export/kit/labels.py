"""Places labels clear of each other and of the drawing, on leaders where it is crowded."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import SMALL, TEXT_LAYER, Canvas, plain, polar, readable
from dxf_export.kit.paper import Zone
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import bearing_deg
from styles.cad import text_width

_LINE_PITCH = 1.7
_CLEARANCE_MM = 0.6
_MOST_SAG_MM = 1.5
_AROUND_DEG = (45, 135, 315, 225, 90, 0, 180, 270)
_LEADER_TURNS_DEG = (0, 20, -20, 180, 160, 200, 45, -45, 135, 225, 70, -70, 110, 250)
_LEADER_LENGTHS_MM = (7, 10, 14, 19, 25, 33, 43, 55)
_FLAG_ANGLES_DEG = (45, 135, 315, 225, 20, 160, 340, 200, 70, 110, 290, 250)
_FLAG_PADDING_MM = 1.2
_FLAG_CLEARANCE_MM = 1.6
_LEAST_LINE_SHARE = 0.6  # of a label's width, for it to go along the line
_SHARES_ALONG = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8)


@dataclass(frozen=True)
class Label:
    lines: Sequence[str]
    height: float = SMALL
    layer: str = TEXT_LAYER

    @cached_property
    def size(self) -> XY:
        width = max(text_width(plain(line), self.height) for line in self.lines)
        return width, self.height * (1 + _LINE_PITCH * (len(self.lines) - 1))

    @cached_property
    def shelf_rise(self) -> float:
        """From the label's middle up to the shelf under its first line."""
        return self.size[1] / 2 - self.height * (1 + _LINE_PITCH) / 2


@dataclass(frozen=True)
class Spot:
    centre: XY
    angle_deg: float = 0.0
    leader: tuple[XY, ...] = ()


class _TakenRoom:
    """Boxes and leaders. They keep coming, so one index of them all would need rebuilding."""

    def __init__(self) -> None:
        self.shapes: list[BaseGeometry] = []
        self._bounds = np.empty((4, 0))

    def append(self, shape: BaseGeometry) -> None:
        self.shapes.append(shape)
        self._bounds = np.column_stack([self._bounds, shape.bounds])

    def near(self, bounds: Sequence[float]) -> shapely.STRtree:
        (left, bottom, right, top), (west, south, east, north) = self._bounds, bounds
        is_near = (left <= east) & (right >= west) & (bottom <= north) & (top >= south)
        return shapely.STRtree([self.shapes[index] for index in np.flatnonzero(is_near)])


class Labeller:
    """Each method returns the box that the label took, or None if it found no room."""

    def __init__(
        self,
        canvas: Canvas,
        zone: Zone,
        obstacles: Iterable[BaseGeometry],
        nodes: Sequence[BaseGeometry] = (),
    ) -> None:
        """No leader runs over one of `nodes`, since its label would be read as that node's."""
        self._nodes = shapely.STRtree(nodes)
        self._canvas = canvas
        self._bounds = zone.box.buffer(-1)
        self._obstacles = shapely.STRtree(list(obstacles))
        self._taken = _TakenRoom()
        shapely.prepare(self._bounds)

    @property
    def taken(self) -> Sequence[BaseGeometry]:
        """The labels' boxes and leaders."""
        return self._taken.shapes

    def beside(self, label: Label, point: XY, gap: float) -> shapely.Polygon | None:
        width, height = label.size
        spots = []
        for extra in (0, 1.5):
            for angle in _AROUND_DEG:
                dx, dy = polar((0, 0), angle, 1)
                x = point[0] + dx * (gap + extra) + round(dx) * width / 2
                spots.append(Spot((x, point[1] + dy * (gap + extra) + round(dy) * height / 2)))
        return self._first_free(label, spots)

    def along(
        self, label: Label, line: shapely.LineString, gaps: Sequence[float] = (1.4, 2.6, 4.0)
    ) -> shapely.Polygon | None:
        """Parallel to the line and this far to either side of it; with no gaps, on the line."""
        width, height = label.size
        if line.length < _LEAST_LINE_SHARE * width:
            return None
        offsets = [side * (gap + height / 2) for gap in gaps for side in (1, -1)] or [0.0]
        marks = np.array(_SHARES_ALONG)[:, None] * line.length + (-width / 2, 0, width / 2)
        points = line.interpolate(np.clip(marks, 0, None))
        triples = shapely.get_coordinates(points).reshape(-1, 3, 2)
        sags = shapely.distance(shapely.linestrings(triples[:, ::2]), points[:, 1])
        places = [
            (middle, readable(bearing_deg(before, after)))
            for before, middle, after in triples[sags <= _MOST_SAG_MM].tolist()
        ]
        spots = [
            Spot(polar(at, angle, 0, offset), angle) for offset in offsets for at, angle in places
        ]
        return self._first_free(label, spots)

    def near(self, label: Label, point: XY, reach: float) -> shapely.Polygon | None:
        """As close to the point as there is room, with no leader."""
        radii = np.linspace(0, reach, 12).tolist()
        for some in (radii[:3], radii[3:]):  # the nearest mostly do, and are quicker to try
            spots = [
                Spot(polar(point, a, r)) for r in some for a in range(0, 360, 20 if r else 360)
            ]
            if box := self._first_free(label, spots):
                return box
        return None

    def within(self, label: Label, area: BaseGeometry) -> shapely.Polygon | None:
        """As near the area's middle as there is room, wholly inside it."""
        (width, height), (left, bottom, right, top) = label.size, area.bounds
        xs, ys = (
            a.ravel()
            for a in np.meshgrid(np.linspace(left, right, 31), np.linspace(bottom, top, 21))
        )
        fits = shapely.contains(
            area, shapely.box(xs - width / 2, ys - height / 2, xs + width / 2, ys + height / 2)
        )
        centres = sorted(
            zip(xs[fits].tolist(), ys[fits].tolist(), strict=True),
            key=partial(math.dist, area.centroid.coords[0]),
        )
        return self._first_free(label, [Spot(centre) for centre in centres])

    def on_leader(
        self, label: Label, point: XY, toward_deg: float = 60.0, clear: float = 0.0
    ) -> shapely.Polygon | None:
        """The leader starts `clear` from the point, at the rim of whatever it marks."""
        half = label.size[0] / 2 + 0.5
        for length in _LEADER_LENGTHS_MM:
            spots = []
            for turn in _LEADER_TURNS_DEG:
                angle = toward_deg + turn
                knee = polar(point, angle, clear + length)
                side = math.copysign(half, round(knee[0] - point[0], 6))
                leader = polar(point, angle, clear), knee, (knee[0] + 2 * side, knee[1])
                spots.append(Spot((knee[0] + side, knee[1] - label.shelf_rise), 0.0, leader))
            if box := self._first_free(label, spots):
                return box
        return None

    def flag(self, label: Label, point: XY, clear: float) -> shapely.Polygon | None:
        """The lines in a ruled box, joined to the point by its nearest corner."""
        pitch = label.height * _LINE_PITCH
        half_width, half_height = label.size[0] / 2 + _FLAG_PADDING_MM, pitch * len(label.lines) / 2
        spots = []
        for length in (4, *_LEADER_LENGTHS_MM):
            for angle in _FLAG_ANGLES_DEG:
                x, y = corner = polar(point, angle, clear + length)
                x += math.copysign(half_width, x - point[0])
                y += math.copysign(half_height, y - point[1])
                spots.append(Spot((x, y), 0.0, (polar(point, angle, clear), corner)))
        # Across a pipe, a flag would seem to be a neighbour's; so such places are tried last.
        leaders = shapely.linestrings([spot.leader for spot in spots])
        crossing = set(self._obstacles.query(leaders, "crosses")[0].tolist())
        spots = [spots[n] for n in sorted(range(len(spots)), key=crossing.__contains__)]
        box = self._first_free(label, spots, margin=_FLAG_CLEARANCE_MM)
        if box is not None:
            x, y = box.centroid.coords[0]
            left, right, bottom = x - half_width, x + half_width, y - half_height
            self._canvas.rectangle(left, bottom, right, y + half_height, "NOTES-LEADERS")
            for rule in bottom + pitch * np.arange(1, len(label.lines)):
                self._canvas.line([(left, rule), (right, rule)], "NOTES-LEADERS")
        return box

    def taken_room(self) -> shapely.STRtree:
        """The boxes and leaders placed so far."""
        return self._taken.near(self._bounds.bounds)

    def claim(self, shape: BaseGeometry) -> bool:
        """Takes room for something that is not a label, if it is free."""
        if not self._bounds.contains(shape) or len(self._obstacles.query(shape, "intersects")):
            return False
        if len(self._taken.near(shape.bounds).query(shape, "intersects")):
            return False
        self._taken.append(shape)
        return True

    def _first_free(
        self, label: Label, spots: Sequence[Spot], margin: float = _CLEARANCE_MM
    ) -> shapely.Polygon | None:
        if not spots:
            return None
        corners = _corners(label, spots, margin)
        boxes = shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))
        is_free = shapely.contains(self._bounds, boxes)
        is_free[self._obstacles.query(boxes, predicate="intersects")[0]] = False
        if not is_free.any():
            return None
        reach = np.append(corners, [complex(*xy) for spot in spots for xy in spot.leader])
        taken = self._taken.near(
            (reach.real.min(), reach.imag.min(), reach.real.max(), reach.imag.max())
        )
        free = np.flatnonzero(is_free)
        is_free[free[taken.query(boxes[free], predicate="intersects")[0]]] = False
        for index in np.flatnonzero(is_free):
            spot = spots[index]
            if spot.leader:
                leader = shapely.LineString(spot.leader)
                if len(taken.query(leader, predicate="crosses")) or self._passes_a_node(leader):
                    continue
                self._taken.append(leader)
                self._canvas.line(spot.leader, "NOTES-LEADERS")
            self._taken.append(boxes[index])
            self._letter(label, spot)
            return boxes[index]
        return None

    def _passes_a_node(self, leader: shapely.LineString) -> bool:
        """Other than that at which it starts."""
        passed = self._nodes.query(leader, "dwithin", _CLEARANCE_MM)
        own = self._nodes.query(shapely.get_point(leader, 0), "dwithin", _CLEARANCE_MM)
        return len(passed) > len(own)

    def _letter(self, label: Label, spot: Spot) -> None:
        for number, line in enumerate(label.lines):
            rise = ((len(label.lines) - 1) / 2 - number) * label.height * _LINE_PITCH
            at = polar(spot.centre, spot.angle_deg, 0, rise)
            self._canvas.text(line, at, label.height, angle_deg=spot.angle_deg, layer=label.layer)


def _corners(label: Label, spots: Sequence[Spot], margin: float) -> NDArray[np.complex128]:
    """Of the label's box at each spot, as x + iy, so that turning is a multiplication."""
    half_width, half_height = (side / 2 + margin for side in label.size)
    level = np.array([-1, 1, 1, -1]) * half_width + np.array([-1, -1, 1, 1]) * half_height * 1j
    x, y, angles_deg = np.array([(*spot.centre, spot.angle_deg) for spot in spots]).T[..., None]
    return np.asarray(x + 1j * y + level * np.exp(1j * np.radians(angles_deg)))
