"""The machine hall's equipment: units in a row between a suction and a pressure header."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

from hydraulics.detailing.parts import size_mm
from hydraulics.norms import Norms
from hydraulics.station.pipework import Line, Unit, build_unit, pipe_dn
from hydraulics.station.pumps import Pump
from hydraulics.station.solids import XYZ, Solid, X, Y, Z, box, shifted

AISLE = 1000
_UNDER_PIPES = 300
_MAINS = 2


@dataclass(frozen=True)
class Bores:
    suction: int
    pressure: int
    suction_main: int
    pressure_main: int


def choose_bores(norms: Norms, pump: Pump, each_m3h: float, station_m3h: float) -> Bores:
    suction = pipe_dn(norms, each_m3h, "suction", pump.inlet_dn)
    pressure = pipe_dn(norms, each_m3h, "pressure", pump.outlet_dn)
    # Either suction main alone must feed the station; the pressure mains share its flow.
    return Bores(
        suction,
        pressure,
        pipe_dn(norms, station_m3h, "suction", suction),
        pipe_dn(norms, station_m3h / _MAINS, "pressure", pressure),
    )


@dataclass(frozen=True)
class Row:
    """The plan of the row, with y = 0 on the pumps' nozzles and z = 0 on the hall's floor."""

    unit: Unit
    bores: Bores
    unit_xs: tuple[float, ...]  # from the inner face of the end wall
    length: float  # of floor that the row and its aisles need
    header_ys: tuple[float, float]
    side_room: tuple[float, float]  # from each header's axis to its wall, at least


def plan_row(norms: Norms, pump: Pump, count: int, bores: Bores) -> Row:
    flange = {
        dn: size_mm(norms, dn, "flange_mm") for dn in (bores.suction_main, bores.pressure_main)
    }
    pipe_z = max(flange.values()) / 2 + _UNDER_PIPES
    unit = build_unit(norms, pump, bores.suction, bores.pressure, pipe_z)
    left = -min(solid.low[X] for solid in unit.solids)
    right = max(solid.high[X] for solid in unit.solids)
    header_valve = size_mm(norms, max(flange), "valve_mm") + 2 * max(flange.values())
    pitch = round_up(max(left + right + AISLE + 200, header_valve), 100)
    overhang = max(flange.values())
    first = round_up(AISLE + max(left, overhang), 100)
    xs = tuple(first + pitch * number for number in range(count))
    near = round_up(-unit.suction_end[Y] + flange[bores.suction_main] / 2 + 100, 50)
    far = round_up(unit.pressure_end[Y] + flange[bores.pressure_main] / 2 + 100, 50)
    suction_valve = size_mm(norms, bores.suction_main, "valve_mm")
    meter_and_valve = size_mm(norms, bores.pressure_main, "valve_mm") + max(
        400, 1.5 * bores.pressure_main
    )
    side_room = (
        max(flange[bores.suction_main] / 2 + AISLE, bores.suction_main + suction_valve + 500),
        max(flange[bores.pressure_main] / 2 + AISLE, bores.pressure_main + meter_and_valve + 700),
    )
    return Row(unit, bores, xs, xs[-1] + max(right, overhang) + AISLE, (-near, far), side_room)


def place_row(norms: Norms, row: Row, origin: XYZ, outside_ys: tuple[float, float]) -> list[Solid]:
    """The units, both headers, and two mains from each header out to `outside_ys`."""
    unit, bores = row.unit, row.bores
    xs = [origin[X] + x for x in row.unit_xs]
    solids = [shifted(part, (x, origin[Y], origin[Z])) for x in xs for part in unit.solids]
    sides = (
        (unit.suction_end, -1, bores.suction, bores.suction_main),
        (unit.pressure_end, 1, bores.pressure, bores.pressure_main),
    )
    for (end, sign, dn, main_dn), header_y, outside_y in zip(
        sides, row.header_ys, outside_ys, strict=True
    ):
        y, z = origin[Y] + header_y, origin[Z] + end[Z]
        for x in xs:
            stub = Line(norms, (x, origin[Y] + end[Y], z), Y, sign, dn)
            stub.pipe_to(y - sign * main_dn * 0.3)
            solids += stub.solids
            half = max(150, main_dn * 0.4)
            top = z - main_dn * 0.54
            solids.append(
                box("support", (x - 150, x + 150), (y - half, y + half), (origin[Z], top))
            )
        solids += _header(norms, xs, y, z, main_dn)
        for x in {xs[0], xs[-1]}:
            main = Line(norms, (x, y + sign * main_dn * 0.3, z), Y, sign, main_dn)
            main.pipe(main_dn * 0.6 + 100)
            main.gate_valve()
            if sign > 0:
                main.pipe(100)
                main.meter()
            main.pipe_to(outside_y)
            solids += main.solids
    return solids


def _header(norms: Norms, xs: list[float], y: float, z: float, dn: int) -> list[Solid]:
    """A valve between each two units lets any one be cut out with the rest running."""
    overhang = size_mm(norms, dn, "flange_mm") * 0.8
    header = Line(norms, (xs[0] - overhang, y, z), X, 1, dn)
    header.blank()
    for x, following in pairwise(xs):
        header.pipe_to((x + following - size_mm(norms, dn, "valve_mm")) / 2 - 30)
        header.gate_valve()
    header.pipe_to(xs[-1] + overhang - 30)
    header.blank()
    return header.solids


def round_up(value: float, step: int) -> int:
    return math.ceil(value / step - 1e-9) * step
