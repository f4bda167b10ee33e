"""A pump with its motor, foundation and two lines. Water runs along y; z = 0 is the floor."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.inputs.norms import Norms
from hydraulics.station.pipework import OUTER_PER_DN, Piece, PipeRun
from hydraulics.station.pumps import Pump
from hydraulics.station.solids import (
    XYZ,
    Solid,
    Span,
    X,
    Y,
    Z,
    box,
    extent,
    moved,
    round_solid,
    shifted,
)

AISLE = 1000  # round a unit; section 4.9 gives 0.7 to 1 m for the assembly bay
RISER_PER_DN = 1.5  # the height that a pressure line needs to turn in

_FOUNDATION_MARGIN = 100  # beyond the frame: 50 to 150, section 4.7
_LEAST_FOUNDATION = 200  # over the floor: 150 to 200, section 4.7
_FRAME_HEIGHT = 120
_CASING_OVER_FRAME = 20
_OVER_OUTLET = 650  # for the reducer on an upright outlet
_BETWEEN_VALVES = 150
_PAST_MACHINE = 200  # where the pressure line ends, at the least

# A catalogue gives only a unit's overall size, so its parts are in usual proportions.
_CASING_PER_HEIGHT = 0.8
_MOST_HEIGHT_PER_WIDTH = 1.1
_NOZZLE_DROP_PER_CASING = 0.22  # side nozzles lie under the shaft
_OUTLET_RISE_PER_CASING = 0.7  # an upright outlet's flange over the shaft


@dataclass(frozen=True)
class UnitType:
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
        """Its diameter."""
        height_m = min(self.pump.height_m, self.pump.width_m * _MOST_HEIGHT_PER_WIDTH)
        return 1000 * _CASING_PER_HEIGHT * height_m

    @property
    def shaft_over_inlet(self) -> float:
        return 0.0 if self.is_in_line else _NOZZLE_DROP_PER_CASING * self.casing

    @property
    def shaft_over_suction(self) -> float:
        """Over the axis of the suction line, which the eccentric reducer lowers."""
        return (self.suction_dn - self.pump.inlet_dn) * OUTER_PER_DN / 2 + self.shaft_over_inlet

    @property
    def least_suction_z(self) -> float:
        """On the lowest foundation, by (4.22)."""
        shaft_z = _LEAST_FOUNDATION + _FRAME_HEIGHT + self.casing / 2 + _CASING_OVER_FRAME
        return shaft_z - self.shaft_over_suction

    def pressure_z(self, suction_z: float) -> float:
        """Where its pressure line would run if left to itself."""
        shaft_z = suction_z + self.shaft_over_suction
        if not self.is_in_line:
            return shaft_z - self.shaft_over_inlet
        outlet_z = shaft_z + _OUTLET_RISE_PER_CASING * self.casing
        return outlet_z + _OVER_OUTLET + RISER_PER_DN * self.pressure_dn


@dataclass(frozen=True)
class Unit:
    machines: tuple[Solid, ...]
    pumps: tuple[Piece, ...]
    suction: PipeRun
    pressure: PipeRun
    shaft_z: float

    @property
    def solids(self) -> tuple[Solid, ...]:
        return (*self.machines, *self.suction.solids, *self.pressure.solids)


def build_unit(norms: Norms, unit_type: UnitType, suction_z: float, pressure_z: float) -> Unit:
    """With x = y = 0 at the first pump's casing. Its lines end at their last valve or insert."""
    pump, shaft_z = unit_type.pump, suction_z + unit_type.shaft_over_suction
    machine = _machine(unit_type, shaft_z)
    front_y, back_y = extent(machine, Y)
    pitch = back_y - front_y + AISLE  # of pumps in series
    nozzle_z = shaft_z - unit_type.shaft_over_inlet
    inlet: XYZ = (0, 0, nozzle_z)
    outlet: XYZ = (0, pitch * (pump.series - 1), nozzle_z)
    machines = [
        solid for number in range(pump.series) for solid in shifted(machine, (0, pitch * number, 0))
    ]
    between = PipeRun(norms, inlet, Y, 1, pump.outlet_dn)
    between.pipe_to(outlet[Y])
    item = f"pump {unit_type.group}"
    pumps = [
        Piece("pump", at, at, pump.inlet_dn, pump.outlet_dn, item)
        for at in dict.fromkeys((inlet, outlet))
    ]
    suction = _suction_line(norms, unit_type, inlet, front_y)
    pressure = _pressure_line(norms, unit_type, outlet, pressure_z)
    if not unit_type.is_in_line:  # else the line runs overhead
        pressure.pipe_to(extent(machines, Y)[1] + _PAST_MACHINE)
    return Unit((*machines, *between.solids), (*pumps, *between.pieces), suction, pressure, shaft_z)


