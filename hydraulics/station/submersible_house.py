"""The small sewage station: pumps that stand in a round wet well, and a valve chamber beside it.

The guide does not describe this kind, so only the working volume (4.11) and the order of the
fittings (4.9) are its own. Sewage runs along x, and x = y = 0 is the middle of the well.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, pairwise

import shapely

from hydraulics.detailing.parts import size_mm
from hydraulics.inputs.norms import Norms
from hydraulics.station import well_fittings as fittings
from hydraulics.station.brief import Mains
from hydraulics.station.building import FLOOR, GROUND_Z, PLAN_CUT, Building, PipeEnd, Room
from hydraulics.station.cranes import crane_tonnes
from hydraulics.station.hall import FlowPath, Passage, support
from hydraulics.station.pipework import FLANGE, TEE_PER_DN, Piece, PipeRun
from hydraulics.station.screens import Inflow
from hydraulics.station.solids import (
    Solid,
    Span,
    X,
    Y,
    Z,
    around,
    owned,
    prism,
    rectangle,
    round_up,
)
from hydraulics.station.units import UnitType
from hydraulics.station.well import circle

_LEAST_RADIUS, _RADIUS_MODULE = 1000, 250
_WALL = 200
_BASE_SLAB = 300
_BEYOND_WALL = 700  # pipes are drawn this far
_LEAST_WATER, _MOST_WATER = 600, 2000  # the working depth
_COOLED_SHARE = 0.7  # of a pump's height, which stays under water to cool its motor
_BETWEEN_PUMPS = 250
_OFF_WALL = 100
_BASKET_TO_PUMPS = 250  # the floats hang here
_BEFORE_LADDER = 500
_SPOOL = 100  # the least pipe between two fittings
_FLANGES_OFF_WALL = 300  # in the chamber, and off its floor
_CHAMBER_AISLE = 900
_CHAMBER_HEADROOM = 1800
_CUT_UNDER_SLAB = 50


@dataclass(frozen=True)
class _Plan:
    """The well. The pumps stand by the wall that their risers leave through."""

    radius: int
    ys: Sequence[float]  # of the pumps
    body: float  # a pump's diameter
    flange: float  # of a riser
    basket_half: float

    @property
    def riser_x(self) -> float:
        reach = self.radius - _OFF_WALL - self.flange / 2
        return math.floor(_half_chord(reach, self.ys[-1]) / 50) * 50

    @property
    def pump_x(self) -> float:
        return self.riser_x - round_up((self.body + self.flange) / 2 + fittings.RAILS_ROOM, 50)

    @property
    def pumps_back_x(self) -> float:
        return self.pump_x - self.body / 2

    @property
    def basket_xs(self) -> Span:
        back_x = _OFF_WALL / 2 - _half_chord(self.radius, self.basket_half)
        return back_x, back_x + fittings.BASKET_LENGTH

    @property
    def ladder_xs(self) -> Span:
        end_x = min(self.pumps_back_x - _OFF_WALL, 0)
        return end_x - fittings.LADDER_WIDTH, end_x

    @property
    def ladder_y(self) -> float:
        return _half_chord(self.radius, self.ladder_xs[0]) - fittings.LADDER_BAR

    @property
    def area_m2(self) -> float:
        return float(circle(0, 0, self.radius).area) / 1e6

    def holds(self, volume_m3: float) -> bool:
        pumps_reach = math.hypot(self.pump_x, self.ys[-1]) + self.body / 2
        return (
            pumps_reach + _OFF_WALL <= self.radius
            and self.basket_xs[1] + _BASKET_TO_PUMPS <= self.pumps_back_x
            and self.basket_half + _BEFORE_LADDER <= self.ladder_y
            and volume_m3 <= self.area_m2 * _MOST_WATER / 1000
        )


@dataclass(frozen=True)
class _Levels:
    floor: float
    shaft: float  # the middle of a pump's casing
    low_water: float
    inlet: float  # the sewer's invert, and the highest water
    exit: float  # the axis of the pipes in the chamber
    chamber: float  # its floor


@dataclass(frozen=True)
class _Pipework:
    lines: Sequence[PipeRun]  # from each pump to the header
    header: PipeRun
    mains: Sequence[PipeRun]
    chamber_xs: Span


def submersible_house(
    norms: Norms,
    unit_types: Sequence[UnitType],
    *,
    header_dn: int,
    mains: Mains,
    inflow: Inflow,
    exit_z: float,
) -> Building:
    unit_type, pump = unit_types[0], unit_types[0].pump
    plan = _least_well(norms, unit_types, header_dn, inflow)
    levels = _levels(norms, unit_type, plan, header_dn, inflow, exit_z)
    pipework = _lay_pipes(norms, unit_type, plan, levels, header_dn, mains)
    half_flange = size_mm(norms, header_dn, "flange_mm") / 2
    chamber_ys = (
        -round_up(plan.ys[-1] + 2 * half_flange + _FLANGES_OFF_WALL, 100),
        round_up(plan.ys[-1] + half_flange + _CHAMBER_AISLE, 100),
    )
    well, chamber = circle(0, 0, plan.radius), rectangle(pipework.chamber_xs, chamber_ys)
    sewer_at = -plan.radius - _WALL - _BEYOND_WALL, 0, inflow.invert_z + inflow.diameter_mm / 2
    sewer = PipeRun(norms, sewer_at, X, 1, inflow.diameter_mm)
    sewer.pipe_to(plan.basket_xs[0])
    equipment = [
        *_pumps_and_pipes(unit_type, plan, levels, pipework),
        *owned(sewer.solids, "inlet"),
        *_in_well(plan, levels),
        *_in_chamber(pipework.chamber_xs, chamber_ys, levels.chamber),
    ]
    holes = [s.footprint for s in equipment if s.item in ("hatch", "vent")]
    pump_pieces = [
        Piece("pump", at, at, pump.inlet_dn, pump.outlet_dn, "pump 0")
        for at in (line.pieces[0].start for line in pipework.lines)
    ]
    runs = (*pipework.lines, pipework.header, *pipework.mains)
    main, grid = pipework.mains[0], around(0, plan.radius)
    return Building(
        solids=(
            *equipment,
            *_buried_box(well, levels.floor, holes),
            *_buried_box(chamber, levels.chamber, holes),
            prism("water", well, (levels.low_water, levels.inlet)),
        ),
        pieces=(*pump_pieces, *(piece for run in runs for piece in run.pieces)),
        paths=(_path(pipework),),
        grids=(grid, grid),
        chains=(
            (grid[0], plan.pump_x, grid[1], *pipework.chamber_xs),
            (grid[0], *plan.ys, grid[1]),
        ),
        cuts=(0, 0),
        plan_zs=(-FLOOR - _CUT_UNDER_SLAB, PLAN_CUT),
        levels=vars(levels),
        rooms=(Room("wet_well", well, levels.floor), Room("valves", chamber, levels.chamber)),
        ends=(PipeEnd("sewer", sewer.dn, sewer_at), PipeEnd("works", main.dn, main.at)),
        row_axis=Y,
        crane_tonnes=crane_tonnes(pump.mass_kg),
        volumes_m3=(0.0, _dug_m3(well, levels.floor) + _dug_m3(chamber, levels.chamber)),
        wet_well_m3=plan.area_m2 * (levels.inlet - levels.low_water) / 1000,
        is_submersible=True,
    )


def _half_chord(radius: float, off_centre: float) -> float:
    """Zero beyond the circle."""
    return math.sqrt(max(radius**2 - off_centre**2, 0))


def _least_well(
    norms: Norms, unit_types: Sequence[UnitType], header_dn: int, inflow: Inflow
) -> _Plan:
    """That holds the pumps, the basket, the ladder and the working volume."""
    pump = unit_types[0].pump
    body = 1000 * min(pump.length_m, pump.width_m)
    flange = size_mm(norms, unit_types[0].pressure_dn, "flange_mm")
    for_valve = size_mm(norms, header_dn, "valve_mm") + 2 * size_mm(norms, header_dn, "flange_mm")
    pitch = round_up(max(body + _BETWEEN_PUMPS, for_valve), 100)
    ys = [pitch * (number - (len(unit_types) - 1) / 2) for number in range(len(unit_types))]
    basket_half = inflow.diameter_mm / 2 + _OFF_WALL
    plans = (
        _Plan(radius, ys, body, flange, basket_half)
        for radius in count(_LEAST_RADIUS, _RADIUS_MODULE)
    )
    return next(plan for plan in plans if plan.holds(inflow.volume_m3))


def _levels(
    norms: Norms, unit_type: UnitType, plan: _Plan, header_dn: int, inflow: Inflow, exit_z: float
) -> _Levels:
    """The floor is low enough to keep the pumps cool, and for their risers to turn out."""
    water_depth = round_up(max(_LEAST_WATER, 1000 * inflow.volume_m3 / plan.area_m2), 100)
    low_water_z = inflow.invert_z - water_depth
    dn, height = unit_type.pressure_dn, 1000 * unit_type.pump.height_m
    casing_z = fittings.casing_z(height, unit_type.pump.outlet_dn)
    riser = size_mm(norms, dn, "reducer_mm") + 2 * (dn + _SPOOL)
    floor_z = -round_up(
        max(
            casing_z + _COOLED_SHARE * height - low_water_z,
            casing_z + riser - exit_z,
            casing_z + height + FLOOR,
        ),
        100,
    )
    under_pipes = size_mm(norms, header_dn, "flange_mm") / 2 + _FLANGES_OFF_WALL
    return _Levels(
        floor=floor_z,
        shaft=floor_z + casing_z,
        low_water=low_water_z,
        inlet=inflow.invert_z,
        exit=exit_z,
        chamber=-round_up(max(under_pipes - exit_z, _CHAMBER_HEADROOM + FLOOR), 100),
    )


def _lay_pipes(
    norms: Norms, unit_type: UnitType, plan: _Plan, levels: _Levels, header_dn: int, mains: Mains
) -> _Pipework:
    chamber_x = plan.radius + 2 * _WALL
    lines = [_pressure_line(norms, unit_type, plan, levels, y, chamber_x) for y in plan.ys]
    flange = size_mm(norms, header_dn, "flange_mm")
    header_x = round_up(lines[0].at[X] + flange / 2 + _SPOOL, 50)
    for line in lines:
        line.pipe_to(header_x - header_dn * TEE_PER_DN)
        line.tee(header_dn, is_arriving=True)
    outlets = []
    for y in (plan.ys[0], plan.ys[-1])[: min(mains.lines, len(plan.ys))]:
        main = PipeRun(norms, (header_x, y, levels.exit), X, 1, header_dn)
        main.tee(header_dn, is_arriving=False)
        main.pipe_to(header_x + flange / 2 + _SPOOL)
        main.gate_valve()
        main.pipe(_SPOOL)
        main.meter()
        outlets.append(main)
    end_x = chamber_x + round_up(outlets[0].at[X] + _FLANGES_OFF_WALL - chamber_x, 100)
    for main in outlets:
        main.pipe_to(end_x + _WALL + _SPOOL)
        main.reducer(mains.diameter_mm)
        main.pipe_to(end_x + _WALL + _BEYOND_WALL)
    header = PipeRun(norms, (header_x, plan.ys[0] - flange, levels.exit), Y, 1, header_dn)
    _lay_header(header, plan.ys, is_sectioned=len(outlets) > 1)
    return _Pipework(lines, header, outlets, (chamber_x, end_x))


def _pressure_line(
    norms: Norms, unit_type: UnitType, plan: _Plan, levels: _Levels, y: float, chamber_x: float
) -> PipeRun:
    """Up from the pump's coupling and into the chamber, as far as its valve."""
    line = PipeRun(norms, (plan.pump_x, y, levels.shaft), X, 1, unit_type.pump.outlet_dn)
    line.pipe_to(plan.riser_x)
    line.turn(Z, 1)
    line.pipe(unit_type.pressure_dn + _SPOOL)
    line.reducer(unit_type.pressure_dn)
    line.pipe_to(levels.exit)
    line.turn(X, 1)
    line.pipe_to(chamber_x + _FLANGES_OFF_WALL)
    line.insert()
    line.check_valve()
    line.pipe(_SPOOL)
    line.gate_valve()
    return line


