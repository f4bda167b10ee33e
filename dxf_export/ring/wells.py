"""One well on the scheme: its outline, and its parts as symbols."""

from __future__ import annotations

from dataclasses import dataclass, field

import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import Canvas, polar
from dxf_export.ring.fittings import ADAPTOR_MM, GASKET_MM, HALF_BODY_MM, LENGTHS_MM, symbol_of
from hydraulics.detailing.assembly import Arm
from hydraulics.detailing.parts import Part
from hydraulics.detailing.wells import Well
from hydraulics.inputs.features import XY

_LINE_WELL_SIZE = 0.7
_WALL_BEYOND_FLANGE_MM = 5.5
_BARE_SIDE_MM = 15.0


@dataclass(frozen=True)
class Callout:
    part: Part
    at: XY
    toward_deg: float


@dataclass
class Sketch:
    """What has been drawn, for the labels that come after."""

    canvas: Canvas
    zoom: float = 1.0  # of the symbols
    obstacles: list[BaseGeometry] = field(default_factory=list)
    callouts: list[Callout] = field(default_factory=list)

    def part(self, part: Part, at: XY, angle_deg: float, size: float, middle: float = 0.0) -> None:
        symbol_of(part.kind).put(self.canvas, at, angle_deg, size)
        centre = polar(at, angle_deg, middle * size)
        self.obstacles.append(shapely.Point(centre).buffer(max(middle, 3.2) * size, quad_segs=2))
        self.callouts.append(Callout(part, centre, angle_deg + 75))

    def pipe(self, points: list[XY], layer: str = "WATER-PIPES") -> None:
        self.canvas.line(points, layer)
        self.obstacles.append(shapely.LineString(points))


def size_of(well: Well) -> float:
    return _LINE_WELL_SIZE if well.node is None else 1.0


def _walls_mm(well: Well) -> list[float]:
    """From the well's centre to its drawn wall, in each of the four quarters."""
    half_run = HALF_BODY_MM * len(well.assembly.bodies)
    walls = [half_run + _WALL_BEYOND_FLANGE_MM, _BARE_SIDE_MM] * 2
    for arm in well.assembly.arms:
        inner = sum(
            LENGTHS_MM[part.kind] + GASKET_MM for part in arm.parts if part.kind in LENGTHS_MM
        )
        reach = (HALF_BODY_MM if arm.quarter % 2 else half_run) + inner + _WALL_BEYOND_FLANGE_MM
        walls[arm.quarter] = max(walls[arm.quarter], reach)
    return [size_of(well) * wall for wall in walls]


def wall_mm(well: Well) -> float:
    return max(_walls_mm(well))


def outline_of(well: Well, centre: XY, axis_deg: float, zoom: float) -> shapely.Polygon:
    if well.chamber.across_mm is None:
        return shapely.Point(centre).buffer(wall_mm(well) * zoom)
    ahead, left, behind, right = (wall * zoom for wall in _walls_mm(well))
    corners = (ahead, left), (-behind, left), (-behind, -right), (ahead, -right)
    return shapely.Polygon([polar(centre, axis_deg, *corner) for corner in corners])


def reach_mm(well: Well) -> float:
    """From the well's centre to where its pipes are free to turn."""
    arms = well.assembly.arms
    bends = max(len(arm.bends) for arm in arms) * LENGTHS_MM["bend"]
    wall = (
        wall_mm(well)
        if well.node is not None or well.chamber.across_mm is None
        else max(_walls_mm(well)[::2])
    )
    return wall + size_of(well) * (7 * any(arm.parts for arm in arms) + bends)


def body_offset_mm(well: Well, body: int) -> float:
    """From the well's centre, along its axis."""
    half_pitch_mm = (HALF_BODY_MM + GASKET_MM / 2) * size_of(well)
    return (2 * body + 1 - len(well.assembly.bodies)) * half_pitch_mm


def draw_well(
    sketch: Sketch, well: Well, centre: XY, axis_deg: float
) -> list[tuple[Arm, list[XY]]]:
    """Returns each arm with the start of its pipe: from its last part out to where it may turn."""
    size, bodies = size_of(well) * sketch.zoom, well.assembly.bodies
    outline = outline_of(well, centre, axis_deg, sketch.zoom)
    sketch.obstacles.append(outline.exterior)
    if well.chamber.across_mm is None:
        sketch.canvas.circle(centre, wall_mm(well) * sketch.zoom, "WATER-WELLS")
    else:
        sketch.canvas.outline(outline, "WATER-WELLS")

    offsets = [body_offset_mm(well, n) * sketch.zoom for n in range(len(bodies))]
    centres = [polar(centre, axis_deg, offset) for offset in offsets]
    for number, (body, at) in enumerate(zip(bodies, centres, strict=True)):
        has_left_branch = any(arm.body == number and arm.quarter == 1 for arm in well.assembly.arms)
        angle_deg = axis_deg + 180 * (bool(body.second) and not has_left_branch)
        symbol_of(body.kind).put(sketch.canvas, at, angle_deg, size)
        sketch.obstacles.append(shapely.Point(at).buffer(HALF_BODY_MM * size))
        sketch.callouts.append(Callout(body, polar(at, axis_deg, -5.5 * size), axis_deg + 125))
    if well.hydrant:
        symbol_of("hydrant").put(sketch.canvas, centres[0], 0, size)
        sketch.callouts.append(Callout(well.hydrant, centres[0], axis_deg - 50))

    for body_number, quarter, block in well.assembly.thrusts:
        angle_deg = axis_deg + 90 * quarter
        clear = 3.2 * size * bodies[body_number].kind.startswith("hydrant")
        sketch.part(block, polar(centres[body_number], angle_deg, clear), angle_deg, size, 2.6)

    ends = []
    for arm in well.assembly.arms:
        origin, angle_deg = centres[arm.body], axis_deg + 90 * arm.quarter
        along = HALF_BODY_MM * size
        for part in arm.parts:
            length = LENGTHS_MM.get(part.kind, ADAPTOR_MM)
            along += GASKET_MM * size
            sketch.part(part, polar(origin, angle_deg, along), angle_deg, size, length / 2)
            along += length * size
        free = max(
            along,
            reach_mm(well) * sketch.zoom - offsets[arm.body] * {0: 1, 2: -1}.get(arm.quarter, 0),
        )
        for number, bend in enumerate(arm.bends):
            at = polar(origin, angle_deg, free - (number + 0.5) * LENGTHS_MM["bend"] * size)
            sketch.part(bend, at, angle_deg, size)
        if arm.thrust:
            at = polar(origin, angle_deg, free if arm.bends else along)
            sketch.part(arm.thrust, at, angle_deg - (90 if arm.bends else 0), size, 2.6)
        ends.append((arm, [polar(origin, angle_deg, along), polar(origin, angle_deg, free)]))
    return ends