def _suction_line(norms: Norms, unit_type: UnitType, inlet: XYZ, front_y: float) -> PipeRun:
    """From the pump, in the order of section 4.9: eccentric reducer, valve, insert."""
    line = PipeRun(norms, inlet, Y, -1, unit_type.pump.inlet_dn)
    to_flange = 0 if unit_type.is_in_line else 1000 * unit_type.pump.width_m / 2
    line.pipe(max(to_flange, _FOUNDATION_MARGIN - front_y))
    line.reducer(unit_type.suction_dn, is_eccentric=True)
    line.gate_valve()
    line.insert()
    return line


def _pressure_line(norms: Norms, unit_type: UnitType, outlet: XYZ, level_z: float) -> PipeRun:
    """From the pump, in the order of section 4.9: reducer, insert, check valve, valve."""
    pump, dn = unit_type.pump, unit_type.pressure_dn
    if unit_type.is_in_line:
        line = PipeRun(norms, outlet, Z, 1, pump.outlet_dn)
        line.pipe(_OUTLET_RISE_PER_CASING * unit_type.casing)
    else:
        line = PipeRun(norms, outlet, Y, 1, pump.outlet_dn)
        line.pipe(1000 * pump.width_m / 2)
    line.reducer(dn)
    if line.axis == Y and level_z > outlet[Z] + 1:
        line.pipe(dn)
        line.turn(Z, 1)
    if line.axis == Z:
        line.pipe_to(level_z)
        line.turn(Y, 1)
        line.pipe(dn)
    line.insert()
    line.check_valve()
    line.pipe(_BETWEEN_VALVES)
    line.gate_valve()
    return line


def _machine(unit_type: UnitType, shaft_z: float) -> list[Solid]:
    """A likeness of pump and motor, as slabs and drums placed by shares of the unit's length."""
    length, width, casing = (
        1000 * unit_type.pump.length_m,
        1000 * unit_type.pump.width_m,
        unit_type.casing,
    )
    frame_top = shaft_z - casing / 2 - _CASING_OVER_FRAME
    base_z = frame_top - _FRAME_HEIGHT
    along, first = (Y, -0.06 * length) if unit_type.is_in_line else (X, -0.2 * length)

    def slab(role: str, shares: Span, half: float, z: Span) -> Solid:
        run = first + shares[0] * length, first + shares[1] * length
        across = -half, half
        return box(role, run, across, z) if along == X else box(role, across, run, z)

    def drum(role: str, start: float, end: float, diameter: float, item: str = "") -> Solid:
        origin = moved((0, 0, shaft_z), along, first + start * length)
        return round_solid(role, origin, along, (end - start) * length, diameter, item=item)

    margin, motor, half_frame = _FOUNDATION_MARGIN / length, 0.82 * casing, 0.36 * width
    volute = (0.0, 0.12) if unit_type.is_in_line else (0.1, 0.3)
    bearings = [(0.2, 0.34)] if unit_type.is_in_line else [(0.0, 0.05), (0.35, 0.4)]
    return [
        slab("foundation", (-margin, 1 + margin), half_frame + _FOUNDATION_MARGIN, (0, base_z)),
        slab("machine", (0, 1), half_frame, (base_z, frame_top)),  # frame
        slab("machine", (volute[0] + 0.02, volute[1] - 0.02), 0.3 * casing, (frame_top, shaft_z)),
        slab("machine", (0.56, 0.9), 0.3 * casing, (frame_top, shaft_z)),  # the motor's feet
        drum("machine", 0.02, 0.4, 0.22 * casing),  # bearing housing
        *(drum("machine", *bearing, 0.36 * casing) for bearing in bearings),
        drum("machine", volute[0] + 0.03, volute[1] - 0.03, casing, f"pump {unit_type.group}"),
        drum("machine", *volute, 0.72 * casing),
        drum("machine", 0.4, 0.5, 0.12 * casing),  # shaft
        drum("machine", 0.425, 0.475, 0.4 * casing),  # coupling
        drum("motor", 0.5, 0.93, motor, f"motor {unit_type.group}"),
        drum("machine", 0.93, 1.0, 0.85 * motor),  # fan cover
        slab(
            "machine", (0.66, 0.78), 0.16 * casing, (shaft_z, shaft_z + 0.62 * motor)
        ),  # terminals
    ]
