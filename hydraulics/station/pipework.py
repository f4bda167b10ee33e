"""Pump units and their pipework, built part by part from the pump's nozzles outward."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from hydraulics.detailing.parts import size_mm
from hydraulics.norms import Norms
from hydraulics.pressure.headloss import catalogue
from hydraulics.station.pumps import Pump
from hydraulics.station.solids import XYZ, Solid, X, Y, Z, box, moved, round_solid

_FLANGE_THICKNESS = 30
_INSERT_LENGTH = 250
_FRAME_HEIGHT = 120
_FOUNDATION_MARGIN = 100


def pipe_dn(norms: Norms, flow_m3h: float, side: str, least_dn: int) -> int:
    """The smallest steel pipe that keeps the velocity allowed on the suction or pressure side."""
    sizes = [size.diameter_mm for size in catalogue(norms, "steel")]
    for dn in sizes:
        speed_ms = flow_m3h / 3600 / (math.pi * (dn / 1000) ** 2 / 4)
        if (
            dn >= least_dn
            and speed_ms <= norms["station_velocities"].covering("dn", dn)[f"{side}_ms"]
        ):
            return dn
    return sizes[-1]


@dataclass
class Line:
    """A pen that lays parts end to end."""

    norms: Norms
    at: XYZ
    axis: int
    sign: int
    dn: int
    solids: list[Solid] = field(default_factory=list)

    def pipe(self, length: float) -> None:
        self._add("pipe", length, self.dn * 1.08)

    def pipe_to(self, coordinate: float) -> None:
        self.pipe(abs(coordinate - self.at[self.axis]))

    def turn(self, axis: int, sign: int) -> None:
        """A mitred elbow."""
        diameter = self.dn * 1.08
        self._add("pipe", diameter / 2, diameter)
        self.at = moved(self.at, self.axis, -self.sign * diameter / 2)
        self.axis, self.sign = axis, sign

    def reducer(self, dn: int) -> None:
        if dn != self.dn:
            length = size_mm(self.norms, max(dn, self.dn), "reducer_mm")
            item = f"reducer {max(dn, self.dn)} {min(dn, self.dn)}"
            self._flange()
            self._add("pipe", length, self.dn * 1.08, dn * 1.08, item)
            self.dn = dn

    def insert(self) -> None:
        self._flanged("pipe", _INSERT_LENGTH, 1.25, f"insert {self.dn}")

    def meter(self) -> None:
        self._flanged("valve", max(400, 1.5 * self.dn), 1.25, f"meter {self.dn}")

    def check_valve(self) -> None:
        length = size_mm(self.norms, self.dn, "check_valve_mm")
        middle = moved(self.at, self.axis, self.sign * (length / 2 + _FLANGE_THICKNESS))
        self._flanged("valve", length, 1.3, f"check_valve {self.dn}")
        self.solids.append(round_solid("valve", middle, Z, self.dn * 0.95, self.dn * 1.1))

    def gate_valve(self) -> None:
        length = size_mm(self.norms, self.dn, "valve_mm")
        height = size_mm(self.norms, self.dn, "valve_height_mm")
        middle = moved(self.at, self.axis, self.sign * (length / 2 + _FLANGE_THICKNESS))
        wide, waist = self.dn * 1.3, self.dn * 0.25
        self._flange()
        self._add("valve", length / 2, wide, waist, f"gate_valve {self.dn}")
        self._add("valve", length / 2, waist, wide)
        self._flange()
        wheel = min(max(200, self.dn * 1.1), 640)
        self.solids += [
            round_solid("valve", middle, Z, height, 50),
            round_solid("valve", moved(middle, Z, self.dn * 0.75), Z, height * 0.3, length * 0.55),
            round_solid("handwheel", moved(middle, Z, height), Z, 40, wheel),
        ]

    def blank(self) -> None:
        self._flange()

    def _flanged(self, role: str, length: float, swell: float, item: str) -> None:
        self._flange()
        self._add(role, length, self.dn * swell, item=item)
        self._flange()

    def _flange(self) -> None:
        self._add("pipe", _FLANGE_THICKNESS, size_mm(self.norms, self.dn, "flange_mm"))

    def _add(
        self, role: str, length: float, diameter: float, end: float | None = None, item: str = ""
    ) -> None:
        step = self.sign * length
        self.solids.append(round_solid(role, self.at, self.axis, step, diameter, end, item))
        self.at = moved(self.at, self.axis, step)


@dataclass(frozen=True)
class Unit:
    """One pump with its two lines, about the point x = y = 0 on the hall's floor, z = 0."""

    solids: tuple[Solid, ...]
    suction_end: XYZ
    pressure_end: XYZ
    shaft_z: float
    foundation: Solid


