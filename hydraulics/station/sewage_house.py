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
from hydraulics.station.hall import PRESSURE, PumpRow
from hydraulics.station.pipework import BELL_LENGTH_PER_DN, BELL_MOUTH_PER_DN, PipeRun, meter_length
from hydraulics.station.power import Power
from hydraulics.station.pumps import Pump
from hydraulics.station.screens import CHANNEL_WALL, Inflow, Screens, screen_room, screens_for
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
    transposed,
    turned,
    turned_plan,
    turned_solid,
)
from hydraulics.station.structures import (
    HEIGHT_MODULE,
    PAIR_LENGTH,
    PAIR_WIDTH,
    STAIR_TOWER_LENGTH,
    STAIR_TOWER_WIDTH,
    STEP,
    crane_tonnes,
    lifting_height,
    monorail,
    small_pair,
    stair_tower,
    sump,
)
from hydraulics.station.superstructure import control_panels, openings, upper_rooms
from hydraulics.station.units import AISLE, UnitType
from hydraulics.station.well import Well

# In plan.
_BLIND_WALL = 400  # between the wet side and the dry
_BLIND_WALL_OFF_FITTINGS = 300  # 0.2 to 0.4 m, section 4.12
_RADIUS_MODULE = 500  # the diameter is whole metres, section 4.12
_SUNKEN_AISLE = 700
_BELL_OFF_WALL = 200  # and one DN more, to its axis
_BESIDE_BELL = 300  # and one DN more, from its axis
_BELLS_REACH, _BELLS_REACH_PER_DN = 400, 2.2  # from the blind wall
_DRAINAGE_PUMPS_OFF_WALL = 900  # past the sump
_WALKWAY_FROM_DN = 250
_SPOOL = 100  # the least pipe between two fittings
_HATCH_SIDE, _HATCH_FRONT, _HATCH_BACK = 250, 300, 200  # its margins round a unit

# In height.
_BELL_DROP_PER_DN = 0.8  # the straight pipe from the elbow down to the bell
_UNDER_BELL_PER_MOUTH = 0.8  # section 4.13
_LEAST_WATER, _MOST_WATER = 1200, 2000  # the wet well's working depth
_HEADROOM = 2200
_OVER_EQUIPMENT = 300
_DECK_OVER_SEWER = 400
_BASE_SLAB = 600
_LEAST_EAVES = 3500

_CUT_OFF_FACE = 50  # a view is cut this clear of a wall or slab


