"""The building round the row of pumps: a sunken hall, an assembly bay and service rooms."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from hydraulics.norms import Norms
from hydraulics.station.hall import AISLE, Row, place_row, round_up
from hydraulics.station.pumps import Pump
from hydraulics.station.solids import Solid, X, Y, Z, box, round_solid

GROUND_Z = -150
WALL = 510
_BASEMENT_WALL = 750
_PARTITION = 250
_SLAB = 400
_FLOOR = 200
_ROOF = 300
_ROOF_BEAM = 600
_BAY = 6000
_SPAN_STEP = 3000
_STAIR_WIDTH = 900
_RISER = 200
_LOADING_PLATFORM = 1200
_CRANE_AND_HOOK = 1400
_SLING = 750
_CRANE_TONNES = (0.5, 1.0, 2.0, 3.2, 5.0, 10.0)
_MAINS_BEYOND_WALL = 1500


@dataclass(frozen=True)
class Room:
    name: str
    x: tuple[float, float]
    y: tuple[float, float]

    @property
    def area_m2(self) -> float:
        return (self.x[1] - self.x[0]) * (self.y[1] - self.y[0]) / 1e6


@dataclass(frozen=True)
class Building:
    """Grid axes lie on the inner faces of the walls. Openings are solids that cut the walls."""

    solids: tuple[Solid, ...]
    grid_xs: tuple[float, ...]
    span: float
    hall_length: float  # of the sunken part
    floor_z: float
    shaft_z: float
    eaves_z: float  # underside of the roof beams
    top_z: float
    unit_xs: tuple[float, ...]
    pipe_ys: tuple[float, float, float]  # suction header, pumps, pressure header
    pipe_zs: tuple[float, float]  # suction and pressure axes
    rooms: tuple[Room, ...]
    crane_tonnes: float


def erect(norms: Norms, pump: Pump, row: Row, highest_pipe_z: float, water_z: float) -> Building:
    """The floor is sunk until the mains leave below frost and the pumps stand under water."""
    unit = row.unit
    pump_top = max(solid.high[Z] for solid in unit.solids if solid.item == "pump")
    pipe_top = max(unit.suction_end[Z], unit.pressure_end[Z])
    floor_z = -round_up(max(pipe_top - highest_pipe_z, pump_top + 200 - water_z, 1200), _RISER)

    near, far = (abs(y) + room for y, room in zip(row.header_ys, row.side_room, strict=True))
    span = max(round_up(near + far, _SPAN_STEP), 2 * _SPAN_STEP)
    pumps_y = round((near + (span - near - far) / 2) / 50) * 50
    bay_length = max(3000, pump.width_m * 1000 + 2 * AISLE + 600)
    crane_length = round_up(row.length + _STAIR_WIDTH + bay_length, _SPAN_STEP)
    hall_length = round_up(row.length + _STAIR_WIDTH, 100)
    hall_length += max(0, (crane_length - hall_length - 4800) // 100 * 100)
    length = crane_length + _BAY
    grid_xs = (*range(0, crane_length, _BAY), crane_length, length)
    # The hook must lift a unit off a lorry that stands in the assembly bay.
    lift = _LOADING_PLATFORM + 500 + pump.height_m * 1000 + _SLING + _CRANE_AND_HOOK
    eaves_z = round_up(lift, 500)
    tonnes = next((t for t in _CRANE_TONNES if t * 1000 >= pump.mass_kg * 1.1), _CRANE_TONNES[-1])

    outside = -_BASEMENT_WALL - _MAINS_BEYOND_WALL, span + _BASEMENT_WALL + _MAINS_BEYOND_WALL
    rooms = _rooms(hall_length, crane_length, length, span)
    solids = [
        *place_row(norms, row, (0, pumps_y, floor_z), outside),
        *_basement(hall_length, length, span, floor_z),
        *_shell(grid_xs, span, eaves_z, rooms),
        *_openings(grid_xs, hall_length, span, eaves_z, rooms),
        *_stairs(hall_length, span, floor_z),
        *_crane(crane_length, span, eaves_z, (hall_length + crane_length) / 2),
    ]
    return Building(
        tuple(solids),
        grid_xs,
        span,
        hall_length,
        floor_z,
        floor_z + unit.shaft_z,
        eaves_z,
        eaves_z + _ROOF_BEAM + _ROOF + 500,
        row.unit_xs,
        (pumps_y + row.header_ys[0], pumps_y, pumps_y + row.header_ys[1]),
        (floor_z + unit.suction_end[Z], floor_z + unit.pressure_end[Z]),
        rooms,
        tonnes,
    )


def _rooms(hall_end: float, crane_end: float, length: float, span: float) -> tuple[Room, ...]:
    annex = crane_end + _PARTITION, length
    first, second = round(span / 3, -2), round(2 * span / 3, -2)
    return (
        Room("hall", (0, hall_end), (0, span)),
        Room("assembly_bay", (hall_end, crane_end), (0, span)),
        Room("staff", annex, (0, first - _PARTITION / 2)),
        Room("switch_room", annex, (first + _PARTITION / 2, second - _PARTITION / 2)),
        Room("transformers", annex, (second + _PARTITION / 2, span)),
    )


def _basement(hall_length: float, length: float, span: float, floor_z: float) -> list[Solid]:
    thick = _BASEMENT_WALL
    xs, ys, zs = (-thick, hall_length + thick), (-thick, span + thick), (floor_z, 0)
    footing = -1500, 0
    return [
        box("concrete", xs, ys, (floor_z - _SLAB, floor_z)),
        box("concrete", xs, (-thick, 0), zs),
        box("concrete", xs, (span, span + thick), zs),
        box("concrete", (-thick, 0), ys, zs),
        box("concrete", (hall_length, hall_length + thick), (0, span), (floor_z, -_FLOOR)),
        box("concrete", (hall_length, length), (0, span), (-_FLOOR, 0)),
        box("concrete", (length, length + WALL), (-WALL, span + WALL), footing),
        box("concrete", (xs[1], length), (-WALL, 0), footing),
        box("concrete", (xs[1], length), (span, span + WALL), footing),
    ]


def _shell(
    grid_xs: tuple[float, ...], span: float, eaves_z: float, rooms: tuple[Room, ...]
) -> list[Solid]:
    length, crane_end = grid_xs[-1], grid_xs[-2]
    roof_z = eaves_z + _ROOF_BEAM
    xs, zs = (-WALL, length + WALL), (0, roof_z + _ROOF + 500)
    solids = [
        box("brick", xs, (-WALL, 0), zs),
        box("brick", xs, (span, span + WALL), zs),
        box("brick", (-WALL, 0), (0, span), zs),
        box("brick", (length, length + WALL), (0, span), zs),
        box("brick", (crane_end, crane_end + _PARTITION), (0, span), (0, roof_z)),
        box("concrete", (0, length), (0, span), (roof_z, roof_z + _ROOF)),
    ]
    solids += [
        box("brick", before.x, (before.y[1], after.y[0]), (0, roof_z))
        for before, after in pairwise(rooms[2:])
    ]
    solids += [
        box("concrete", (x - 150, x + 150), (0, span), (eaves_z, roof_z)) for x in grid_xs[1:-2]
    ]
    return solids


def _openings(
    grid_xs: tuple[float, ...],
    hall_end: float,
    span: float,
    eaves_z: float,
    rooms: tuple[Room, ...],
) -> list[Solid]:
    length, crane_end = grid_xs[-1], grid_xs[-2]
    near, far, end = (-WALL, 0.0), (span, span + WALL), (length, length + WALL)
    gate_x = (hall_end + crane_end) / 2
    gate = gate_x - 1500, gate_x + 1500
    sill, door = (1200.0, min(3000.0, eaves_z - _CRANE_AND_HOOK)), (0, 2400)
    solids = [box("gate", gate, near, (0, 3000))]
    for left, right in pairwise(grid_xs[:-1]):
        half = 1500 if right - left >= _BAY else 750
        window = (left + right) / 2 - half, (left + right) / 2 + half
        solids.append(box("window", window, far, sill))
        if window[1] < gate[0] - 500:
            solids.append(box("window", window, near, sill))
    staff, switch_room, transformers = rooms[2:]
    staff_x = (crane_end + length) / 2
    solids.append(box("window", (staff_x - 1500, staff_x + 1500), near, sill))
    for room in (staff, switch_room):
        y = sum(room.y) / 2
        solids.append(box("door", (crane_end, crane_end + _PARTITION), (y - 500, y + 500), door))
    for room, half in ((staff, 500), (transformers, 750)):
        y = sum(room.y) / 2
        solids.append(box("door", end, (y - half, y + half), door))
    return solids


def _stairs(hall_end: float, span: float, floor_z: float) -> list[Solid]:
    """Down along the bay's edge at 45° from a landing by the far wall, with a guard rail."""
    xs = hall_end - _STAIR_WIDTH, hall_end
    top_y = span - _STAIR_WIDTH
    solids = [box("steel", xs, (top_y, span), (-80, 0))]
    for step in range(1, round(-floor_z / _RISER)):
        y, z = top_y - step * _RISER, -step * _RISER
        solids.append(box("stair", xs, (y, y + _RISER), (floor_z, z)))
    rail_x = hall_end + 30, hall_end + 80
    solids += [box("steel", rail_x, (0, top_y), (z - 50, z)) for z in (550, 1100)]
    posts = round(top_y / 1200)
    for post in range(1, posts + 1):
        y = top_y * post / posts
        solids.append(box("steel", rail_x, (y - 50, y), (0, 1100)))
    return solids


def _crane(length: float, span: float, eaves_z: float, parked_x: float) -> list[Solid]:
    rail_z, bridge_z = eaves_z - 300, eaves_z - 620
    solids = [
        box("steel", (0, length), (y - 65, y + 65), (rail_z, eaves_z)) for y in (900, span - 900)
    ]
    xs, y = (parked_x - 70, parked_x + 70), span * 0.75
    trolley = parked_x - 600, parked_x + 600
    solids += [
        box("steel", trolley, (r - 130, r + 130), (rail_z - 60, rail_z + 90))
        for r in (900, span - 900)
    ]
    return [
        *solids,
        box("steel", xs, (400, span - 400), (bridge_z, rail_z - 20), "crane"),
        round_solid("machine", (parked_x, y - 300, bridge_z - 180), Y, 600, 340),
        round_solid("steel", (parked_x, y, bridge_z - 350), Z, -300, 30),
        round_solid("steel", (parked_x - 20, y, bridge_z - 720), X, 40, 150),
    ]
