"""A well in plan at its true size: walls, parts in two lines, and dimensions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import NORMAL, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import Zone
from hydraulics.detailing.assembly import AIR_VALVE, BLANK, VALVE, Arm
from hydraulics.detailing.chambers import along_arm, body_place
from hydraulics.detailing.parts import VALVES, Part, size_mm
from hydraulics.detailing.wells import Well
from hydraulics.inputs.features import XY
from hydraulics.inputs.norms import Norms
from styles.wording import Wording

MARGIN_MM = 23  # of paper round a well's floor, for walls' leaders and dimensions

_DIMENSIONS_SHIFT_MM = 4  # the left margin holds two rows of them, and the right one none
_FLANGE_MM = 30
_ROUND_WALL_MM, _CAST_WALL_MM = 100, 200
_BEYOND_WALL_MM = 150
_LAYER = "WATER-DETAILS"


def likeness(well: Well) -> object:
    """Wells that are alike in this share a scheme."""
    arms = tuple((arm.body, arm.quarter, arm.parts) for arm in well.assembly.arms)
    return well.assembly.bodies, arms, well.assembly.thrusts


def size_on_paper(well: Well, scale: float) -> XY:
    chamber = well.chamber
    along, across = (
        (side + 2 * _CAST_WALL_MM) / scale + 2 * MARGIN_MM
        for side in (chamber.along_mm, chamber.across_mm or chamber.along_mm)
    )
    has_riser = any(arm.role == AIR_VALVE for arm in well.assembly.arms)
    return along + has_riser * (700 / scale + 22), across


class Enlarged:
    def __init__(self, canvas: Canvas, zone: Zone, alike: Sequence[Well], norms: Norms) -> None:
        well, self._hydrants = (
            alike[0],
            sorted({w.hydrant for w in alike if w.hydrant}, key=lambda part: part.order),
        )
        self._canvas, self._zone, self._well, self._norms = canvas, zone, well, norms
        half_mm = (well.chamber.along_mm / 2 + _CAST_WALL_MM) / canvas.unit + MARGIN_MM
        self._origin = (
            complex(
                zone.left + half_mm + _DIMENSIONS_SHIFT_MM,
                zone.top - size_on_paper(well, canvas.unit)[1] / 2 + 6,
            )
            - well.chamber.centre / canvas.unit
        )
        self._drawn: list[BaseGeometry] = []
        self._callouts: list[tuple[Part, XY, float]] = []

    def draw(self, positions: Mapping[Part, int], say: Wording) -> None:
        well, norms, assembly = self._well, self._norms, self._well.assembly
        dn = assembly.bodies[0].dn
        wall_mm = _ROUND_WALL_MM if well.chamber.across_mm is None else _CAST_WALL_MM
        outside = well.chamber.floor.buffer(wall_mm, join_style="mitre")
        pipes = [self._draw_arm(arm, outside) for arm in assembly.arms if arm.role != AIR_VALVE]
        for number, body in enumerate(assembly.bodies):
            place = body_place(norms, assembly, number)
            quarters = {
                a.quarter for a in assembly.arms if a.body == number and a.role != AIR_VALVE
            }
            self._draw_body(body, place, quarters | {0, 2})
            self._callouts.append(
                (
                    body,
                    self._at(
                        place + complex(-0.7, 0.4) * size_mm(norms, dn, "centre_to_face_mm") * 0.5
                    ),
                    130,
                )
            )
        if well.hydrant:
            self._cover(shapely.Point(0, 0).buffer(130), shapely.Point(0, 0).buffer(70))
            self._callouts.append((well.hydrant, self._at(0), -50))
        for body_number, quarter, block in assembly.thrusts:
            wedge = [
                (dn / 2 + 15, -60),
                (dn / 2 + 280, -170),
                (dn / 2 + 280, 170),
                (dn / 2 + 15, 60),
            ]
            shape = self._shape(wedge, body_place(norms, assembly, body_number), quarter)
            self._hatched(shape)
            self._callouts.append((block, self._paper(shape).centroid.coords[0], 90 * quarter + 50))
        self._hatched(outside.difference(well.chamber.floor).difference(shapely.union_all(pipes)))
        self._dimension(outside)
        for arm in (arm for arm in assembly.arms if arm.role == AIR_VALVE):
            self._draw_riser(arm, outside, say)
        labeller = Labeller(self._canvas, self._zone, self._drawn)
        for part, at, toward_deg in self._callouts:
            parts = self._hydrants if part is well.hydrant else [part]
            if numbers := [str(positions[one]) for one in parts if one in positions]:
                labeller.on_leader(Label([", ".join(numbers)], NORMAL), at, toward_deg)

    def _at(self, place: complex) -> XY:
        point = self._origin + place / self._canvas.unit
        return point.real, point.imag

    def _paper(self, shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, lambda xy: xy / self._canvas.unit + self._at(0))

    def _shape(self, corners: Sequence[XY], origin: complex, quarter: int) -> shapely.Polygon:
        points = (origin + complex(*corner) * 1j**quarter for corner in corners)
        return shapely.Polygon([(point.real, point.imag) for point in points])

    def _strip(
        self, origin: complex, quarter: int, start: float, end: float, *widths: float
    ) -> shapely.Polygon:
        first, last = widths[0] / 2, widths[-1] / 2
        return self._shape(
            [(start, -first), (end, -last), (end, last), (start, first)], origin, quarter
        )

    def _outline(self, *shapes: BaseGeometry, layer: str = _LAYER) -> None:
        for shape in map(self._paper, shapes):
            self._canvas.outline(shape, layer)
            self._drawn.append(shape)

    def _cover(self, *shapes: BaseGeometry) -> None:
        """Something that stands over the pipe."""
        rim = [
            self._canvas.to_drawing(point) for point in self._paper(shapes[0]).exterior.coords[::4]
        ]
        self._canvas.layout.add_wipeout(rim).dxf.layer = self._canvas.on_layer(_LAYER)["layer"]
        self._outline(*shapes)

    def _hatched(self, shape: BaseGeometry) -> None:
        self._canvas.fill(self._paper(shape), "BUILDING-HATCH", "concrete")
        self._outline(shape, layer="WATER-DETAILS")

    def _flange(
        self, origin: complex, quarter: int, face: float, inward: int, dn: int
    ) -> shapely.Polygon:
        return self._strip(
            origin, quarter, face, face + inward * _FLANGE_MM, size_mm(self._norms, dn, "flange_mm")
        )

    def _draw_body(self, body: Part, place: complex, quarters: set[int]) -> None:
        half = size_mm(self._norms, body.dn, "centre_to_face_mm")
        sizes = {quarter: body.second if quarter % 2 else body.dn for quarter in quarters}
        if body.kind == "hydrant_stand":
            self._outline(
                self._strip(place, 0, -half, half - 100, body.dn + 20),
                self._strip(place, 0, half - 100, half, body.dn + 50, body.dn + 110),
            )
            return
        barrels = [self._strip(place, q, 0, half - _FLANGE_MM, dn + 20) for q, dn in sizes.items()]
        self._outline(
            shapely.union_all(barrels, grid_size=0.1),
            *(self._flange(place, q, half, -1, dn) for q, dn in sizes.items()),
        )

    def _draw_arm(
        self, arm: Arm, outside: shapely.Polygon, origin: complex | None = None
    ) -> BaseGeometry:
        """Returns the room that its pipe takes in the wall."""
        assembly, quarter = self._well.assembly, arm.quarter
        origin = body_place(self._norms, assembly, arm.body) if origin is None else origin
        dn, free = (
            assembly.bodies[0].dn,
            float(size_mm(self._norms, assembly.bodies[0].dn, "centre_to_face_mm")),
        )
        for part, start, end in along_arm(self._norms, assembly, arm):
            dn, inner, free = (
                part.dn,
                (start + _FLANGE_MM, end - _FLANGE_MM),
                max(end, start + _FLANGE_MM),
            )
            middle = (
                origin
                + max((start + end) / 2, start + (0 if part.kind == BLANK else 100)) * 1j**quarter
            )
            self._outline(self._flange(origin, quarter, start, 1, dn))
            self._callouts.append((part, self._at(middle), 90 * quarter + 70))
            if part.kind == "reducer":
                self._outline(
                    self._strip(origin, quarter, *inner, dn + 20, part.second + 20),
                    self._flange(origin, quarter, end, -1, part.second),
                )
            elif part.kind in VALVES:
                half = dn / 2 + 25
                tie = [(inner[0], -half), (inner[1], half), (inner[1], -half), (inner[0], half)]
                self._outline(
                    self._shape(tie, origin, quarter).exterior,
                    self._flange(origin, quarter, end, -1, dn),
                )
                if part.kind == VALVE:
                    self._outline(shapely.Point(middle.real, middle.imag).buffer(0.2 * dn + 15))
            elif part.kind == "flange_socket":
                self._outline(
                    self._strip(origin, quarter, inner[0], end - 100, dn + 20),
                    self._strip(origin, quarter, end - 100, end, dn + 50, dn + 110),
                )
            elif part.kind == AIR_VALVE:
                self._outline(
                    self._strip(origin, quarter, inner[0], end - 60, 170),
                    self._strip(origin, quarter, end - 60, end, 170, 40),
                )
        if arm.role in (AIR_VALVE, BLANK):
            return shapely.Polygon()
        ray = self._strip(origin, quarter, 0, 20_000, dn + 20).intersection(outside)
        far = max(((complex(*xy) - origin) / 1j**quarter).real for xy in ray.exterior.coords)
        pipe = self._strip(origin, quarter, free, far + _BEYOND_WALL_MM, dn + 20)
        self._outline(pipe)
        return pipe

    def _draw_riser(self, arm: Arm, outside: shapely.Polygon, say: Wording) -> None:
        """Seen from above in the well, and from the side in a view of its own."""
        canvas, assembly = self._canvas, self._well.assembly
        above = body_place(self._norms, assembly, arm.body)
        self._cover(*(shapely.Point(above.real, above.imag).buffer(radius) for radius in (85, 25)))
        x, y = self._at(above - 1j * (assembly.bodies[0].dn / 2 + 60))
        canvas.line(
            [(x, y - 7), (x, y), (x - 1, y - 2.5), (x + 1, y - 2.5), (x, y)], "NOTES-SYMBOLS"
        )
        canvas.text(say("ring.view"), (x + 3.5, y - 5), NORMAL)
        self._drawn.append(shapely.box(x - 1, y - 8, x + 6, y))
        place = complex(
            outside.bounds[2] + 350 + (MARGIN_MM + 5) * canvas.unit,
            self._well.chamber.centre.imag - 400,
        )
        self._draw_body(assembly.bodies[arm.body], place, {0, 1, 2})
        self._draw_arm(arm, outside, place)
        x, y = self._at(place - 1j * (size_mm(self._norms, assembly.bodies[0].dn, "flange_mm") / 2))
        canvas.text(say("ring.view"), (x, y - 6), NORMAL + 1.5)
        self._drawn.append(shapely.Point(x, y - 6).buffer(4))

    def _dimension(self, outside: shapely.Polygon) -> None:
        """From the pipes' axes to the inner walls."""
        canvas = self._canvas
        left, bottom, right, top = self._paper(self._well.chamber.floor).bounds
        outer_left, outer_bottom, _, _ = self._paper(outside).bounds
        (x, y), gap = self._at(0), _BEYOND_WALL_MM / canvas.unit + 7
        middle_x, middle_y = (left + right) / 2, (bottom + top) / 2
        is_round = self._well.chamber.across_mm is None
        for level, marks in enumerate(((left, x, right), (left, right))):
            line_y = outer_bottom - gap - 7 * level
            for first, second in pairwise(marks):
                canvas.dimension(
                    (first, middle_y if is_round and first != x else bottom),
                    (second, middle_y if is_round and second != x else bottom),
                    (first, line_y),
                    0,
                )
        for level, marks in enumerate(((bottom, y, top), (bottom, top))[: 2 - is_round]):
            line_x = outer_left - gap - 7 * level
            for first, second in pairwise(marks):
                canvas.dimension(
                    (middle_x if is_round and first != y else left, first),
                    (middle_x if is_round and second != y else left, second),
                    (line_x, first),
                    90,
                )
        self._drawn += [
            shapely.box(left - 1, outer_bottom - gap - 9, right + 1, outer_bottom - gap + 5),
            shapely.box(outer_left - gap - 12, bottom - 1, outer_left - gap + 2, top + 1),
        ]