@dataclass(frozen=True)
class _Plan:
    """Where all but the pumps stands."""

    wet_y: float  # the two faces of the blind wall
    dry_y: float
    stairs_x: float
    drainage_x: float
    screens: Screens
    middle_x: float  # of the row and of the screens

    @property
    def screen_y(self) -> float:
        return self.wet_y - self.screens.front

    @property
    def head_y(self) -> float:
        """Where the channels begin."""
        screens = self.screens
        behind = max(screens.aisle, screens.channel + 2 * CHANNEL_WALL)
        return self.screen_y - screens.length - behind

    @property
    def dry_stairs(self) -> shapely.Polygon:
        xs = self.stairs_x, self.stairs_x + STAIR_TOWER_WIDTH
        return rectangle(xs, (self.dry_y, self.dry_y + STAIR_TOWER_LENGTH))

    @property
    def wet_stairs(self) -> shapely.Polygon:
        x = self.middle_x + self.screens.half_width + self.screens.aisle
        return rectangle((x, x + STAIR_TOWER_LENGTH), (self.wet_y - STAIR_TOWER_WIDTH, self.wet_y))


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
    )
    dry_y = -round_up(_BLIND_WALL_OFF_FITTINGS - row.units[0].suction.at[Y], 50)
    _lay_intakes(row, wet_y=dry_y - _BLIND_WALL)
    risers = _start_risers(row, mains.lines)
    laid = [*row.solids, *(solid for riser in risers for solid in riser.solids)]
    in_hall = [solid for solid in laid if solid.low[Y] >= dry_y]

    plan = _place_equipment(row, in_hall, dry_y, inflow)
    well = _enlarged_to_hold(inflow.volume_m3, _circle_round(row, in_hall, plan))
    levels = _levels(row, in_hall, well, inflow, exit_z)
    for riser in risers:
        _lead_out(riser, well, levels, mains.diameter_mm)
        row.add_main(riser, PRESSURE)

    sewer_end = PipeEnd(
        "sewer",
        inflow.diameter_mm,
        (
            plan.middle_x,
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
        wet_well_m3=well.wet.area * (levels.inlet - levels.low_water) / 1e9,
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
    """The mains, as far as where they turn up."""
    risers = [row.start_main(x, PRESSURE) for x in row.main_xs[:count]]
    for riser in risers:
        riser.pipe(riser.dn + _SPOOL)
    return risers


def _place_equipment(row: PumpRow, in_hall: Sequence[Solid], dry_y: float, inflow: Inflow) -> _Plan:
    """Stairs at one end of the row, drainage pumps at the other, and screens across the wall."""
    left, right = extent(in_hall, X)
    _, machines_right = extent([s for s in in_hall if s.role in ("foundation", "machine")], X)
    return _Plan(
        wet_y=dry_y - _BLIND_WALL,
        dry_y=dry_y,
        stairs_x=round_up(max(right + _SUNKEN_AISLE, machines_right + AISLE), 50),
        drainage_x=-round_up(_SUNKEN_AISLE + PAIR_LENGTH - left, 50),
        screens=screens_for(inflow),
        middle_x=row.xs[-1] / 2,
    )


def _circle_round(row: PumpRow, in_hall: Sequence[Solid], plan: _Plan) -> Well:
    """The least circle round all the equipment and its aisles."""
    screens, dn = plan.screens, row.unit_types[0].suction_dn
    screen_xs = around(plan.middle_x, screens.half_width)
    units = shapely.MultiPolygon([solid.footprint for solid in in_hall]).convex_hull
    drainage = rectangle(
        (plan.drainage_x, plan.drainage_x + PAIR_LENGTH),
        (plan.dry_y, plan.dry_y + _DRAINAGE_PUMPS_OFF_WALL + PAIR_WIDTH),
    )
    machines = rectangle(screen_xs, (plan.screen_y - screens.length, plan.screen_y))
    channels = rectangle(screen_xs, (plan.head_y, plan.wet_y))
    bells = rectangle(
        (row.xs[0] - dn - _BESIDE_BELL, row.xs[-1] + dn + _BESIDE_BELL),
        (plan.wet_y - _BELLS_REACH_PER_DN * dn - _BELLS_REACH, plan.wet_y),
    )
    dry_side = [units.buffer(_SUNKEN_AISLE, 4), plan.dry_stairs, drainage]
    wet_side = [machines.buffer(screens.aisle, 2), channels, plan.wet_stairs, bells]
    needed = shapely.GeometryCollection([*dry_side, *wet_side]).convex_hull
    centre = shapely.minimum_bounding_circle(needed).centroid
    x, y = round(centre.x / 50) * 50, round(centre.y / 50) * 50
    radius = round_up(shapely.hausdorff_distance(shapely.Point(x, y), needed), _RADIUS_MODULE)
    return Well(x, y, radius, plan.wet_y, plan.dry_y)


def _enlarged_to_hold(volume_m3: float, well: Well) -> Well:
    while well.wet.area * _MOST_WATER / 1e9 < volume_m3:
        well = replace(well, radius=well.radius + _RADIUS_MODULE)
    return well


def _levels(
    row: PumpRow, in_hall: Sequence[Solid], well: Well, inflow: Inflow, exit_z: float
) -> _Levels:
    water_depth = round_up(max(_LEAST_WATER, inflow.volume_m3 * 1e9 / well.wet.area), 100)
    low_water_z = inflow.invert_z - water_depth
    floor_z = _floor_z(row, in_hall, low_water_z, exit_z)
    pump_height = 1000 * row.unit_types[0].pump.height_m
    return _Levels(
        base=min(floor_z, _under_bells_z(row, floor_z)),
        floor=floor_z,
        low_water=low_water_z,
        inlet=inflow.invert_z,
        deck=min(round_up(inflow.invert_z + inflow.diameter_mm + _DECK_OVER_SEWER, STEP), 0),
        exit=exit_z,
        eaves=round_up(max(lifting_height(pump_height), _LEAST_EAVES), HEIGHT_MODULE),
    )


def _floor_z(row: PumpRow, in_hall: Sequence[Solid], low_water_z: float, exit_z: float) -> int:
    """The hall is as deep as the greatest of four needs, in whole steps."""
    dn = row.header_dns[PRESSURE]
    riser_length = meter_length(dn) + 2 * (dn + _SPOOL)
    to_flood_pumps = row.casing_top_z - low_water_z  # section 4.7
    to_fit_meters = row.pressure_z + riser_length - exit_z
    to_clear_equipment = extent(in_hall, Z)[1] + FLOOR + _OVER_EQUIPMENT
    to_stand = _HEADROOM + FLOOR
    return -round_up(max(to_flood_pumps, to_fit_meters, to_clear_equipment, to_stand), STEP)


def _under_bells_z(row: PumpRow, floor_z: float) -> int:
    """Under the suction line come its drop, the bell, and 0.8 of the bell's mouth."""
    to_mouth_per_dn = _BELL_DROP_PER_DN + BELL_LENGTH_PER_DN
    clearance_per_dn = _UNDER_BELL_PER_MOUTH * BELL_MOUTH_PER_DN
    under_line = (to_mouth_per_dn + clearance_per_dn) * row.unit_types[0].suction_dn
    return -round_up(-floor_z - row.suction_z + under_line, 100)


def _lead_out(riser: PipeRun, well: Well, levels: _Levels, main_dn: int) -> None:
    """Up through its meter, and out through the wall."""
    outside_y = well.y + well.radius + BASEMENT_WALL
    riser.turn(Z, 1)
    riser.pipe(riser.dn)
    riser.meter()
    riser.pipe_to(levels.exit - levels.floor)
    riser.turn(Y, 1)
    riser.pipe_to(outside_y + _SPOOL)
    riser.reducer(main_dn)
    riser.pipe_to(outside_y + BEYOND_WALL)


def _build(
    row: PumpRow, plan: _Plan, well: Well, levels: _Levels, sewer_end: PipeEnd, power: Power
) -> tuple[list[Solid], list[Room]]:
    """All the parts, and the rooms that they make."""
    sewer = PipeRun(row.norms, sewer_end.at, Y, 1, sewer_end.dn)
    sewer.pipe_to(plan.head_y + CHANNEL_WALL)
    channels, screens = screen_room(
        plan.screens,
        middle_x=plan.middle_x,
        head_y=plan.head_y,
        screen_y=plan.screen_y,
        invert_z=levels.inlet,
        deck_z=levels.deck,
    )
    hatch_x = row.xs[len(row.xs) // 2]
    hatch = _hatch(hatch_x, row.unit_types[0].pump)
    hatch_end_y, stairs_end_y = hatch.bounds[3], plan.dry_stairs.bounds[3]
    beam_end_y = min(well.y + well.half_chord(hatch_x - well.x), hatch_end_y + AISLE)
    partitions, rooms = upper_rooms(well, max(hatch_end_y, stairs_end_y) + AISLE, levels.eaves)
    wet_stairs_x, wet_stairs_y, _, _ = plan.wet_stairs.bounds
    solids = [
        *shifted(row.solids, (0, 0, levels.floor)),
        *owned(sewer.solids, "inlet"),
        *screens,
        sump(plan.drainage_x, plan.dry_y, levels.floor),
        *small_pair(
            plan.drainage_x, plan.dry_y + _DRAINAGE_PUMPS_OFF_WALL, levels.floor, "drainage_pump"
        ),
        *stair_tower(plan.stairs_x, plan.dry_y, 0, levels.floor),
        *map(transposed, stair_tower(wet_stairs_y, wet_stairs_x, 0, levels.deck)),
        *monorail(hatch_x, (plan.dry_y, beam_end_y), levels.eaves, parked_y=hatch.centroid.y),
        *_substructure(plan, well, levels, channels, hatch),
        prism("brick", well.ring(WALL), (0, levels.top)),
        prism("brick", well.blind_wall, (0, levels.eaves)),
        prism("slab", well.disc(), (levels.eaves, levels.eaves + ROOF)),
        prism("water", well.wet, (levels.low_water, levels.inlet)),
        *openings(well),
        *control_panels(well, power.panels),
        *partitions,
    ]
    rooms += [Room("hall", well.dry, levels.floor), Room("screens", well.wet, levels.deck)]
    if levels.has_screen_loft:
        rooms.append(Room("screen_loft", well.wet))
    return solids, rooms


def _hatch(x: float, pump: Pump) -> shapely.Polygon:
    """In the entrance floor, over the unit at `x`."""
    xs = around(x, 1000 * pump.width_m / 2 + _HATCH_SIDE)
    return rectangle(xs, (-_HATCH_FRONT, 1000 * pump.length_m + _HATCH_BACK))


def _substructure(
    plan: _Plan, well: Well, levels: _Levels, channels: shapely.Geometry, hatch: shapely.Geometry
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
        prism("slab", well.dry.difference(hatch).difference(plan.dry_stairs), (-FLOOR, 0)),
    ]
    if levels.has_screen_loft:
        solids.append(prism("slab", well.wet.difference(plan.wet_stairs), (-FLOOR, 0)))
    return solids