def _lay_header(header: PipeRun, ys: Sequence[float], is_sectioned: bool) -> None:
    """With two mains, a valve between each two pumps lets either main be cut out."""
    overhang = ys[0] - header.at[Y]
    valve = size_mm(header.norms, header.dn, "valve_mm")
    header.blank()
    header.pipe_to(ys[0])
    for y, following in pairwise(ys):
        if is_sectioned:
            header.pipe_to((y + following - valve) / 2 - FLANGE)
            header.gate_valve()
        header.pipe_to(following)
    header.pipe(overhang - FLANGE)
    header.blank()


def _path(pipework: _Pipework) -> FlowPath:
    """Of the pump that is farthest from a main. It draws straight from the well."""
    lines, main = pipework.lines, pipework.mains[0]
    line = lines[(len(lines) - 1) // 2] if len(pipework.mains) > 1 else lines[-1]
    at, dn = line.pieces[0].start, line.dn
    along_header = [p for p in pipework.header.pieces if main.at[Y] <= p.start[Y] < at[Y]]
    return FlowPath(
        suction=(Passage(Piece("entry", at, at, dn, dn), is_shared=False),),
        pressure=(
            *(Passage(piece, is_shared=False) for piece in line.pieces),
            *(Passage(piece, is_shared=True) for piece in (*along_header, *main.pieces)),
        ),
    )


def _pumps_and_pipes(
    unit_type: UnitType, plan: _Plan, levels: _Levels, pipework: _Pipework
) -> list[Solid]:
    header, solids = pipework.header, []
    for number, (y, line) in enumerate(zip(plan.ys, pipework.lines, strict=True)):
        casing = plan.pump_x, y, levels.shaft
        pump = fittings.pump_on_rails(unit_type.pump, casing, plan.body, plan.riser_x, levels.floor)
        solids += owned([*pump, *line.solids], f"unit {number}")
    posts = [support(header.at[X], y, (levels.chamber, levels.exit), header.dn) for y in plan.ys]
    mains = [solid for main in pipework.mains for solid in main.solids]
    return [*solids, *owned([*header.solids, *posts, *mains], "header")]


def _in_well(plan: _Plan, levels: _Levels) -> list[Solid]:
    """All but the pumps. Each thing that is lifted out, and the ladder, has its hatch."""
    basket_ys = around(0, plan.basket_half)
    rails_x = plan.pump_x + plan.body / 2 + fittings.RAILS_ROOM
    pumps_half = plan.ys[-1] + plan.body / 2 + _OFF_WALL / 2
    ladder_middle_x = sum(plan.ladder_xs) / 2
    return [
        *fittings.basket(plan.basket_xs, basket_ys, levels.inlet),
        *fittings.ladder(plan.ladder_xs, plan.ladder_y, levels.floor),
        *fittings.floats(plan.pumps_back_x - _BASKET_TO_PUMPS / 2, levels.low_water, levels.inlet),
        fittings.hatch((plan.pumps_back_x - _OFF_WALL / 2, rails_x), around(0, pumps_half)),
        fittings.hatch(plan.basket_xs, basket_ys),
        fittings.hatch(plan.ladder_xs, (plan.basket_half + _OFF_WALL / 2, plan.ladder_y)),
        *fittings.vent(plan.radius - _OFF_WALL, 0, bottom_z=-FLOOR),
        *fittings.vent(ladder_middle_x, _OFF_WALL - plan.ladder_y, min(levels.inlet / 2, -FLOOR)),
        *fittings.davit(plan.pump_x, plan.radius + _WALL / 2, hook_y=plan.ys[-1]),
    ]


def _in_chamber(xs: Span, ys: Span, floor_z: float) -> list[Solid]:
    """A way in at one end of the aisle; the control cabinet stands over the other."""
    hatch_xs = xs[0] + _OFF_WALL, xs[0] + _OFF_WALL + fittings.MANHOLE
    ladder_xs = around(sum(hatch_xs) / 2, fittings.LADDER_WIDTH / 2)
    return [
        *fittings.ladder(ladder_xs, ys[1] - fittings.LADDER_BAR, floor_z),
        fittings.hatch(hatch_xs, (ys[1] - fittings.MANHOLE, ys[1])),
        *fittings.cabinet(*(span[1] for span in (xs, ys))),
    ]


def _outside(inside: shapely.Geometry) -> shapely.Geometry:
    return inside.buffer(_WALL, join_style="mitre")


def _buried_box(
    inside: shapely.Geometry, floor_z: float, holes: Sequence[shapely.Geometry]
) -> list[Solid]:
    """A base, walls and a cover."""
    outside = _outside(inside)
    return [
        prism("basement", outside, (floor_z - _BASE_SLAB, floor_z)),
        prism("basement", outside.difference(inside), (floor_z, -FLOOR)),
        prism("slab", outside.difference(shapely.union_all(holes)), (-FLOOR, 0)),
    ]


def _dug_m3(inside: shapely.Geometry, floor_z: float) -> float:
    return float(_outside(inside).area) * (GROUND_Z - floor_z + _BASE_SLAB) / 1e9
