"""The round sewage station: a wet well under a screen room, a dry hall, and a superstructure.

The steps are those of the guide's sections 4.12 and 4.13. It is laid out with sewage running
along y, as the row of pumps has it, and then turned so that its long section runs along x.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import shapely

from hydraulics.inputs.norms import Norms
from hydraulics.station.brief import Mains
from hydraulics.station.building import (
    BASEMENT_WALL,
    BEYOND_WALL,
    FLOOR,
    GROUND_Z,
    PARAPET,
    PLAN_CUT,
    ROOF,
    WALL,
    Building,
    PipeEnd,
    Room,
)
from hydraulics.station.cranes import (
    HEIGHT_MODULE,
    MOST_MONORAIL_TONNES,
    crane,
    crane_tonnes,
    lifting_height,
    monorail,
)
from hydraulics.station.hall import PRESSURE, PumpRow
from hydraulics.station.pipework import BELL_LENGTH_PER_DN, BELL_MOUTH_PER_DN, PipeRun, meter_length
from hydraulics.station.power import Power
from hydraulics.station.pumps import Pump
from hydraulics.station.screens import CHANNEL_WALL, Inflow, screen_room
from hydraulics.station.shaft import BLIND_WALL, ShaftPlan, least_shaft
from hydraulics.station.solids import (
    Solid,
    X,
    Y,
    Z,
    around,
    extent,
    owned,
    prism,
    rectangle,
    round_up,
    shifted,
    turned,
    turned_plan,
    turned_solid,
)
from hydraulics.station.structures import STEP, drainage
from hydraulics.station.superstructure import (
    control_panels,
    corner_room,
    flank_rooms,
    openings,
    upper_rooms,
)
from hydraulics.station.units import AISLE, UnitType
from hydraulics.station.well import Well

# In plan.
_BLIND_WALL_OFF_FITTINGS = 200  # 0.2 to 0.4 m, section 4.12
_BELL_OFF_WALL = 200  # and one DN more, to its axis
_CRANE_PAST_HATCH = 400
_CRANE_OFF_WALL = 100
_WALKWAY_FROM_DN = 250
_SPOOL = 100  # the least pipe between two fittings
_HATCH_SIDE, _HATCH_FRONT, _HATCH_BACK = 250, 300, 200  # its margins round a unit

# In height.
_BELL_DROP_PER_DN = 0.8  # the straight pipe from the elbow down to the bell
_UNDER_BELL_PER_MOUTH = 0.8  # section 4.13
_LEAST_WATER = 1200  # the wet well's working depth
_HEADROOM = 2200
_OVER_EQUIPMENT = 300
_DECK_OVER_SEWER = 400
_BASE_SLAB = 600
_LEAST_EAVES = 3500

_CUT_OFF_FACE = 50  # a view is cut this clear of a wall or slab


@dataclass(frozen=True)
class _Levels:
    base: float  # the bottom of the wet well
    floor: float  # of the hall
    low_water: float
    inlet: float  # the sewer's invert, and the highest water
    deck: float  # of the screen room
    exit: float  # the axis of the mains
    eaves: float

    @property
    def top(self) -> float:
        return self.eaves + ROOF + PARAPET

    @property
    def has_screen_loft(self) -> bool:
        """With too little room under the entrance floor, the screen room is open to the roof."""
        return self.deck <= -_HEADROOM - FLOOR


def sewage_house(
    norms: Norms,
    unit_types: Sequence[UnitType],
    *,
    header_dn: int,
    mains: Mains,
    inflow: Inflow,
    power: Power,
    exit_z: float,
) -> Building:
    pump = unit_types[0].pump
    row = PumpRow(
        norms,
        unit_types,
        suction_dn=None,
        pressure_dn=header_dn,
        may_have_walkway=unit_types[0].pressure_dn >= _WALKWAY_FROM_DN,
        mains_in_shaft=min(mains.lines, len(unit_types)),
    )
    dry_y = -round_up(_BLIND_WALL_OFF_FITTINGS - row.units[0].suction.at[Y], 50)
    _lay_intakes(row, wet_y=dry_y - BLIND_WALL)
    risers = _start_risers(row, mains.lines)
    deck = row.walkway.solids() if row.walkway else []
    laid = [*row.solids, *deck, *(solid for riser in risers for solid in riser.solids)]
    in_hall = [solid for solid in laid if solid.low[Y] >= dry_y]

    plan, well = least_shaft(row, in_hall, dry_y, inflow)
    levels = _levels(row, in_hall, well, inflow, exit_z)
    for riser in risers:
        _lead_out(riser, well, levels, mains.diameter_mm)
        row.add_main(riser, PRESSURE)

    sewer_end = PipeEnd(
        "sewer",
        inflow.diameter_mm,
        (
            plan.screens_x,
            well.y - well.radius - BASEMENT_WALL - BEYOND_WALL,
            inflow.invert_z + inflow.diameter_mm / 2,
        ),
    )
    main_end = PipeEnd("works", mains.diameter_mm, (risers[0].at[X], risers[0].at[Y], exit_z))
    solids, rooms = _build(row, plan, well, levels, sewer_end, power)
    along, across = around(well.y, well.radius), around(-well.x, well.radius)  # once turned
    lower_plan_z = min(-FLOOR - _CUT_OFF_FACE, max(levels.deck + PLAN_CUT, exit_z + header_dn))
    return Building(
        solids=tuple(turned_solid(solid) for solid in solids),
        pieces=tuple(piece.shifted((0, 0, levels.floor)).turned() for piece in row.pieces),
        paths=(row.path(0),),
        grids=(along, across),
        chains=(
            (along[0], well.wet_y, 0, row.header_ys[PRESSURE], along[1]),
            (across[0], *(-x for x in reversed(row.xs)), across[1]),
        ),
        cuts=(dry_y + _CUT_OFF_FACE, -well.x),
        plan_zs=(lower_plan_z, PLAN_CUT),
        levels=row.levels(levels.floor) | asdict(levels) | {"top": levels.top},
        rooms=tuple(replace(room, plan=turned_plan(room.plan)) for room in rooms),
        ends=tuple(end._replace(at=turned(end.at)) for end in (sewer_end, main_end)),
        row_axis=Y,
        crane_tonnes=crane_tonnes(pump.mass_kg),
        volumes_m3=(
            well.area_m2(WALL) * (levels.top - PARAPET) / 1000,
            well.area_m2(BASEMENT_WALL) * (GROUND_Z - levels.base + _BASE_SLAB) / 1000,
        ),
        wet_well_m3=well.wet_m2 * (levels.inlet - levels.low_water) / 1000,
    )


def _lay_intakes(row: PumpRow, wet_y: float) -> None:
    """Each pump has its own suction line (4.3), through the blind wall and down to a bell."""
    for unit in row.units:
        line = unit.suction
        line.pipe_to(wet_y - _BELL_OFF_WALL - line.dn)
        line.turn(Z, -1)
        line.pipe(_BELL_DROP_PER_DN * line.dn)
        line.bell()
    row.set_units_down()


def _start_risers(row: PumpRow, count: int) -> list[PipeRun]:
    """The mains, turned up and as far as their meters."""
    risers = row.start_end_mains() or [row.start_main(x, PRESSURE) for x in row.main_xs[:count]]
    for riser in risers:
        riser.pipe(riser.dn)
        riser.turn(Z, 1)
        riser.pipe(riser.dn)
        riser.meter()
    return risers


def _levels(
    row: PumpRow, in_hall: Sequence[Solid], well: Well, inflow: Inflow, exit_z: float
) -> _Levels:
    water_depth = round_up(max(_LEAST_WATER, 1000 * inflow.volume_m3 / well.wet_m2), 100)
    low_water_z = inflow.invert_z - water_depth
    floor_z = _floor_z(row, in_hall, low_water_z, exit_z)
    pump = row.unit_types[0].pump
    to_lift = lifting_height(1000 * pump.height_m, crane_tonnes(pump.mass_kg))
    return _Levels(
        base=min(floor_z, _under_bells_z(row, floor_z)),
        floor=floor_z,
        low_water=low_water_z,
        inlet=inflow.invert_z,
        deck=min(round_up(inflow.invert_z + inflow.diameter_mm + _DECK_OVER_SEWER, STEP), 0),
        exit=exit_z,
        eaves=round_up(max(to_lift, _LEAST_EAVES), HEIGHT_MODULE),
    )


def _floor_z(row: PumpRow, in_hall: Sequence[Solid], low_water_z: float, exit_z: float) -> int:
    """The hall is as deep as the greatest of four needs, in whole steps."""
    dn = row.header_dns[PRESSURE]
    riser_length = meter_length(dn) + 2 * (dn + _SPOOL)
    to_flood_pumps = row.casing_top_z - low_water_z  # section 4.7
    to_fit_meters = row.pressure_z + riser_length - exit_z
    to_clear_equipment = extent(in_hall, Z)[1] + FLOOR + _OVER_EQUIPMENT
    to_stand = _HEADROOM + FLOOR + (row.walkway.z if row.walkway else 0)
    return -round_up(max(to_flood_pumps, to_fit_meters, to_clear_equipment, to_stand), STEP)


def _under_bells_z(row: PumpRow, floor_z: float) -> int:
    """Under the suction line come its drop, the bell, and 0.8 of the bell's mouth."""
    to_mouth_per_dn = _BELL_DROP_PER_DN + BELL_LENGTH_PER_DN
    clearance_per_dn = _UNDER_BELL_PER_MOUTH * BELL_MOUTH_PER_DN
    under_line = (to_mouth_per_dn + clearance_per_dn) * row.unit_types[0].suction_dn
    return -round_up(-floor_z - row.suction_z + under_line, 100)


