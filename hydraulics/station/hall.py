"""The machine hall's equipment: units in a row along x, their headers, and a walkway (4.9).

y = 0 lies on the pumps' casings, x = 0 on the first of them, and z = 0 on the hall's floor.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from hydraulics.detailing.parts import size_mm
from hydraulics.inputs.norms import Norms
from hydraulics.station.pipework import FLANGE, OUTER_PER_DN, TEE_PER_DN, Piece, PipeRun, handwheel
from hydraulics.station.power import is_high_voltage
from hydraulics.station.solids import (
    Solid,
    Span,
    X,
    Y,
    Z,
    around,
    box,
    extent,
    owned,
    round_up,
    shifted,
)
from hydraulics.station.structures import STEP, WALKWAY, Walkway
from hydraulics.station.units import AISLE, RISER_PER_DN, Unit, UnitType, build_unit

# The two sides of the row, each as the sign of y there.
SUCTION, PRESSURE = -1, 1

_HIGH_VOLTAGE_AISLE = 1200
_MOST_UNITS_IN_SHORT_ROW = 3
_LEAST_UNITS_IN_LONG_ROW = 6
_UNDER_FLANGES = 300
_OVER_LOWER_LINES = 300  # where unlike units make the pressure header rise
_GAP = 100  # between parts that must not touch
_NO_HEADER_DN = 50
_STUB_PER_DN = 0.6  # of a main, between its header and its valve
_OVERHANG_PER_FLANGE = 0.8  # of a header, past its last branch
_SUPPORT_HALF_LENGTH = 150

_HEADROOM = 2000  # pipes that leave less under them need a walkway over them
_DECK_OVER_PIPES = 150
_DECK_PAST_ROW = 300


class Passage(NamedTuple):
    piece: Piece
    is_shared: bool  # a whole main's flow passes it, not one pump's


@dataclass(frozen=True)
class FlowPath:
    """What one unit's water passes, in the order of its flow."""

    suction: tuple[Passage, ...]
    pressure: tuple[Passage, ...]


