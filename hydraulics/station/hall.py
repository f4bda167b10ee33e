"""The machine hall's equipment: units in a row along x, their headers, and a walkway.

y = 0 lies on the pumps' casings, x = 0 on the first of them, and z = 0 on the hall's floor.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from hydraulics.detailing.parts import size_mm
from hydraulics.inputs.norms import Norms
from hydraulics.station.pipework import FLANGE, Line, Piece
from hydraulics.station.solids import Solid, X, Y, Z, box, extent, owned, round_up, shifted
from hydraulics.station.structures import WALKWAY, walkway
from hydraulics.station.units import AISLE, Model, Unit, build_unit

_UNDER_PIPES = 300
_HIGH_VOLTAGE_AISLE = 1200
_HEADROOM = 2000


@dataclass(frozen=True)
class Path:
    """What one unit's water passes. Each piece comes with whether the whole main's flow does."""

    suction: tuple[tuple[Piece, bool], ...]
    pressure: tuple[tuple[Piece, bool], ...]


class Row:
    def __init__(
        self,
        norms: Norms,
        models: Sequence[Model],
        header_dns: tuple[int | None, int],
        has_walkway: bool,
    ) -> None:
        """With no suction header, each unit's suction line is left open."""
        self.norms, self.models, self.header_dns = norms, models, header_dns
        flanges = [
            size_mm(norms, dn, "flange_mm")
            for dn in (*filter(None, header_dns), *(m.suction_dn for m in models))
        ]
        self.suction_z = round_up(
            max(max(flanges) / 2 + _UNDER_PIPES, *(m.least_suction_z for m in models)), 10
        )
        heights = [model.pressure_z(self.suction_z) for model in models]
        self.pressure_z = max(heights) + (1.5 * header_dns[1] + 300) * (
            max(heights) - min(heights) > 1
        )
        self.units: list[Unit] = [
            build_unit(norms, m, self.suction_z, self.pressure_z) for m in models
        ]
        sides = [
            extent((*u.machines, *u.suction.solids, *u.pressure.solids), X) for u in self.units
        ]
        aisle = max(_HIGH_VOLTAGE_AISLE, AISLE + 200)
        header_valve = size_mm(norms, max(filter(None, header_dns)), "valve_mm") + 2 * max(flanges)
        self.pitch = round_up(
            max(max(r for _, r in sides) - min(left for left, _ in sides) + aisle, header_valve),
            100,
        )
        self.xs = [float(self.pitch * number) for number in range(len(models))]
        self.solids: list[Solid] = []
        self.pieces: list[Piece] = []
        self._mains: dict[int, list[Piece]] = {-1: [], 1: []}
        self._headers: dict[int, list[Piece]] = {-1: [], 1: []}

        free_y = max(unit.pressure.at[Y] for unit in self.units) + 50
        deck_z = self.pressure_z + max(model.pressure_dn for model in models) * 0.54 + 200
        has_walkway = has_walkway and deck_z - 200 - header_dns[1] < _HEADROOM
        if has_walkway:
            ladders = [x + self.pitch / 2 for x in self.xs]
            self.solids += walkway((-400, ladders[-1] + 300), free_y, round_up(deck_z, 50), ladders)
        near_y = min(unit.suction.at[Y] for unit in self.units)
        self.header_ys = (
            -round_up(-near_y + size_mm(norms, header_dns[0] or 50, "flange_mm") / 2 + 100, 50),
            round_up(
                free_y
                + (WALKWAY + 100) * has_walkway
                + max(size_mm(norms, header_dns[1], "flange_mm") / 2, 320)
                + 100,
                50,
            ),
        )
        for sign, dn, y, z in zip(
            (-1, 1), header_dns, self.header_ys, (self.suction_z, self.pressure_z), strict=True
        ):
            if dn:
                self._add_header(sign, dn, y, z)

    @property
    def main_xs(self) -> list[float]:
        return sorted({self.xs[0], self.xs[-1]})

    def start_main(self, x: float, sign: int) -> Line:
        """From a header outward, as far as its valve."""
        side = int(sign > 0)
        dn = self.header_dns[side] or 0
        main = Line(
            self.norms,
            (x, self.header_ys[side], (self.suction_z, self.pressure_z)[side]),
            Y,
            sign,
            dn,
        )
        main.tee(dn, is_arriving=False)
        main.pipe(dn * 0.6 + 100)
        main.gate_valve()
        return main

    def add_main(self, main: Line, sign: int) -> None:
        self.solids += owned(main.solids, f"header {sign}")
        self.pieces += main.pieces
        self._mains[sign] = main.pieces

    def finish(self) -> None:
        """Sets the units down, when their lines are whole."""
        for number, (x, unit) in enumerate(zip(self.xs, self.units, strict=True)):
            solids = (*unit.machines, *unit.suction.solids, *unit.pressure.solids)
            self.solids += owned(shifted(solids, (x, 0, 0)), f"unit {number}")
            self.pieces += [
                p.shifted((x, 0, 0))
                for p in (*unit.pumps, *unit.suction.pieces, *unit.pressure.pieces)
            ]

    def path(self, group: int) -> Path:
        """Of the unit that lies farthest from the mains: through half of each header."""
        unit = next(
            u for u, model in zip(self.units, self.models, strict=True) if model.group == group
        )
        suction, pressure = (
            (
                *((piece, False) for piece in line.pieces),
                *((piece, True) for piece in (*self._headers[sign], *self._mains[sign])),
            )
            for line, sign in ((unit.suction, -1), (unit.pressure, 1))
        )
        return Path(suction[::-1], pressure)

    def _add_header(self, sign: int, dn: int, y: float, z: float) -> None:
        """A valve between each two units lets any one be cut out with the rest running."""
        norms, xs = self.norms, self.xs
        for unit in self.units:
            line = unit.pressure if sign > 0 else unit.suction
            line.pipe_to(y - sign * dn * 0.3)
            line.tee(dn, is_arriving=True)
        overhang = size_mm(norms, dn, "flange_mm") * 0.8
        header = Line(norms, (xs[0] - overhang, y, z), X, 1, dn)
        header.blank()
        header.pipe_to(xs[0])
        for x, following in pairwise(xs):
            header.pipe_to((x + following - size_mm(norms, dn, "valve_mm")) / 2 - FLANGE)
            header.gate_valve()
            header.pipe_to(following)
        header.pipe(overhang - FLANGE)
        header.blank()
        half = min(max(150, dn * 0.4), 300)
        supports = [
            box("support", (x - 150, x + 150), (y - half, y + half), (0, z - dn * 0.54)) for x in xs
        ]
        self.solids += owned([*header.solids, *supports], f"header {sign}")
        self.pieces += header.pieces
        self._headers[sign] = [
            p for p in header.pieces if xs[0] <= p.start[X] < xs[(len(xs) - 1) // 2]
        ]

    def top_of(self, kind: str) -> float:
        """Of the pumps' casings, or with no kind of everything."""
        machines = [
            solid for unit in self.units for solid in unit.machines if solid.item.startswith(kind)
        ]
        return extent(machines if kind else self.solids, Z)[1]
