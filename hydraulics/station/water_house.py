"""The second-lift station: a sunken hall, an assembly bay, and an annex of service rooms.

The steps are those of the guide's sections 4.7, 4.9 and 4.10. The hall begins at x = 0, and water
crosses it from y = 0 to the span.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from hydraulics.inputs.norms import Norms
from hydraulics.station.annex import annex, least_span
from hydraulics.station.building import (
    BASEMENT_WALL,
    BEYOND_WALL,
    FLOOR,
    GROUND_Z,
    HALF_MODULE,
    MODULE,
    PARAPET,
    PLAN_CUT,
    ROOF,
    WALL,
    WINDOW_Z,
    Building,
    PipeEnd,
    Room,
)
from hydraulics.station.cranes import (
    HEIGHT_MODULE,
    crane,
    crane_and_hook,
    crane_tonnes,
    lifting_height,
)
from hydraulics.station.hall import PRESSURE, SUCTION, PumpRow
from hydraulics.station.pipework import PipeRun
from hydraulics.station.power import Power
from hydraulics.station.solids import (
    Solid,
    X,
    Y,
    Z,
    added,
    around,
    box,
    extent,
    owned,
    rectangle,
    round_up,
    shifted,
)
from hydraulics.station.structures import (
    PAIR_LENGTH,
    STAIR,
    STAIR_TOWER_LENGTH,
    STAIR_TOWER_WIDTH,
    STEP,
    StairTower,
    rail,
    small_pair,
    sump,
)
from hydraulics.station.units import AISLE, UnitType

_LEAST_SPAN = 6000
_BEFORE_METER = 100
_FITTINGS_OFF_WALL = 400
_DRAINAGE_PUMPS_Y, _VACUUM_PUMPS_Y = 1000, 2800  # along the end wall
_LEAST_ASSEMBLY_BAY = 3600
_ASSEMBLY_BAY_SPARE = 600  # beyond a unit with an aisle on each side, section 4.9
_RAIL_OFF_EDGE = 30, 70  # its two faces

_LEAST_DEPTH = 1200
_LORRY_PLATFORM = 1200
_BASE_SLAB = 400
_FOOTING_DEPTH = 1500
_ROOF_BEAM_WIDTH, _ROOF_BEAM_DEPTH = 300, 600

_BEAMS_APART = 6000  # section 4.17, as are the gate and the wider window
_GATE = 3000  # wide and high
_WINDOW, _NARROW_WINDOW = 3000, 1500
_WINDOW_HEIGHT_MODULE = 600
_PIER = 500  # the least wall between a window and the gate

_CUT_OFF_FOUNDATIONS = 5

_Mains = dict[int, list[PipeRun]]  # by the side of the row


@dataclass(frozen=True)
class LevelLimits:
    """How high each may be."""

    mains_z: float  # the pressure mains' axis, for their cover
    casing_top_z: float  # for pumps that must be flooded
    shaft_z: float  # for the suction lift


@dataclass(frozen=True)
class _Hall:
    span: int
    floor_z: int
    row_x: int  # of the first pump
    row_y: int
    end_x: int  # where the assembly bay begins
    bay_end_x: int


def water_house(
    norms: Norms,
    unit_types: Sequence[UnitType],
    *,
    suction_dn: int,
    pressure_dn: int,
    power: Power,
    highest: LevelLimits,
    lowest_water_z: float,
) -> Building:
    row = PumpRow(
        norms, unit_types, suction_dn=suction_dn, pressure_dn=pressure_dn, may_have_walkway=True
    )
    mains = _start_mains(row)
    span, row_y = _span_and_row_y(row, mains, power)
    _lead_out(row, mains, span, row_y)
    row.set_units_down()
    hall = _size_hall(row, span, row_y, _floor_z(row, highest))
    tonnes = crane_tonnes(max(unit_type.pump.mass_kg for unit_type in unit_types))
    eaves_z = _eaves_z(row, hall.floor_z, tonnes)
    annex_parts, annex_rooms = annex(power, hall.bay_end_x, span, eaves_z + _ROOF_BEAM_DEPTH)

    length = max(room.plan.bounds[2] for room in annex_rooms)
    grid_xs = (*range(0, hall.bay_end_x, _BEAMS_APART), hall.bay_end_x, length)
    origin = hall.row_x, hall.row_y, hall.floor_z
    bay_middle_x = (hall.end_x + hall.bay_end_x) / 2
    solids = (
        *shifted(row.solids, origin),
        *_auxiliary_pumps(hall, needs_priming=hall.floor_z + row.casing_top_z > lowest_water_z),
        *_stairs_and_walkway(row, hall),
        *crane((0, hall.bay_end_x), (0, span), eaves_z, tonnes=tonnes, parked_x=bay_middle_x),
        *_basement(hall.end_x, length, span, hall.floor_z),
        *_shell(grid_xs, span, eaves_z),
        *_hall_openings(grid_xs, hall.end_x, span, under_z=eaves_z - crane_and_hook(tonnes)),
        *annex_parts,
    )
    top_z = eaves_z + _ROOF_BEAM_DEPTH + ROOF + PARAPET
    unit_xs = [hall.row_x + x for x in row.xs]
    axis_ys = row_y + row.header_ys[SUCTION], row_y, row_y + row.header_ys[PRESSURE]
    foundation_y = min(solid.low[Y] for solid in row.solids if solid.role == "foundation")
    last_mains = {"inflow": mains[SUCTION][-1], "outflow": mains[PRESSURE][-1]}
    return Building(
        solids=solids,
        pieces=tuple(piece.shifted(origin) for piece in row.pieces),
        paths=tuple(row.path(group) for group in sorted({one.group for one in unit_types})),
        grids=(grid_xs, (0, span)),
        chains=((0, *unit_xs, hall.end_x, hall.bay_end_x), (0, *axis_ys, span)),
        cuts=(unit_xs[0], row_y + foundation_y - _CUT_OFF_FOUNDATIONS),
        plan_zs=(PLAN_CUT,),
        levels=row.levels(hall.floor_z) | {"eaves": eaves_z, "top": top_z},
        rooms=(
            Room("hall", rectangle((0, hall.end_x), (0, span)), hall.floor_z),
            Room("assembly_bay", rectangle((hall.end_x, hall.bay_end_x), (0, span))),
            *annex_rooms,
        ),
        ends=tuple(
            PipeEnd(name, main.dn, added(origin, main.at)) for name, main in last_mains.items()
        ),
        row_axis=X,
        crane_tonnes=tonnes,
        volumes_m3=_volumes_m3(hall, length, top_z),
    )


def _start_mains(row: PumpRow) -> _Mains:
    """As far as their last fittings: a valve on each, and a meter on the pressure mains (4.8)."""
    mains = {side: [row.start_main(x, side) for x in row.main_xs] for side in (SUCTION, PRESSURE)}
    for main in mains[PRESSURE]:
        main.pipe(_BEFORE_METER)
        main.meter()
    return mains


def _span_and_row_y(row: PumpRow, mains: _Mains, power: Power) -> tuple[int, int]:
    """The modular span that holds the pipework, with what is spare shared between the sides."""

    def reach(side: int) -> float:
        for_fittings = max(abs(main.at[Y]) for main in mains[side]) + _FITTINGS_OFF_WALL
        for_aisle = abs(row.header_ys[side]) + row.header_dns[side] + AISLE
        return max(for_fittings, for_aisle)

    near, far = reach(SUCTION), reach(PRESSURE)
    span = max(round_up(max(near + far, least_span(power)), MODULE), _LEAST_SPAN)
    return span, round((near + (span - near - far) / 2) / 50) * 50


def _lead_out(row: PumpRow, mains: _Mains, span: float, row_y: float) -> None:
    for main in mains[SUCTION]:
        main.pipe_to(-row_y - BASEMENT_WALL - BEYOND_WALL)
        main.open_end()
        row.add_main(main, SUCTION)
    for main in mains[PRESSURE]:
        main.pipe_to(span - row_y + BASEMENT_WALL + BEYOND_WALL)
        row.add_main(main, PRESSURE)


def _floor_z(row: PumpRow, highest: LevelLimits) -> int:
    """Section 4.7: the hall is sunk until every limit is kept, in whole steps."""
    to_bury_mains = row.pressure_z - highest.mains_z
    to_flood_pumps = row.casing_top_z - highest.casing_top_z
    to_keep_suction = max(unit.shaft_z for unit in row.units) - highest.shaft_z
    least = max(_LEAST_DEPTH, row.walkway.z if row.walkway else 0)
    return -round_up(max(to_bury_mains, to_flood_pumps, to_keep_suction, least), STEP)


def _size_hall(row: PumpRow, span: int, row_y: int, floor_z: int) -> _Hall:
    """Section 4.9. Along it come the small pumps, the row, the stairs and the assembly bay."""
    left, right = extent(row.solids, X)
    row_x = round_up(PAIR_LENGTH + AISLE - left, 100)
    end_x = round_up(row_x + right + AISLE + STAIR_TOWER_WIDTH, 100)
    widest = 1000 * max(unit_type.pump.width_m for unit_type in row.unit_types)
    bay = max(_LEAST_ASSEMBLY_BAY, widest + 2 * AISLE + _ASSEMBLY_BAY_SPARE)
    bay_end_x = round_up(end_x + bay, HALF_MODULE)
    return _Hall(
        span=span,
        floor_z=floor_z,
        row_x=row_x,
        row_y=row_y,
        end_x=end_x,
        bay_end_x=bay_end_x,
    )


def _eaves_z(row: PumpRow, floor_z: float, tonnes: float) -> int:
    """(4.23): the hook must lift a unit off a lorry, and over all that is installed."""
    tallest = 1000 * max(unit_type.pump.height_m for unit_type in row.unit_types)
    installed = [*row.solids, *(row.walkway.solids() if row.walkway else ())]
    obstacle_z = max(_LORRY_PLATFORM, floor_z + extent(installed, Z)[1])
    return round_up(obstacle_z + lifting_height(tallest, tonnes), HEIGHT_MODULE)


def _auxiliary_pumps(hall: _Hall, needs_priming: bool) -> list[Solid]:
    """Section 4.14."""
    solids = [
        sump(0, 0, hall.floor_z),
        *small_pair(0, _DRAINAGE_PUMPS_Y, hall.floor_z, "drainage_pump"),
    ]
    if needs_priming:
        solids += small_pair(0, _VACUUM_PUMPS_Y, hall.floor_z, "vacuum_pump")
    return solids


def _stairs_and_walkway(row: PumpRow, hall: _Hall) -> list[Solid]:
    """With the rail that guards the edge of the assembly bay, but for the head of the stairs."""
    x, walkway = hall.end_x - STAIR_TOWER_WIDTH, row.walkway
    if walkway:
        y = walkway.y + STAIR - STAIR_TOWER_LENGTH
        deck = walkway.solids(StairTower(x - hall.row_x, y, along=Y).footprint)
        tower = StairTower(x, hall.row_y + y, along=Y)
        stairs = tower.solids(hall.floor_z, hall.floor_z + walkway.z)
    else:
        deck, stairs = [], StairTower(x, 0, along=Y).solids(hall.floor_z)
    rail_xs = hall.end_x + _RAIL_OFF_EDGE[0], hall.end_x + _RAIL_OFF_EDGE[1]
    head = stairs[0]
    stretches = (0, head.low[Y]), (head.high[Y], hall.span)
    rails = [bar for ys in stretches if ys[1] > ys[0] for bar in rail(rail_xs, ys, 0)]
    return [*stairs, *shifted(deck, (hall.row_x, hall.row_y, hall.floor_z)), *owned(rails, "rail")]


def _volumes_m3(hall: _Hall, length: float, top_z: float) -> tuple[float, float]:
    """Above and below ground, over the walls."""
    above = (length + 2 * WALL) * (hall.span + 2 * WALL) * (top_z - PARAPET)
    depth = GROUND_Z - hall.floor_z + _BASE_SLAB
    below = (hall.end_x + 2 * BASEMENT_WALL) * (hall.span + 2 * BASEMENT_WALL) * depth
    return above / 1e9, below / 1e9


def _basement(hall_end: float, length: float, span: float, floor_z: float) -> list[Solid]:
    thick = BASEMENT_WALL
    xs, ys, zs = (-thick, hall_end + thick), (-thick, span + thick), (floor_z, 0)
    footing = -_FOOTING_DEPTH, 0
    return [
        box("basement", xs, ys, (floor_z - _BASE_SLAB, floor_z)),
        box("basement", xs, (-thick, 0), zs),
        box("basement", xs, (span, span + thick), zs),
        box("basement", (-thick, 0), ys, zs),
        box("basement", (hall_end, hall_end + thick), (0, span), (floor_z, -FLOOR)),
        box("concrete", (hall_end, length), (0, span), (-FLOOR, 0)),
        box("basement", (length, length + WALL), (-WALL, span + WALL), footing),
        box("basement", (xs[1], length), (-WALL, 0), footing),
        box("basement", (xs[1], length), (span, span + WALL), footing),
    ]


def _shell(grid_xs: Sequence[float], span: float, eaves_z: float) -> list[Solid]:
    length, roof_z = grid_xs[-1], eaves_z + _ROOF_BEAM_DEPTH
    xs, zs = (-WALL, length + WALL), (0, roof_z + ROOF + PARAPET)
    return [
        box("brick", xs, (-WALL, 0), zs),
        box("brick", xs, (span, span + WALL), zs),
        box("brick", (-WALL, 0), (0, span), zs),
        box("brick", (length, length + WALL), (0, span), zs),
        box("concrete", (0, length), (0, span), (roof_z, roof_z + ROOF)),
        *(
            box("concrete", around(x, _ROOF_BEAM_WIDTH / 2), (0, span), (eaves_z, roof_z))
            for x in grid_xs[1:-2]
        ),
    ]


def _hall_openings(
    grid_xs: Sequence[float], hall_end: float, span: float, under_z: float
) -> list[Solid]:
    near, far = (-WALL, 0.0), (span, span + WALL)
    gate_xs = around((hall_end + grid_xs[-2]) / 2, _GATE / 2)
    sill_z = WINDOW_Z[0]
    panes = math.floor((under_z - sill_z) / _WINDOW_HEIGHT_MODULE)
    window_zs = sill_z, sill_z + _WINDOW_HEIGHT_MODULE * panes
    solids = [box("gate", gate_xs, near, (0, _GATE))]
    for left, right in pairwise(grid_xs[:-1]):
        if right - left < MODULE:
            continue
        width = _WINDOW if right - left >= _BEAMS_APART else _NARROW_WINDOW
        window_xs = around((left + right) / 2, width / 2)
        solids.append(box("window", window_xs, far, window_zs))
        if window_xs[1] < gate_xs[0] - _PIER:
            solids.append(box("window", window_xs, near, window_zs))
    return solids
