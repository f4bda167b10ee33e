"""An assembly at its true size, in millimetres, and the smallest well that holds it.

Water networks course text, 6.6: lay the parts out, add the clearances to the walls and the floor,
and take the nearest standard well.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import shapely

from hydraulics.detailing.assembly import AIR_VALVE, VALVE, Arm, Assembly
from hydraulics.detailing.parts import Part, length_mm, size_mm
from hydraulics.detailing.precast import COVER_MM, LEAST_FILL_MM
from hydraulics.inputs.norms import Norms

_CHAMBER_STEP_MM = 500
_LEAST_HYDRANT_WELL_MM = 1500  # a fitter must get past the hydrant
_OVER_STEM_MM = 300
_SETTING_OUT_STEP_MM = 50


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
    """The first of the catalogue `water_wells` that will do, or else a special chamber."""
    floor = list(_needed_floor(norms, assembly))
    needed = shapely.multipoints([(point.real, point.imag) for point in floor])
    first_body = assembly.bodies[0]
    chamber = partial(
        Chamber,
        under_pipe_mm=norms["well_clearances"].covering("dn", first_body.dn)["floor_mm"],
        over_underside_mm=_headroom_mm(norms, assembly),
    )
    needed_diameter = 2 * shapely.minimum_bounding_radius(needed)
    if first_body.carries_hydrant:
        needed_diameter = max(needed_diameter, _LEAST_HYDRANT_WELL_MM)
    left, bottom, right, top = needed.bounds
    needed_along, needed_across = right - left, top - bottom
    middle = complex(left + right, bottom + top) / 2

    for row in norms["water_wells"].rows:
        length, width = row["length_mm"], row["width_mm"]
        if width is None:
            if needed_diameter <= length:
                return chamber(length, None, _round_well_centre(floor, middle, length))
            continue
        for along, across in ((length, width), (width, length)):
            if needed_along <= along and needed_across <= across:
                x = _set_out(middle.real, play_mm=along - needed_along)
                y = _set_out(middle.imag, play_mm=across - needed_across)
                return chamber(along, across, complex(x, y))
    along, across = (
        math.ceil(side / _CHAMBER_STEP_MM) * _CHAMBER_STEP_MM
        for side in (needed_along, needed_across)
    )
    return chamber(along, across, middle, is_standard=False)


def _round_well_centre(floor: Sequence[complex], middle: complex, diameter_mm: int) -> complex:
    """On the run's axis, if the well then still holds everything."""
    on_axis = complex(middle.real)
    if max(abs(point - on_axis) for point in floor) <= diameter_mm / 2:
        return on_axis
    needed = shapely.multipoints([(point.real, point.imag) for point in floor])
    return complex(*shapely.minimum_bounding_circle(needed).centroid.coords[0])


def _set_out(place_mm: float, play_mm: float) -> float:
    """A round figure, where there is play for it."""
    if play_mm < _SETTING_OUT_STEP_MM:
        return place_mm
    return round(place_mm / _SETTING_OUT_STEP_MM) * _SETTING_OUT_STEP_MM


def _needed_floor(norms: Norms, assembly: Assembly) -> Iterator[complex]:
    """Points that must lie inside the well for the clearances of 6.6 to hold.

    They are counted from a pipe's wall, a flange's face, and the edge of a socket.
    """
    dn = assembly.bodies[0].dn
    clearance = norms["well_clearances"].covering("dn", dn)
    half_mm = size_mm(norms, dn, "centre_to_face_mm")
    for body in range(len(assembly.bodies)):
        for side in (1j, -1j):
            yield body_place(norms, assembly, body) + side * (dn / 2 + clearance["pipe_mm"])
    for arm in (arm for arm in assembly.arms if arm.role != AIR_VALVE):
        origin = body_place(norms, assembly, arm.body)
        turn = 1j**arm.quarter  # multiplying by it turns a place by that many right angles
        # An arm with no parts is the socket of a plain hydrant stand.
        steps = list(along_arm(norms, assembly, arm)) or [(Part("flange_socket", dn), 0, half_mm)]
        for part, start_mm, end_mm in steps:
            rim_mm = size_mm(norms, part.dn, "flange_mm") / 2
            beyond_mm = clearance["socket_mm" if part.kind == "flange_socket" else "flange_mm"]
            reach_mm = end_mm + beyond_mm if part is steps[-1][0] else start_mm
            yield from (origin + complex(reach_mm, rim) * turn for rim in (-rim_mm, rim_mm))


def valve_headroom_mm(norms: Norms, run_dn: int, valve_dn: int) -> int:
    """From the underside of a run up to the lowest ceiling that clears this valve's stem."""
    return run_dn // 2 + size_mm(norms, valve_dn, "valve_height_mm") + _OVER_STEM_MM


def highest_underside_m(ground_m: float, headroom_mm: int) -> float:
    """Of the main, to a centimetre, for that ceiling to stay under the ground."""
    return round(ground_m - math.ceil((headroom_mm + COVER_MM + LEAST_FILL_MM) / 10) / 100, 2)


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