def _lead_out(riser: PipeRun, well: Well, levels: _Levels, main_dn: int) -> None:
    """On up, and out through the wall."""
    outside_y = well.y + well.radius + BASEMENT_WALL
    riser.pipe_to(levels.exit - levels.floor)
    riser.turn(Y, 1)
    riser.pipe_to(outside_y + _SPOOL)
    riser.reducer(main_dn)
    riser.pipe_to(outside_y + BEYOND_WALL)


def _build(
    row: PumpRow, plan: ShaftPlan, well: Well, levels: _Levels, sewer_end: PipeEnd, power: Power
) -> tuple[list[Solid], list[Room]]:
    """All the parts, and the rooms that they make."""
    sewer = PipeRun(row.norms, sewer_end.at, Y, 1, sewer_end.dn)
    sewer.pipe_to(plan.head_y + CHANNEL_WALL)
    channels, screens = screen_room(
        plan.screens,
        middle_x=plan.screens_x,
        head_y=plan.head_y,
        screen_y=plan.screen_y,
        invert_z=levels.inlet,
        deck_z=levels.deck,
    )
    pump = row.unit_types[0].pump
    hatch = _hatch(row.xs[(len(row.xs) - 1) // 2], pump)
    partitions, rooms = _upper_floor(plan, well, hatch, levels.eaves)
    solids = [
        *shifted(row.solids, (0, 0, levels.floor)),
        *owned(sewer.solids, "inlet"),
        *screens,
        *drainage(plan.drainage, levels.floor),
        *_stairs_and_walkway(row, plan, levels.floor),
        *plan.wet_stairs.solids(levels.deck),
        *_lifting_gear(hatch, well, levels.eaves, crane_tonnes(pump.mass_kg)),
        *_substructure(plan, well, levels, channels, hatch),
        prism("brick", well.ring(WALL), (0, levels.top)),
        prism("brick", well.blind_wall, (0, levels.eaves)),
        prism("slab", well.disc(), (levels.eaves, levels.eaves + ROOF)),
        prism("water", well.wet, (levels.low_water, levels.inlet)),
        *openings(well),
        prism("pit", hatch, (-1, 0)),
        *control_panels(well, power.panels),
        *partitions,
    ]
    rooms += [Room("hall", well.dry, levels.floor), Room("screens", well.wet, levels.deck)]
    if levels.has_screen_loft:
        rooms.append(Room("screen_loft", well.wet))
    return solids, rooms


def _stairs_and_walkway(row: PumpRow, plan: ShaftPlan, floor_z: float) -> list[Solid]:
    if not row.walkway:
        return plan.dry_stairs.solids(floor_z)
    deck = shifted(row.walkway.solids(plan.dry_stairs.footprint), (0, 0, floor_z))
    return [*plan.dry_stairs.solids(floor_z, floor_z + row.walkway.z), *deck]


def _upper_floor(
    plan: ShaftPlan, well: Well, hatch: shapely.Polygon, eaves_z: float
) -> tuple[list[Solid], list[Room]]:
    """The rooms go where the hatch and the stairs are not."""
    _, _, right_x, back_y = hatch.union(plan.dry_stairs.footprint).bounds
    if plan.dry_stairs.along == X:
        return flank_rooms(well, right_x + AISLE, eaves_z)
    partitions, rooms = upper_rooms(well, back_y + AISLE, eaves_z)
    if partitions:
        return partitions, rooms
    stairs_back_y = plan.dry_stairs.footprint.bounds[3]
    return corner_room(well, hatch.bounds[2] + AISLE, stairs_back_y + AISLE, eaves_z)


def _lifting_gear(hatch: shapely.Polygon, well: Well, eaves_z: float, tonnes: float) -> list[Solid]:
    """Over the hatch. A crane runs from there to the entrance."""
    (_, front_y, right_x, back_y), middle = hatch.bounds, hatch.centroid
    if tonnes <= MOST_MONORAIL_TONNES:
        wall_y = well.y + well.half_chord(middle.x - well.x)
        end_y = min(wall_y - _CRANE_OFF_WALL, back_y + AISLE)
        return monorail(middle.x, (well.dry_y, end_y), eaves_z, parked_y=middle.y)
    ys = front_y - _CRANE_PAST_HATCH, back_y + _CRANE_PAST_HATCH
    half = well.half_chord(max(abs(y - well.y) for y in ys)) - _CRANE_OFF_WALL
    xs = well.x - half, min(right_x + AISLE, well.x + half)
    return crane(xs, ys, eaves_z, tonnes=tonnes, parked_x=middle.x, has_walls=False)


def _hatch(x: float, pump: Pump) -> shapely.Polygon:
    """In the entrance floor, over the unit at `x`."""
    xs = around(x, 1000 * pump.width_m / 2 + _HATCH_SIDE)
    return rectangle(xs, (-_HATCH_FRONT, 1000 * pump.length_m + _HATCH_BACK))


def _substructure(
    plan: ShaftPlan,
    well: Well,
    levels: _Levels,
    channels: shapely.Geometry,
    hatch: shapely.Geometry,
) -> list[Solid]:
    """The concrete, from the base up to the entrance floor."""
    solids = [
        prism("basement", well.disc(BASEMENT_WALL), (levels.base - _BASE_SLAB, levels.base)),
        prism("basement", well.ring(BASEMENT_WALL), (levels.base, 0)),
        prism("concrete", well.blind_wall, (levels.base, 0)),
    ]
    if levels.floor > levels.base:
        solids.append(prism("concrete", well.dry, (levels.base, levels.floor)))
    solids += [
        prism("slab", well.wet.difference(channels), (levels.deck - FLOOR, levels.deck)),
        prism(
            "slab", well.dry.difference(hatch).difference(plan.dry_stairs.footprint), (-FLOOR, 0)
        ),
    ]
    if levels.has_screen_loft:
        solids.append(prism("slab", well.wet.difference(plan.wet_stairs.footprint), (-FLOOR, 0)))
    return solids
