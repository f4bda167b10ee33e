"""A pump with its motor, foundation and two lines. Water runs along y; z = 0 is the floor."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.inputs.norms import Norms
from hydraulics.station.pipework import OUTSIDE, Line, Piece
from hydraulics.station.pumps import Pump
from hydraulics.station.solids import XYZ, Solid, X, Y, Z, box, extent, moved, round_solid, shifted

AISLE = 1000

_FRAME_HEIGHT = 120
_FOUNDATION_MARGIN = 100
_LEAST_FOUNDATION = 200


@dataclass(frozen=True)
class Model:
    """A pump as it is to be installed."""

    pump: Pump
    group: int  # 0 for the working pumps, 1 for fire pumps
    suction_dn: int
    pressure_dn: int

    @property
    def is_in_line(self) -> bool:
        """An end-suction pump lies along its suction pipe; any other, or two in series, across."""
        return self.pump.end_suction and self.pump.series == 1

    @property
    def casing(self) -> float:
        return 800 * min(self.pump.height_m, self.pump.width_m * 1.1)

    @property
    def shaft_over_suction(self) -> float:
        return (self.suction_dn - self.pump.inlet_dn) * OUTSIDE / 2 + 0.22 * self.casing * (
            not self.is_in_line
        )

    @property
    def least_suction_z(self) -> float:
        return _LEAST_FOUNDATION + _FRAME_HEIGHT + 0.5 * self.casing + 20 - self.shaft_over_suction

    def pressure_z(self, suction_z: float) -> float:
        """Where its pressure line would run if left to itself."""
        shaft_z = suction_z + self.shaft_over_suction
        if self.is_in_line:
            return shaft_z + 0.7 * self.casing + 650 + 1.5 * self.pressure_dn
        return shaft_z - 0.22 * self.casing


@dataclass(frozen=True)
class Unit:
    machines: tuple[Solid, ...]
    pumps: tuple[Piece, ...]
    suction: Line
    pressure: Line
    shaft_z: float


def build_unit(norms: Norms, model: Model, suction_z: float, pressure_z: float) -> Unit:
    """With x = y = 0 at the first pump's casing. Its lines end at their last valve or insert."""
    pump, casing = model.pump, model.casing
    shaft_z, width = suction_z + model.shaft_over_suction, 1000 * pump.width_m
    machine = _machine(model, shaft_z)
    pitch = extent(machine, Y)[1] - extent(machine, Y)[0] + AISLE
    nozzle_z = shaft_z - 0.22 * casing * (not model.is_in_line)
    inlet: XYZ = (0, 0, nozzle_z)
    outlet: XYZ = (0, pitch * (pump.series - 1), nozzle_z)
    machines = [
        solid for number in range(pump.series) for solid in shifted(machine, (0, pitch * number, 0))
    ]
    between = Line(norms, inlet, Y, 1, pump.outlet_dn)
    between.pipe_to(outlet[Y])
    item = f"pump {model.group}"
    pumps = [
        Piece("pump", at, at, pump.inlet_dn, pump.outlet_dn, item)
        for at in dict.fromkeys((inlet, outlet))
    ]

    suction = Line(norms, inlet, Y, -1, pump.inlet_dn)
    suction.pipe(max(width / 2, 100 - extent(machine, Y)[0]))
    suction.reducer(model.suction_dn, is_eccentric=True)
    suction.gate_valve()
    suction.insert()
    pressure = Line(norms, outlet, Z if model.is_in_line else Y, 1, pump.outlet_dn)
    pressure.pipe(0.7 * casing if model.is_in_line else width / 2)
    pressure.reducer(model.pressure_dn)
    if not model.is_in_line and pressure_z > nozzle_z + 1:
        pressure.pipe(model.pressure_dn)
        pressure.turn(Z, 1)
    if pressure.axis == Z:
        pressure.pipe_to(pressure_z)
        pressure.turn(Y, 1)
        pressure.pipe(model.pressure_dn)
    pressure.insert()
    pressure.check_valve()
    pressure.pipe(150)
    pressure.gate_valve()
    pressure.pipe_to(extent(machines, Y)[1] + 200)
    return Unit((*machines, *between.solids), (*pumps, *between.pieces), suction, pressure, shaft_z)


def _machine(model: Model, shaft_z: float) -> list[Solid]:
    length, width, casing = 1000 * model.pump.length_m, 1000 * model.pump.width_m, model.casing
    frame_top = shaft_z - 0.5 * casing - 20
    base_z = frame_top - _FRAME_HEIGHT
    along, first = (Y, -0.06 * length) if model.is_in_line else (X, -0.2 * length)

    def slab(role: str, shares: tuple[float, float], half: float, z: tuple[float, float]) -> Solid:
        run = first + shares[0] * length, first + shares[1] * length
        return box(role, *((run, (-half, half)) if along == X else ((-half, half), run)), z)

    def drum(role: str, start: float, end: float, diameter: float, item: str = "") -> Solid:
        origin = moved((0, 0, shaft_z), along, first + start * length)
        return round_solid(role, origin, along, (end - start) * length, diameter, item=item)

    margin, motor, half_frame = _FOUNDATION_MARGIN / length, 0.82 * casing, 0.36 * width
    volute = (0.0, 0.12) if model.is_in_line else (0.1, 0.3)
    bearings = [(0.2, 0.34)] if model.is_in_line else [(0.0, 0.05), (0.35, 0.4)]
    return [
        slab("foundation", (-margin, 1 + margin), half_frame + _FOUNDATION_MARGIN, (0, base_z)),
        slab("machine", (0, 1), half_frame, (base_z, frame_top)),
        slab("machine", (volute[0] + 0.02, volute[1] - 0.02), 0.3 * casing, (frame_top, shaft_z)),
        slab("machine", (0.56, 0.9), 0.3 * casing, (frame_top, shaft_z)),
        drum("machine", 0.02, 0.4, 0.22 * casing),
        *(drum("machine", *bearing, 0.36 * casing) for bearing in bearings),
        drum("machine", volute[0] + 0.03, volute[1] - 0.03, casing, f"pump {model.group}"),
        drum("machine", *volute, 0.72 * casing),
        drum("machine", 0.4, 0.5, 0.12 * casing),
        drum("machine", 0.425, 0.475, 0.4 * casing),
        drum("motor", 0.5, 0.93, motor, f"motor {model.group}"),
        drum("machine", 0.93, 1.0, 0.85 * motor),
        slab("machine", (0.66, 0.78), 0.16 * casing, (shaft_z, shaft_z + 0.62 * motor)),
    ]