def build_unit(norms: Norms, pump: Pump, suction_dn: int, pressure_dn: int, pipe_z: float) -> Unit:
    """`pipe_z` is the least height of the suction's axis that leaves room under the headers."""
    length, width, height = (1000 * side for side in (pump.length_m, pump.width_m, pump.height_m))
    casing = 0.8 * min(height, width * 1.1)
    below_shaft = 0.0 if pump.end_suction else 0.22 * casing
    shaft_above_base = _FRAME_HEIGHT + 0.5 * casing + 20
    base_z = max(200, math.ceil((pipe_z + below_shaft - shaft_above_base) / 50) * 50)
    shaft_z = base_z + shaft_above_base
    # A split-case pump lies across its pipes; an end-suction one lies in line with its suction.
    along = Y if pump.end_suction else X
    first = -0.06 * length if pump.end_suction else -0.2 * length

    def slab(role: str, shares: tuple[float, float], half: float, z: tuple[float, float]) -> Solid:
        run = first + shares[0] * length, first + shares[1] * length
        return box(role, *((run, (-half, half)) if along == X else ((-half, half), run)), z)

    def drum(role: str, start: float, end: float, diameter: float, item: str = "") -> Solid:
        origin = moved((0, 0, shaft_z), along, first + start * length)
        return round_solid(role, origin, along, (end - start) * length, diameter, item=item)

    margin = _FOUNDATION_MARGIN / length
    motor = 0.82 * casing
    frame_top = base_z + _FRAME_HEIGHT
    half_frame = 0.36 * width
    foundation = slab(
        "foundation", (-margin, 1 + margin), half_frame + _FOUNDATION_MARGIN, (0, base_z)
    )
    volute = (0.0, 0.12) if pump.end_suction else (0.1, 0.3)
    solids = [
        foundation,
        slab("machine", (0, 1), half_frame, (base_z, frame_top)),
        slab("machine", (volute[0] + 0.02, volute[1] - 0.02), 0.3 * casing, (frame_top, shaft_z)),
        slab("machine", (0.56, 0.9), 0.3 * casing, (frame_top, shaft_z)),
        drum("machine", 0.02, 0.4, 0.32 * casing),
        drum("machine", *volute, casing, "pump"),
        drum("machine", 0.4, 0.5, 0.12 * casing),
        drum("machine", 0.425, 0.475, 0.4 * casing),
        drum("motor", 0.5, 0.93, motor, "motor"),
        drum("machine", 0.93, 1.0, 0.85 * motor),
        slab("machine", (0.66, 0.78), 0.16 * casing, (shaft_z, shaft_z + 0.62 * motor)),
    ]
    nozzle: XYZ = (0, 0, shaft_z - below_shaft)
    suction = Line(norms, nozzle, Y, -1, pump.inlet_dn)
    pressure = Line(norms, nozzle, Z if pump.end_suction else Y, 1, pump.outlet_dn)
    suction.pipe(max(width / 2, 0.15 * length + _FOUNDATION_MARGIN))
    suction.reducer(suction_dn)
    suction.gate_valve()
    suction.insert()
    pressure.pipe(0.7 * casing if pump.end_suction else width / 2)
    pressure.reducer(pressure_dn)
    if pump.end_suction:
        pressure.pipe(300 + pressure_dn)
        pressure.turn(Y, 1)
        pressure.pipe(300)
    pressure.insert()
    pressure.check_valve()
    pressure.pipe(150)
    pressure.gate_valve()
    if pump.end_suction and pressure.at[Y] < foundation.high[Y] + 300:
        pressure.pipe_to(foundation.high[Y] + 300)
    solids += suction.solids + pressure.solids
    return Unit(tuple(solids), suction.at, pressure.at, shaft_z, foundation)
