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
from hydraulics.station.pipework import FLANGE, OUTER_PER_DN, TEE_PER_DN, Piece, PipeRun
from hydraulics.station.solids import Solid, X, Y, Z, around, box, extent, owned, round_up, shifted
from hydraulics.station.structures import WALKWAY, walkway
from hydraulics.station.units import RISER_PER_DN, Unit, UnitType, build_unit

# The two sides of the row, each as the sign of y there.
SUCTION, PRESSURE = -1, 1

_BETWEEN_UNITS = 1200  # enough for high-voltage motors too
_UNDER_FLANGES = 300
_OVER_LOWER_LINES = 300  # where unlike units make the pressure header rise
_GAP = 100  # between parts that must not touch
_LEAST_HEADER_HALF_WIDTH = 320  # the largest handwheel's radius
_NO_HEADER_DN = 50
_STUB_PER_DN = 0.6  # of a main, between its header and its valve
_OVERHANG_PER_FLANGE = 0.8  # of a header, past its last branch
_SUPPORT_HALF_LENGTH = 150

_HEADROOM = 2000  # pipes that leave less under them need a walkway over them
_DECK_OVER_PIPES = 200
_DECK_BEFORE_ROW = 400
_DECK_PAST_LADDER = 300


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
    ) -> None:
        """The sizes are the headers'. With no suction header, each suction line is left open."""
        self.norms, self.unit_types = norms, unit_types
        self.header_dns = (
            {SUCTION: suction_dn, PRESSURE: pressure_dn} if suction_dn else {PRESSURE: pressure_dn}
        )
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

        free_y = max(unit.pressure.at[Y] for unit in self.units) + _GAP / 2
        if may_have_walkway and self._pipes_top_z() - pressure_dn < _HEADROOM:
            self._add_walkway(free_y)
            free_y += WALKWAY + _GAP
        self.header_ys = {
            SUCTION: self._suction_header_y(),
            PRESSURE: self._pressure_header_y(free_y),
        }
        for side in self.header_dns:
            self._add_header(side)

    @property
    def main_xs(self) -> list[float]:
        """The mains leave opposite the end units."""
        return sorted({self.xs[0], self.xs[-1]})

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
        if max(zs) - min(zs) <= 1:
            return max(zs)
        return max(zs) + (RISER_PER_DN * self.header_dns[PRESSURE] + _OVER_LOWER_LINES)

    def _pitch(self) -> int:
        """Between each two units there is an aisle, and a valve on each header."""
        left, right = extent((solid for unit in self.units for solid in unit.solids), X)
        valve = size_mm(self.norms, max(self.header_dns.values()), "valve_mm")
        return round_up(max(right - left + _BETWEEN_UNITS, valve + 2 * self._widest_flange()), 100)

    def _pipes_top_z(self) -> float:
        dn = max(unit_type.pressure_dn for unit_type in self.unit_types)
        return self.pressure_z + dn * OUTER_PER_DN / 2

    def _add_walkway(self, y: float) -> None:
        ladder_xs = [x + self.pitch / 2 for x in self.xs]
        deck_xs = -_DECK_BEFORE_ROW, ladder_xs[-1] + _DECK_PAST_LADDER
        deck_z = round_up(self._pipes_top_z() + _DECK_OVER_PIPES, 50)
        self.solids += walkway(deck_xs, y, deck_z, ladder_xs)

    def _suction_header_y(self) -> float:
        lines_reach = -min(unit.suction.at[Y] for unit in self.units)
        half_width = self._flange(self.header_dns.get(SUCTION, _NO_HEADER_DN)) / 2
        return -round_up(lines_reach + half_width + _GAP, 50)

    def _pressure_header_y(self, free_y: float) -> float:
        half_width = max(self._flange(self.header_dns[PRESSURE]) / 2, _LEAST_HEADER_HALF_WIDTH)
        return round_up(free_y + half_width + _GAP, 50)

    def _add_header(self, side: int) -> None:
        """A valve between each two units lets any one be cut out with the rest running (4.8)."""
        xs, dn, y, z = self.xs, self.header_dns[side], self.header_ys[side], self._line_z(side)
        for unit in self.units:
            line = unit.suction if side == SUCTION else unit.pressure
            line.pipe_to(y - side * dn * TEE_PER_DN)
            line.tee(dn, is_arriving=True)
        overhang = self._flange(dn) * _OVERHANG_PER_FLANGE
        header = PipeRun(self.norms, (xs[0] - overhang, y, z), X, 1, dn)
        header.blank()
        header.pipe_to(xs[0])
        for x, following in pairwise(xs):
            header.pipe_to((x + following - size_mm(self.norms, dn, "valve_mm")) / 2 - FLANGE)
            header.gate_valve()
            header.pipe_to(following)
        header.pipe(overhang - FLANGE)
        header.blank()
        supports = [_support(x, y, z, dn) for x in xs]
        self.solids += owned([*header.solids, *supports], f"header {side}")
        self.pieces += header.pieces
        middle_x = xs[(len(xs) - 1) // 2]
        self._header_pieces[side] = [
            piece for piece in header.pieces if xs[0] <= piece.start[X] < middle_x
        ]


def _support(x: float, y: float, axis_z: float, dn: int) -> Solid:
    """A concrete post under a header."""
    half_width = min(max(150, dn * 0.4), 300)
    under_z = axis_z - dn * OUTER_PER_DN / 2
    return box("support", around(x, _SUPPORT_HALF_LENGTH), around(y, half_width), (0, under_z))