class PumpRow:
    """Lays the units and headers. A house then adds its mains, and sets the units down."""

    def __init__(
        self,
        norms: Norms,
        unit_types: Sequence[UnitType],
        *,
        suction_dn: int | None,
        pressure_dn: int,
        may_have_walkway: bool,
        mains_in_shaft: int = 0,
    ) -> None:
        """The sizes are the headers'. With no suction header, each suction line is left open."""
        self.norms, self.unit_types = norms, unit_types
        self.header_dns = (
            {SUCTION: suction_dn, PRESSURE: pressure_dn} if suction_dn else {PRESSURE: pressure_dn}
        )
        # A short row is deeper than it is wide, so in a shaft its mains double back, overhead.
        self.end_mains = mains_in_shaft if len(unit_types) <= _MOST_UNITS_IN_SHORT_ROW else 0
        self.suction_z = self._suction_z()
        self.pressure_z = self._pressure_z()
        self.units: list[Unit] = [
            build_unit(norms, unit_type, self.suction_z, self.pressure_z)
            for unit_type in unit_types
        ]
        self.pitch = self._pitch()
        self.xs = [float(self.pitch * number) for number in range(len(unit_types))]
        self.solids: list[Solid] = []
        self.pieces: list[Piece] = []
        self._main_pieces: dict[int, list[Piece]] = {SUCTION: [], PRESSURE: []}
        self._header_pieces: dict[int, list[Piece]] = {SUCTION: [], PRESSURE: []}

        self.walkway: Walkway | None = None  # the house builds it, to meet its stairs
        free_y = max(unit.pressure.at[Y] for unit in self.units) + _GAP / 2
        is_in_the_way = self._pipes_top_z() - pressure_dn < _HEADROOM
        if may_have_walkway and is_in_the_way and not self.end_mains:
            self.walkway = self._walkway(free_y)
            free_y += WALKWAY + _GAP
        self.header_ys = {
            SUCTION: self._suction_header_y(),
            PRESSURE: self._pressure_header_y(free_y),
        }
        for side in self.header_dns:
            self._add_header(side)

    @property
    def main_xs(self) -> list[float]:
        """Opposite the end units, unless that would put a riser in the tight corner of a shaft."""
        if SUCTION not in self.header_dns and len(self.xs) >= _LEAST_UNITS_IN_LONG_ROW:
            return [self.xs[1], self.xs[-2]]
        return sorted({self.xs[0], self.xs[-1]})

    @property
    def header_half_width(self) -> float:
        """Of the pressure header, over its flanges and handwheels."""
        dn = self.header_dns[PRESSURE]
        return max(self._flange(dn), handwheel(dn)) / 2

    @property
    def casing_top_z(self) -> float:
        machines = (solid for unit in self.units for solid in unit.machines)
        return max(solid.high[Z] for solid in machines if solid.item.startswith("pump"))

    def levels(self, floor_z: float) -> dict[str, float]:
        """In a building whose hall has its floor at `floor_z`."""
        heights = {
            "shaft": self.units[0].shaft_z,
            "suction": self.suction_z,
            "pressure": self.pressure_z,
            "floor": 0,
        }
        return {name: floor_z + z for name, z in heights.items()}

    def start_main(self, x: float, side: int) -> PipeRun:
        """From a header outward, as far as its valve."""
        dn = self.header_dns[side]
        main = PipeRun(self.norms, (x, self.header_ys[side], self._line_z(side)), Y, side, dn)
        main.tee(dn, is_arriving=False)
        main.pipe(dn * _STUB_PER_DN + _GAP)
        main.gate_valve()
        return main

    def start_end_mains(self) -> list[PipeRun]:
        """From the ends of the pressure header back along the end units, as far as their valves."""
        dn, y = self.header_dns[PRESSURE], self.header_ys[PRESSURE]
        _, unit_half = extent(self.units[0].solids, X)
        mains = []
        for x, sign in ((self.xs[0], -1), (self.xs[-1], 1))[: self.end_mains]:
            main = PipeRun(self.norms, (x, y, self.pressure_z), X, sign, dn)
            main.pipe(round_up(unit_half + self.header_half_width + _GAP / 2, 50))
            main.turn(Y, -1)
            main.pipe(dn * _STUB_PER_DN + _GAP)
            main.gate_valve()
            mains.append(main)
        return mains

    def add_main(self, main: PipeRun, side: int) -> None:
        self.solids += owned(main.solids, f"header {side}")
        self.pieces += main.pieces
        self._main_pieces[side] = main.pieces

    def set_units_down(self) -> None:
        """When their lines are whole."""
        for number, (x, unit) in enumerate(zip(self.xs, self.units, strict=True)):
            self.solids += owned(shifted(unit.solids, (x, 0, 0)), f"unit {number}")
            pieces = (*unit.pumps, *unit.suction.pieces, *unit.pressure.pieces)
            self.pieces += [piece.shifted((x, 0, 0)) for piece in pieces]

    def path(self, group: int) -> FlowPath:
        """The worst case of section 4.15.1: a unit's water passes half of each header."""
        unit = self.units[[unit_type.group for unit_type in self.unit_types].index(group)]

        def outward(line: PipeRun, side: int) -> tuple[Passage, ...]:
            shared = (*self._header_pieces[side], *self._main_pieces[side])
            return (
                *(Passage(piece, is_shared=False) for piece in line.pieces),
                *(Passage(piece, is_shared=True) for piece in shared),
            )

        return FlowPath(outward(unit.suction, SUCTION)[::-1], outward(unit.pressure, PRESSURE))

    def _flange(self, dn: int) -> float:
        return size_mm(self.norms, dn, "flange_mm")

    def _widest_flange(self) -> float:
        """Of the headers and the suction lines."""
        dns = (*self.header_dns.values(), *(one.suction_dn for one in self.unit_types))
        return max(self._flange(dn) for dn in dns)

    def _line_z(self, side: int) -> float:
        return self.suction_z if side == SUCTION else self.pressure_z

    def _suction_z(self) -> float:
        for_flanges = self._widest_flange() / 2 + _UNDER_FLANGES
        for_foundations = max(unit_type.least_suction_z for unit_type in self.unit_types)
        return round_up(max(for_flanges, for_foundations), 10)

    def _pressure_z(self) -> float:
        """Unlike units all turn up to one level."""
        zs = [unit_type.pressure_z(self.suction_z) for unit_type in self.unit_types]
        if self.end_mains and self.unit_types[0].is_in_line:
            return max(*zs, _HEADROOM + self._flange(self.header_dns[PRESSURE]) / 2)
        if max(zs) - min(zs) <= 1:
            return max(zs)
        return max(zs) + (RISER_PER_DN * self.header_dns[PRESSURE] + _OVER_LOWER_LINES)

    def _pitch(self) -> int:
        """Between each two units there is an aisle, and a valve on each header."""
        left, right = extent((solid for unit in self.units for solid in unit.solids), X)
        valve = size_mm(self.norms, max(self.header_dns.values()), "valve_mm")
        is_high = any(is_high_voltage(unit_type.pump.motor_kw) for unit_type in self.unit_types)
        aisle = _HIGH_VOLTAGE_AISLE if is_high else AISLE
        return round_up(max(right - left + aisle, valve + 2 * self._widest_flange()), 50)

    def _pipes_top_z(self) -> float:
        dn = max(unit_type.pressure_dn for unit_type in self.unit_types)
        return self.pressure_z + dn * OUTER_PER_DN / 2

    def _walkway(self, y: float) -> Walkway:
        """A whole number of steps high, so that the stairs can have a landing at its level."""
        ladder_xs = [x + self.pitch / 2 for x in self.xs[:-1]]
        deck_xs = -_DECK_PAST_ROW, self.xs[-1] + _DECK_PAST_ROW
        return Walkway(
            deck_xs, y, round_up(self._pipes_top_z() + _DECK_OVER_PIPES, STEP), ladder_xs
        )

    def _suction_header_y(self) -> float:
        lines_reach = -min(unit.suction.at[Y] for unit in self.units)
        half_width = self._flange(self.header_dns.get(SUCTION, _NO_HEADER_DN)) / 2
        return -round_up(lines_reach + half_width + _GAP, 50)

    def _pressure_header_y(self, free_y: float) -> float:
        _, machines_y = extent((solid for unit in self.units for solid in unit.machines), Y)
        return round_up(max(free_y, machines_y) + self.header_half_width + _GAP / 2, 50)

    def _add_header(self, side: int) -> None:
        """A valve between each two units lets any one be cut out with the rest running (4.8)."""
        xs, dn, y, z = self.xs, self.header_dns[side], self.header_ys[side], self._line_z(side)
        for unit in self.units:
            line = unit.suction if side == SUCTION else unit.pressure
            line.pipe_to(y - side * dn * TEE_PER_DN)
            line.tee(dn, is_arriving=True)
        overhang = self._flange(dn) * _OVERHANG_PER_FLANGE
        header = PipeRun(
            self.norms, (xs[0] if self.end_mains else xs[0] - overhang, y, z), X, 1, dn
        )
        if not self.end_mains:
            header.blank()
            header.pipe_to(xs[0])
        for x, following in pairwise(xs):
            header.pipe_to((x + following - size_mm(self.norms, dn, "valve_mm")) / 2 - FLANGE)
            header.gate_valve()
            header.pipe_to(following)
        if self.end_mains < 2:
            header.pipe(overhang - FLANGE)
            header.blank()
        supports = [support(x, y, (0, z), dn) for x in xs]
        self.solids += owned([*header.solids, *supports], f"header {side}")
        self.pieces += header.pieces
        middle_x = xs[(len(xs) - 1) // 2]
        self._header_pieces[side] = [
            piece for piece in header.pieces if xs[0] <= piece.start[X] < middle_x
        ]


def support(x: float, y: float, zs: Span, dn: int) -> Solid:
    """A concrete post under a header; `zs` are the floor and the header's axis."""
    half_width = min(max(150, dn * 0.4), 300)
    under_z = zs[1] - dn * OUTER_PER_DN / 2
    return box("support", around(x, _SUPPORT_HALF_LENGTH), around(y, half_width), (zs[0], under_z))
