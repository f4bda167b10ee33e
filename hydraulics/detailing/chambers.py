"""An assembly at its true size, in millimetres, and the smallest well that holds it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from hydraulics.detailing.assembly import AIR_VALVE, VALVE, Arm, Assembly
from hydraulics.detailing.parts import Part, length_mm, size_mm
from hydraulics.inputs.norms import Norms

_CHAMBER_STEP_MM = 500
_LEAST_HYDRANT_WELL_MM = 1500  # a fitter must get past the hydrant
_OVER_STEM_MM = 300


@dataclass(frozen=True)
class Chamber:
    """Places are complex: along the assembly's axis from its first body, and to the left."""

    along_mm: int
    across_mm: int | None  # none for a round well
    centre: complex
    under_pipe_mm: int
    over_underside_mm: int  # from the pipe's underside to the lowest ceiling that will do
    is_standard: bool = True

    @property
    def floor(self) -> shapely.Polygon:
        x, y, half = self.centre.real, self.centre.imag, self.along_mm / 2
        if self.across_mm is None:
            return shapely.Point(x, y).buffer(half, quad_segs=32)
        return shapely.box(x - half, y - self.across_mm / 2, x + half, y + self.across_mm / 2)


def body_place(norms: Norms, assembly: Assembly, body: int) -> complex:
    return complex(2 * body * size_mm(norms, assembly.bodies[0].dn, "centre_to_face_mm"))


def along_arm(norms: Norms, assembly: Assembly, arm: Arm) -> Iterator[tuple[Part, int, int]]:
    """Each part, with its start and its end from the centre of the arm's body."""
    start_mm = size_mm(norms, assembly.bodies[0].dn, "centre_to_face_mm")
    for part in arm.parts:
        yield part, start_mm, start_mm + length_mm(norms, part)
        start_mm += length_mm(norms, part)


def chamber_for(norms: Norms, assembly: Assembly) -> Chamber:
    floor = list(_needed_floor(norms, assembly))
    needed = shapely.multipoints([(point.real, point.imag) for point in floor])
    dn = assembly.bodies[0].dn
    heights = norms["well_clearances"].covering("dn", dn)["floor_mm"], _headroom_mm(norms, assembly)
    least_mm = _LEAST_HYDRANT_WELL_MM * assembly.bodies[0].kind.startswith("hydrant")
    diameter = max(2 * shapely.minimum_bounding_radius(needed), least_mm)
    left, bottom, right, top = needed.bounds
    middle, sides = complex(left + right, bottom + top) / 2, (right - left, top - bottom)
    for row in norms["water_wells"].rows:
        length, width = row["length_mm"], row["width_mm"]
        if width is None and diameter <= length:
            on_axis = complex(middle.real)
            centre = complex(*shapely.minimum_bounding_circle(needed).centroid.coords[0])
            farthest = max(abs(point - on_axis) for point in floor)
            return Chamber(length, None, on_axis if farthest <= length / 2 else centre, *heights)
        for along, across in ((length, width), (width, length)) if width else ():
            if sides[0] <= along and sides[1] <= across:
                return Chamber(
                    along, across, _rounded(middle, along - sides[0], across - sides[1]), *heights
                )
    along, across = (math.ceil(side / _CHAMBER_STEP_MM) * _CHAMBER_STEP_MM for side in sides)
    return Chamber(along, across, middle, *heights, is_standard=False)


def _rounded(middle: complex, *play_mm: float) -> complex:
    """To 50 mm, where there is play for it."""
    x, y = (
        round(v / 50) * 50 if play >= 50 else v
        for v, play in zip((middle.real, middle.imag), play_mm, strict=True)
    )
    return complex(x, y)


def _needed_floor(norms: Norms, assembly: Assembly) -> Iterator[complex]:
    """Points that must lie inside the well for the norm's clearances to hold."""
    dn = assembly.bodies[0].dn
    clearance = norms["well_clearances"].covering("dn", dn)
    half_mm = size_mm(norms, dn, "centre_to_face_mm")
    for body in range(len(assembly.bodies)):
        for side in (1j, -1j):
            yield body_place(norms, assembly, body) + side * (dn / 2 + clearance["pipe_mm"])
    for arm in (arm for arm in assembly.arms if arm.role != AIR_VALVE):
        origin, turn = body_place(norms, assembly, arm.body), 1j**arm.quarter
        steps = list(along_arm(norms, assembly, arm)) or [(Part("flange_socket", dn), 0, half_mm)]
        for part, start_mm, end_mm in steps:
            rim_mm = size_mm(norms, part.dn, "flange_mm") / 2
            beyond_mm = clearance["socket_mm" if part.kind == "flange_socket" else "flange_mm"]
            reach_mm = end_mm + beyond_mm if part is steps[-1][0] else start_mm
            yield from (origin + complex(reach_mm, rim) * turn for rim in (-rim_mm, rim_mm))


def _headroom_mm(norms: Norms, assembly: Assembly) -> int:
    """A hydrant stands under the hatch, so only stems and air valves count."""
    tops_mm = [assembly.bodies[0].dn // 2]
    for arm in assembly.arms:
        if arm.role == AIR_VALVE:
            tops_mm += [end_mm for _, _, end_mm in along_arm(norms, assembly, arm)]
        else:
            tops_mm += [
                size_mm(norms, p.dn, "valve_height_mm") for p in arm.parts if p.kind == VALVE
            ]
    return assembly.bodies[0].dn // 2 + max(tops_mm) + _OVER_STEM_MM
